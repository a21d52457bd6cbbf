//! When each step of a build ran, and how far the build has come.

use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::store::Progress;

/// The steps so far. Another thread may look while they run.
pub(super) struct Timings {
    start: Instant,
    steps: Mutex<Vec<Timed>>,
}

/// All runs of the step of one name.
#[derive(Clone)]
pub(super) struct Timed {
    pub(super) name: &'static str,
    /// When at least one of them ran.
    stretches: Vec<Range<Duration>>,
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
        let mut steps = self.steps();
        let now = self.elapsed();
        let index = steps.iter().position(|step| step.name == name).unwrap_or_else(|| {
            steps.push(Timed { name, stretches: Vec::new(), running: 0, files: None });
            steps.len() - 1
        });
        let step = &mut steps[index];
        match step.stretches.last_mut() {
            Some(last) if step.running > 0 => last.end = now,
            _ => step.stretches.push(now..now),
        }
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
        let is_running = |step: &&Timed| step.running > 0 || step.files.is_some_and(|(done, total)| done < total);
        self.steps().iter().filter(is_running).cloned().collect()
    }
}

/// A line for each step, with a bar that shows when it ran.
impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let total = self.elapsed();
        let mut line = |name: &str, stretches: &[Range<Duration>]| {
            let busy: Duration = stretches.iter().map(|stretch| stretch.end - stretch.start).sum();
            writeln!(f, "{name:>15} {:8.1} ms  {}", busy.as_secs_f64() * 1000.0, bar(stretches, total))
        };
        self.steps().iter().try_for_each(|step| line(step.name, &step.stretches))?;
        line("total", std::slice::from_ref(&(Duration::ZERO..total)))
    }
}

fn bar(stretches: &[Range<Duration>], total: Duration) -> String {
    const WIDTH: usize = 50;
    let mut cells = [' '; WIDTH];
    for stretch in stretches {
        let [from, to] =
            [stretch.start, stretch.end].map(|time| (WIDTH as f64 * time.div_duration_f64(total)) as usize);
        let from = from.min(WIDTH - 1);
        cells[from..to.clamp(from + 1, WIDTH)].fill('━');
    }
    String::from_iter(cells).trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_that_runs_twice_has_a_gap_in_its_bar() {
        let seconds = |from, to| Duration::from_secs(from)..Duration::from_secs(to);
        assert_eq!(bar(&[seconds(0, 4), seconds(8, 8)], Duration::from_secs(100)), "━━  ━");
    }
}
