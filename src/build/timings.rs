//! When each phase of a build ran, and how far the build has come.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The phases so far. Another thread may look while they run.
pub(crate) struct Timings {
    start: Instant,
    phases: Mutex<Vec<Phase>>,
    files: AtomicU64,
    compiled: AtomicU64,
}

/// Phases overlap, so each has its start as well as its end.
#[derive(Clone, Copy)]
struct Phase {
    name: &'static str,
    start: Duration,
    end: Option<Duration>,
}

impl Default for Timings {
    fn default() -> Self {
        Self { start: Instant::now(), phases: Mutex::default(), files: 0.into(), compiled: 0.into() }
    }
}

impl Timings {
    fn phases(&self) -> MutexGuard<'_, Vec<Phase>> {
        self.phases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn time<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let index = {
            let mut phases = self.phases();
            phases.push(Phase { name, start: self.elapsed(), end: None });
            phases.len() - 1
        };
        let result = work();
        self.phases()[index].end = Some(self.elapsed());
        result
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub(super) fn expect_files(&self, count: usize) {
        self.files.store(count as u64, Ordering::Relaxed);
    }

    pub(super) fn count_file(&self) {
        self.compiled.fetch_add(1, Ordering::Relaxed);
    }

    /// How many resource files are compiled, and how many there are.
    #[cfg(feature = "cli")]
    pub(crate) fn files(&self) -> (u64, u64) {
        (self.compiled.load(Ordering::Relaxed), self.files.load(Ordering::Relaxed))
    }

    /// The phases that have begun and not ended.
    #[cfg(feature = "cli")]
    pub(crate) fn running(&self) -> Vec<&'static str> {
        self.phases().iter().filter(|phase| phase.end.is_none()).map(|phase| phase.name).collect()
    }
}

/// A line for each phase, with a bar that shows when it ran.
impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const WIDTH: f64 = 50.0;
        let total = self.elapsed();
        let whole = Phase { name: "total", start: Duration::ZERO, end: None };
        for Phase { name, start, end } in self.phases().iter().copied().chain([whole]) {
            let end = end.unwrap_or(total);
            let [from, to] = [start, end].map(|time| (WIDTH * time.div_duration_f64(total)) as usize);
            let milliseconds = (end - start).as_secs_f64() * 1000.0;
            writeln!(f, "{name:>12} {milliseconds:8.1} ms  {:from$}{}", "", "━".repeat((to - from).max(1)))?;
        }
        Ok(())
    }
}
