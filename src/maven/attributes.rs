//! Chooses among a component's variants, by the rules of Gradle and of Android's and Kotlin's plugins.

use std::borrow::Cow;

use super::component::{Component, Dependency, Variant};
use super::id::ModuleId;
use crate::diagnostic::{Code, Diagnostic, list};

pub(super) const CATEGORY: &str = "org.gradle.category";
pub(super) const USAGE: &str = "org.gradle.usage";
const JVM_VERSION: &str = "org.gradle.jvm.version";
pub(super) const ELEMENTS: &str = "org.gradle.libraryelements";
const BUNDLING: &str = "org.gradle.dependency.bundling";
const ENVIRONMENT: &str = "org.gradle.jvm.environment";
const KOTLIN_PLATFORM: &str = "org.jetbrains.kotlin.platform.type";
pub(super) const BUILD_TYPE: &str = "com.android.build.api.attributes.BuildTypeAttr";
const FLAVOR: &str = "com.android.build.api.attributes.ProductFlavor:";
/// The order in which attributes break a tie. The others follow by name.
const PRECEDENCE: [&str; 6] = [CATEGORY, USAGE, JVM_VERSION, ELEMENTS, BUNDLING, ENVIRONMENT];

pub(super) const API: &str = "java-api";
pub(super) const RUNTIME: &str = "java-runtime";

type Text = Cow<'static, str>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Attributes(Vec<(Text, Text)>);

impl Attributes {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    pub(super) fn set(&mut self, name: impl Into<Text>, value: impl Into<Text>) {
        let name = name.into();
        self.0.retain(|(known, _)| *known != name);
        self.0.push((name, value.into()));
    }

    pub(super) fn with(mut self, name: impl Into<Text>, value: impl Into<Text>) -> Self {
        self.set(name, value);
        self
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| &**name)
    }
}

/// What a classpath asks of every variant.
#[derive(Clone, Debug)]
pub(super) struct Consumer {
    attributes: Attributes,
    build_type_fallbacks: Vec<String>,
}

impl Consumer {
    pub(super) fn jvm(usage: &'static str) -> Self {
        let attributes = Attributes::default().with(USAGE, usage).with(CATEGORY, "library");
        let attributes = attributes.with(ENVIRONMENT, "standard-jvm").with(KOTLIN_PLATFORM, "jvm");
        Self { attributes: attributes.with(BUNDLING, "external"), build_type_fallbacks: Vec::new() }
    }

    pub(super) fn android(usage: &'static str, variant: &crate::plan::Variant, fallbacks: &[String]) -> Self {
        let attributes = Attributes::default().with(USAGE, usage).with(CATEGORY, "library");
        let mut attributes = attributes.with(ENVIRONMENT, "android").with(KOTLIN_PLATFORM, "androidJvm");
        attributes.set(BUILD_TYPE, variant.build_type.clone());
        for flavor in &variant.flavors {
            attributes.set(format!("{FLAVOR}{}", flavor.dimension), flavor.name.clone());
        }
        Self { attributes, build_type_fallbacks: fallbacks.to_vec() }
    }

    /// Whether the variant is for this build type and these flavours, or for any.
    fn suits(&self, variant: &Variant) -> bool {
        variant.attributes.0.iter().all(|(name, value)| {
            let is_own = self.attributes.get(name).is_none_or(|own| own == value);
            match &**name {
                BUILD_TYPE => is_own || self.build_type_fallbacks.iter().any(|fallback| fallback == value),
                name => is_own || !name.starts_with(FLAVOR),
            }
        })
    }

    /// The index of the variant that `dependency` gets.
    pub(super) fn choose(&self, component: &Component, dependency: &Dependency) -> Result<usize, Diagnostic> {
        let wish = Wish { consumer: self, overrides: &dependency.attributes };
        let own = &component.id.module;
        let wanted =
            if dependency.capabilities.is_empty() { std::slice::from_ref(own) } else { &dependency.capabilities };
        let fits = |variant: &Variant| {
            let is_compatible =
                |(name, value): &(Text, Text)| wish.get(name).is_none_or(|wanted| is_compatible(name, wanted, value));
            wanted.iter().all(|capability| variant.provides(own).contains(capability))
                && variant.attributes.0.iter().all(is_compatible)
        };
        let mut fitting: Vec<_> = component.variants.iter().enumerate().filter(|(_, variant)| fits(variant)).collect();
        // Gradle fails where no build type or flavour suits. Any that can be told from the others is better than that.
        keep_if_any(&mut fitting, |variant| self.suits(variant));
        let mut best = wish.narrow(fitting);
        keep_if_any(&mut best, |variant| variant.provides(own).len() == wanted.len());
        let best = wish.narrow(best);
        match best[..] {
            [(index, _)] => Ok(index),
            _ => Err(wish.failure(component, &best)),
        }
    }
}

impl Variant {
    pub(super) fn provides<'v>(&'v self, own: &'v ModuleId) -> &'v [ModuleId] {
        if self.capabilities.is_empty() { std::slice::from_ref(own) } else { &self.capabilities }
    }
}

fn is_compatible(name: &str, wanted: &str, offered: &str) -> bool {
    wanted == offered
        || match name {
            USAGE => wanted == API && offered == RUNTIME,
            KOTLIN_PLATFORM => wanted == "androidJvm" && offered == "jvm",
            ELEMENTS => wanted == "classes" && offered == "jar",
            BUNDLING => wanted == "external" || wanted == "embedded" && offered == "shadowed",
            ENVIRONMENT | BUILD_TYPE | JVM_VERSION => true,
            _ => name.starts_with(FLAVOR),
        }
}

type Candidates<'v> = Vec<(usize, &'v Variant)>;

fn keep_if_any(candidates: &mut Candidates, is_kept: impl Fn(&Variant) -> bool) {
    if candidates.iter().any(|(_, variant)| is_kept(variant)) {
        candidates.retain(|(_, variant)| is_kept(variant));
    }
}

/// What one dependency of a classpath asks for.
struct Wish<'w> {
    consumer: &'w Consumer,
    overrides: &'w Attributes,
}

impl Wish<'_> {
    fn get(&self, name: &str) -> Option<&str> {
        self.overrides.get(name).or_else(|| self.consumer.attributes.get(name))
    }

    fn narrow<'v>(&self, mut candidates: Candidates<'v>) -> Candidates<'v> {
        if candidates.len() < 2 {
            return candidates;
        }
        let mut names: Vec<&str> = candidates.iter().flat_map(|(_, variant)| variant.attributes.names()).collect();
        names.sort_by_key(|name| (PRECEDENCE.iter().position(|first| first == name).unwrap_or(usize::MAX), *name));
        names.dedup();
        let (asked, extra): (Vec<&str>, Vec<&str>) = names.iter().partition(|name| self.get(name).is_some());

        // A variant that alone has something to say on all that is asked wins outright.
        let answers_all = |variant: &Variant| asked.iter().all(|name| variant.attributes.get(name).is_some());
        if candidates.iter().filter(|(_, variant)| answers_all(variant)).count() == 1 {
            keep_if_any(&mut candidates, answers_all);
        }
        for name in asked.iter().chain(&extra) {
            let offered: Vec<_> = candidates.iter().filter_map(|(_, variant)| variant.attributes.get(name)).collect();
            let is_contested = offered.iter().any(|value| *value != offered[0]);
            if let Some(best) = self.favourite(name, &offered).filter(|_| is_contested) {
                keep_if_any(&mut candidates, |variant| variant.attributes.get(name) == Some(best));
            }
        }
        for name in extra {
            keep_if_any(&mut candidates, |variant| variant.attributes.get(name).is_none());
        }
        candidates
    }

    fn favourite<'v>(&self, name: &str, offered: &[&'v str]) -> Option<&'v str> {
        let otherwise = match name {
            JVM_VERSION => return offered.iter().copied().max_by_key(|level| level.parse::<u32>().ok()),
            ENVIRONMENT => vec!["standard-jvm"],
            ELEMENTS => vec!["jar"],
            BUNDLING => vec!["external", "embedded"],
            BUILD_TYPE => self.consumer.build_type_fallbacks.iter().map(String::as_str).chain(["release"]).collect(),
            _ => Vec::new(),
        };
        self.get(name).into_iter().chain(otherwise).find_map(|liked| offered.iter().copied().find(|it| *it == liked))
    }

    fn failure(&self, component: &Component, tied: &Candidates) -> Diagnostic {
        let id = &component.id;
        if !tied.is_empty() {
            let names = list(tied.iter().map(|(_, variant)| format!("`{}`", variant.name)), "and");
            return Diagnostic::error(Code::NoVariant, format!("several variants of `{id}` fit equally well"))
                .note(format!("they are {names}"));
        }
        let has_category = |category| component.variants.iter().any(|it| it.attributes.get(CATEGORY) == Some(category));
        let wants_library = self.get(CATEGORY) == Some("library");
        if wants_library && has_category("platform") && !has_category("library") {
            return Diagnostic::error(Code::NoVariant, format!("`{id}` is a platform, and not a library"))
                .help("ask for it with `platform = true`, or in Gradle's files with `platform(…)`");
        }
        if !wants_library && has_category("library") {
            return Diagnostic::error(Code::NoVariant, format!("`{id}` is a library, and not a platform"));
        }
        let target = if self.get(ENVIRONMENT) == Some("android") { "Android" } else { "the JVM" };
        let error = Diagnostic::error(Code::NoVariant, format!("`{id}` has no variant for {target} that fits"));
        match list(component.variants.iter().map(|variant| format!("`{}`", variant.name)), "and") {
            names if names.is_empty() => error,
            names => error.note(format!("those for Java and Android are {names}")),
        }
    }
}
