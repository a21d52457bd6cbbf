//! Results by key: a project's own in its build folder, and under the user's home what all projects share.
//!
//! Everything here can be made again, so whatever is missing, damaged or from another version counts as absent.

mod entry;
mod home;
mod memo;
mod progress;
mod record;
mod steps;
#[cfg(test)]
mod tests;
mod upkeep;
mod workspace;

pub(crate) use self::entry::{Bucket, HashedFile, Scope};
pub(crate) use self::home::{Home, lock_folder};
pub(crate) use self::memo::Memo;
pub(crate) use self::progress::Listener;
pub use self::progress::Progress;
pub(crate) use self::record::Bytes;
pub(crate) use self::steps::{Done, Earlier, Step, Steps, Unkeyed, Work};
pub(crate) use self::upkeep::Usage;
pub(crate) use self::workspace::Workspace;
