//! Apps that are Cargo packages.

mod build_script;
mod metadata;
// These package libraries that the host's compiler has made, so it must make ELF files for one of Android's ABIs.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod subcommand;

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::Sandbox;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The one target folder of the crates that depend on apkiln, so that it is compiled once.
fn shared_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("crates")
}

/// Prepares a program that runs Cargo: offline, with the real home's crates and toolchain.
fn with_cargo(sandbox: &Sandbox, program: &str) -> Command {
    let mut command = sandbox.command(program);
    for (variable, folder) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
        command.env(variable, std::env::var_os(variable).unwrap_or(std::env::home_dir().unwrap().join(folder).into()));
    }
    command.env("CARGO_NET_OFFLINE", "true").env("CARGO_TERM_COLOR", "never").env("CARGO_INCREMENTAL", "0");
    command.env_remove("CARGO_TARGET_DIR");
    command
}

/// Has the crate in the sandbox use the versions that apkiln was tested with, which are downloaded already.
fn lock_versions(sandbox: &Sandbox) {
    sandbox.write("Cargo.lock", std::fs::read(Path::new(ROOT).join("Cargo.lock")).unwrap());
}

/// `cargo install --git` looks in every folder that is not hidden, and refuses to choose between two such packages.
#[test]
fn no_other_package_of_the_repository_has_a_program() {
    let is_searched = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || entry.file_name() != "target" && !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let files = walkdir::WalkDir::new(ROOT).into_iter().filter_entry(is_searched).flatten();
    let has_program = |manifest: &PathBuf| {
        std::fs::read_to_string(manifest).unwrap().contains("[[bin]]")
            || ["src/main.rs", "src/bin"].iter().any(|path| manifest.with_file_name(path).exists())
    };
    let manifests = files.filter(|file| file.file_name() == "Cargo.toml").map(walkdir::DirEntry::into_path);
    assert_eq!(manifests.filter(has_program).collect::<Vec<_>>(), [Path::new(ROOT).join("Cargo.toml")]);
}
