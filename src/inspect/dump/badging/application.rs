//! The lines for `<application>` and what it holds.

use serde_json::Value as Json;

use super::components::{filters, has};
use super::{Badging, Line};
use crate::inspect::dump::aapt2::escaped;
use crate::model::config::Axis;
use crate::model::xml::Element;

impl<'t> Badging<'t> {
    pub(super) fn application(&mut self, application: &Element<'t>) {
        self.labels_and_icons(application);
        let values = &self.values;
        let line = Line::record("application")
            .label(values.text(application, "label").unwrap_or_default())
            .field("icon", values.text(application, "icon").unwrap_or_default())
            .field("banner", values.non_empty_text(application, "banner"));
        self.lines.push(line);
        let test_only = values.number(application, "testOnly").filter(|value| *value != 0);
        self.lines.extend(test_only.map(|value| Line::joined("testOnly", "=", value)));
        let flags = ["isGame", "debuggable"].into_iter().filter(|flag| values.is_set(application, flag));
        self.lines.extend(flags.map(|flag| Line::flag(&format!("application-{flag}"))));

        for child in application.elements() {
            if child.is("activity") {
                self.activity(child);
            }
            let lines: Vec<Line> = match child.name {
                "activity" | "activity-alias" | "service" | "receiver" | "provider" => {
                    child.elements().filter_map(|inner| self.setting(inner)).collect()
                }
                _ => self.setting(child).or_else(|| self.library(child)).into_iter().collect(),
            };
            self.lines.extend(lines);
        }
    }

    fn labels_and_icons(&mut self, application: &Element<'t>) {
        let values = &self.values;
        let label = values.android(application, "label");
        let icon = values.android(application, "icon");
        let labels = self.locales.iter().filter_map(|(tag, locale)| {
            let text = values.text_on(label?, &values.device_with(|config| config.locale = *locale))?;
            Some(Line::keyed("application-label", tag, &escaped(text), text))
        });
        let icons = self.densities.iter().filter_map(|dots| {
            let path = values.text_on(icon?, &values.device_with(|config| config[Axis::Density] = *dots))?;
            Some(Line::keyed("application-icon", &dots.to_string(), path, path))
        });
        self.lines.extend(labels.chain(icons));
    }

    fn activity(&mut self, activity: &Element<'t>) {
        let values = &self.values;
        self.features.imply_for_orientation(values.number(activity, "screenOrientation"));
        let text = |name| values.text(activity, name).unwrap_or_default();
        let class = match text("name").find('.') {
            Some(0) => format!("{}{}", self.package, text("name")),
            Some(_) => text("name").to_owned(),
            None => format!("{}.{}", self.package, text("name")),
        };
        let line =
            |kind| Line::record(kind).field("name", &*class).space().label(text("label")).field("icon", text("icon"));
        let is_main = filters(values, activity, "action").any(|action| action == "android.intent.action.MAIN");
        if is_main && has(values, activity, "android.intent.category.LAUNCHER") {
            self.lines.push(line("launchable-activity"));
        }
        if has(values, activity, "android.intent.category.LEANBACK_LAUNCHER") {
            self.lines.push(line("leanback-launchable-activity").field("banner", text("banner")));
        }
    }

    /// `<meta-data>` or `<property>`.
    fn setting(&self, element: &Element<'t>) -> Option<Line> {
        let values = &self.values;
        let name = values.non_empty_text(element, "name");
        let content = ["value", "resource"].into_iter().find_map(|key| {
            let text = values.non_empty_text(element, key).map(Json::from);
            Some((key, text.or_else(|| values.number(element, key).map(Json::from))?))
        });
        let (key, value) = content.unwrap_or_default();
        let line = Line::record(element.name).field("name", name.unwrap_or_default()).field(key, value);
        match element.name {
            "meta-data" if self.meta_data && name.is_some() => Some(line),
            "property" => Some(line.space()),
            _ => None,
        }
    }

    /// A library or a package that the app is, or needs.
    fn library(&self, element: &Element<'t>) -> Option<Line> {
        let values = &self.values;
        let name = values.text(element, "name");
        let named = |line: Line| line.field("name", name.unwrap_or_default());
        let numbered = |line: Line, key| line.field(key, values.number(element, key).unwrap_or(0));
        let versioned = |line| numbered(numbered(named(line), "version"), "versionMajor");
        let certified = |line: Line| {
            let more = element.named("additional-certificate").filter(|_| !element.is("uses-sdk-library"));
            let digests =
                std::iter::once(element).chain(more).filter_map(|one| values.non_empty_text(one, "certDigest"));
            line.fields("certDigest", digests.map(|digest| digest.replace(':', "")).collect())
        };
        let line = Line::record(element.name);
        match (element.name, values.text(element, "packageType")) {
            ("uses-library" | "uses-native-library", _) => {
                let suffix = if values.is_required(element) { "" } else { "-not-required" };
                Some(Line::value(&format!("{}{suffix}", element.name), name?))
            }
            ("static-library", _) => Some(versioned(line)),
            ("uses-static-library", _) => Some(certified(versioned(line))),
            ("sdk-library", _) => Some(numbered(named(line), "versionMajor")),
            ("uses-sdk-library", _) => Some(certified(numbered(named(line), "versionMajor"))),
            ("uses-package", None) => Some(Line::value(element.name, name?)),
            ("uses-package", kind) => {
                name.map(|_| certified(versioned(Line::record("uses-typed-package").field("type", kind))))
            }
            _ => None,
        }
    }
}
