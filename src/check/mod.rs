//! Finds what builds without complaint and then fails, or is unsafe, on a device.
//!
//! Checks read only the linked manifest and table, so they treat a project and an APK alike.
//! [`catalog`] names them; each of the files beside it holds those of one topic. Those in [`code`] read dex too, and no
//! build runs them.

mod accounts;
mod catalog;
mod classes;
pub(crate) mod code;
mod components;
mod coverage;
mod declared;
mod filters;
mod findings;
mod formats;
mod guards;
mod ignore;
mod layouts;
mod libraries;
mod overdraw;
mod pattern;
pub(crate) mod permissions;
pub(crate) mod policy;
mod providers;
pub(crate) mod query;
mod requested;
mod sdk;
mod structure;
mod subject;

use rayon::prelude::*;

pub(crate) use self::catalog::{Check, Levels};
pub(crate) use self::classes::{require_classes, require_code};
use self::findings::Findings;
pub(crate) use self::ignore::Annotations;
pub(crate) use self::libraries::{Offer, require_needs};
pub(crate) use self::structure::stray_elements;
pub(crate) use self::subject::Subject;
use crate::diagnostic::Diagnostics;
use crate::plan::Level;

/// How much is examined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Leaves out libraries' resources, which the app can do nothing about, and the translations of strings
    /// without arguments, which are nine in ten and cannot throw. Advice on layouts is only counted.
    Build,
    Everything,
}

/// Runs every check that `levels` does not allow.
pub(crate) fn run(subject: &Subject, levels: &Levels, scope: Scope, report: &Diagnostics) {
    const TOPICS: [fn(&Subject, &Findings); 11] = [
        formats::check,
        coverage::check,
        layouts::check,
        requested::check,
        declared::check,
        sdk::check,
        structure::check,
        components::check,
        providers::check,
        accounts::check,
        filters::check,
    ];
    let findings = Findings::new(&subject.document, levels, scope, report);
    TOPICS.par_iter().for_each(|check| check(subject, &findings));
    findings.summarise();
}
