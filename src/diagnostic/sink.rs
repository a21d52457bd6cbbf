//! Gathers the diagnostics of one run, from any thread.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Colors, Diagnostic, Location, Severity, render_all};

/// Proof that an error was given to [`Diagnostics`]: a phase can fail only after saying why.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported(());

/// Where phases put what they find. They go on after an error, so that one run reports all.
#[derive(Default)]
pub(crate) struct Diagnostics(Mutex<Vec<Diagnostic>>);

impl Diagnostics {
    fn lock(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn push(&self, diagnostic: Diagnostic) {
        self.lock().push(diagnostic);
    }

    /// Records an error that the caller cannot go on from.
    pub(crate) fn fail(&self, error: Diagnostic) -> Reported {
        self.push(error.with_severity(Severity::Error));
        Reported(())
    }

    /// How many have been recorded.
    pub(crate) fn count(&self) -> usize {
        self.lock().len()
    }

    /// Fails if any error has been recorded.
    pub(crate) fn check(&self) -> Result<(), Reported> {
        let failed = self.lock().iter().any(|found| found.severity == Severity::Error);
        if failed { Err(Reported(())) } else { Ok(()) }
    }

    /// Takes all that was recorded, once each, in an order that does not depend on thread timing:
    /// warnings and then errors, by place.
    pub(crate) fn take(&self) -> Vec<Diagnostic> {
        fn key(found: &Diagnostic) -> impl Ord {
            (found.severity, found.location().map(Location::sort_key), found.name(), &found.message)
        }
        let mut all = std::mem::take(&mut *self.lock());
        all.sort_by(|a, b| key(a).cmp(&key(b)));
        all.dedup_by(|a, b| key(a).cmp(&key(b)).is_eq());
        all
    }

    /// Ends a run for a caller of the library: the result with its warnings, or all that went wrong.
    pub(crate) fn finish<T>(self, result: Result<T, Reported>) -> Result<(T, Vec<Diagnostic>), Error> {
        match self.check().and(result) {
            Ok(value) => Ok((value, self.take())),
            Err(_) => Err(Error { diagnostics: self.take() }),
        }
    }
}

/// Hands the error of a function that has only one to [`Diagnostics`].
pub(crate) trait OrReport<T> {
    fn or_report(self, report: &Diagnostics) -> Result<T, Reported>;
}

impl<T> OrReport<T> for Result<T, Diagnostic> {
    fn or_report(self, report: &Diagnostics) -> Result<T, Reported> {
        self.map_err(|error| report.fail(error))
    }
}

/// Why an operation failed: every error that it found, and its warnings.
///
/// ```
/// let error = apkiln::Project::open("Cargo.toml").unwrap_err();
/// assert_eq!(error.diagnostics()[0].name(), "not-a-project");
/// assert!(error.to_string().starts_with("error[not-a-project]: `Cargo.toml` is not a folder"));
/// ```
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The errors and warnings. At least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        Self { diagnostics: vec![error] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(render_all(&self.diagnostics, Colors::Plain).trim_end())
    }
}

/// The same text as `Display`, since that is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
