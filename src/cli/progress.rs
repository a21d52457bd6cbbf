//! A progress bar, for a build that takes long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::timings::Timings;
use crate::diagnostic::Diagnostics;
use crate::plan::Plan;
use crate::store::{Listener, Steps};

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(80);

/// Runs `work`, with a bar if it takes long.
pub(super) fn with_bar<T>(work: impl FnOnce(Listener) -> T) -> T {
    let timings = Timings::start();
    show(&timings, || work(Listener(&|progress| timings.note(progress))))
}

/// Runs a part of a build by itself, with a bar if it takes long.
pub(super) fn with_steps<T>(plan: &Plan, report: &Diagnostics, work: impl FnOnce(&Steps) -> T) -> T {
    with_bar(|progress| work(&Steps::new(&plan.build_dir, &plan.variant.name, progress, report)))
}

/// Runs `work`, and shows on a terminal how far `timings` says that it has come.
pub(super) fn show<T>(timings: &Timings, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style =
                |template| ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            let counting = style("{msg:>12.cyan.bold} [{bar:30}] {pos}/{len} files {spinner}").progress_chars("=> ");
            let spinning = style("{msg:>12.cyan.bold} {spinner}");
            let mut bar = None;
            let mut pause = DELAY;
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = FRAME;
                // Loading the key may be asking for a password, which a bar would draw over.
                let running = timings.running();
                let counted = running.iter().rev().find(|step| step.files.is_some());
                let is_asking = running.iter().any(|step| step.name == "key");
                let Some(step) = counted.or(running.last()).filter(|_| !is_asking) else { continue };
                let bar = bar.get_or_insert_with(|| ProgressBar::new(0).with_style(spinning.clone()));
                let (done, total) = step.files.unwrap_or_default();
                bar.set_message(step.name);
                bar.set_style(if step.files.is_some() { counting.clone() } else { spinning.clone() });
                bar.set_length(total);
                bar.set_position(done);
            }
            bar.inspect(ProgressBar::finish_and_clear);
        });
        let result = work();
        drop(working);
        result
    })
}
