//! `--trace-folder`: when each step of a command ran, in the format that Perfetto and Chrome read.

use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::source::write_if_changed;

/// The steps that have ended, each with its start and its end.
#[derive(Default)]
pub(crate) struct Trace(Mutex<Vec<(&'static str, [SystemTime; 2])>>);

/// A step, which ends when this is dropped.
pub(crate) struct Step<'t> {
    trace: &'t Trace,
    name: &'static str,
    start: SystemTime,
}

impl Trace {
    pub(crate) fn step(&self, name: &'static str) -> Step<'_> {
        Step { trace: self, name, start: SystemTime::now() }
    }

    /// Times count from 1970, so that the files of a whole build can be laid side by side.
    pub(crate) fn write(self, folder: &Path) -> Result<(), Diagnostic> {
        static WRITTEN: AtomicU32 = AtomicU32::new(0);
        let process = std::process::id();
        let micros = |time: SystemTime| time.duration_since(UNIX_EPOCH).unwrap_or_default().as_micros() as u64;
        let event = |(name, times): (&str, [SystemTime; 2])| {
            let [start, end] = times.map(micros);
            json!({ "name": name, "ph": "X", "ts": start, "dur": end.saturating_sub(start), "pid": process, "tid": 0 })
        };
        let events: Vec<_> =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().map(event).collect();
        // A daemon runs many commands.
        let name = match WRITTEN.fetch_add(1, Ordering::Relaxed) {
            0 => format!("report_aapt2_{process}.json"),
            earlier => format!("report_aapt2_{process}_{earlier}.json"),
        };
        write_if_changed(&folder.join(name), format!("{:#}\n", json!(events)).as_bytes())
    }
}

impl Drop for Step<'_> {
    fn drop(&mut self) {
        self.trace.0.lock().unwrap_or_else(PoisonError::into_inner).push((self.name, [self.start, SystemTime::now()]));
    }
}
