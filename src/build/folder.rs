//! The build folder, and where in it or out of it the APK goes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Build;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{io_error, remove_abandoned};

/// The folder of one profile, which no other build writes to while this lives.
pub(super) struct BuildFolder {
    path: PathBuf,
    _lock: File,
}

impl Build {
    /// The folder of this build's profile, such as `build/debug`.
    pub(crate) fn profile_dir(&self) -> PathBuf {
        self.build_dir.clone().unwrap_or_else(|| self.project.path("build")).join(self.profile.name())
    }

    pub(super) fn generated_dir(&self) -> PathBuf {
        self.profile_dir().join("generated")
    }

    /// Each file and folder that the build reads, or would if it existed.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let places = self.project.places(self.profile);
        let named = self.dex.iter().chain(&self.android_jar).map(PathBuf::as_path);
        #[cfg(feature = "sign")]
        let key = self.key_source();
        #[cfg(feature = "sign")]
        let named = named.chain(key.iter().flat_map(|key| key.paths()));
        places.all().chain(named).map(Path::to_owned).collect()
    }
}

impl BuildFolder {
    /// Waits for any other build in the folder. The system frees the lock of one that is killed.
    pub(super) fn lock(build: &Build) -> Result<Self, Diagnostic> {
        let path = build.profile_dir();
        let open = || File::options().create(true).append(true).open(path.join(".lock"));
        let lock =
            fs::create_dir_all(&path).and_then(|()| open()).map_err(|error| io_error("write to", &path, &error))?;
        // Where the file system has no locks, each output is still replaced in one step.
        let _ = lock.lock();
        Ok(Self { path, _lock: lock })
    }

    /// Where the APK of the app `id` goes, or the one for `abi`.
    pub(super) fn destination(&self, build: &Build, id: &str, abi: Option<&str>) -> Result<PathBuf, Diagnostic> {
        let mut destination = build.output.clone().unwrap_or_else(|| self.path.join(format!("{id}.apk")));
        if let Some((abi, stem)) = abi.zip(destination.file_stem()) {
            destination.set_file_name([stem, format!("-{abi}.apk").as_ref()].join(OsStr::new("")));
        }
        if build.output.is_some() {
            require_harmless(&destination, &build.inputs())?;
        }
        destination.parent().into_iter().for_each(remove_abandoned);
        Ok(destination)
    }
}

/// Refuses an output that is an input, is in a folder of inputs, or would replace what no build made.
fn require_harmless(output: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let refuse = |why: &str| {
        let error = Diagnostic::error(Code::OutputIsInput, format!("`{}` {why}", output.display()));
        Err(error.help("give `-o` another name, such as `app.apk`"))
    };
    // Finding each input's real path is slow, and only one with the right last name can hold the output.
    let real = resolved(output);
    let could_hold = |input: &&PathBuf| {
        input.is_symlink() || input.file_name().is_none_or(|name| real.iter().any(|part| part == name))
    };
    if inputs.iter().filter(could_hold).any(|input| real.starts_with(resolved(input))) {
        return refuse("is among the inputs of the build");
    }
    let is_package = |path: &Path| path.extension().is_some_and(|extension| extension == "apk" || extension == "aab");
    let mut start = Vec::new();
    match output.metadata() {
        Ok(found) if !found.is_file() => refuse("is not a file"),
        Ok(_)
            if !is_package(&real)
                && File::open(output).and_then(|file| file.take(2).read_to_end(&mut start)).is_ok()
                && !b"PK".starts_with(&start) =>
        {
            refuse("exists, and is not an APK")
        }
        _ => Ok(()),
    }
}

/// The path with its links followed, as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => {
            resolved(if parent == Path::new("") { Path::new(".") } else { parent }).join(name)
        }
        _ => path.to_owned(),
    })
}
