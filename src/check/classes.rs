//! Holds the manifest's components against the code that is packaged.

use foldhash::HashSet;

use super::{Check, Level, Levels};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location, Severity, nearest};
use crate::format::dex;
use crate::model::xml::{Attribute, Element};

/// Warns of an app that is packaged without the code that its components need. `place` is its own manifest.
pub(crate) fn require_code(manifest: &Element, place: Location, report: &Diagnostics) {
    let mut needy = components(manifest).filter(|(_, name)| !is_the_platforms(name.value));
    let Some((element, name)) = needy.next() else { return };
    let message = format!("the app has no code, but its `<{}>` needs the class `{}`", element.name, name.value);
    let warning = Diagnostic::warning(Code::NoCode, message).at(place);
    report.push(
        match needy.count() {
            0 => warning.note("the app will crash when Android starts it"),
            more => {
                warning.note(format!("the app will crash when Android starts this component, or any of {more} more"))
            }
        }
        .help("name its sources under `[java]` in apkiln.toml, or pass `--dex FILE`"),
    );
}

/// Warns of each component whose class is in none of the dex files.
pub(crate) fn require_classes(manifest: &Element, dex_files: &[&[u8]], levels: &Levels, report: &Diagnostics) {
    let severity = match levels.get(Check::MissingClass) {
        Level::Allow => return,
        Level::Warn => Severity::Warning,
        Level::Deny => Severity::Error,
    };
    let Ok(classes) = dex_files.iter().map(|bytes| dex::classes(bytes)).collect::<Result<Vec<_>, _>>() else { return };
    let defined: HashSet<String> = classes.iter().flatten().filter_map(|descriptor| class_name(descriptor)).collect();
    let missing =
        components(manifest).filter(|(_, name)| !defined.contains(name.value) && !is_the_platforms(name.value));
    for (index, (element, name)) in missing.enumerate() {
        /// Finding a near name takes a look at every class, and only the first few warnings are shown.
        const SUGGESTED: usize = 10;
        let meant = (index < SUGGESTED).then(|| nearest(name.value, defined.iter().map(String::as_str))).flatten();
        let message = format!("the app's code has no class `{}` for this `<{}>`", name.value, element.name);
        report.push(
            Diagnostic::new(severity, Code::MissingClass, message)
                .suggest(name.value_span(), meant)
                .note("the app will crash when Android starts this component"),
        );
    }
}

fn class_name(descriptor: &[u8]) -> Option<String> {
    Some(str::from_utf8(descriptor).ok()?.strip_prefix('L')?.strip_suffix(';')?.replace('/', "."))
}

pub(super) fn is_the_platforms(class: &str) -> bool {
    class.starts_with("android.") && !class.starts_with("android.support.") && !class.starts_with("android.arch.")
}

fn components<'e, 'a>(manifest: &'e Element<'a>) -> impl Iterator<Item = (&'e Element<'a>, &'e Attribute<'a>)> {
    let all = manifest.named("application").flat_map(|application| application.elements().chain([application]));
    all.filter(|element| matches!(element.name, "application" | "activity" | "service" | "receiver" | "provider"))
        .filter_map(|element| Some((element, element.android("name")?)))
}
