//! One line of badging, which is text and data at once.

use serde_json::{Map, Value as Json, json};

use crate::inspect::dump::aapt2::escaped;

/// The kinds of line that an app can have several of. In JSON each is a list.
#[rustfmt::skip]
const REPEATED: &[&str] = &[
    "feature-group", "launchable-activity", "leanback-launchable-activity", "meta-data",
    "optional-permission", "original-package", "package-verifier", "permission", "property", "provides-component",
    "required-feature", "required-not-feature", "supports-gl-texture",
];

pub(in crate::inspect::dump) struct Line {
    pub(super) kind: String,
    text: String,
    pub(super) data: Json,
    /// What only `apkinfo` tells of it.
    pub(super) unprinted: Json,
    /// What tells this line from the others of its kind, as a label's locale does.
    pub(super) key: Option<String>,
    pub(super) children: Vec<Line>,
}

fn plain(value: &Json) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl Line {
    /// A line with a layout of its own.
    pub(super) fn new(kind: &str, text: impl Into<String>, data: impl Into<Json>) -> Self {
        Self {
            kind: kind.to_owned(),
            text: text.into(),
            data: data.into(),
            unprinted: Json::Null,
            key: None,
            children: Vec::new(),
        }
    }

    /// `kind`
    pub(super) fn flag(kind: &str) -> Self {
        Self::new(kind, kind, true)
    }

    /// `kind:'value'`
    pub(super) fn value(kind: &str, value: impl Into<Json>) -> Self {
        Self::joined(kind, ":", value)
    }

    /// `kind='value'`, or with whatever else stands between.
    pub(super) fn joined(kind: &str, between: &str, value: impl Into<Json>) -> Self {
        let value = value.into();
        Self::new(kind, format!("{kind}{between}'{}'", plain(&value)), value)
    }

    /// `kind-key:'shown'`
    pub(super) fn keyed(kind: &str, key: &str, shown: &str, value: &str) -> Self {
        let (dash, name) = if key.is_empty() { ("", "default") } else { ("-", key) };
        Self { key: Some(name.to_owned()), ..Self::new(kind, format!("{kind}{dash}{key}:'{shown}'"), value) }
    }

    /// `kind: 'one' 'two'`
    pub(super) fn list(kind: &str, values: impl IntoIterator<Item = impl Into<Json>>) -> Self {
        let values: Vec<Json> = values.into_iter().map(Into::into).collect();
        let text: String = values.iter().map(|value| format!(" '{}'", plain(value))).collect();
        Self::new(kind, format!("{kind}:{text}"), values)
    }

    /// `kind:`, to which fields are added.
    pub(super) fn record(kind: &str) -> Self {
        Self::new(kind, format!("{kind}:"), Map::new())
    }

    /// Adds ` name='value'`, unless the value is `None`.
    pub(super) fn field(self, name: &str, value: impl Into<Json>) -> Self {
        let value = value.into();
        if value.is_null() { self } else { self.shown_as(name, &plain(&value), value) }
    }

    pub(super) fn label(self, label: &str) -> Self {
        self.shown_as("label", &escaped(label), json!(label))
    }

    /// Adds a field for each of `values`.
    pub(super) fn fields(mut self, name: &str, values: Vec<String>) -> Self {
        self.text.extend(values.iter().map(|value| format!(" {name}='{value}'")));
        self.data[name] = json!(values);
        self
    }

    pub(super) fn shown_as(mut self, name: &str, shown: &str, value: Json) -> Self {
        self.text += &format!(" {name}='{shown}'");
        self.data[name] = value;
        self
    }

    pub(super) fn unprinted(self, value: impl Into<Json>) -> Self {
        Self { unprinted: value.into(), ..self }
    }

    /// Adds one of the stray spaces that aapt2 prints.
    pub(super) fn space(mut self) -> Self {
        self.text.push(' ');
        self
    }

    /// Adds indented lines to a record.
    pub(super) fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }
}

pub(in crate::inspect::dump) fn text(lines: &[Line]) -> String {
    let nested = |line: &Line| line.children.iter().map(|child| format!("  {}\n", child.text)).collect::<String>();
    lines.iter().map(|line| format!("{}\n{}", line.text, nested(line))).collect()
}

/// An object with a key for each kind of line.
pub(in crate::inspect::dump) fn json(lines: Vec<Line>) -> Json {
    let mut object = Map::new();
    for Line { kind, mut data, key, children, .. } in lines {
        if let (Json::Object(fields), Json::Object(nested)) = (&mut data, json(children)) {
            fields.extend(nested);
        }
        let repeats = REPEATED.contains(&kind.as_str()) || kind.starts_with("uses-") && kind != "uses-gl-es";
        match (object.entry(kind).or_insert(Json::Null), key) {
            (slot, Some(key)) => slot[key] = data,
            (Json::Array(list), None) if repeats => list.push(data),
            (slot, None) => *slot = if repeats { json!([data]) } else { data },
        }
    }
    object.into()
}
