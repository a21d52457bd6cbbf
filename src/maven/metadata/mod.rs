//! Readers of what repositories say about libraries. None of them touches a file or the network.

mod credit;
mod effective;
mod listing;
mod module_file;
mod pom;
mod properties;
#[cfg(test)]
mod tests;
mod xml;

pub(super) use self::credit::credit;
pub(super) use self::effective::{Effective, Poms};
pub(super) use self::listing::{Listing, local_repository};
pub(super) use self::module_file::read as read_module_file;
pub(super) use self::pom::Pom;

/// Why a file cannot be read, as the end of a sentence.
pub(super) type Malformed = String;
