//! Explains two definitions of one resource that cannot both hold.

use crate::diagnostic::{Code, Diagnostic, list};
use crate::model::{Attr, Formats, ResourceName, Value, Variant};
use crate::source::{Span, file_name};

/// The error for two definitions in one layer.
pub(super) fn duplicate(name: ResourceName, old: &Variant, new: &Variant) -> Diagnostic {
    let qualified = if old.config.is_default() { String::new() } else { format!(" for `{}`", old.config) };
    let error = Diagnostic::error(Code::DuplicateResource, format!("`{name}` is defined twice{qualified}"))
        .label(new.span, "again here")
        .label(old.span, "first here");
    match (&old.value, &new.value, folder_of(old.span).zip(folder_of(new.span))) {
        (Value::Attr(_), ..) => error.help("give the format once, and elsewhere write only `<attr name=\"…\"/>`"),
        (.., Some((first, second))) if qualifiers(first) != qualifiers(second) => error
            .note(format!("`{first}` and `{second}` are two spellings of one configuration"))
            .help("keep one of the two, and use one spelling for the folder"),
        (Value::File(first), Value::File(second), _) if first.path != second.path => {
            error.help("a file's extension is no part of its name: remove or rename one")
        }
        _ => error.help("remove or rename one"),
    }
}

/// The name of the resource folder that holds the file of `span`.
fn folder_of(span: Span<'_>) -> Option<&str> {
    span.source()?.name().rsplit(['/', '\\']).nth(1)
}

fn qualifiers(folder: &str) -> &str {
    folder.split_once('-').map_or("", |(_, qualifiers)| qualifiers)
}

/// The warning for an attribute that a later layer defines so that the earlier layer's XML changes its meaning.
/// An app has one `attr` of each name, while each library's code has its own numbers compiled in.
pub(super) fn redefined_attr(name: ResourceName, lost: &Variant, kept: &Variant) -> Option<Diagnostic> {
    let (Value::Attr(lost_attr), Value::Attr(kept_attr)) = (&lost.value, &kept.value) else { return None };
    let difference = difference(lost_attr, kept_attr)?;
    let owner = |variant: &Variant| variant.span.library().map_or("the project", file_name).to_owned();
    let message = format!("the attribute `{}` is defined in two ways", name.entry);
    let warning = Diagnostic::warning(Code::ConflictingAttr, message)
        .label(kept.span, format!("this one, of {}, is used for all XML", owner(kept)))
        .label(lost.span, format!("this one, of {}, is lost", owner(lost)))
        .note(difference)
        .help("make the two alike or rename one; Gradle refuses two such definitions in styleables");
    Some(warning)
}

/// What `lost` says that `kept` does not.
fn difference(lost: &Attr, kept: &Attr) -> Option<String> {
    let changed = lost.symbols.iter().find_map(|symbol| {
        let (name, was) = (symbol.name(), symbol.value.data.cast_signed());
        match kept.symbols.iter().find(|other| other.name() == name).map(|other| other.value.data.cast_signed()) {
            None => Some(format!("`{name}` is no longer one of its values")),
            Some(now) => (now != was).then(|| format!("`{name}` is compiled as {now}, where code may expect {was}")),
        }
    });
    // Any attribute takes a reference, and one with no format promises nothing.
    let missing = lost.formats - kept.formats - Formats::REFERENCE;
    let names = Formats::NAMES.into_iter().filter(|(_, format)| missing.contains(*format));
    changed.or_else(|| {
        let names = list(names.map(|(name, _)| format!("`{name}`")), "or");
        (lost.formats != Formats::ANY && !missing.is_empty()).then(|| format!("it no longer takes the format {names}"))
    })
}
