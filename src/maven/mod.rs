//! From coordinates to files, with Gradle's answers.
//!
//! | part | its job |
//! | --- | --- |
//! | `metadata` | reads POMs, module files and lists of versions |
//! | `graph` | decides one classpath from the metadata at hand |
//! | `fetch` | brings checked files into the store |
//! | `catalog`, `files` | find metadata and artifacts among the repositories |
//! | `resolver` | alternates between walking and loading, for every classpath of a plan |
//! | `build`, `tools`, `commands`, `choice`, `tree` | what the rest of apkiln calls |

mod attributes;
mod build;
mod catalog;
mod choice;
mod commands;
mod component;
mod credits;
mod exclusions;
mod fetch;
mod files;
#[cfg(any(fuzzing, test))]
pub(crate) mod fuzzing;
mod graph;
mod id;
mod lock;
mod metadata;
mod resolver;
mod roots;
mod tools;
mod tree;
mod version;

use std::path::PathBuf;

pub(crate) use self::build::libraries;
use self::catalog::Catalog;
pub(crate) use self::choice::choose;
pub(crate) use self::commands::{LockChange, tree, write_lock};
pub(crate) use self::credits::credits;
pub(crate) use self::fetch::Refresh;
use self::fetch::{Fetcher, Means, Surroundings};
pub(crate) use self::id::ModuleId;
pub(crate) use self::lock::FILE_NAME as LOCK_FILE;
use self::lock::Lock;
use self::resolver::Resolver;
pub(crate) use self::tools::{pinned, tool};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::plan::Resolution;
use crate::source::Arena;
use crate::store::{Listener, Steps};

/// Where on this machine libraries are looked for and kept.
#[derive(Clone, Hash)]
struct Machine {
    surroundings: Surroundings,
    downloads: PathBuf,
}

/// What one use of the resolver is told, beside the classpaths.
#[derive(Clone, Copy)]
struct Session<'s> {
    machine: &'s Machine,
    resolution: &'s Resolution,
    lock: &'s Lock,
    refresh: Refresh,
    arena: &'s Arena,
    report: &'s Diagnostics,
    progress: Listener<'s>,
}

impl Machine {
    fn of(steps: &Steps) -> Result<Self, Reported> {
        Ok(Self { surroundings: Surroundings::of_this_process(), downloads: steps.home()?.downloads() })
    }
}

impl Session<'_> {
    fn run<T>(self, work: impl FnOnce(&mut Resolver) -> Result<T, Reported>) -> Result<T, Reported> {
        let Self { machine: Machine { surroundings, downloads }, resolution, lock, refresh, arena, report, progress } =
            self;
        let network = &crate::https::Client::default();
        let means = Means { network, surroundings, downloads, arena, report, progress };
        let fetcher = Fetcher::new(resolution, refresh, means).or_report(report)?;
        work(&mut Resolver::new(Catalog::new(&fetcher, lock), resolution, report))
    }
}
