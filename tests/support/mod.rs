//! What the tests of the program share: a scratch folder to write projects in, and ways to run things there.

// Each test binary uses its own part of this.
#![allow(dead_code)]

pub mod apk;
mod archives;
pub mod marks;
pub mod project;
pub mod repository;
pub mod server;
#[cfg(unix)]
mod stand_ins;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use self::server::Server;

/// Where in a sandbox the user's store is.
pub const STORE: &str = ".cache/apkiln";

/// A folder that is removed when the test ends. It is also the home folder of what runs in it.
pub struct Sandbox(tempfile::TempDir);

/// What a program printed, and how it ended.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with a copy of what a folder of `testdata/` holds.
    pub fn holding(fixture: &str) -> Self {
        let (sandbox, root) = (Self::new(), testdata(fixture));
        for file in walkdir::WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.file_type().is_file()) {
            sandbox.write(file.path().strip_prefix(&root).unwrap().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
        sandbox
    }

    /// Gives apkiln the name `aapt2` here, and returns that path.
    pub fn stand_in(&self) -> PathBuf {
        let path = self.path(&format!("aapt2{}", std::env::consts::EXE_SUFFIX));
        #[cfg(unix)]
        std::os::unix::fs::symlink(APKILN, &path).unwrap();
        #[cfg(not(unix))]
        fs::copy(APKILN, &path).unwrap();
        path
    }

    /// Each path in an archive, and whether it is compressed.
    pub fn listing(&self, archive: &str) -> std::collections::BTreeMap<String, bool> {
        let mut archive = zip::ZipArchive::new(fs::File::open(self.path(archive)).unwrap()).unwrap();
        let count = archive.len();
        let entry = |index| {
            let entry = archive.by_index_raw(index).unwrap();
            (String::from_utf8_lossy(entry.name_raw()).into(), entry.compression() != zip::CompressionMethod::Stored)
        };
        (0..count).map(entry).collect()
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    /// Writes a file, and the folders that it needs.
    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, relative: &str) -> Vec<u8> {
        fs::read(self.path(relative)).unwrap_or_else(|error| panic!("cannot read {relative}: {error}"))
    }

    pub fn read_text(&self, relative: &str) -> String {
        String::from_utf8(self.read(relative)).unwrap()
    }

    /// Prepares to run any program here.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).env("HOME", self.0.path()).env("USERPROFILE", self.0.path());
        for variable in
            ["ANDROID_USER_HOME", "ANDROID_PREFS_ROOT", "ANDROID_SDK_HOME", "TEST_TMPDIR", "XDG_CONFIG_HOME"]
        {
            command.env_remove(variable);
        }
        command.env_remove("CLICOLOR_FORCE").env_remove("APKILN_MIRROR").env_remove("GRADLE_USER_HOME");
        command.env("APKILN_HOME", self.path(STORE));
        command
    }

    /// Prepares to run apkiln here, behind a proxy that lets nothing leave this machine.
    pub fn behind(&self, proxy: &Server) -> Command {
        let mut command = self.command(APKILN);
        for variable in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
            command.env_remove(variable).env_remove(variable.to_lowercase());
        }
        command.env("HTTPS_PROXY", &proxy.url).env("HTTP_PROXY", &proxy.url);
        command
    }

    /// Runs apkiln here, with these variables.
    pub fn apkiln_with(&self, arguments: &str, variables: &[(&str, &str)]) -> Outcome {
        static PROXY: LazyLock<Server> = LazyLock::new(Server::refusing);
        run(self.behind(&PROXY).args(arguments.split_whitespace()).envs(variables.iter().copied()))
    }

    /// Runs apkiln here, with arguments that spaces separate.
    pub fn apkiln(&self, arguments: &str) -> Outcome {
        self.apkiln_with(arguments, &[])
    }
}

/// The program under test.
pub const APKILN: &str = env!("CARGO_BIN_EXE_apkiln");

/// A file or folder of `testdata/`.
pub fn testdata(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata").join(relative)
}

pub fn run(command: &mut Command) -> Outcome {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Outcome {
    /// Requires success.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Requires exit status 1, with an error of this name.
    #[track_caller]
    pub fn fails_with(self, name: &str) -> Self {
        assert_eq!(self.code, Some(1), "{}{}", self.stdout, self.stderr);
        self.says(&format!("error[{name}]"))
    }

    /// Requires this text on standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in:\n{}", self.stderr);
        self
    }
}
