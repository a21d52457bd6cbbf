//! What a resource may be called.

use super::{Compiler, Rules};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::xml::Attribute;
use crate::model::{ResourceType, is_java_keyword};
use crate::source::{InputFile, Span, library_of};

/// A file's name, taken apart.
#[derive(Clone, Copy)]
pub(super) struct FileName<'a> {
    /// The name of its resource.
    pub(super) name: &'a str,
    /// What follows that name in the APK: all from the first dot on, as aapt2 has it.
    pub(super) extension: &'a str,
}

pub(super) fn of_file<'a>(
    kind: ResourceType,
    file_name: &'a str,
    file: &InputFile,
    compiler: &Compiler<'a, '_>,
) -> Result<FileName<'a>, Diagnostic> {
    let mut extension = &file_name[file_name.find('.').unwrap_or(file_name.len())..];
    let is_build = compiler.rules == Rules::Build;
    if is_build && kind != ResourceType::Raw && extension.bytes().any(|byte| byte.is_ascii_uppercase()) {
        extension = compiler.arena.str(&extension.to_ascii_lowercase());
    }
    let suffix =
        if extension.ends_with(".9.png") { 6 } else { extension.rfind('.').map_or(0, |dot| extension.len() - dot) };
    let (name, suffix) = file_name.split_at(file_name.len() - suffix);
    let is_compiled = kind != ResourceType::Raw && (extension.ends_with(".xml") || extension.ends_with(".png"));
    let problem = match compiler.rules {
        // aapt2 would take it, but `R.drawable.my_icon` and `@drawable/my-icon` would then be one thing.
        Rules::Build if name.contains('-') && library_of(file.name).is_none() => Some("it has a `-`".to_owned()),
        Rules::Aapt2 { legacy: false } if is_compiled && name.contains('.') => Some("it has a `.`".to_owned()),
        // aapt2 asks nothing else of a file's name.
        Rules::Aapt2 { .. } if !name.is_empty() => None,
        rules => problem_with(name, rules),
    };
    match problem {
        None => Ok(FileName { name, extension }),
        Some(problem) => {
            let valid = valid_name(&name.to_lowercase().replace(['-', '.'], "_"));
            Err(bad_name(name, &problem).at(file).help(format!("rename the file to `{valid}{suffix}`")))
        }
    }
}

/// The name that an attribute gives to a resource.
pub(super) fn of_attribute<'a>(attribute: &Attribute<'a>, rules: Rules) -> Result<&'a str, Diagnostic> {
    let name = attribute.value.trim_ascii();
    check(name, || attribute.value_span(), rules).map(|()| name)
}

pub(super) fn check<'a>(name: &str, place: impl FnOnce() -> Span<'a>, rules: Rules) -> Result<(), Diagnostic> {
    let Some(problem) = problem_with(name, rules) else { return Ok(()) };
    let valid = valid_name(name);
    Err(bad_name(name, &problem).fix(place().narrow(name), &valid, format!("try `{valid}`")))
}

fn bad_name(name: &str, problem: &str) -> Diagnostic {
    Diagnostic::error(Code::BadName, format!("`{name}` cannot name a resource: {problem}"))
}

fn may_start(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '$')
}

fn may_continue(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '.' | '-')
}

fn problem_with(name: &str, rules: Rules) -> Option<String> {
    // Nearly every name passes this test, which has no branch to mispredict.
    let is_plain = name.bytes().fold(true, |plain, byte| plain & (byte.is_ascii_alphanumeric() | (byte == b'_')));
    let refused = if is_plain { None } else { name.chars().find(|character| !may_continue(*character)) };
    match (name.chars().next(), refused) {
        (None, _) => Some("it is empty".to_owned()),
        (_, Some(' ')) => Some("it has a space".to_owned()),
        (_, Some(character)) => Some(format!("it has a `{}`", character.escape_debug())),
        (Some(first), _) if !may_start(first) => Some(format!("it starts with `{first}`")),
        _ if rules == Rules::Build && is_java_keyword(name) => {
            Some("it is a Java keyword, and must be a field of `R`".to_owned())
        }
        _ => None,
    }
}

fn valid_name(name: &str) -> String {
    let name: String = name.chars().map(|character| if may_continue(character) { character } else { '_' }).collect();
    match name.starts_with(may_start) {
        true if is_java_keyword(&name) => name + "_",
        true => name,
        false => format!("res_{name}"),
    }
}
