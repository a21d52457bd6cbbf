//! `--split`: APKs that hold the resources for some configurations, and are installed beside the app's own.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::model::xml::{Attribute, Element, Namespace, Node, ns};
use crate::model::{ApiLevel, Config, Item, RawValue, ResourceId};
use crate::source::Arena;

const HAS_CODE: ResourceId = ResourceId(0x0101_000c);

#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub(crate) output: PathBuf,
    pub(crate) configs: Vec<Config>,
}

/// The splits with their configurations in order, and spelled as the table of an app for `min_sdk` spells them.
/// `base` is the app's own APK.
pub(super) fn normalize(
    given: &[Split],
    base: Option<&Path>,
    min_sdk: ApiLevel,
    report: &Diagnostics,
) -> Result<Vec<Split>, Reported> {
    let collapse = |config: Config| if config.version() <= min_sdk { config.without_version() } else { config };
    let mut splits: Vec<Split> = Vec::new();
    for Split { output, configs } in given {
        let mut configs: Vec<_> = configs.iter().map(|config| collapse(config.with_implied_version())).collect();
        configs.retain(|config| !config.is_default());
        configs.sort();
        configs.dedup();
        let shown = output.display();
        if configs.is_empty() {
            report.push(Diagnostic::warning(
                Code::BadSplit,
                format!("`{shown}` is for every device, and so gets no resources"),
            ));
        }
        for config in configs.iter().filter(|config| splits.iter().any(|earlier| earlier.configs.contains(config))) {
            let error = Diagnostic::error(Code::BadSplit, format!("`{config}` is in two splits"));
            report.push(error.help(format!("take it out of `{shown}`")));
        }
        if base == Some(output) || splits.iter().any(|earlier| earlier.output == *output) {
            let error = Diagnostic::error(Code::BadSplit, format!("two APKs would be written to `{shown}`"));
            report.push(error.help("give each split a path of its own"));
        }
        splits.push(Split { output: output.clone(), configs });
    }
    report.check().map(|()| splits)
}

impl Split {
    /// What ties the split to the app that has the linked manifest `base`.
    pub(super) fn manifest<'a>(&self, base: &Element<'a>, arena: &'a Arena) -> Element<'a> {
        let configs: Vec<String> = self.configs.iter().map(Config::to_string).collect();
        let feature = base.plain("split").and_then(Attribute::as_str);
        let prefix = feature.map(|feature| format!("{feature}.")).unwrap_or_default();
        let name = format!("{prefix}config.{}", configs.join("_").replace(['-', '+'], "_"));

        let versions = ["versionCode", "versionCodeMajor", "revisionCode"].map(|name| base.android(name));
        let mut attributes: Vec<_> =
            base.plain("package").into_iter().chain(versions.into_iter().flatten()).copied().collect();
        attributes.push(Attribute::new("", "split", arena.str(&name)));
        attributes.extend(feature.map(|feature| Attribute::new("", "configForSplit", feature)));
        attributes.push(Attribute::new("", "targetConfig", arena.str(&configs.join(","))));

        let compiled = Some(Item::Primitive(RawValue::boolean(false)));
        let no_code = Attribute { id: Some(HAS_CODE), compiled, ..Attribute::new(ns::ANDROID, "hasCode", "false") };
        Element {
            namespaces: vec![Namespace { prefix: "android", uri: ns::ANDROID }],
            attributes,
            children: vec![Node::Element(Element { attributes: vec![no_code], ..Element::new("application") })],
            ..Element::new("manifest")
        }
    }
}
