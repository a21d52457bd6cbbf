//! Owns what a run reads and computes, so that the model can borrow instead of copying.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use thread_local::ThreadLocal;

use super::reads::ReadLog;
use super::{DiskFile, OpenFile, Source, Span};
use crate::diagnostic::{Extent, Location};

/// Append-only storage that any thread can add to. The model's lifetime `'a` is a borrow of this.
#[derive(Default)]
pub(crate) struct Arena {
    small: ThreadLocal<Bump>,
    buffers: boxcar::Vec<Vec<u8>>,
    paths: boxcar::Vec<PathBuf>,
    files: boxcar::Vec<OpenFile>,
    sources: boxcar::Vec<Source>,
    log: ReadLog,
    is_leaked: bool,
}

impl Arena {
    /// An arena for the last work of a process, whose end frees memory sooner than it could.
    pub(crate) fn until_exit() -> &'static Self {
        Box::leak(Box::new(Self { is_leaked: true, ..Self::default() }))
    }

    /// Frees what a run is done with, unless the process is about to end. For a large app's values that takes a tenth
    /// as long as making them.
    pub(crate) fn discard<T>(&self, remains: T) {
        if self.is_leaked {
            std::mem::forget(remains);
        }
    }

    pub(crate) fn alloc<T>(&self, value: T) -> &T {
        const { assert!(!std::mem::needs_drop::<T>(), "an arena drops none of its small values") };
        self.small.get_or_default().alloc(value)
    }

    pub(crate) fn slice<T: Copy>(&self, values: &[T]) -> &[T] {
        self.small.get_or_default().alloc_slice_copy(values)
    }

    pub(crate) fn str(&self, text: &str) -> &str {
        self.small.get_or_default().alloc_str(text)
    }

    pub(crate) fn path(&self, path: &Path) -> &Path {
        &self.paths[self.paths.push(path.to_owned())]
    }

    /// The log of all that is read through this arena's files.
    pub(crate) fn log(&self) -> &ReadLog {
        &self.log
    }

    pub(crate) fn disk_file<'a>(&'a self, path: &'a Path) -> DiskFile<'a> {
        DiskFile::new(path, &self.log)
    }

    /// Whether there is anything at `path`, even a link that leads nowhere.
    pub(crate) fn exists(&self, path: &Path) -> bool {
        let exists = path.symlink_metadata().is_ok();
        self.log.note_presence(path, exists);
        exists
    }

    /// Keeps a file open for as long as the run lasts.
    pub(crate) fn file(&self, file: OpenFile) -> &OpenFile {
        &self.files[self.files.push(file)]
    }

    /// Copies `text` only if it is not borrowed already.
    pub(crate) fn keep<'a>(&'a self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.str(&text),
        }
    }

    /// Takes over a buffer without copying it.
    pub(crate) fn bytes<'a>(&'a self, bytes: impl Into<Cow<'a, [u8]>>) -> &'a [u8] {
        match bytes.into() {
            Cow::Borrowed(bytes) => bytes,
            Cow::Owned(bytes) => &self.buffers[self.buffers.push(bytes)],
        }
    }

    /// Takes over decoded text. `name` is what diagnostics call the file.
    pub(crate) fn source(&self, name: &str, text: impl Into<String>) -> &Source {
        &self.sources[self.sources.push(Source::new(name, text.into()))]
    }

    /// A place that outlives any arena, such as a setting's, as the model holds places.
    pub(crate) fn span(&self, place: impl Into<Location>) -> Span<'_> {
        let place = place.into();
        match place.extent() {
            _ if place.file().is_empty() => Span::default(),
            Extent::WholeFile => self.source(place.file(), "").whole(),
            Extent::Line(line) => self.source(place.file(), "").line(*line),
            Extent::Text(text, range) => {
                self.sources[self.sources.push(Source::sharing(place.file(), text))].span(range.clone())
            }
        }
    }
}
