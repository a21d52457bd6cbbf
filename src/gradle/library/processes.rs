//! The ways in which scripts start a program: `execute()`, `ProcessBuilder`, `exec` and `providers.exec`.

use std::path::Path;

use super::git::{self, Output};
use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Unknown, Value, recover};

static PROCESS: Shape = Shape::of(
    "a process",
    &[
        ("text", Member::Setting),
        ("inputStream in standardOutput inputReader", Member::Setting),
        ("errorStream err standardError", Member::Setting),
        ("exitValue", Member::Setting),
        ("result", Member::Computed(|gradle, node| Ok(gradle.provider(node.into())))),
        (
            "waitFor",
            Member::Method(|gradle, node, call| {
                Ok(if call.arguments.is_empty() { gradle.value(node, "exitValue") } else { Value::Bool(true) })
            }),
        ),
        ("waitForOrKill destroy assertNormalExitValue", Member::Method(|_, node, _| Ok(node.into()))),
        (
            "consumeProcessOutput waitForProcessOutput",
            Member::Method(|gradle, node, call| {
                call.get(0).node().map_or(Ok(Value::Null), |stream| gradle.append(stream, gradle.value(node, "text")))
            }),
        ),
    ],
);

static EXEC_SPEC: Shape = Shape::of(
    "`exec`",
    &[
        ("commandLine command", Member::List),
        ("executable", Member::Setting),
        ("args", Member::List),
        ("workingDir directory", Member::Setting),
        ("standardOutput", Member::Setting),
        ("ignoreExitValue", Member::Setting),
        ("errorOutput", Member::Inert),
        ("redirectErrorStream redirectOutput redirectError", Member::Method(|_, node, _| Ok(node.into()))),
        (
            "start",
            Member::Method(|gradle, node, _| {
                gradle.execute(gradle.value(node, "commandLine"), gradle.value(node, "workingDir"))
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    fn run_program(&mut self, command: Value<'a>, folder: &Path) -> Flow<'a, Output> {
        let words = self.flat_list(&[command]).and_then(|words| self.texts(words));
        let words = words.map_err(|halt| self.acting_on(self.current_owner(), halt))?;
        let is_plain = |line: &str| line.chars().all(|it| it.is_ascii_alphanumeric() || " -_=%./:".contains(it));
        let words = match words[..] {
            ["sh" | "bash" | "/bin/sh" | "/bin/bash", "-c", line] if is_plain(line) => {
                line.split_whitespace().collect()
            }
            _ => words,
        };
        let arguments = match &words[..] {
            ["git" | "git.exe" | "/usr/bin/git", arguments @ ..] if git::only_reads(arguments) => arguments,
            _ => {
                let reason = format!("{} `{}`", Unknown::NOT_RUN, words.join(" "));
                let halt = self.unknown_effect(self.current_owner(), reason);
                // A task runs a program for what that does. A script may want only its output, and may not need that.
                match (halt, self.confinement) {
                    (Halt::Unknown(unknown), Some(task)) => self.stop_at(task, unknown),
                    _ => self.pass_over(),
                }
                return Err(halt);
            }
        };
        let key = (self.host.absolute(folder), arguments.to_vec());
        if let Some(known) = self.host.git_outputs.get(&key) {
            return Ok(known.clone());
        }
        self.spend(10_000)?;
        let output = git::run(&key.0, arguments).map_err(|error| self.failure(format!("cannot run `git`: {error}")))?;
        self.host.git_outputs.insert(key, output.clone());
        Ok(output)
    }

    fn process(&mut self, output: &Output) -> Flow<'a> {
        let text = self.string(&output.text)?;
        let stream = self.stream(text);
        let errors = self.stream(Value::Text(""));
        let status = Value::Integer(output.status.into());
        let slots = [("text", text), ("inputStream", stream), ("errorStream", errors), ("exitValue", status)];
        Ok(self.node_with(&PROCESS, &slots).into())
    }

    pub(super) fn execute(&mut self, command: Value<'a>, folder: Value<'a>) -> Flow<'a> {
        let folder = self.path(folder.or(Value::Text("")))?;
        self.run_program(command, folder).and_then(|output| self.process(&output))
    }

    pub(super) fn process_builder(&mut self, call: &Call<'a>) -> Flow<'a> {
        let command = self.list(call.arguments.clone())?;
        Ok(self.node_with(&EXEC_SPEC, &[("commandLine", command)]).into())
    }

    /// Gradle's `exec`, which fails if the program does. The lazy one fails only when its output is asked for.
    pub(crate) fn exec(&mut self, project: NodeId, call: &Call<'a>, is_lazy: bool) -> Flow<'a> {
        let spec = self.new_node(&EXEC_SPEC, "", project);
        self.invoke_on(call.get(0), spec.into(), false)?;
        let parts = ["executable", "commandLine", "args"].map(|key| self.value(spec, key));
        let command = self.list(parts.into_iter().filter(|part| !part.is_null()))?;
        let folder = self.file_of(project, self.value(spec, "workingDir").or(Value::Text("")))?;
        let result = self.run_program(command, &folder).and_then(|output| {
            if output.status != 0 && !self.truth(self.value(spec, "ignoreExitValue"))? {
                let command = self.flat_list(&[command]).and_then(|it| self.texts(it))?;
                return Err(self.failure(format!("`{}` ends with status {}", command.join(" "), output.status)));
            }
            self.process(&output)
        });
        let Some(stream) = self.value(spec, "standardOutput").node() else {
            return if is_lazy { recover(result).map(|process| self.without_effect(process)) } else { result };
        };
        let process = recover(result).map(|process| self.without_effect(process))?;
        self.append(stream, process).map(|_| process)
    }
}
