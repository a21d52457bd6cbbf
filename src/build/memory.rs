//! What one build leaves in memory for the next, while a project is watched.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::Remember;
use crate::compile::{Compiler, Folder, ResourceFolder};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::Batch;
use crate::source::{Arena, Blob, InputFile};

/// Compiled XML files, by name and contents. It must not outlive a change to the project's settings.
pub(crate) struct Memory<'m> {
    arena: &'m Arena,
    files: Mutex<HashMap<&'m str, Arc<Compiled<'m>>>>,
    /// Bytes of source whose files have changed since, which the arena cannot free.
    waste: AtomicUsize,
}

struct Compiled<'m> {
    hash: u128,
    batch: Batch<'m>,
    diagnostics: Vec<Diagnostic>,
}

impl<'m> Memory<'m> {
    pub(crate) fn new(arena: &'m Arena) -> Self {
        Self { arena, files: Mutex::default(), waste: 0.into() }
    }

    /// Whether it is time to start again with a new arena.
    pub(crate) fn is_bloated(&self) -> bool {
        self.waste.load(Ordering::Relaxed) > 32 << 20
    }
}

impl Remember for Memory<'_> {
    fn compile<'a>(
        &'a self,
        compiler: &Compiler<'a, '_>,
        folder: &ResourceFolder,
        name: &str,
        file: InputFile,
    ) -> Option<Batch<'a>> {
        if !name.ends_with(".xml") || folder.name.starts_with("raw") {
            return None;
        }
        let (hash, bytes) = match file.blob {
            Blob::Deflated { stream, .. } => (xxh3_128(stream), None),
            _ => file.read().ok().map(|bytes| (xxh3_128(&bytes), Some(bytes)))?,
        };
        let files = || self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let known = files().get(file.name).cloned();
        let compiled = match known {
            Some(compiled) if compiled.hash == hash => compiled,
            stale => {
                let (arena, report) = (self.arena, &Diagnostics::default());
                let bytes = arena.bytes(bytes.or_else(|| file.read().ok())?.into_owned());
                self.waste.fetch_add(if stale.is_some() { bytes.len() } else { 0 }, Ordering::Relaxed);
                let Compiler { rules, png, pseudo_locales, cache, .. } = *compiler;
                let file = InputFile { name: arena.str(file.name), blob: Blob::Memory(bytes) };
                let folder = Folder::parse(folder.name, folder.path, arena).ok()?;
                let batch =
                    Compiler { rules, png, pseudo_locales, cache, arena, report }.file(&folder, arena.str(name), file);
                let compiled = Arc::new(Compiled { hash, batch, diagnostics: report.take() });
                files().insert(file.name, Arc::clone(&compiled));
                compiled
            }
        };
        compiled.diagnostics.iter().for_each(|found| compiler.report.push(found.clone()));
        Some(compiled.batch.clone())
    }
}
