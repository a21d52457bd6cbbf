//! Looks into a finished app: what a device gets, what is inside, how two differ.

mod app;

pub(crate) use app::{App, AppFile, Packaging};
