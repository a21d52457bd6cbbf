//! Reads a Gradle project without Gradle.
//!
//! [`syntax`] parses the scripts, and [`eval`] runs them against the tables of [`dsl`] and [`library`]. From what that
//! leaves, [`variant`] makes the [`Plan`] of one variant. Every statement is understood, passed over, or an error.

mod dsl;
mod eval;
mod library;
mod names;
mod request;
mod syntax;
mod variant;

use std::collections::BTreeSet;

pub(crate) use request::{Adjustments, Request};

use self::eval::{Evaluator, Remedy, Stop, head};
use self::library::{Host, normalized};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Arena, io_error};

/// Enough for the deepest script that the limits allow, whatever thread the caller is on.
const STACK_SIZE: usize = 32 << 20;

/// The plan of the variant that is asked for, or everything that stands in its way.
pub(crate) fn read(request: &Request, report: &Diagnostics) -> Result<Plan, Reported> {
    std::thread::scope(|scope| {
        let reader =
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || read_here(request, report));
        let reader = reader.map_err(|error| Diagnostic::error(Code::Io, format!("cannot start a thread: {error}")));
        reader.or_report(report)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn read_here(request: &Request, report: &Diagnostics) -> Result<Plan, Reported> {
    let arena = Arena::default();
    let root = std::path::absolute(request.root.join(".")).map_err(|error| io_error("open", &request.root, &error));
    let root = normalized(&root.or_report(report)?);
    let source_date = request.environment.get("SOURCE_DATE_EPOCH").map(String::as_str);
    let mut gradle = Evaluator::new(request, Host::new(&root, &request.root, source_date), &arena);

    gradle.evaluate_build();
    let plan = gradle.plan();

    // One cause can stop a statement and spoil several values, and is told once.
    let mut told = BTreeSet::new();
    let mut is_new =
        |error: &Diagnostic| told.insert((error.location().map(ToString::to_string), error.message().to_owned()));
    let mut stops = std::mem::take(&mut gradle.stops);
    stops.retain(|stop| gradle.is_needed(stop.owner) && is_new(&stop.error));
    // What a script that cannot be parsed would have defined is missed everywhere.
    if stops.iter().any(|stop| stop.error.code() == Code::ScriptSyntax) {
        stops.retain(|stop| stop.error.code() != Code::UnknownValue);
    }
    stops.into_iter().map(with_remedy).for_each(|error| report.push(error));
    if !request.takes_partial_plan || plan.is_none() {
        report.check()?;
    }
    plan.ok_or_else(|| {
        report.fail(Diagnostic::error(Code::UnknownSetting, "apkiln cannot read this project's scripts"))
    })
}

fn with_remedy(stop: Stop) -> Diagnostic {
    let quoted = |text: &str| match text.contains('"') && !text.contains('\'') {
        true => format!("'{text}'"),
        false => serde_json::Value::from(text).to_string(),
    };
    let ignore = |key, text| {
        format!("if the app works without it, add `{key} = [{}]` under [gradle] in apkiln.toml", quoted(text))
    };
    let help = match stop.remedy {
        Remedy::IgnorePlugin(id) => ignore("ignore-plugins", id),
        Remedy::IgnoreStatement(statement) if !statement.text().is_empty() => {
            ignore("ignore-statements", head(statement).text())
        }
        Remedy::NameOutputs(statement, key) => {
            let outputs = format!("make its files with another tool, and name their folder as `{key}` under");
            match head(statement).text() {
                "" => format!("{outputs} [gradle.outputs.MODULE] in apkiln.toml"),
                line => format!(
                    "add `ignore-statements = [{}]` under [gradle] in apkiln.toml; {outputs} [gradle.outputs.MODULE]",
                    quoted(line)
                ),
            }
        }
        Remedy::IgnoreTask(name) => ignore("ignore-tasks", name) + "; name what it makes under [gradle.outputs.MODULE]",
        Remedy::GiveValue(place) if !place.text().is_empty() => {
            let expression = Vec::from_iter(place.text().split_whitespace()).join(" ");
            format!("give its value as `{} = …` under [gradle.values] in apkiln.toml", quoted(&expression))
        }
        _ => return stop.error,
    };
    stop.error.help(help)
}

/// For the fuzzers: parses a script, and gives its error if it has one.
#[cfg(any(fuzzing, test))]
pub(crate) fn syntax_error(file_name: &str, text: &str) -> Option<Diagnostic> {
    let arena = Arena::default();
    syntax::parse(arena.source(file_name, text), syntax::Dialect::of(file_name), &arena).err()
}
