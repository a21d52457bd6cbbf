//! `resources.arsc`: the resource table as an APK holds it.

mod amend;
mod bookkeeping;
mod config;
mod outline;
mod raw;
mod read;
mod type_chunk;
mod write;

pub(crate) use amend::{Amendments, amend};
pub(crate) use bookkeeping::{Bookkeeping, bookkeeping};
pub(crate) use outline::load_outline;
pub(crate) use raw::{RawEntry, RawPackage, RawTable, RawType, Stored};
pub(crate) use read::{attr, read};
pub(crate) use write::{Options, write};

use crate::model::Quantity;

/// Where an APK keeps its table.
pub(crate) const PATH: &str = "resources.arsc";

/// `ResTable_typeSpec`'s flags for each entry, above those for the axes that it varies on.
pub(crate) mod spec {
    pub(crate) const PUBLIC: u32 = 1 << 30;
    pub(crate) const STAGED: u32 = 1 << 29;
}

/// `ResTable_type::flags`.
mod layout {
    /// Offsets are pairs of an index and a quarter of an offset, for the entries that exist.
    pub(super) const SPARSE: u8 = 1;
    /// Offsets are 16 bits wide, and count words.
    pub(super) const OFFSET16: u8 = 2;
}

/// `ResTable_entry::flags`.
mod entry {
    pub(super) const COMPLEX: u16 = 1;
    pub(super) const PUBLIC: u16 = 2;
    pub(super) const WEAK: u16 = 4;
    /// The key, the flags and the value fit eight bytes.
    pub(super) const COMPACT: u16 = 8;
    /// The file has elements under feature flags.
    pub(super) const READS_FLAGS: u16 = 16;
}

/// `ResTable_map::name`, where it is no attribute's id.
mod key {
    pub(super) const FORMATS: u32 = 0x0100_0000;
    /// An array counts its items from here as well.
    pub(super) const MIN: u32 = 0x0100_0001;
    pub(super) const MAX: u32 = 0x0100_0002;

    pub(super) fn of(quantity: super::Quantity) -> u32 {
        if quantity == super::Quantity::Other { 0x0100_0004 } else { 0x0100_0005 + quantity as u32 }
    }
}

/// UTF-16 units in the field for a package's name, and in those for an overlayable's name and actor.
const PACKAGE_NAME_UNITS: usize = 128;
const OVERLAYABLE_NAME_UNITS: usize = 256;
