//! Asks Cargo about a workspace, and has it compile a library.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use super::ndk::Target;
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::project::Artifact;
use crate::source::io_error;
use crate::source::programs::{self, path_variable};

const GET_RUST: &str = "install Rust from https://rustup.rs";

/// The Cargo that started this program, with the user's toolchain.
pub(super) fn cargo(subcommand: &str) -> Command {
    let mut cargo = Command::new(path_variable("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.arg(subcommand);
    cargo
}

/// What `cargo metadata` prints.
#[derive(Deserialize)]
pub(super) struct Workspace {
    packages: Vec<Package>,
    /// What a bare `cargo build` would build in the working folder.
    workspace_default_members: Vec<String>,
    pub(super) target_directory: PathBuf,
}

#[derive(Deserialize)]
pub(super) struct Package {
    id: String,
    name: String,
    pub(super) manifest_path: PathBuf,
    targets: Vec<CargoTarget>,
}

#[derive(Deserialize)]
struct CargoTarget {
    name: String,
    kind: Vec<String>,
    crate_types: Vec<String>,
}

impl CargoTarget {
    fn is_cdylib(&self) -> bool {
        self.crate_types.iter().any(|kind| kind == "cdylib")
    }

    fn is_example(&self) -> bool {
        self.kind == ["example"]
    }
}

impl Workspace {
    /// `flags` are those of `cargo build` that `cargo metadata` takes too.
    pub(super) fn read(manifest_path: Option<&Path>, flags: &[String]) -> Result<Self, Diagnostic> {
        let mut cargo = cargo("metadata");
        cargo.args(["--no-deps", "--format-version=1"]).args(flags);
        cargo.args(manifest_path.iter().flat_map(|path| [Path::new("--manifest-path"), path]));
        let output = programs::output(&mut cargo, GET_RUST)?;
        serde_json::from_slice(&output.stdout).map_err(|error| {
            let said = if output.status.success() { error.to_string() } else { programs::printed(&output) };
            Diagnostic::error(Code::Cargo, "Cargo cannot read the package").note(said.trim_start_matches("error: "))
        })
    }

    /// The package of this name, or else the only one that Cargo would build here and that can be an app.
    pub(super) fn package(&self, name: Option<&str>, example: Option<&str>) -> Result<&Package, Diagnostic> {
        let names = |packages: &[&Package]| list(packages.iter().map(|it| format!("`{}`", it.name)), "or");
        if let Some(name) = name {
            return self.packages.iter().find(|package| package.name == name).ok_or_else(|| {
                let meant = nearest(name, self.packages.iter().map(|package| package.name.as_str()));
                let choices = meant.map_or_else(|| names(&Vec::from_iter(&self.packages)), |it| format!("`{it}`"));
                Diagnostic::error(Code::Cargo, format!("the workspace has no package `{name}`"))
                    .help(format!("try {choices}"))
            });
        }
        let defaults: Vec<_> =
            self.packages.iter().filter(|it| self.workspace_default_members.contains(&it.id)).collect();
        let apps: Vec<_> = defaults.iter().copied().filter(|package| package.artifact(example).is_ok()).collect();
        match (&defaults[..], &apps[..]) {
            ([only], _) | (_, [only]) => Ok(only),
            _ => Err(Diagnostic::error(Code::Cargo, "it is not clear which package of the workspace is the app")
                .help(format!("choose with `-p`: {}", names(if apps.is_empty() { &defaults } else { &apps })))),
        }
    }
}

impl Package {
    /// The package's library, or the example of this name.
    pub(super) fn artifact(&self, example: Option<&str>) -> Result<Artifact, Diagnostic> {
        let error = |code, message| Diagnostic::error(code, message).at(self.manifest_path.as_path());
        let is_wanted = |it: &&CargoTarget| {
            example.map_or(!it.is_example() && it.is_cdylib(), |name| it.is_example() && it.name == name)
        };
        match (self.targets.iter().find(is_wanted), example) {
            (Some(target), _) if target.is_cdylib() => {
                Ok(Artifact { name: target.name.clone(), is_example: target.is_example() })
            }
            (Some(CargoTarget { name, .. }), _) => {
                Err(error(Code::NoCdylib, format!("the example `{name}` is not a `cdylib`"))
                    .help(format!("add this:\n[[example]]\nname = \"{name}\"\ncrate-type = [\"cdylib\"]")))
            }
            (None, Some(name)) => Err(error(Code::Cargo, format!("`{}` has no example `{name}`", self.name))),
            (None, None) => Err(error(Code::NoCdylib, format!("`{}` has no library that Android can load", self.name))
                .help("add this, and put the code in `src/lib.rs`:\n[lib]\ncrate-type = [\"lib\", \"cdylib\"]")),
        }
    }
}

/// A library that Cargo has compiled.
pub(super) struct Compiled {
    pub(super) library: PathBuf,
    /// The folders in which its linker looked for other libraries.
    pub(super) link_paths: Vec<PathBuf>,
}

/// A line of `--message-format json`.
#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact { manifest_path: PathBuf, target: CargoTarget, filenames: Vec<PathBuf> },
    BuildScriptExecuted { linked_paths: Vec<String> },
}

/// Runs `cargo`, which has the user's flags and the NDK's tools, on one artifact. Its progress goes to the terminal.
pub(super) fn compile(
    mut cargo: Command,
    manifest: &Path,
    artifact: &Artifact,
    target: Target,
) -> Result<Compiled, Diagnostic> {
    cargo.arg("--manifest-path").arg(manifest).args(["--target", target.triple]);
    cargo.args(if artifact.is_example { vec!["--example", &artifact.name] } else { vec!["--lib"] });
    // Given here and not in `RUSTFLAGS`, the flag leaves the user's own in force and rebuilds no dependency.
    cargo.args(["--message-format=json-render-diagnostics", "--", "-Clink-arg=-Wl,-z,max-page-size=16384"]);
    let failed = |error| io_error("run", Path::new("cargo"), &error);
    let mut child = cargo.stdout(Stdio::piped()).spawn().map_err(failed)?;
    let mut library = None;
    let mut link_paths = Vec::new();
    for line in child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).split(b'\n')).map_while(Result::ok) {
        match serde_json::from_slice(&line) {
            Ok(Message::CompilerArtifact { manifest_path, target, filenames })
                if manifest_path == manifest && target.is_cdylib() && target.is_example() == artifact.is_example =>
            {
                library = filenames.into_iter().find(|file| file.extension().is_some_and(|ending| ending == "so"));
            }
            Ok(Message::BuildScriptExecuted { linked_paths }) => link_paths.extend(linked_paths.iter().map(|path| {
                let kinds = ["native=", "dependency=", "crate=", "all="];
                manifest.with_file_name("").join(kinds.iter().find_map(|kind| path.strip_prefix(kind)).unwrap_or(path))
            })),
            _ => {}
        }
    }
    let succeeded = child.wait().map_err(failed)?.success();
    let triple = target.triple;
    match library.filter(|_| succeeded) {
        Some(library) => {
            link_paths.extend(
                library.ancestors().skip(if artifact.is_example { 2 } else { 1 }).take(1).map(|it| it.join("deps")),
            );
            Ok(Compiled { library, link_paths })
        }
        // Asking first would refuse those who build the standard library themselves.
        None if !is_installed(target) => {
            Err(Diagnostic::error(Code::MissingTarget, format!("Rust's target `{triple}` is not installed"))
                .help(format!("run `rustup target add {triple}`")))
        }
        None => {
            Err(Diagnostic::error(Code::Cargo, format!("Cargo could not compile `{}` for {triple}", artifact.name)))
        }
    }
}

fn is_installed(target: Target) -> bool {
    let mut rustc = Command::new(path_variable("RUSTC").unwrap_or_else(|| "rustc".into()));
    let output = programs::output(rustc.args(["--print", "target-libdir", "--target", target.triple]), GET_RUST);
    output.ok().is_none_or(|output| !output.status.success() || Path::new(&programs::printed(&output)).is_dir())
}
