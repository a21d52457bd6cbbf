//! `dump badging` and `dump permissions`: what a store reads from a manifest.

mod application;
mod components;
mod features;
mod line;
mod message;
mod permissions;
mod screens;
mod values;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use line::{json, text};
use serde_json::Value as Json;

use self::features::Features;
use self::line::Line;
use self::values::Values;
use crate::diagnostic::Diagnostic;
use crate::inspect::App;
use crate::model::ApiLevel;
use crate::model::config::{Axis, Locale, density};
use crate::model::xml::Element;

/// Gathers lines in the order of the manifest.
struct Badging<'t> {
    values: Values<'t>,
    package: &'t str,
    meta_data: bool,
    /// Each locale that any resource has, by its BCP 47 tag.
    locales: BTreeMap<String, Locale>,
    densities: BTreeSet<u16>,
    /// As far as the manifest has been read: what stands before `<uses-sdk>` is judged as if there were none.
    target_sdk: i32,
    features: Features<'t>,
    lines: Vec<Line>,
}

pub(super) fn badging(app: &App, meta_data: bool) -> Result<Vec<Line>, Diagnostic> {
    let configs = super::configurations(app)?;
    let dots = |value| if value == 0 { density::MEDIUM } else { value };
    let mut badging = Badging {
        values: Values::of(app)?,
        package: app.package(),
        meta_data,
        locales: configs.iter().map(|config| (config.locale.subtags().join("-"), config.locale)).collect(),
        densities: configs.iter().map(|config| dots(config[Axis::Density])).collect(),
        target_sdk: 0,
        features: Features::default(),
        lines: Vec::new(),
    };
    let manifest = &app.manifest;
    badging.package_lines(manifest);
    // Android goes by the last `<uses-sdk>`.
    let last_sdk = manifest.named("uses-sdk").last();
    for element in manifest.elements() {
        badging.top_level(element, last_sdk.is_some_and(|last| std::ptr::eq(last, element)));
    }
    let Badging { values, locales, densities, target_sdk, features, mut lines, .. } = badging;
    lines.extend(permissions::implied(&values, manifest, target_sdk));
    lines.extend(features.into_lines());
    lines.extend(components::summary(app, &values)?);
    lines.extend(screens::supported(&values, manifest, target_sdk));
    lines.push(Line::list("locales", locales.keys().map(|tag| if tag.is_empty() { "--_--" } else { tag })));
    lines.push(Line::list("densities", densities));
    lines.extend(native_code(app, manifest.named("application").any(|one| values.is_set(one, "multiArch"))));
    Ok(lines)
}

/// aapt2's `Badging` message, which lists the permissions that the app defines too.
pub(super) fn message(app: &App) -> Result<Vec<u8>, Diagnostic> {
    let mut lines = badging(app, true)?;
    let defined = permissions(app)?.into_iter().filter(|line| line.kind == "permission");
    lines.extend(defined.map(|line| Line::record("permission").field("name", line.data)));
    Ok(message::encode(&lines))
}

pub(super) fn permissions(app: &App) -> Result<Vec<Line>, Diagnostic> {
    let values = Values::of(app)?;
    let bare = |kind, name| Line::new(kind, format!("{kind}: {name}"), name);
    let mut lines = vec![bare("package", app.package())];
    for element in app.manifest.elements() {
        lines.extend(permissions::requested(&values, element));
        lines.extend(
            values
                .non_empty_text(element, "name")
                .filter(|_| element.is("permission"))
                .map(|name| bare("permission", name)),
        );
    }
    Ok(lines)
}

impl<'t> Badging<'t> {
    fn package_lines(&mut self, manifest: &Element<'t>) {
        let values = &self.values;
        let code = values.number(manifest, "versionCode").filter(|code| *code > 0);
        let either = |name| {
            let attribute = manifest.plain(name);
            values.text_of(attribute).map_or_else(|| Json::from(values.number_of(attribute)), Json::from)
        };
        let line = Line::record("package")
            .field("name", self.package)
            .shown_as("versionCode", &code.map(|code| code.to_string()).unwrap_or_default(), code.into())
            .field("versionName", values.text(manifest, "versionName").unwrap_or_default())
            .field("split", values.text_of(manifest.plain("split")))
            .field("platformBuildVersionName", either("platformBuildVersionName"))
            .field("platformBuildVersionCode", either("platformBuildVersionCode"))
            .field("compileSdkVersion", values.number(manifest, "compileSdkVersion"))
            .field("compileSdkVersionCodename", values.text(manifest, "compileSdkVersionCodename"));
        let location = values.number(manifest, "installLocation").and_then(|at| usize::try_from(at).ok());
        let location = location.and_then(|at| ["auto", "internalOnly", "preferExternal"].into_iter().nth(at));
        self.lines.push(line);
        self.lines.extend(location.map(|location| Line::value("install-location", location)));
    }

    fn top_level(&mut self, element: &Element<'t>, is_last_sdk: bool) {
        let values = &self.values;
        let name = values.text(element, "name");
        let line = match element.name {
            "application" => return self.application(element),
            "uses-sdk" => return self.uses_sdk(element, is_last_sdk),
            "uses-feature" | "feature-group" => return self.features.declare(values, element),
            "uses-permission" | "uses-permission-sdk-23" => {
                let from_23 = element.name != "uses-permission";
                self.features.imply_for_permission(name.unwrap_or_default(), self.target_sdk, from_23);
                return self.lines.extend(permissions::requested(values, element));
            }
            "uses-configuration" => {
                let needs = ["reqTouchScreen", "reqKeyboardType", "reqHardKeyboard", "reqNavigation", "reqFiveWayNav"];
                let add = |line: Line, need| line.field(need, values.number(element, need).filter(|value| *value != 0));
                Some(needs.into_iter().fold(Line::record(element.name), add))
            }
            "original-package" | "supports-gl-texture" => name.map(|name| Line::value(element.name, name)),
            "package-verifier" => (name.zip(values.text(element, "publicKey")))
                .map(|(name, key)| Line::record(element.name).field("name", name).field("publicKey", key)),
            "overlay" => Some(
                Line::record(element.name)
                    .field("targetPackage", values.text(element, "targetPackage"))
                    .field("priority", values.number(element, "priority").unwrap_or(0))
                    .field("isStatic", values.is_set(element, "isStatic"))
                    .field("requiredPropertyName", values.text(element, "requiredSystemPropertyName"))
                    .field("requiredPropertyValue", values.text(element, "requiredSystemPropertyValue")),
            ),
            "compatible-screens" => Some(screens::compatible(values, element)),
            "supports-input" => {
                let inputs: Vec<_> = element.named("input-type").filter_map(|one| values.text(one, "name")).collect();
                let text: String = inputs.iter().map(|input| format!("value='{input}' ")).collect();
                (!inputs.is_empty()).then(|| Line::new(element.name, format!("supports-input: '{text}"), inputs))
            }
            _ => None,
        };
        self.lines.extend(line);
    }

    fn uses_sdk(&mut self, element: &Element<'t>, is_last: bool) {
        let values = &self.values;
        let level = |name| values.number(element, name);
        let target_name = values.text(element, "targetSdkVersion").map(|_| i32::from(ApiLevel::PREVIEW.0));
        let is_donut = values.text(element, "minSdkVersion") == Some("Donut");
        let levels = [level("minSdkVersion"), level("targetSdkVersion").or(target_name), is_donut.then_some(4)];
        self.target_sdk = levels.into_iter().flatten().fold(0, i32::max);
        for name in ["minSdkVersion", "maxSdkVersion", "targetSdkVersion"].into_iter().filter(|_| is_last) {
            let code_name = values.text(element, name).filter(|_| name != "maxSdkVersion");
            let version = level(name).map(Json::from).or(code_name.map(Json::from));
            self.lines.extend(version.map(|version| Line::value(name, version)));
        }
    }
}

/// The ABI of a file that the installer takes for a native library.
fn abi_of(path: &str) -> Option<&str> {
    let (abi, name) = path.strip_prefix("lib/")?.split_once('/')?;
    let is_safe = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+,-.=_".contains(&byte));
    (is_safe && path.len() >= "lib/ab/libc.so".len()).then_some(abi)
}

/// An app that lends its native code to others names a 64-bit ABI alone, so that no 32-bit device installs it.
fn native_code(app: &App, multi_arch: bool) -> Vec<Line> {
    let mut abis: BTreeSet<&str> = app.files().iter().filter_map(|file| abi_of(file.path)).collect();
    let main = ["x86_64", "arm64-v8a"].into_iter().find(|abi| multi_arch && abis.remove(abi));
    let rest = if main.is_some() { "alt-native-code" } else { "native-code" };
    let main = main.map(|abi| Line::list("native-code", [abi]));
    main.into_iter().chain((!abis.is_empty()).then(|| Line::list(rest, abis))).collect()
}
