//! Holds the manifest's components against the code that is packaged.

use std::borrow::Cow;

use foldhash::HashSet;

use super::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use crate::format::dex;
use crate::model::xml::{Attribute, Element};
use crate::project::Sources;
use crate::source::{Arena, InputFile};

/// Warns of each component whose class is in no dex file. An app that has none may be given them later,
/// unless it says that it has no code.
pub(super) fn require_components(
    build: &Build,
    sources: &Sources,
    manifest: &Element,
    arena: &Arena,
    report: &Diagnostics,
) {
    let compiled = sources.own.extras.iter().filter(|it| it.path.ends_with(".dex") && !it.path.contains('/'));
    let files = build.dex.iter().map(|path| InputFile::on_disk(path, arena)).chain(compiled.map(|extra| extra.file));
    // Packaging reports a file that cannot be read.
    let Ok(files) = files.map(|file| file.read()).collect::<Result<Vec<Cow<[u8]>>, _>>() else { return };
    let Ok(classes) = files.iter().map(|bytes| dex::classes(bytes)).collect::<Result<Vec<_>, _>>() else { return };
    let has_code = manifest.named("application").find_map(|it| it.android("hasCode")?.as_bool());
    if classes.is_empty() && has_code != Some(false) {
        return;
    }
    let defined: HashSet<String> = classes.iter().flatten().filter_map(|descriptor| class_name(descriptor)).collect();
    let missing =
        components(manifest).filter(|(_, name)| !defined.contains(name.value) && !is_the_platforms(name.value));
    for (index, (element, name)) in missing.enumerate() {
        /// Finding a near name takes a look at every class, and only the first few warnings are shown.
        const SUGGESTED: usize = 10;
        let meant = (index < SUGGESTED).then(|| nearest(name.value, defined.iter().map(String::as_str))).flatten();
        let message = format!("the app's code has no class `{}` for this `<{}>`", name.value, element.name);
        report.push(
            Diagnostic::warning(Code::MissingClass, message)
                .suggest(name.value_span(), meant)
                .note("the app will crash when Android starts this component"),
        );
    }
}

fn class_name(descriptor: &[u8]) -> Option<String> {
    Some(str::from_utf8(descriptor).ok()?.strip_prefix('L')?.strip_suffix(';')?.replace('/', "."))
}

fn is_the_platforms(class: &str) -> bool {
    class.starts_with("android.") && !class.starts_with("android.support.") && !class.starts_with("android.arch.")
}

fn components<'e, 'a>(manifest: &'e Element<'a>) -> impl Iterator<Item = (&'e Element<'a>, &'e Attribute<'a>)> {
    let all = manifest.named("application").flat_map(|application| application.elements().chain([application]));
    all.filter(|element| matches!(element.name, "application" | "activity" | "service" | "receiver" | "provider"))
        .filter_map(|element| Some((element, element.android("name")?)))
}
