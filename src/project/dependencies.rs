//! `[dependencies]`, in `apkiln.toml` and under `[package.metadata.android]`.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer, StrDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use toml::Spanned;

use crate::diagnostic::{Code, Diagnostic};
use crate::plan::{Dependency, Exclusion, MavenRequest, Role, Scope, Setting, Target, VersionConstraint};
use crate::source::{Source, Span};

#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Dependencies(Table<Detailed>);

/// A table whose order counts, and whose values have a short form and a long one.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent, bound = "T: Entry + Deserialize<'de>")]
pub(super) struct Table<T>(BTreeMap<Spanned<String>, Shorthand<T>>);

impl<T> Table<T> {
    pub(super) fn in_order(&self) -> impl Iterator<Item = (&Spanned<String>, &T)> {
        let mut entries: Vec<_> = self.0.iter().map(|(key, value)| (key, &value.0)).collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        entries.into_iter()
    }
}

pub(super) trait Entry: Sized {
    const EXPECTED: &str;

    fn of_text(text: &str) -> Self;

    fn of_flag(_: bool) -> Option<Self> {
        None
    }
}

/// serde's untagged enums would lose both the place of a mistake and its name.
#[derive(Clone, Debug)]
struct Shorthand<T>(T);

impl<'de, T: Entry + Deserialize<'de>> Deserialize<'de> for Shorthand<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);
        impl<'de, T: Entry + Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(T::EXPECTED)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
                Ok(T::of_text(text))
            }

            fn visit_bool<E: de::Error>(self, flag: bool) -> Result<T, E> {
                T::of_flag(flag).ok_or_else(|| E::invalid_type(de::Unexpected::Bool(flag), &self))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Either(PhantomData)).map(Self)
    }
}

/// A list, or one item that stands for a list of itself.
pub(super) fn one_or_more<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct Items<T>(PhantomData<T>);
    impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a string, or a list of strings")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
            T::deserialize(StrDeserializer::new(text)).map(|item| vec![item])
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items))
        }
    }
    deserializer.deserialize_any(Items(PhantomData))
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Detailed {
    version: Option<String>,
    strictly: Option<String>,
    prefer: Option<String>,
    #[serde(deserialize_with = "one_or_more")]
    reject: Vec<String>,
    force: bool,
    platform: bool,
    constraint: bool,
    #[serde(rename = "use", deserialize_with = "one_or_more")]
    uses: Vec<Use>,
    #[serde(deserialize_with = "one_or_more")]
    exclude: Vec<Excluded>,
    transitive: Option<bool>,
    classifier: Option<String>,
    extension: Option<String>,
}

impl Entry for Detailed {
    const EXPECTED: &str = "a version in quotes, or a table such as `{ version = \"1.0\" }`";

    fn of_text(version: &str) -> Self {
        Self { version: Some(version.to_owned()), ..Self::default() }
    }
}

/// What a library is for.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Use {
    Implementation,
    CompileOnly,
    RuntimeOnly,
    AnnotationProcessor,
    Ksp,
    Desugaring,
}

impl From<Use> for Scope {
    fn from(purpose: Use) -> Self {
        match purpose {
            Use::Implementation => Self::Implementation,
            Use::CompileOnly => Self::CompileOnly,
            Use::RuntimeOnly => Self::RuntimeOnly,
            Use::AnnotationProcessor => Self::AnnotationProcessor,
            Use::Ksp => Self::Ksp,
            Use::Desugaring => Self::CoreLibraryDesugaring,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
struct Excluded(Exclusion);

impl TryFrom<String> for Excluded {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        const FORMS: &str = "write what to exclude as `group:name`, `group:*` or `*:name`";
        let part = |part: &str| match part {
            "*" => Ok(None),
            _ if is_coordinate(part) => Ok(Some(part.to_owned())),
            _ => Err(FORMS),
        };
        let (group, name) = text.split_once(':').ok_or(FORMS)?;
        Ok(Self(Exclusion { group: part(group)?, name: part(name)? }))
    }
}

/// Whether this can be a group or a name.
pub(crate) fn is_coordinate(part: &str) -> bool {
    part.split('.').all(|word| !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "-_+".contains(it)))
}

impl Dependencies {
    /// Adds to `declared` and `forced`. `source` is the file that the table was read from.
    pub(super) fn read(
        &self,
        source: &Source,
        declared: &mut Vec<Setting<Dependency>>,
        forced: &mut Vec<Setting<MavenRequest>>,
    ) -> Result<(), Diagnostic> {
        for (key, written) in self.0.in_order() {
            let place = source.span(key.span());
            let request = written.request(key.get_ref(), place)?;
            if written.force && !written.platform {
                forced.push(Setting::at(request.clone(), place));
            }
            let uses = if written.uses.is_empty() { &[Use::Implementation] } else { &written.uses[..] };
            let dependency = |&purpose: &Use| Dependency {
                excludes: written.exclude.iter().map(|rule| rule.0.clone()).collect(),
                transitive: written.transitive.unwrap_or(true),
                ..Dependency::new(Target::Maven(request.clone()), purpose.into())
            };
            declared.extend(uses.iter().map(|purpose| Setting::at(dependency(purpose), place)));
        }
        Ok(())
    }
}

impl Detailed {
    fn request(&self, key: &str, place: Span) -> Result<MavenRequest, Diagnostic> {
        let error = |message: String| Diagnostic::error(Code::BadSetting, message).at(place);
        let (group, name) = match key.split(':').collect::<Vec<_>>()[..] {
            [group, name] if is_coordinate(group) && is_coordinate(name) => (group.to_owned(), name.to_owned()),
            [group, name, version] => {
                let error = error("a library's version goes after the `=`".to_owned());
                return Err(error.help(format!("write `\"{group}:{name}\" = \"{version}\"`")));
            }
            _ => return Err(error(format!("`{}` is not a library's `group:name`", key.escape_debug()))),
        };
        let versions = self.version.iter().chain(&self.strictly).chain(&self.prefer).chain(&self.reject);
        if let Some((version, advice)) = versions.into_iter().find_map(|it| Some((it, advice_on_version(it)?))) {
            return Err(error(format!("`{}` is not a version", version.escape_debug())).help(advice));
        }
        let clash = [
            (self.version.is_some() && self.strictly.is_some(), "`version` and `strictly` cannot both be given"),
            (self.platform && self.constraint, "a library cannot be both a `platform` and a `constraint`"),
            (self.force && self.version.is_none() && self.strictly.is_none(), "`force` needs a `version`"),
        ];
        if let Some((_, message)) = clash.into_iter().find(|(applies, _)| *applies) {
            return Err(error(message.to_owned()));
        }
        let role = match (self.platform, self.force) {
            (true, true) => Role::EnforcedPlatform,
            (true, false) => Role::Platform,
            _ if self.constraint => Role::Constraint,
            _ => Role::Library,
        };
        let Self { version: require, strictly, prefer, reject, classifier, extension, .. } = self.clone();
        let version = VersionConstraint { require, strictly, prefer, reject };
        Ok(MavenRequest { group, name, version, classifier, extension, role })
    }
}

/// What to write instead, if this is no version. Those who come from Cargo or npm will try their notations.
pub(crate) fn advice_on_version(version: &str) -> Option<&'static str> {
    let is_range = version.starts_with(['[', '(', ']']);
    if version.is_empty() {
        Some("to take the version from a platform, write `{}`")
    } else if is_range && !version[1..].ends_with([']', ')', '[']) || version.contains(['^', '~', '<', '>', '=', '*']) {
        Some("a version looks like `1.2.3`, a range like `[1.2,2.0)`, and the latest of a series like `1.+`")
    } else if version.ends_with("!!") {
        Some("write `{ strictly = \"…\" }`")
    } else if version.contains(['@', ':']) {
        Some("a file is chosen with the keys `classifier` and `extension`")
    } else {
        (!is_range && version.contains(char::is_whitespace)).then_some("remove the space")
    }
}
