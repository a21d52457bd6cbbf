//! Gradle's module metadata: the `.module` file.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Malformed;
use crate::maven::attributes::{API, Attributes, CATEGORY, ELEMENTS, RUNTIME, USAGE};
use crate::maven::component::{Artifact, Dependency, Variant};
use crate::maven::exclusions;
use crate::maven::id::ModuleId;
use crate::maven::version::Requirement;
use crate::plan::VersionConstraint;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File<'a> {
    format_version: String,
    #[serde(borrow, default)]
    variants: Vec<WrittenVariant<'a>>,
}

/// Most variants of a multiplatform library are for other platforms, so the bulk of each is read only on need.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct WrittenVariant<'a> {
    #[serde(borrow)]
    name: Text<'a>,
    #[serde(default)]
    attributes: WrittenAttributes<'a>,
    #[serde(rename = "available-at")]
    available_at: Option<&'a RawValue>,
    dependencies: Option<&'a RawValue>,
    dependency_constraints: Option<&'a RawValue>,
    files: Option<&'a RawValue>,
    capabilities: Option<&'a RawValue>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Default, Deserialize)]
struct WrittenAttributes<'a>(#[serde(borrow)] BTreeMap<Text<'a>, &'a RawValue>);

#[derive(Deserialize)]
struct Redirect {
    group: String,
    module: String,
    version: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct WrittenDependency<'a> {
    #[serde(borrow)]
    group: Text<'a>,
    module: Text<'a>,
    #[serde(default)]
    version: WrittenVersion,
    #[serde(default)]
    excludes: Vec<Exclude>,
    #[serde(default)]
    attributes: WrittenAttributes<'a>,
    #[serde(default)]
    requested_capabilities: Vec<Capability>,
    #[serde(default)]
    endorse_strict_versions: bool,
    third_party_compatibility: Option<Compatibility>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct WrittenVersion {
    requires: Option<String>,
    strictly: Option<String>,
    prefers: Option<String>,
    rejects: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Exclude {
    group: String,
    module: String,
}

#[derive(Deserialize)]
struct Capability {
    group: String,
    name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Compatibility {
    artifact_selector: Option<ArtifactSelector>,
}

#[derive(Deserialize)]
struct ArtifactSelector {
    #[serde(rename = "type")]
    kind: Option<String>,
    extension: Option<String>,
    classifier: Option<String>,
}

#[derive(Deserialize)]
struct WrittenFile {
    url: String,
    sha256: Option<String>,
}

/// The variants that a Java or Android classpath could use.
pub(in crate::maven) fn read(bytes: &[u8]) -> Result<Vec<Variant>, Malformed> {
    let text = simdutf8::basic::from_utf8(bytes).map_err(|_| "it is not UTF-8")?;
    let file: File = serde_json::from_str(text).map_err(|error| error.to_string())?;
    if !file.format_version.starts_with("1.") {
        return Err(format!("its format is {}, and apkiln reads 1.x", file.format_version.escape_debug()));
    }
    let mut variants = Vec::new();
    for written in file.variants.iter().filter(|written| written.attributes.could_be_java()) {
        let variant = written.read().map_err(|error| format!("in the variant `{}`: {error}", written.name.0))?;
        variants.extend((variant.attributes.get(CATEGORY) == Some("platform")).then(|| variant.enforced()));
        variants.push(variant);
    }
    Ok(variants)
}

fn parse<'a, T: Deserialize<'a> + Default>(raw: Option<&'a RawValue>) -> serde_json::Result<T> {
    raw.map_or_else(|| Ok(T::default()), |raw| serde_json::from_str(raw.get()))
}

impl WrittenVariant<'_> {
    fn read(&self) -> serde_json::Result<Variant> {
        let redirect: Option<Redirect> = parse(self.available_at)?;
        let needed: Vec<WrittenDependency> = parse(self.dependencies)?;
        let constraints: Vec<WrittenDependency> = parse(self.dependency_constraints)?;
        let files: Vec<WrittenFile> = parse(self.files)?;
        let capabilities: Vec<Capability> = parse(self.capabilities)?;

        let target = redirect.as_ref().map(|to| Dependency::on(&ModuleId::new(&to.group, &to.module).at(&to.version)));
        let needed = needed.into_iter().map(WrittenDependency::read);
        let constraints = constraints.into_iter().map(|it| Dependency { is_constraint: true, ..it.read() });
        Ok(Variant {
            name: self.name.0.to_string(),
            attributes: self.attributes.read(),
            capabilities: capabilities.iter().map(Capability::read).collect(),
            dependencies: target.into_iter().chain(needed).chain(constraints).collect(),
            files: files.into_iter().map(|file| Artifact::Listed { url: file.url, sha256: file.sha256 }).collect(),
            is_redirect: redirect.is_some(),
        })
    }
}

impl WrittenDependency<'_> {
    fn read(self) -> Dependency {
        let WrittenVersion { requires, strictly, prefers, rejects } = self.version;
        let version = VersionConstraint { require: requires, strictly, prefer: prefers, reject: rejects };
        let selector = self.third_party_compatibility.and_then(|compatibility| compatibility.artifact_selector);
        let artifact = selector.map(|ArtifactSelector { kind, extension, classifier }| Artifact::Classified {
            classifier: classifier.filter(|text| !text.is_empty()),
            extension: extension.or(kind).unwrap_or_else(|| "jar".to_owned()),
        });
        Dependency {
            endorses: self.endorse_strict_versions,
            exclusions: self.excludes.iter().map(|rule| exclusions::rule(&rule.group, &rule.module)).collect(),
            attributes: self.attributes.read(),
            capabilities: self.requested_capabilities.iter().map(Capability::read).collect(),
            artifact,
            ..Dependency::new(ModuleId::new(&self.group.0, &self.module.0), Requirement::from(&version))
        }
    }
}

impl Capability {
    fn read(&self) -> ModuleId {
        ModuleId::new(&self.group, &self.name)
    }
}

impl WrittenAttributes<'_> {
    /// Numbers and booleans count as the text that spells them.
    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (&*name.0, value.get().trim_matches('"')))
    }

    fn could_be_java(&self) -> bool {
        self.pairs().all(|pair| match pair {
            (USAGE, usage) => usage.starts_with("java-"),
            (CATEGORY, category) => category != "documentation",
            _ => true,
        })
    }

    fn read(&self) -> Attributes {
        self.pairs().fold(Attributes::default(), |attributes, pair| match pair {
            // Before Gradle 5.6 the usage told the kind of file too.
            (USAGE, "java-api-jars") => attributes.with(USAGE, API).with(ELEMENTS, "jar"),
            (USAGE, "java-runtime-jars") => attributes.with(USAGE, RUNTIME).with(ELEMENTS, "jar"),
            (name, value) => attributes.with(name.to_owned(), value.to_owned()),
        })
    }
}
