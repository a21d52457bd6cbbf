//! Errors and warnings as data: what is wrong, where, and what to do about it.

mod code;
mod json;
mod location;
mod one_line;
mod render;
mod sink;
mod stored;
mod suggest;

pub(crate) use code::Code;
pub(crate) use location::{Extent, Lines};
pub use location::{Location, Position};
pub(crate) use render::{Colors, render_all};
pub use sink::Error;
pub(crate) use sink::{Diagnostics, OrReport, Reported};
pub(crate) use stored::StoredWarnings;
pub(crate) use suggest::{list, nearest};

/// Whether a [`Diagnostic`] stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The build goes on.
    Warning,
    /// The build fails.
    Error,
}

/// One error or warning. It displays as rustc's do, with the lines at fault.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("apkiln.toml"), "[app]\nmin-skd = 24")?;
/// let error = apkiln::Project::open(folder.path()).unwrap_err();
///
/// let found = &error.diagnostics()[0];
/// assert_eq!((found.severity(), found.message()), (apkiln::Severity::Error, "unknown key `min-skd`"));
/// let start = found.location().and_then(|location| location.start()).unwrap();
/// assert_eq!((start.line, start.column), (2, 1));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    code: Code,
    message: String,
    /// The first label marks the fault; the others give context.
    labels: Vec<Label>,
    notes: Vec<Note>,
    fix: Option<Box<Fix>>,
}

#[derive(Clone, Debug)]
struct Label {
    location: Location,
    text: String,
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
enum Note {
    Fact(String),
    Help(String),
}

/// An edit that a program could apply.
#[derive(Clone, Debug)]
struct Fix {
    location: Location,
    replacement: String,
}

impl Diagnostic {
    /// Whether this stops the build.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable name of this kind of fault, such as `unknown-resource`.
    pub fn name(&self) -> &str {
        self.code.name()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the fault is, if it is in a file.
    pub fn location(&self) -> Option<&Location> {
        self.labels.first().map(|label| &label.location)
    }

    /// What to do about the fault, with each piece of advice on its own.
    pub fn advice(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().filter_map(|note| if let Note::Help(text) = note { Some(text.as_str()) } else { None })
    }

    /// Whether any of its places is in the file of this name.
    pub(crate) fn mentions(&self, file: &str) -> bool {
        self.labels.iter().any(|label| label.location.file() == file)
    }

    pub(crate) fn code(&self) -> Code {
        self.code
    }

    pub(crate) fn new(severity: Severity, code: Code, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity, code, message, labels: Vec::new(), notes: Vec::new(), fix: None }
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Points at a place. The first place given is the fault itself.
    pub(crate) fn at(self, place: impl Into<Location>) -> Self {
        self.label(place, "")
    }

    /// Points at a place, with words beside it.
    pub(crate) fn label(mut self, place: impl Into<Location>, text: impl Into<String>) -> Self {
        let location = place.into();
        if !location.file().is_empty() {
            self.labels.push(Label { location, text: text.into() });
        }
        self
    }

    /// Points at a place that should read `replacement`, with words beside it.
    pub(crate) fn fix(
        mut self,
        place: impl Into<Location>,
        replacement: impl Into<String>,
        text: impl Into<String>,
    ) -> Self {
        let location = place.into();
        self.fix = Some(Box::new(Fix { location: location.clone(), replacement: replacement.into() }));
        self.label(location, text)
    }

    /// Points at a place, and offers the spelling that was probably meant if there is one.
    pub(crate) fn suggest(self, place: impl Into<Location>, meant: Option<impl Into<String>>) -> Self {
        match meant.map(Into::into) {
            Some(meant) => self.fix(place, &meant, format!("did you mean `{meant}`?")),
            None => self.at(place),
        }
    }

    /// Adds a fact that explains the fault.
    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(Note::Fact(text.into()));
        self
    }

    /// Adds what to do about the fault.
    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.notes.push(Note::Help(text.into()));
        self
    }
}

impl std::error::Error for Diagnostic {}
