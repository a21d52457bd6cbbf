//! Looks into a finished app: what a device gets, what is inside, how two differ.

mod app;
mod catalog;
mod diff;
mod dump;
mod file;
mod report;
mod resolve;
mod spell;

pub(crate) use app::{App, Packaging};
pub(crate) use diff::{Aspect, diff};
pub(crate) use dump::{Topic, apk_info};
pub(crate) use file::AppFile;
use file::Role;
pub(crate) use report::{Audit, page};
pub(crate) use resolve::resolve;
