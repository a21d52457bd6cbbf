//! Turns what R8 says into diagnostics.

use std::collections::BTreeMap;
use std::path::{self, PathBuf};

use super::rules::RuleFile;
use crate::code::jars::{self, Jar};
use crate::code::messages::{conclude, diagnostic};
use crate::diagnostic::{Code, Diagnostic, Reported, Severity, list};
use crate::jvm::{Message, Outcome};
use crate::store::Work;

/// `rules` has the path under which R8 read each file.
pub(super) fn report(
    outcome: &Outcome,
    rules: &[(PathBuf, &RuleFile)],
    program: &[Jar],
    work: &Work,
) -> Result<(), Reported> {
    for message in &outcome.messages {
        let missing: Vec<_> = message.text.lines().filter_map(missing_class).collect();
        if missing.is_empty() {
            work.report.push(explain(message, rules, program, work));
        }
        let mut by_user: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (class, user) in missing {
            by_user.entry(owner(user, program).unwrap_or("the app")).or_default().push((class, user));
        }
        by_user.iter().for_each(|(library, classes)| work.report.push(lacking(library, classes, message.severity())));
    }
    conclude("R8", Code::R8, outcome, work)
}

fn explain(message: &Message, rules: &[(PathBuf, &RuleFile)], program: &[Jar], work: &Work) -> Diagnostic {
    let rename = |text: &str| {
        let absolute = |jar: &Jar| path::absolute(jar).unwrap_or_default().display().to_string();
        program.iter().fold(text.to_owned(), |text, jar| text.replace(&absolute(jar), &jar.name))
    };
    match rules.iter().find(|(path, _)| path.as_os_str() == &*message.file) {
        Some((path, file)) => {
            // R8 goes on with the place and the line, which the diagnostic shows in its own way.
            let text = message.text.split(&format!(" at {}", path.display())).next().unwrap_or_default();
            let source = work.arena.source(&file.name, work.arena.str(&file.text));
            let line = source.text().lines().nth((message.position.line as usize).wrapping_sub(1)).map(str::trim);
            let place =
                line.and_then(|line| source.offset_of(line).map(|start| source.span(start..start + line.len())));
            diagnostic(message.severity(), Code::R8, text).at(place.unwrap_or(source.whole()))
        }
        None => {
            let found = diagnostic(message.severity(), Code::R8, &rename(&message.text));
            let origin = rename(&message.file);
            if matches!(&*origin, "" | "<unknown>") { found } else { found.note(format!("in {origin}")) }
        }
    }
}

/// The class and one that uses it, from `Missing class a.B (referenced from: void c.D.run() and 2 other contexts)`.
fn missing_class(line: &str) -> Option<(&str, &str)> {
    let (class, context) = line.strip_prefix("Missing class ")?.split_once(" (referenced from: ")?;
    let context = context.split([',', '(']).next()?.split(" and ").next()?.trim_end_matches(')');
    // A member comes after its type.
    let user = context.split_once(' ').and_then(|(_, member)| member.rsplit_once('.')).map_or(context, |it| it.0);
    Some((class, user))
}

fn owner<'j>(class: &str, program: &'j [Jar]) -> Option<&'j str> {
    let path = class.replace('.', "/") + ".class";
    let has_class = |jar: &&Jar| jars::read(&jar.file, |all| Ok(all.get(&path).is_some())).unwrap_or(false);
    program.iter().find(has_class).map(|jar| jar.name.as_str())
}

fn lacking(library: &str, classes: &[(&str, &str)], severity: Severity) -> Diagnostic {
    let count = if let [_] = classes { "a class".to_owned() } else { format!("{} classes", classes.len()) };
    let found =
        Diagnostic::new(severity, Code::MissingClass, format!("{library}: the code uses {count} that the app lacks"));
    let rules = list(classes.iter().map(|(class, _)| format!("`-dontwarn {class}`")), "and");
    let found = classes.iter().fold(found, |found, (class, user)| found.note(format!("`{user}` uses `{class}`")));
    found.help(format!(
        "add the library that has what is missing; or, if that code never runs, add {rules} to the keep rules"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_user_of_a_missing_class_is_a_class_whatever_uses_it() {
        for context in
            ["void c.D$E.run(int, a.B) and 2 other contexts", "a.B c.D$E.field", "c.D$E", "c.D$E and 1 other context"]
        {
            let line = format!("Missing class a.B (referenced from: {context})");
            assert_eq!(missing_class(&line), Some(("a.B", "c.D$E")), "{context}");
        }
    }
}
