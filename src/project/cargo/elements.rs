//! Turns the tables of `[package.metadata.android]` into the elements that they stand for, with their places
//! in `Cargo.toml`, so that whatever the merger or the linker says of them points there.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use self::Meaning::{Child, Elsewhere, GlVersion, Names, Same, Spelled};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use crate::plan::{DeclaredElement, Setting};
use crate::source::{Source, Span};

#[derive(Clone, Copy)]
enum Meaning {
    /// The `android:` attribute whose name is the key's in camel case.
    Same,
    /// An `android:` attribute of another name.
    Spelled(&'static str),
    /// `[major, minor]`.
    GlVersion,
    /// A table, or a list of tables, of which each is such an element.
    Child(&'static str),
    /// A list of strings, of which each is the `android:name` of such an element.
    Names(&'static str),
    /// No part of the manifest.
    Elsewhere,
}

/// The keys that the table of an element may have.
#[rustfmt::skip]
fn keys(element: &str) -> &'static [(&'static str, Meaning)] {
    match element {
        "manifest" => &[
            ("shared_user_id", Same), ("version_code", Same), ("version_name", Same), ("install_location", Same),
            ("sdk", Child("uses-sdk")), ("uses_feature", Child("uses-feature")),
            ("uses_permission", Child("uses-permission")), ("queries", Child("queries")),
            ("application", Child("application")),
            ("package", Elsewhere), ("apk_name", Elsewhere), ("build_targets", Elsewhere), ("resources", Elsewhere),
            ("assets", Elsewhere), ("runtime_libs", Elsewhere), ("strip", Elsewhere), ("signing", Elsewhere),
            ("reverse_port_forward", Elsewhere),
            ("java", Elsewhere), ("kotlin", Elsewhere), ("dependencies", Elsewhere), ("repositories", Elsewhere),
        ],
        "uses-sdk" => &[("min_sdk_version", Same), ("target_sdk_version", Same), ("max_sdk_version", Same)],
        "uses-feature" => &[("name", Same), ("required", Same), ("version", Same), ("opengles_version", GlVersion)],
        "uses-permission" => &[("name", Same), ("max_sdk_version", Same)],
        "queries" => &[("package", Child("package")), ("intent", Child("intent")), ("provider", Child("provider"))],
        "package" => &[("name", Same)],
        "provider" => &[("authorities", Same), ("name", Same)],
        "application" => &[
            ("debuggable", Same), ("theme", Same), ("has_code", Same), ("icon", Same), ("label", Same),
            ("extract_native_libs", Same), ("uses_cleartext_traffic", Same),
            ("allow_native_heap_pointer_tagging", Same), ("request_legacy_external_storage", Same),
            ("meta_data", Child("meta-data")), ("activity", Child("activity")),
        ],
        "activity" => &[
            ("config_changes", Same), ("label", Same), ("launch_mode", Same), ("name", Same),
            ("orientation", Spelled("screenOrientation")), ("exported", Same), ("resizeable_activity", Same),
            ("always_retain_task_state", Same),
            ("meta_data", Child("meta-data")), ("intent_filter", Child("intent-filter")),
        ],
        "meta-data" => &[("name", Same), ("value", Same), ("resource", Same)],
        "intent" | "intent-filter" => &[
            ("actions", Names("action")), ("categories", Names("category")), ("data", Child("data")),
        ],
        "data" => &[
            ("scheme", Same), ("host", Same), ("port", Same), ("path", Same), ("path_pattern", Same),
            ("path_prefix", Same), ("mime_type", Same),
        ],
        _ => &[],
    }
}

type Value<'i> = Spanned<DeValue<'i>>;

pub(super) struct Translator<'a, 'r> {
    pub(super) source: &'a Source,
    pub(super) report: &'r Diagnostics,
}

impl<'a> Translator<'a, '_> {
    /// The manifest that the package describes. Its syntax was checked when the project was opened.
    pub(super) fn manifest(&self) -> Setting<DeclaredElement> {
        let root = DeValue::Table(DeTable::parse_recoverable(self.source.text()).0.into_inner());
        let android = root.get("package").and_then(|it| it.get_ref().get("metadata")?.get_ref().get("android"));
        let nothing = || empty("manifest", self.source.whole());
        android.and_then(|table| self.element("manifest", table)).unwrap_or_else(nothing)
    }

    fn span<T>(&self, spanned: &Spanned<T>) -> Span<'a> {
        self.source.span(spanned.span())
    }

    fn expected<T>(&self, what: &str, value: &Value) -> Option<T> {
        self.report.push(Diagnostic::error(Code::BadSetting, format!("this must be {what}")).at(self.span(value)));
        None
    }

    fn element(&self, name: &'static str, table: &Value) -> Option<Setting<DeclaredElement>> {
        let entries = table.get_ref().as_table().or_else(|| self.expected("a table", table))?;
        let mut entries: Vec<_> = entries.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut declared = empty(name, self.span(table));
        let element = &mut declared.value;
        for (key, value) in entries {
            let attribute = |name: &str, text: Option<String>| {
                // An attribute's span is all of `name = "value"`, of which the value is taken to be in quotes.
                let span =
                    if value.get_ref().is_str() { self.span(key).to(self.span(value)) } else { self.span(value) };
                Some(Setting::at((name.to_owned(), text?), span))
            };
            let items = || value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| &items[..]).iter();
            match keys(name).iter().find(|(known, _)| known == key.get_ref()).map(|(_, meaning)| *meaning) {
                Some(Same) => element.attributes.extend(attribute(&camel_case(key.get_ref()), self.text(value))),
                Some(Spelled(name)) => element.attributes.extend(attribute(name, self.text(value))),
                Some(GlVersion) => element.attributes.extend(attribute("glEsVersion", self.gl_version(value))),
                Some(Child(name)) => {
                    element.children.extend(items().filter_map(|item| self.element(name, item)));
                }
                Some(Names(name)) => element
                    .children
                    .extend(items().filter_map(|item| Some(named(name, self.text(item)?, self.span(item))))),
                Some(Elsewhere) => {}
                // cargo-apk passes over these, so they cannot be errors.
                None => self.report.push(
                    Diagnostic::warning(Code::UnknownCargoKey, format!("the key `{}` is ignored", key.get_ref()))
                        .suggest(self.span(key), nearest(key.get_ref(), keys(name).iter().map(|(known, _)| *known)))
                        .help("an `AndroidManifest.xml` beside this file can say whatever these tables cannot"),
                ),
            }
        }
        Some(declared)
    }

    fn text(&self, value: &Value) -> Option<String> {
        match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(truth) => Some(truth.to_string()),
            _ => match integer(value) {
                Some(number) => Some(number.to_string()),
                None => self.expected("a string, a whole number, `true` or `false`", value),
            },
        }
    }

    fn gl_version(&self, value: &Value) -> Option<String> {
        let part = |part| u8::try_from(integer(part)?).ok();
        match value.get_ref().as_array().map(|parts| parts.iter().map(part).collect::<Vec<_>>()).as_deref() {
            Some([Some(major), Some(minor)]) => Some(format!("0x{major:04x}{minor:04x}")),
            _ => self.expected("a major and a minor version, such as `[3, 1]`", value),
        }
    }
}

fn integer(value: &Value) -> Option<i64> {
    let number = value.get_ref().as_integer()?;
    i64::from_str_radix(number.as_str(), number.radix()).ok()
}

fn camel_case(key: &str) -> String {
    let mut words = key.split('_');
    let mut name = words.next().unwrap_or_default().to_owned();
    for (initial, rest) in words.filter_map(|word| word.split_at_checked(1)) {
        name.extend([&initial.to_ascii_uppercase(), rest]);
    }
    name
}

fn empty(name: &'static str, span: Span) -> Setting<DeclaredElement> {
    Setting::at(DeclaredElement { name, attributes: Vec::new(), children: Vec::new() }, span)
}

/// `<element android:name="name" />`.
fn named(element: &'static str, name: String, span: Span) -> Setting<DeclaredElement> {
    let attributes = vec![Setting::at(("name".to_owned(), name), span)];
    empty(element, span).map(|element| DeclaredElement { attributes, ..element })
}
