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
