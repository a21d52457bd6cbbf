//! One POM as it is written, before its parents and properties have their say.

use super::Malformed;
use super::xml::Element;
use crate::plan::Credit;

/// What a POM says when a module file stands beside it.
const MODULE_FILE_MARKS: [&str; 2] =
    ["do_not_remove: published-with-gradle-metadata", "do-not-remove: published-with-gradle-metadata"];

/// Here and below, what is not written is empty.
#[derive(Debug, Default)]
pub(in crate::maven) struct Pom {
    pub(super) own: Coordinates,
    pub(super) parent: Option<Coordinates>,
    pub(super) packaging: String,
    pub(super) relocation: Option<Coordinates>,
    pub(super) main: Section,
    /// Those that are active when nothing is asked for.
    pub(super) profiles: Vec<Section>,
    pub(in crate::maven) has_module_file: bool,
    pub(super) credit: Credit,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Coordinates {
    pub(super) group: String,
    pub(super) name: String,
    pub(super) version: String,
}

/// What both a project and a profile can hold.
#[derive(Debug, Default)]
pub(super) struct Section {
    pub(super) properties: Vec<(String, String)>,
    pub(super) dependencies: Vec<Declared>,
    pub(super) managed: Vec<Declared>,
}

#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub(super) on: Coordinates,
    pub(super) kind: String,
    pub(super) classifier: String,
    pub(super) scope: String,
    pub(super) optional: String,
    pub(super) exclusions: Vec<Coordinates>,
}

impl Pom {
    pub(in crate::maven) fn read(bytes: &[u8]) -> Result<Self, Malformed> {
        let project = Element::parse(bytes, "project")?;
        let relocation = project.child("distributionManagement").and_then(|section| section.child("relocation"));
        Ok(Self {
            own: Coordinates::read(&project),
            parent: project.child("parent").map(Coordinates::read),
            packaging: project.field("packaging").to_owned(),
            relocation: relocation.map(Coordinates::read),
            credit: super::credit::as_written(&project),
            main: Section::read(&project),
            profiles: active_profiles(&project),
            has_module_file: MODULE_FILE_MARKS
                .iter()
                .any(|mark| memchr::memmem::find(bytes, mark.as_bytes()).is_some()),
        })
    }

    pub(super) fn sections(&self) -> impl DoubleEndedIterator<Item = &Section> {
        [&self.main].into_iter().chain(&self.profiles)
    }
}

/// Gradle looks at neither the JDK, the system nor files, and takes every property as unset. The default profiles
/// count only if no other is active.
fn active_profiles(project: &Element) -> Vec<Section> {
    let active_if = |is_met: fn(&Element) -> bool| -> Vec<_> {
        let profiles = project.items(&["profiles"]).iter();
        profiles.filter(|profile| profile.child("activation").is_some_and(is_met)).map(Section::read).collect()
    };
    let by_absence =
        active_if(|it| it.child("property").is_some_and(|property| property.field("name").starts_with('!')));
    if by_absence.is_empty() { active_if(|it| it.field("activeByDefault") == "true") } else { by_absence }
}

impl Coordinates {
    fn read(element: &Element) -> Self {
        let [group, name, version] = ["groupId", "artifactId", "version"].map(|part| element.field(part).to_owned());
        Self { group, name, version }
    }
}

impl Section {
    fn read(element: &Element) -> Self {
        let property = |property: &Element| (property.name.clone(), property.text().to_owned());
        let declared = |path| element.items(path).iter().filter(|it| it.name == "dependency").map(Declared::read);
        Self {
            properties: element.items(&["properties"]).iter().map(property).collect(),
            dependencies: declared(&["dependencies"]).collect(),
            managed: declared(&["dependencyManagement", "dependencies"]).collect(),
        }
    }
}

impl Declared {
    fn read(element: &Element) -> Self {
        let [kind, classifier, scope, optional] =
            ["type", "classifier", "scope", "optional"].map(|part| element.field(part).to_owned());
        let exclusions = element.items(&["exclusions"]).iter().map(Coordinates::read);
        let exclusions = exclusions.filter(|rule| !rule.group.is_empty() || !rule.name.is_empty()).collect();
        Self { on: Coordinates::read(element), kind, classifier, scope, optional, exclusions }
    }
}

pub(super) fn or<'t>(written: &'t str, otherwise: &'t str) -> &'t str {
    if written.is_empty() { otherwise } else { written }
}
