//! The one way in for files and text, and the one way out.

mod arena;
mod decode;
mod digest;
mod disk;
mod input;
pub(crate) mod limits;
pub(crate) mod listing;
mod output;
pub(crate) mod programs;
mod reads;
mod region;
mod span;

pub(crate) use arena::Arena;
pub(crate) use decode::{decode, stale_declaration};
pub(crate) use digest::{Digest, Digester};
pub(crate) use disk::DiskFile;
pub(crate) use input::{Archived, Blob, InputFile, io_error};
pub(crate) use output::{Mark, PendingFile, remove_abandoned, write_if_changed};
pub(crate) use reads::{Freshness, Read, Stamp};
pub(crate) use region::{OpenFile, Region};
pub(crate) use span::{Source, Span, file_name, library_of};
