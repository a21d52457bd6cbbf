use std::sync::Arc;

use super::*;
use crate::diagnostic::{Code, Diagnostic};
use crate::maven::attributes::{API, Consumer, RUNTIME};
use crate::maven::component::{Artifact, Component, Dependency};
use crate::maven::id::{ComponentId, ModuleId};
use crate::plan::Profile;

/// The bodies of the POMs `g:NAME:1`.
struct Shelf<'s>(&'s [(&'s str, &'s str)]);

impl Poms for Shelf<'_> {
    fn pom(&self, id: &ComponentId) -> Result<Arc<Pom>, Diagnostic> {
        let found = self.0.iter().find(|(name, _)| *name == &*id.module.name);
        let (name, body) = found.ok_or_else(|| Diagnostic::error(Code::LibraryNotFound, id.to_string()))?;
        let text = format!("<project>{}{body}</project>", coordinates(name, "1"));
        Ok(Arc::new(Pom::read(text.as_bytes()).unwrap()))
    }
}

impl Shelf<'_> {
    fn effective(&self) -> Result<Effective, Diagnostic> {
        let id = ModuleId::new("g", self.0[0].0).at("1");
        Effective::of(&id, &*self.pom(&id)?, self)
    }

    fn dependencies(&self, variant: &str) -> Vec<Dependency> {
        self.effective().unwrap().variants().into_iter().find(|it| it.name == variant).unwrap().dependencies
    }

    /// What a variant of the first POM needs.
    fn needs(&self, variant: &str) -> String {
        let needs = self.dependencies(variant).into_iter();
        needs.map(|it| format!("{}:{}", it.module.name, it.version)).collect::<Vec<_>>().join(" ")
    }
}

fn coordinates(name: &str, version: &str) -> String {
    format!("<groupId>g</groupId><artifactId>{name}</artifactId><version>{version}</version>")
}

/// Each has a name, a version and more elements.
fn needs(all: &[(&str, &str, &str)]) -> String {
    let element = |(name, version, more): &(&str, &str, &str)| {
        format!("<dependency>{}{more}</dependency>", coordinates(name, version))
    };
    format!("<dependencies>{}</dependencies>", all.iter().map(element).collect::<String>())
}

fn managed(all: &[(&str, &str, &str)]) -> String {
    format!("<dependencyManagement>{}</dependencyManagement>", needs(all))
}

fn parent(name: &str) -> String {
    format!("<parent>{}</parent>", coordinates(name, "1"))
}

const IMPORT: &str = "<type>pom</type><scope>import</scope>";

#[test]
fn scopes_and_optional_decide_what_is_needed() {
    let body = needs(&[
        ("a", "1", ""),
        ("b", "1", "<scope>runtime</scope>"),
        ("c", "1", "<scope>test</scope>"),
        ("d", "1", "<scope>provided</scope>"),
        ("e", "1", "<optional>true</optional>"),
    ]);
    let shelf = Shelf(&[("own", &body)]);
    assert_eq!((&*shelf.needs("compile"), &*shelf.needs("runtime")), ("a:1", "a:1 b:1"));
}

#[test]
fn a_childs_properties_count_in_its_parent_whose_dependencies_come_last() {
    let child = parent("up") + "<properties><v>2</v></properties>" + &needs(&[("a", "${w}", ""), ("m", "", "")]);
    let up = "<properties><v>9</v><w>${v}.${project.version}</w></properties>".to_owned()
        + &needs(&[("b", "${v}", "")])
        + &managed(&[("m", "${v}", "<scope>runtime</scope>")]);
    let shelf = Shelf(&[("own", &child), ("up", &up)]);
    assert_eq!((&*shelf.needs("compile"), &*shelf.needs("runtime")), ("a:2.1 b:2", "a:2.1 m:2 b:2"));
}

#[test]
fn a_parents_project_is_the_parent() {
    let up = "<properties><who>${project.artifactId}</who></properties>".to_owned() + &needs(&[("b", "${who}", "")]);
    let child = parent("up") + &needs(&[("a", "${who}", "")]);
    assert_eq!(Shelf(&[("own", &child), ("up", &up)]).needs("runtime"), "a:own b:up");
}

#[test]
fn a_poms_own_management_beats_its_first_import_which_beats_the_next() {
    let own = managed(&[("x", "1", IMPORT), ("y", "1", IMPORT), ("a", "1", "")]);
    let x = managed(&[("a", "2", ""), ("b", "2", "")]);
    let y = managed(&[("b", "3", ""), ("c", "3", "")]);
    assert_eq!(Shelf(&[("own", &own), ("x", &x), ("y", &y)]).needs("platform-runtime"), "a:1 b:2 c:3");
}

#[test]
fn only_profiles_that_need_nothing_are_active() {
    let profile = |activation: &str, name| {
        format!("<profile><activation>{activation}</activation>{}</profile>", needs(&[(name, "1", "")]))
    };
    let profiles = [
        profile("<activeByDefault>true</activeByDefault>", "a"),
        profile("<jdk>[9,)</jdk>", "b"),
        profile("<property><name>!skip</name></property>", "c"),
    ];
    let active =
        |some: &[String]| Shelf(&[("own", &format!("<profiles>{}</profiles>", some.concat()))]).needs("runtime");
    assert_eq!((&*active(&profiles[..2]), &*active(&profiles)), ("a:1", "c:1"));
}

#[test]
fn a_relocated_library_has_no_file_and_needs_its_successor() {
    let body = "<distributionManagement><relocation><artifactId>new</artifactId></relocation></distributionManagement>";
    let shelf = Shelf(&[("own", body)]);
    assert_eq!((&*shelf.needs("runtime"), shelf.effective().unwrap().main_file()), ("new:1", None));
}

#[test]
fn types_and_classifiers_name_files() {
    let body =
        needs(&[("a", "1", "<type>aar</type>"), ("b", "1", "<type>test-jar</type>"), ("c", "1", "<type>jar</type>")]);
    let file = |classifier: Option<&str>, extension: &str| {
        Some(Artifact::Classified { classifier: classifier.map(str::to_owned), extension: extension.to_owned() })
    };
    let files: Vec<_> = Shelf(&[("own", &body)]).dependencies("runtime").into_iter().map(|it| it.artifact).collect();
    assert_eq!(files, [file(None, "aar"), file(Some("tests"), "jar"), None]);
}

#[test]
fn cycles_of_parents_imports_and_properties_end() {
    for back in [parent("own"), managed(&[("own", "1", IMPORT)])] {
        let error = Shelf(&[("own", &parent("up")), ("up", &back)]).effective().err().unwrap();
        assert!(error.to_string().contains("g:own:1 → g:up:1 → g:own:1"), "{error}");
    }
    let body = "<properties><v>${v}${v}</v></properties>".to_owned() + &needs(&[("a", "${v}", "")]);
    assert!(Shelf(&[("own", &body)]).needs("runtime").starts_with("a:${v}"));
}

#[test]
fn a_pom_may_have_html_entities_and_the_wrong_encoding_but_not_be_cut() {
    assert!(
        Pom::read(b"<?xml version='1.0' encoding='UTF-8'?><project><name>Bj&oslash;rn \xe9 & co</name></project>")
            .is_ok()
    );
    assert_eq!(Pom::read(b"<project><dependencies>").unwrap_err(), "it ends inside <dependencies>");
    assert_eq!(Pom::read(b"<html></html>").unwrap_err(), "its root is <html>, and not <project>");
}

#[test]
fn android_takes_its_own_variant_and_build_type_and_else_the_jvms() {
    let variant = |name: &str, usage: &str, platform: &str, environment: &str, more: &str| {
        format!(
            r#"{{"name": "{name}", "attributes": {{"org.gradle.usage": "{usage}", {more}
               "org.jetbrains.kotlin.platform.type": "{platform}", "org.gradle.jvm.environment": "{environment}"}}}}"#
        )
    };
    let debug = r#""com.android.build.api.attributes.BuildTypeAttr": "debug","#;
    let all = [
        variant("js", "kotlin-runtime", "js", "non-jvm", ""),
        variant("jvm", RUNTIME, "jvm", "standard-jvm", r#""org.gradle.jvm.version": 8,"#),
        variant("release", RUNTIME, "androidJvm", "android", ""),
        variant("releaseApi", API, "androidJvm", "android", ""),
        variant("debug", RUNTIME, "androidJvm", "android", debug),
        variant("debugApi", API, "androidJvm", "android", debug),
    ];
    let choice = |offered: usize, consumer: Consumer| {
        let text = format!(r#"{{"formatVersion": "1.1", "variants": [{}]}}"#, all[..offered].join(","));
        let component = Component { variants: read_module_file(text.as_bytes()).unwrap(), ..Component::default() };
        let chosen = consumer.choose(&component, &Dependency::on(&component.id));
        chosen.map_or_else(|error| error.name().to_owned(), |index| component.variants[index].name.clone())
    };
    let android = |usage, profile: Profile| Consumer::android(usage, &profile.into(), &[]);
    assert_eq!(choice(6, android(RUNTIME, Profile::Release)), "release");
    assert_eq!(choice(6, android(API, Profile::Debug)), "debugApi");
    assert_eq!(choice(6, Consumer::jvm(RUNTIME)), "jvm");
    assert_eq!(choice(2, android(API, Profile::Debug)), "jvm");
    assert_eq!(choice(1, android(API, Profile::Debug)), "no-variant");
}
