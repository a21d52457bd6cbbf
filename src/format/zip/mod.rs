//! Zip archives: AARs, jars, APKs and app bundles.
//!
//! [`Archive`] gives the files in an archive and [`write`] makes one. Signing needs more, and finds it one level
//! down: [`Directory`] is an archive's records as they stand, and [`Layout`] an archive that is yet to be written.

mod archive;
mod deflate;
mod directory;
mod layout;
mod pack;
mod records;
mod spool;
#[cfg(test)]
mod tests;
mod zip64;

pub(crate) use archive::{Archive, Entry};
pub(crate) use deflate::{Level, deflate};
pub(crate) use directory::{Directory, Member};
pub(crate) use layout::{Layout, Packed};
pub(crate) use pack::{NewEntry, Packer, Storage};

use crate::diagnostic::Diagnostic;
use crate::source::PendingFile;

/// Writes an archive of `entries`, in their order. The bytes depend on nothing but the entries and the level.
pub(crate) fn write(entries: &[NewEntry], out: &mut PendingFile, level: Level) -> Result<(), Diagnostic> {
    let packer = Packer::new(out, level);
    let mut layout = Layout::new(out.destination());
    layout.extend(packer.pack(entries)?)?;
    layout.write(&out.shared()?)
}
