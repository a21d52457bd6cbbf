//! One JVM that runs apksigner and keytool on request, since starting one for each case would take minutes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use crate::support::Sandbox;
use crate::tools::reference;

pub struct Java {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Java {
    pub fn start(sandbox: &Sandbox) -> Self {
        let mut command = sandbox.command("java");
        command.args(["-XX:+UseSerialGC", "--add-exports", "java.base/sun.security.tools.keytool=ALL-UNNAMED", "-cp"]);
        command
            .arg(reference("apksigner.jar"))
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference/Driver.java"));
        let log = std::fs::File::create(sandbox.path("java.log")).unwrap();
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn().expect("needs a JDK");
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    /// Runs `apksigner …`, `keytool …` or `verdict APK [IDSIG]`, and gives what it printed or why it failed.
    pub fn attempt(&mut self, command: &str) -> Result<String, String> {
        let words: Vec<&str> = command.split_whitespace().collect();
        writeln!(self.process.stdin.as_mut().unwrap(), "{}", words.join("\t")).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        assert!(!answer.is_empty(), "the JVM ended at `{command}`");
        answer.strip_prefix("ok").map(|printed| printed.trim().replace('\t', "\n")).ok_or(answer.clone())
    }

    #[track_caller]
    pub fn run(&mut self, command: &str) -> String {
        self.attempt(command).unwrap_or_else(|failure| panic!("`{command}` {failure}"))
    }
}

impl Drop for Java {
    fn drop(&mut self) {
        // This closes its input, which ends it.
        let _ = self.process.wait();
    }
}
