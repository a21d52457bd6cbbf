//! A progress bar, for a build that takes long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::build::Timings;

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(80);

/// Runs `work`, and shows on a terminal how far `timings` says that it has come.
pub(super) fn show<T>(timings: &Timings, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let template = ProgressStyle::with_template("{msg:>12.cyan.bold} [{bar:30}] {pos}/{len} files {spinner}");
            let style = template.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            let (mut bar, mut pause) = (None, DELAY);
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = FRAME;
                // Loading the key may be asking for a password, which a bar would draw over.
                let running = timings.running();
                let Some(phase) = running.first().filter(|_| !running.contains(&"key")) else { continue };
                let bar = bar.get_or_insert_with(|| ProgressBar::new(0).with_style(style.clone()));
                let (compiled, files) = timings.files();
                bar.set_length(files);
                bar.set_position(compiled);
                bar.set_message(*phase);
            }
            bar.inspect(ProgressBar::finish_and_clear);
        });
        let result = work();
        drop(working);
        result
    })
}
