//! What a tool is asked, and what it answers.

use std::ffi::OsStr;
use std::path::{self, Path};

use serde::{Deserialize, Serialize};

use crate::diagnostic::Severity;

/// A tool's name, and named lists of strings. None of it passes through a command line, so it can be of any size.
#[derive(Debug)]
pub(crate) struct Request {
    tool: &'static str,
    pub(super) items: Vec<(&'static str, String)>,
}

impl Request {
    pub(crate) fn new(tool: &'static str) -> Self {
        Self { tool, items: Vec::new() }
    }

    pub(crate) fn tool(&self) -> &'static str {
        self.tool
    }

    /// Adds to the list of this name.
    pub(crate) fn add(&mut self, list: &'static str, texts: impl IntoIterator<Item: AsRef<OsStr>>) -> &mut Self {
        self.items.extend(texts.into_iter().map(|text| (list, text.as_ref().to_string_lossy().into_owned())));
        self
    }

    /// Adds paths, made absolute since the host has a working folder of its own.
    pub(crate) fn paths(&mut self, list: &'static str, paths: impl IntoIterator<Item: AsRef<Path>>) -> &mut Self {
        let absolute = |path: &Path| path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.add(list, paths.into_iter().map(|path| absolute(path.as_ref())))
    }

    /// Adds to what would be the tool's command line.
    pub(crate) fn arguments(&mut self, words: impl IntoIterator<Item: AsRef<OsStr>>) -> &mut Self {
        self.add("arguments", words)
    }

    /// Adds an argument that is a path, after its flag.
    pub(crate) fn path_argument(&mut self, flag: &str, path: impl AsRef<Path>) -> &mut Self {
        self.arguments([flag]).paths("arguments", [path])
    }
}

/// How a tool ended.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub(crate) succeeded: bool,
    pub(crate) messages: Vec<Message>,
    /// The sources that a compiler took up, if it chose them itself.
    pub(crate) compiled: Vec<String>,
    /// Another process had begun the work, and was lost.
    pub(crate) was_interrupted: bool,
}

/// An error or a warning of a tool's.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) is_error: bool,
    /// Empty if it is about no file.
    pub(crate) file: String,
    /// The first line says what is wrong, and the others give details.
    pub(crate) text: String,
    pub(crate) position: Position,
}

impl Message {
    pub(crate) fn severity(&self) -> Severity {
        if self.is_error { Severity::Error } else { Severity::Warning }
    }
}

/// A line and a column of UTF-16 units, counted from 1. Either is 0 if it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}
