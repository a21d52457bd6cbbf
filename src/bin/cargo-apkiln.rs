//! The `cargo apkiln` subcommand. It only runs `apkiln cargo …`, so that an install links one large program, not two.

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, io};

fn main() -> ExitCode {
    let program = apkiln();
    let mut arguments = env::args_os().skip(1).peekable();
    // Cargo passes the subcommand's own name first.
    arguments.next_if(|word| word == "apkiln");
    hand_over(Command::new(&program).arg("cargo").args(arguments)).unwrap_or_else(|error| {
        eprintln!("error[missing-tool]: cannot run `{}`: {error}", program.display());
        eprintln!("  = help: `cargo-apkiln` needs the `apkiln` that was installed with it, beside it or on `PATH`");
        ExitCode::FAILURE
    })
}

/// The program beside this one, which is of the same version, or else the one on `PATH`.
fn apkiln() -> PathBuf {
    let name = format!("apkiln{}", env::consts::EXE_SUFFIX);
    let beside = env::current_exe().and_then(|own| own.canonicalize()).map(|own| own.with_file_name(&name));
    beside.ok().filter(|path| path.is_file()).unwrap_or_else(|| name.into())
}

#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
