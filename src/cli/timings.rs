//! When each step of a build ran, and how far the build has come.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::store::Progress;

/// The steps so far. Another thread may look while they run.
pub(super) struct Timings {
    start: Instant,
    steps: Mutex<Vec<Timed>>,
}

/// All runs of the step of one name. Steps overlap, so each has its start as well as its end.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub(super) name: &'static str,
    start: Duration,
    end: Duration,
    running: u32,
    /// How many files are done, and how many there are, if it says.
    pub(super) files: Option<(u64, u64)>,
}

impl Timings {
    pub(super) fn start() -> Self {
        Self { start: Instant::now(), steps: Mutex::default() }
    }

    fn steps(&self) -> MutexGuard<'_, Vec<Timed>> {
        self.steps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn note(&self, progress: Progress) {
        let (Progress::Started { step: name }
        | Progress::Advanced { step: name, .. }
        | Progress::Finished { step: name }) = progress;
        let now = self.elapsed();
        let mut steps = self.steps();
        let index = steps.iter().position(|step| step.name == name).unwrap_or_else(|| {
            steps.push(Timed { name, start: now, end: now, running: 0, files: None });
            steps.len() - 1
        });
        let step = &mut steps[index];
        step.end = now;
        match progress {
            Progress::Started { .. } => step.running += 1,
            Progress::Advanced { done, total, .. } => step.files = Some((done, total)),
            Progress::Finished { .. } => step.running = step.running.saturating_sub(1),
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// The steps that have begun and not ended.
    pub(super) fn running(&self) -> Vec<Timed> {
        let is_running = |step: &Timed| step.running > 0 || step.files.is_some_and(|(done, total)| done < total);
        self.steps().iter().copied().filter(is_running).collect()
    }
}

/// A line for each step, with a bar that shows when it ran.
impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const WIDTH: f64 = 50.0;
        let total = self.elapsed();
        let whole = Timed { name: "total", start: Duration::ZERO, end: total, running: 0, files: None };
        for Timed { name, start, end, .. } in self.steps().iter().copied().chain([whole]) {
            let [from, to] = [start, end].map(|time| (WIDTH * time.div_duration_f64(total)) as usize);
            let milliseconds = (end - start).as_secs_f64() * 1000.0;
            writeln!(f, "{name:>15} {milliseconds:8.1} ms  {:from$}{}", "", "━".repeat((to - from).max(1)))?;
        }
        Ok(())
    }
}
