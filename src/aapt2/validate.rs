//! What `link` requires of a manifest, as aapt2 does.

use super::manifest::CLASSES;
use crate::check;
use crate::codegen::is_dotted_name;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported, Severity, list};
use crate::model::xml::{Attribute, Element};

/// Checks a manifest, and returns its package.
pub(super) fn manifest<'a>(root: &Element<'a>, is_lenient: bool, report: &Diagnostics) -> Result<&'a str, Reported> {
    if !root.is("manifest") {
        let error = Diagnostic::error(Code::UnknownElement, "the root of a manifest must be `<manifest>`");
        return Err(report.fail(error.at(root.name_span())));
    }
    check::stray_elements(root, &|_, finding| {
        report.push(match is_lenient {
            true => finding.with_severity(Severity::Warning),
            false => finding.with_severity(Severity::Error).note("`--warn-manifest-validation` lets it pass"),
        });
    });
    root.walk(&mut |parent| {
        let children = parent.elements().filter(|child| child.namespace.is_empty());
        children.filter_map(|child| check_element(parent.name, child).err()).for_each(|error| report.push(error));
    });
    match root.plain("package") {
        Some(package) if package.value == "android" || package.value.contains('.') && is_dotted_name(package.value) => {
            Ok(package.value)
        }
        package => {
            let error = Diagnostic::error(Code::BadValue, "`<manifest>` needs a `package` of two or more words");
            let place = package.map_or(root.span, Attribute::value_span);
            Err(report.fail(error.label(place, "write one such as `org.example.notes`")))
        }
    }
}

fn check_element(parent: &str, element: &Element) -> Result<(), Diagnostic> {
    match (parent, element.name) {
        (_, "activity-alias") => Ok(()),
        ("manifest", "application") => element.android("name").map_or(Ok(()), dotted("class")),
        ("manifest", "instrumentation") => one_of(element, &["name"]).and_then(dotted("class")),
        ("application", name) if CLASSES.contains(&name) => one_of(element, &["name"]).and_then(dotted("class")),
        ("queries", "package") | ("manifest", "uses-split") => one_of(element, &["name"]).and_then(dotted("package")),
        ("queries", "provider") => one_of(element, &["authorities"]).map(drop),
        ("application", name) if name.ends_with("library") || name == "uses-package" => {
            one_of(element, &["name"]).and_then(filled)
        }
        ("intent" | "intent-filter", "action" | "category") => one_of(element, &["name"]).and_then(filled),
        ("manifest" | "feature-group", "uses-feature") => one_of(element, &["name", "glEsVersion"]).and_then(filled),
        (_, "property") => one_of(element, &["resource", "value"]).map(drop),
        _ => Ok(()),
    }
}

/// The one of these attributes that `element` has.
fn one_of<'e, 'a>(element: &'e Element<'a>, names: &[&str]) -> Result<&'e Attribute<'a>, Diagnostic> {
    let mut found = names.iter().filter_map(|name| element.android(name));
    let choice = || list(names.iter().map(|name| format!("`android:{name}`")), "or");
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(only),
        (None, _) => Err(Diagnostic::error(Code::MissingAttribute, format!("`<{}>` needs {}", element.name, choice()))
            .at(element.span)),
        (_, Some(second)) => {
            Err(Diagnostic::error(Code::BadValue, format!("`<{}>` takes {}, not both", element.name, choice()))
                .at(second.span))
        }
    }
}

fn filled(attribute: &Attribute) -> Result<(), Diagnostic> {
    match attribute.value {
        "" => {
            Err(Diagnostic::error(Code::BadValue, format!("`android:{}` is empty", attribute.name)).at(attribute.span))
        }
        _ => Ok(()),
    }
}

/// Requires the name of a class or a package.
fn dotted(what: &str) -> impl Fn(&Attribute) -> Result<(), Diagnostic> {
    move |name| match is_dotted_name(name.value.trim_start_matches('.')) {
        true => Ok(()),
        false => {
            Err(Diagnostic::error(Code::BadValue, format!("`{}` cannot name a {what}", name.value))
                .at(name.value_span()))
        }
    }
}
