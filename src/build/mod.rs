//! Puts the steps in order, and their results on disk. [`driver`] is the place to start reading.

mod amend;
mod api;
mod archive;
#[cfg(feature = "cli")]
mod bytecode;
mod classes;
mod driver;
#[cfg(feature = "cli")]
mod examine;
mod folder;
mod generated;
#[cfg_attr(not(feature = "sign"), path = "no_key.rs")]
mod key;
mod layers;
mod linked;
mod linked_code;
mod manifest;
mod packed_dex;
mod plugins;
mod release;
mod relink;
#[cfg(feature = "cli")]
mod report;
mod resources;
mod tools;
#[cfg(feature = "cli")]
mod watch;
#[cfg(feature = "cli")]
mod why;

pub use self::api::{Build, Outputs};
pub(crate) use self::driver::{Context, build, open};
pub(crate) use self::key::Key;
use self::linked::LinkedApp;
pub(crate) use self::linked::Linking;
#[cfg(feature = "cli")]
pub(crate) use self::{
    examine::{Examined, ask, examine, open_app},
    relink::WarmLink,
    report::write_report,
    tools::fetch_all,
    watch::Watcher,
    why::why_kept,
};
