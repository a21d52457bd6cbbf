//! Adds the native libraries that were compiled for one build.

use std::path::PathBuf;

use crate::package::Extra;
use crate::project::Sources;
use crate::source::{Arena, InputFile};

/// A shared library that is packaged under its own file name.
#[derive(Clone, Debug)]
pub(crate) struct NativeLibrary {
    pub(crate) abi: &'static str,
    pub(crate) file: PathBuf,
}

/// Adds `libraries`, and takes out what the project and its AARs have for any other ABI: a device that chose
/// that ABI would find the app's own code missing.
pub(super) fn add<'a>(libraries: &[NativeLibrary], sources: &mut Sources<'a>, arena: &'a Arena) {
    if libraries.is_empty() {
        return;
    }
    let is_wanted = |extra: &Extra| {
        let abi = extra.path.strip_prefix("lib/").and_then(|below| below.split('/').next());
        abi.is_none_or(|abi| libraries.iter().any(|library| library.abi == abi))
    };
    for set in sources.libraries.iter_mut().map(|library| &mut library.sources).chain([&mut sources.own]) {
        set.extras.retain(is_wanted);
    }
    sources.own.extras.extend(libraries.iter().map(|NativeLibrary { abi, file }| Extra {
        path: arena.str(&format!("lib/{abi}/{}", file.file_name().unwrap_or_default().display())),
        file: InputFile::on_disk(file, arena),
    }));
}
