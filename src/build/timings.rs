//! When each phase of a build ran.

use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The phases so far. They overlap, so each has its start as well as its end.
pub(crate) struct Timings {
    start: Instant,
    phases: Mutex<Vec<(&'static str, Range<Duration>)>>,
}

impl Default for Timings {
    fn default() -> Self {
        Self { start: Instant::now(), phases: Mutex::default() }
    }
}

impl Timings {
    pub(crate) fn time<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = self.elapsed();
        let result = work();
        self.phases.lock().unwrap_or_else(PoisonError::into_inner).push((phase, start..self.elapsed()));
        result
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }
}

/// A line for each phase, with a bar that shows when it ran.
impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const WIDTH: f64 = 50.0;
        let total = self.elapsed();
        let mut phases = self.phases.lock().unwrap_or_else(PoisonError::into_inner).clone();
        phases.sort_by_key(|(_, when)| when.start);
        for (phase, when) in phases.into_iter().chain([("total", Duration::ZERO..total)]) {
            let [from, to] = [when.start, when.end].map(|time| (WIDTH * time.div_duration_f64(total)) as usize);
            let milliseconds = (when.end - when.start).as_secs_f64() * 1000.0;
            writeln!(f, "{phase:>12} {milliseconds:8.1} ms  {:from$}{}", "", "━".repeat((to - from).max(1)))?;
        }
        Ok(())
    }
}
