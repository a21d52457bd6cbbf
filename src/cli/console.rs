//! Where a command's results, progress and diagnostics go.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::diagnostic::{Code, Colors, Diagnostic, Diagnostics, Reported, render_all};
use crate::source::io_error;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum MessageFormat {
    /// Text, with the lines at fault
    Human,
    /// One JSON object a line
    Json,
    /// `file:line: error: message`, as aapt2 prints them
    Aapt2,
}

#[derive(clap::Args)]
pub(super) struct GlobalArgs {
    /// How errors and warnings are printed on standard error
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", display_order = 100)]
    pub(super) message_format: MessageFormat,
}

/// Standard output for results, and standard error for all else.
pub(super) struct Console {
    format: MessageFormat,
    /// The process ends with this command.
    is_last: bool,
    /// What is put here is printed when the command ends, or at [`Self::flush`].
    pub(super) report: Diagnostics,
}

impl Console {
    pub(super) fn new(format: MessageFormat) -> Self {
        Self { format, is_last: true, report: Diagnostics::default() }
    }

    /// For one of the many commands that a daemon runs.
    pub(super) fn of_daemon() -> Self {
        Self { is_last: false, ..Self::new(MessageFormat::Aapt2) }
    }

    /// Frees what the command is done with, unless the end of the process will do that sooner.
    pub(super) fn dispose<T>(&self, remains: T) {
        if self.is_last {
            std::mem::forget(remains);
        }
    }

    /// Prints a result as it is. A reader that has gone away, as `head` does, is no fault.
    pub(super) fn print(&self, text: impl AsRef<[u8]>) -> Result<(), Reported> {
        let mut out = io::stdout().lock();
        match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(self.report.fail(io_error("write to", Path::new("standard output"), &error)))
            }
            _ => Ok(()),
        }
    }

    /// Prints a result as JSON.
    pub(super) fn print_json(&self, value: &impl serde::Serialize) -> Result<(), Reported> {
        match serde_json::to_string_pretty(value) {
            Ok(text) => self.print(text + "\n"),
            Err(error) => Err(self.report.fail(Diagnostic::error(Code::Io, format!("cannot write JSON: {error}")))),
        }
    }

    /// Says what was done, in Cargo's manner, after any warnings so far.
    pub(super) fn status(&self, verb: &str, what: impl Display) {
        if self.format != MessageFormat::Json {
            self.flush();
            let style = clap::builder::styling::AnsiColor::Green.on_default().bold();
            print_styled(&format!("{style}{verb:>12}{style:#} {what}\n"));
        }
    }

    /// Prints the diagnostics so far, and forgets them.
    pub(super) fn flush(&self) {
        let diagnostics = self.report.take();
        let text = match self.format {
            MessageFormat::Human => render_all(&diagnostics, Colors::Ansi),
            MessageFormat::Aapt2 => diagnostics.iter().map(Diagnostic::to_aapt2_lines).collect(),
            MessageFormat::Json => diagnostics.iter().map(|found| found.to_json() + "\n").collect(),
        };
        print_styled(&text);
    }

    /// Ends a command: 0 for success, 1 for a fault in the input.
    pub(super) fn finish(self, result: Result<(), Reported>) -> ExitCode {
        let result = result.and(self.report.check());
        self.flush();
        if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

/// Writes to standard error, without the colours for a pipe and for `NO_COLOR`.
fn print_styled(text: &str) {
    let _ = match anstream::AutoStream::choice(&io::stderr()) {
        // The stream would write each stretch between two colours by itself, which can take longer than a rebuild.
        anstream::ColorChoice::Never => {
            io::stderr().write_all(anstream::adapter::strip_str(text).to_string().as_bytes())
        }
        _ => anstream::stderr().write_all(text.as_bytes()),
    };
}
