//! `daemon`: a command is its arguments, one a line, and then an empty line. Each answer ends with `Done`.

use std::io::{self, BufRead, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::cli::console::Console;
use crate::cli::wrong_call::explain;
use crate::cli::{Arguments, Command};
use crate::diagnostic::Reported;

pub(super) fn run(trace_folder: Option<&Path>, console: &Console) -> Result<(), Reported> {
    console.print("Ready\n")?;
    while let Some(words) = read_command().filter(|words| words[0] != "quit") {
        let ending = if answer(words, trace_folder) == ExitCode::SUCCESS { "Done\n" } else { "Error\nDone\n" };
        let _ = io::stderr().write_all(ending.as_bytes());
    }
    console.print("Exiting daemon\n")
}

/// The words of the next command, of which there is at least one. A command that is cut off is not run.
fn read_command() -> Option<Vec<String>> {
    let mut words = Vec::new();
    for line in io::stdin().lock().split(b'\n') {
        let line = line.ok()?;
        match line.strip_suffix(b"\r").unwrap_or(&line) {
            [] if words.is_empty() => {}
            [] => return Some(words),
            word => words.push(String::from_utf8_lossy(word).into_owned()),
        }
    }
    None
}

fn answer(words: Vec<String>, trace_folder: Option<&Path>) -> ExitCode {
    let refuse = |why: String| (io::stderr().write_all(why.as_bytes()), ExitCode::FAILURE).1;
    let name = words[0].clone();
    match Arguments::try_parse_from(["aapt2".to_owned()].into_iter().chain(words)).map(|parsed| parsed.command) {
        Ok(Command::Aapt2(super::Command::Daemon { .. })) => {
            refuse("error: the daemon is running already.\n".to_owned())
        }
        Ok(mut command @ (Command::Aapt2(_) | Command::Dump(_) | Command::Diff(_))) => {
            let own_folder = match &mut command {
                Command::Aapt2(super::Command::Compile(arguments)) => &mut arguments.trace_folder,
                Command::Aapt2(super::Command::Link(arguments)) => &mut arguments.trace_folder,
                _ => &mut None,
            };
            *own_folder = own_folder.take().or(trace_folder.map(Path::to_owned));
            let console = Console::of_daemon();
            let result = command.run(&console);
            console.finish(result)
        }
        Ok(_) => refuse(format!("error: `{name}` is not one of aapt2's commands.\n")),
        Err(error) => refuse(explain(error).to_string()),
    }
}
