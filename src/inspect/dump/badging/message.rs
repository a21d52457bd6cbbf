//! Badging as the protobuf message that `apkinfo` writes. The numbers are those of the fields in aapt2's schema.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::Line;
use crate::format::proto::Fields;
use crate::inspect::dump::aapt2::escaped;

const PACKAGE: u32 = 1;
const APPLICATION: u32 = 2;
const USES_SDK: u32 = 3;
const SUPPORTS_SCREEN: u32 = 5;
const ARCHITECTURES: u32 = 14;
const COMPONENTS: u32 = 16;

/// The names of a line's fields, and the number of each in its message.
type Layout = &'static [(&'static str, u32)];

/// The lines that are a message each: the kind of line, its field in `Badging`, and its layout.
#[rustfmt::skip]
const RECORDS: [(&str, u32, Layout); 11] = [
    ("launchable-activity", 7, &[("name", 1), ("icon", 2), ("label", 3)]),
    ("leanback-launchable-activity", 8, &[("name", 1), ("icon", 2), ("label", 3), ("banner", 4)]),
    ("static-library", 9, &[("name", 1), ("version", 2), ("versionMajor", 3)]),
    ("sdk-library", 10, &[("name", 1), ("versionMajor", 2)]),
    ("overlay", 11, &[("targetPackage", 1), ("priority", 2), ("isStatic", 3), ("requiredPropertyName", 4), ("requiredPropertyValue", 5)]),
    ("package-verifier", 12, &[("name", 1), ("publicKey", 2)]),
    ("uses-typed-package", 51, &[("name", 1), ("type", 2), ("version", 3), ("versionMajor", 4), ("certDigest", 5)]),
    ("uses-configuration", 52, &[("reqTouchScreen", 1), ("reqKeyboardType", 2), ("reqHardKeyboard", 3), ("reqNavigation", 4), ("reqFiveWayNav", 5)]),
    ("permission", 55, &[("name", 1)]),
    ("uses-static-library", 57, &[("name", 1), ("version", 2), ("versionMajor", 3), ("certDigest", 4)]),
    ("uses-sdk-library", 58, &[("name", 1), ("versionMajor", 2), ("certDigest", 3)]),
];

/// `Badging` has room for only one message in each field below this. The last stands.
const FIRST_REPEATED: u32 = 51;

/// The lines that are one field of a shared message: the kind of line, the message's field, and the field in that.
#[rustfmt::skip]
const PARTS: [(&str, u32, u32); 17] = [
    ("original-package", PACKAGE, 10), ("application-isGame", APPLICATION, 5), ("application-debuggable", APPLICATION, 6),
    ("maxSdkVersion", USES_SDK, 4), ("supports-any-density", SUPPORTS_SCREEN, 2),
    ("requires-smallest-width", SUPPORTS_SCREEN, 3), ("compatible-width-limit", SUPPORTS_SCREEN, 4),
    ("largest-width-limit", SUPPORTS_SCREEN, 5), ("supports-input", 6, 1), ("native-code", ARCHITECTURES, 1),
    ("alt-native-code", ARCHITECTURES, 2), ("supports-gl-texture", 15, 1), ("main", COMPONENTS, 1),
    ("other-activities", COMPONENTS, 2), ("other-receivers", COMPONENTS, 3), ("other-services", COMPONENTS, 4),
    ("provides-component", COMPONENTS, 5),
];

#[derive(Default)]
struct Message {
    own: Fields,
    /// The messages that several lines add to.
    shared: BTreeMap<u32, Fields>,
}

pub(super) fn encode(lines: &[Line]) -> Vec<u8> {
    let mut message = Message::default();
    message.shared.extend([ARCHITECTURES, COMPONENTS].map(|field| (field, Fields::default())));
    for (index, line) in lines.iter().enumerate() {
        message.add(line, lines.get(index + 1).map_or("", |next| &next.kind));
    }
    message.labels(lines);
    let Message { mut own, shared } = message;
    shared.into_iter().for_each(|(field, fields)| own.push(field, &fields.encode()));
    own.encode()
}

impl Message {
    fn part(&mut self, field: u32) -> &mut Fields {
        self.shared.entry(field).or_default()
    }

    /// `next` is the kind of the line that follows, which may say more of this one.
    fn add(&mut self, line: &Line, next: &str) {
        let Line { kind, data, .. } = line;
        if let Some(&(_, field, layout)) = RECORDS.iter().find(|(name, ..)| name == kind) {
            if field < FIRST_REPEATED {
                self.own.clear(field);
            }
            return self.own.push(field, &record(data, layout).encode());
        }
        if let Some(&(_, message, field)) = PARTS.iter().find(|(name, ..)| name == kind) {
            return put(self.part(message), field, data);
        }
        match kind.as_str() {
            "package" => {
                let as_text =
                    |name| json!(data[name].as_i64().map_or(data[name].clone(), |number| number.to_string().into()));
                let layout = &[
                    ("name", 1),
                    ("versionCode", 2),
                    ("versionName", 3),
                    ("compileSdkVersion", 7),
                    ("compileSdkVersionCodename", 8),
                ];
                *self.part(PACKAGE) = record(data, layout);
                put(self.part(PACKAGE), 5, &as_text("platformBuildVersionName"));
                put(self.part(PACKAGE), 6, &as_text("platformBuildVersionCode"));
            }
            "install-location" => {
                self.part(PACKAGE).push_number(9, place(data, &["auto", "internalOnly", "preferExternal"]))
            }
            "application" => add_record(self.part(APPLICATION), data, &[("label", 1), ("icon", 2), ("banner", 3)]),
            "application-icon" => {
                let density = line.key.as_ref().and_then(|key| key.parse::<i64>().ok());
                self.part(APPLICATION).push(9, &pair(&json!(density), data));
            }
            "testOnly" => self.part(APPLICATION).push_number(4, 1),
            "minSdkVersion" => put_either(self.part(USES_SDK), [2, 3], data),
            "targetSdkVersion" => put_either(self.part(USES_SDK), [5, 6], data),
            "supports-screens" => {
                let sizes: Vec<_> =
                    items(data).iter().map(|size| place(size, &["small", "normal", "large", "xlarge"])).collect();
                self.part(SUPPORTS_SCREEN).push_packed(1, &sizes);
            }
            "compatible-screens" => {
                let screens = self.part(13);
                for (size, density) in items(data).iter().filter_map(|screen| screen.as_str()?.split_once('/')) {
                    let [size, density] = [size, density].map(|number| json!(number.parse::<i64>().ok()));
                    screens.push(1, &pair(&size, &density));
                }
            }
            "locales" => put(&mut self.own, 17, data),
            "densities" => self.own.push_packed(18, &items(data).iter().filter_map(Json::as_i64).collect::<Vec<_>>()),
            "uses-package" => self.own.push(51, &pair(data, &Json::Null)),
            "feature-group" => self.own.push(53, &feature_group(line)),
            "uses-permission" | "uses-permission-sdk-23" => self.own.push(54, &permission(line, next)),
            "uses-library" | "uses-library-not-required" => {
                self.own.push(56, &pair(data, &json!(kind == "uses-library")))
            }
            "uses-native-library" | "uses-native-library-not-required" => {
                self.own.push(59, &pair(data, &json!(kind == "uses-native-library")));
            }
            "meta-data" | "property" => {
                let mut fields = record(data, &[("name", 1)]);
                put_either(&mut fields, [3, 2], &data["value"]);
                put_either(&mut fields, [5, 4], &data["resource"]);
                self.own.push(if kind == "property" { 63 } else { 62 }, &fields.encode());
            }
            _ => {}
        }
    }

    /// Each locale has an entry, even if the app has no label.
    fn labels(&mut self, lines: &[Line]) {
        let Some(application) = self.shared.get_mut(&APPLICATION) else { return };
        let locales = lines.iter().filter(|line| line.kind == "locales").flat_map(|line| items(&line.data));
        for locale in locales.filter(|locale| *locale != "--_--") {
            let label =
                lines.iter().find(|line| line.kind == "application-label" && line.key.as_deref() == locale.as_str());
            let mut entry = Fields::default();
            put(&mut entry, 1, locale);
            entry.push(2, label.and_then(|line| line.data.as_str()).unwrap_or_default().as_bytes());
            application.push(8, &entry.encode());
        }
    }
}

fn items(list: &Json) -> &[Json] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The number of an enum's value. Zero stands for none.
fn place(name: &Json, names: &[&str]) -> i64 {
    names.iter().zip(1..).find(|(known, _)| name == **known).map_or(0, |(_, number)| number)
}

/// Adds a value, unless it is its type's default.
fn put(fields: &mut Fields, field: u32, value: &Json) {
    match value {
        Json::Bool(true) => fields.push_number(field, 1),
        Json::Number(number) => number
            .as_i64()
            .into_iter()
            .filter(|number| *number != 0)
            .for_each(|number| fields.push_number(field, number)),
        Json::String(text) if !text.is_empty() => fields.push(field, text.as_bytes()),
        Json::Array(values) => values.iter().for_each(|value| put(fields, field, value)),
        _ => {}
    }
}

/// Adds a value as one of two fields, by its type. Even a zero is written then.
fn put_either(fields: &mut Fields, [as_number, as_text]: [u32; 2], value: &Json) {
    match value.as_i64() {
        Some(number) => fields.push_number(as_number, number),
        None => put(fields, as_text, value),
    }
}

fn pair(first: &Json, second: &Json) -> Vec<u8> {
    let mut fields = Fields::default();
    put(&mut fields, 1, first);
    put(&mut fields, 2, second);
    fields.encode()
}

fn add_record(fields: &mut Fields, data: &Json, layout: Layout) {
    for &(name, field) in layout {
        match data[name].as_str() {
            // aapt2 escapes these as it does for its text.
            Some(label) if name == "label" => put(fields, field, &json!(escaped(label))),
            _ => put(fields, field, &data[name]),
        }
    }
}

fn record(data: &Json, layout: Layout) -> Fields {
    let mut fields = Fields::default();
    add_record(&mut fields, data, layout);
    fields
}

fn permission(line: &Line, next: &str) -> Vec<u8> {
    let mut fields = record(&line.data, &[("name", 1), ("maxSdkVersion", 2)]);
    let is_from_23 = line.kind != "uses-permission";
    put(&mut fields, 3, &json!(!is_from_23 && next != "optional-permission"));
    put(&mut fields, 4, &json!(next == "uses-implied-permission"));
    put(&mut fields, 5, &json!(is_from_23));
    for condition in &line.children {
        put(&mut fields, if condition.kind == "required-feature" { 6 } else { 7 }, &condition.data);
    }
    if !line.data["usesPermissionFlags"].is_null() {
        fields.push(8, &pair(&json!(true), &Json::Null));
    }
    fields.encode()
}

fn feature_group(group: &Line) -> Vec<u8> {
    let mut fields = Fields::default();
    put(&mut fields, 1, &group.data["label"]);
    for line in &group.children {
        let mut feature = record(&line.data, &[("name", 1)]);
        match line.kind.as_str() {
            "uses-gl-es" => put(&mut fields, 2, &line.unprinted),
            "uses-implied-feature" | "uses-implied-feature-sdk-23" => {
                feature.push(4, &pair(&json!(line.kind.ends_with("-sdk-23")), &line.unprinted));
                fields.push(3, &feature.encode());
            }
            // An implied feature has such a line too, with no version.
            kind if !line.unprinted.is_null() => {
                put(&mut feature, 2, &json!(kind == "uses-feature"));
                put(&mut feature, 3, &line.unprinted);
                fields.push(3, &feature.encode());
            }
            _ => {}
        }
    }
    fields.encode()
}
