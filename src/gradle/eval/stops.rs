//! What apkiln cannot understand or build, kept until it is known whether the variant needs it.

use super::{Evaluator, Flow, Halt, NodeId, Unknown, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub(crate) struct Stop<'a> {
    /// The stop is an error if the variant uses this part of the build.
    pub(crate) owner: NodeId,
    pub(crate) error: Diagnostic,
    pub(crate) remedy: Remedy<'a>,
}

/// What `[gradle]` in `apkiln.toml` can do about a stop.
#[derive(Clone, Copy)]
pub(crate) enum Remedy<'a> {
    None,
    IgnorePlugin(&'a str),
    IgnoreStatement(Span<'a>),
    /// Another tool can do what the statement asks for. Its folder goes under this key of `[gradle.outputs]`.
    NameOutputs(Span<'a>, &'static str),
    IgnoreTask(&'a str),
    GiveValue(Span<'a>),
}

impl<'a> Evaluator<'a> {
    pub(crate) fn stop(&mut self, owner: NodeId, error: Diagnostic, remedy: Remedy<'a>) {
        self.steps += 64;
        self.stops.push(Stop { owner: self.confinement.unwrap_or(owner), error, remedy });
    }

    /// Stops at the running statement, for something that apkiln knows of and does not build.
    pub(crate) fn refuse(&mut self, owner: NodeId, what: &str) {
        let error = Diagnostic::error(Code::NotBuilt, format!("apkiln does not build {what}")).at(head(self.statement));
        self.stop(owner, error, Remedy::IgnoreStatement(self.statement));
    }

    /// Stops at a statement that asks for a step which apkiln does not build, and which another tool can do.
    pub(crate) fn refuse_step(&mut self, owner: NodeId, statement: Span<'a>, what: &str, outputs: &'static str) {
        let error = Diagnostic::error(Code::NotBuilt, format!("apkiln does not build {what}")).at(head(statement));
        self.stop(owner, error, Remedy::NameOutputs(statement, outputs));
    }

    /// Stops at the running statement, whose effect is not known.
    pub(crate) fn stop_at(&mut self, owner: NodeId, unknown: &Unknown<'a>) {
        let error = Diagnostic::error(Code::UnknownSetting, unknown.reason).at(head(unknown.place));
        let is_within = self.statement.narrow(unknown.place.text()).text().as_ptr() == unknown.place.text().as_ptr();
        let error = if is_within { error } else { error.label(head(self.statement), "this depends on it") };
        self.stop(owner, error, Remedy::IgnoreStatement(self.statement));
    }

    /// Stops if the running statement may or may not be run, where the build has no place for such a doubt.
    pub(crate) fn require_certainty(&mut self, owner: NodeId) {
        if let Some(cause) = self.cause_of_doubt() {
            let error = Diagnostic::error(Code::UnknownValue, cause.reason).at(head(cause.place));
            let error = error.label(head(self.statement), "whether this is run depends on it");
            self.stop(owner, error, Remedy::GiveValue(cause.place));
        }
    }

    /// Takes the value of a statement. If that is unknown, so is what the statement did.
    pub(crate) fn discard(&mut self, value: Value<'a>) {
        match value {
            Value::Unknown(unknown @ &Unknown { acts_on: Some(owner), .. }) => self.stop_at(owner, unknown),
            Value::Inert(_) => self.pass_over(),
            _ => {}
        }
    }

    pub(crate) fn pass_over(&mut self) {
        if self.confinement.is_none() {
            self.passed_over.push(self.statement);
        }
    }

    pub(crate) fn inert(&self) -> Value<'a> {
        Value::Inert(self.place)
    }

    fn new_unknown(&mut self, reason: &str, acts_on: Option<NodeId>) -> &'a Unknown<'a> {
        self.steps += reason.len() / 32;
        self.arena.alloc(Unknown { reason: self.arena.str(reason), place: self.place, acts_on })
    }

    /// The running expression has a value that apkiln cannot compute, and no effect on the build.
    pub(crate) fn unknown(&mut self, reason: impl AsRef<str>) -> Halt<'a> {
        Halt::Unknown(self.new_unknown(reason.as_ref(), None))
    }

    /// The running expression is not understood, and may change `owner`.
    pub(crate) fn unknown_effect(&mut self, owner: NodeId, reason: impl AsRef<str>) -> Halt<'a> {
        Halt::Unknown(self.new_unknown(reason.as_ref(), Some(owner)))
    }

    /// Gradle would throw here. Unless the script catches that, only the expression is lost: a build that does not
    /// need its value, as a debug build does not need the release key's file, can go on.
    pub(crate) fn failure(&mut self, reason: impl AsRef<str>) -> Halt<'a> {
        let unknown = self.new_unknown(reason.as_ref(), None);
        if self.is_catching { Halt::Thrown(unknown) } else { Halt::Unknown(unknown) }
    }

    /// The script itself throws.
    pub(crate) fn throw(&mut self, message: &str) -> Halt<'a> {
        Halt::Thrown(self.new_unknown(message, None))
    }

    pub(super) fn exhausted(&mut self, how: &str) -> Halt<'a> {
        if !self.stops.iter().any(|stop| stop.error.code() == Code::LimitExceeded) {
            let error = Diagnostic::error(Code::LimitExceeded, format!("this script {how}")).at(head(self.statement));
            let remedy = Remedy::IgnoreStatement(self.statement);
            self.stops.push(Stop { owner: self.build.gradle, error, remedy });
        }
        self.steps = usize::MAX / 2;
        Halt::Exhausted
    }

    /// Runs a whole script or callback, from which nothing can jump further out.
    pub(crate) fn guarded(&mut self, owner: NodeId, run: impl FnOnce(&mut Self) -> Flow<'a>) {
        let outer = (self.doubt, self.statement, std::mem::take(&mut self.is_catching));
        match run(self) {
            Ok(value) => self.discard(value),
            Err(Halt::Unknown(unknown)) => self.stop_at(owner, unknown),
            Err(Halt::Thrown(thrown)) => self.report_thrown(owner, thrown),
            Err(_) => {}
        }
        (self.doubt, self.statement, self.is_catching) = outer;
    }

    pub(super) fn report_thrown(&mut self, owner: NodeId, thrown: &Unknown<'a>) {
        let error = Diagnostic::error(Code::ScriptFailed, format!("the script fails: {}", thrown.reason));
        self.stop(owner, error.at(head(thrown.place)), Remedy::IgnoreStatement(self.statement));
    }
}

/// The first line of a statement, without the brace that opens its block.
pub(crate) fn head(statement: Span) -> Span {
    let text = statement.text();
    let line = text.split_once('\n').map_or(text, |(first, _)| first.trim_end().trim_end_matches('{').trim_end());
    statement.narrow(line)
}
