//! One result that says where those of many of the user's steps are, so that a rebuild need not look up each.

use std::hash::{Hash, Hasher};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::run;
use crate::diagnostic::{OrReport, Reported};
use crate::source::Digest;
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// A value that names files in the user's store.
pub(super) trait Stored: Serialize + DeserializeOwned {
    fn files(&self) -> Vec<&HashedFile>;
}

/// What `make` gives, which depends on nothing but `key`, and runs only steps of the user's that warn of nothing.
pub(super) fn gather<T: Stored>(
    key: impl Hash,
    make: &dyn Fn() -> Result<Vec<T>, Reported>,
    steps: &Steps,
) -> Result<Vec<T>, Reported> {
    // The steps themselves are looked up once a day, or the store would take their results for unused.
    let day = SystemTime::now().duration_since(UNIX_EPOCH).ok().map(|time| time.as_secs() / (24 * 60 * 60));
    let step = Gather { key: Digest::of((key, steps.home()?.path(), day)), make };
    run(&step, steps).map(|done| done.output)
}

struct Gather<'s, T> {
    key: Digest,
    make: &'s dyn Fn() -> Result<Vec<T>, Reported>,
}

impl<T> Hash for Gather<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl<'a, T: Stored> Step<'a> for Gather<'_, T> {
    const BUCKET: Bucket = Bucket { name: "library-code", version: 1, scope: Scope::Project };
    type Output = Vec<T>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Vec<T>, Reported> {
        let all = (self.make)()?;
        // Each file now counts as read, so the result goes when one of them does.
        let mut files = all.iter().flat_map(Stored::files);
        files.try_for_each(|file| work.arena.disk_file(&file.path).size().map(drop)).or_report(work.report)?;
        Ok(all)
    }
}
