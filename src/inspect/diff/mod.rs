//! How two apps differ in meaning. The order and encoding of strings, the layout of the table and of
//! the archive, the compression of images and the bytes of signatures mean nothing.

mod files;
mod image;
mod manifest;
mod table;
mod xml;

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use super::catalog::Catalog;
use super::{App, spell};
use crate::diagnostic::Diagnostic;
use crate::model::Item;

/// What a difference is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Aspect {
    /// Who signed the app
    Certificates,
    /// The permissions that the manifest asks for or defines
    Permissions,
    /// The resources in the table, and their values
    Resources,
    /// The numbers of resources
    Ids,
    /// The manifest and compiled XML
    Xml,
    /// The line numbers in compiled XML other than the manifest
    Lines,
    /// The pixels and nine-patch data of PNG resources
    Pixels,
    /// Which files there are, and the bytes of code, assets and the rest
    Files,
    /// Whether a file that Android maps from the APK is compressed
    Storage,
}

/// One way in which two apps differ. A side is `None` where the thing is not there.
#[derive(Serialize)]
struct Difference {
    aspect: Aspect,
    subject: String,
    a: Option<String>,
    b: Option<String>,
}

/// The bytes of one part of each app, as their archives hold it.
#[derive(Serialize)]
struct Size {
    part: String,
    a: u64,
    b: u64,
}

/// All that [`diff`] found.
#[derive(Serialize)]
pub(crate) struct Comparison {
    same: bool,
    differences: Vec<Difference>,
    /// They are for information: size is no difference in meaning.
    sizes: Vec<Size>,
}

/// An app, and the names of its resources.
struct Side<'t, 'a> {
    app: &'t App<'a>,
    catalog: Catalog<'t>,
}

type Sides<'t, 'a> = [Side<'t, 'a>; 2];

impl Side<'_, '_> {
    /// Spells a value so that no two that differ are spelled alike.
    fn spell_exactly(&self, item: &Item) -> String {
        let spelled = self.catalog.spell(item);
        match *item {
            Item::Reference(reference) if reference.dynamic => spelled + " (dynamic)",
            Item::Primitive(value) if !spell::reads_as(&spelled, value) => {
                format!("{spelled} (type {:#04x}, {:#010x})", value.kind.0, value.data)
            }
            _ => spelled,
        }
    }
}

/// Differences as they are found.
#[derive(Default)]
struct Findings(Vec<Difference>);

impl Findings {
    /// Records a difference, unless both sides say the same.
    fn compare(&mut self, aspect: Aspect, subject: impl Display, [a, b]: [Option<String>; 2]) {
        if a != b {
            self.0.push(Difference { aspect, subject: subject.to_string(), a, b });
        }
    }
}

/// Compares two apps. References are compared by name, so an id that has moved is reported once.
pub(crate) fn diff<'a>(a: &App<'a>, b: &App<'a>, ignored: &[Aspect]) -> Result<Comparison, Diagnostic> {
    let sides = [Side { app: a, catalog: Catalog::of(a)? }, Side { app: b, catalog: Catalog::of(b)? }];
    let mut found = Findings::default();
    manifest::compare(&sides, &mut found);
    let manifests_agree = found.0.is_empty();
    table::compare(&sides, &mut found)?;
    files::compare(&sides, manifests_agree, &mut found)?;
    if !ignored.contains(&Aspect::Certificates) {
        let signers =
            [a.certificates()?, b.certificates()?].map(|all| all.into_iter().map(|one| (one.sha256(), one.subject())));
        for (digest, subjects) in pair_up(signers) {
            let subjects = subjects.map(|subject| subject.as_deref().map(spell::quoted));
            found.compare(Aspect::Certificates, format_args!("certificate {digest}"), subjects);
        }
    }
    let mut differences = found.0;
    differences.retain(|difference| !ignored.contains(&difference.aspect));
    differences.sort_by_key(|difference| difference.aspect);
    Ok(Comparison { same: differences.is_empty(), differences, sizes: files::sizes(&sides) })
}

/// Each key that either side has, in order, with what each side has for it. Where a side has a key several times,
/// the first is paired with the first, and so on.
fn pair_up<K: Ord + Clone, V>(sides: [impl IntoIterator<Item = (K, V)>; 2]) -> Vec<(K, [Option<V>; 2])> {
    let mut by_key: BTreeMap<K, [Vec<V>; 2]> = BTreeMap::new();
    for (index, side) in sides.into_iter().enumerate() {
        side.into_iter().for_each(|(key, value)| by_key.entry(key).or_default()[index].push(value));
    }
    let mut pairs = Vec::with_capacity(by_key.len());
    for (key, values) in by_key {
        let [mut a, mut b] = values.map(Vec::into_iter);
        pairs.extend((0..a.len().max(b.len())).map(|_| (key.clone(), [a.next(), b.next()])));
    }
    pairs
}

impl Comparison {
    pub(crate) fn count(&self) -> usize {
        self.differences.len()
    }
}

/// Nothing if the apps mean the same; else a line for each difference, and the sizes that changed.
impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.same {
            return Ok(());
        }
        for Difference { subject, a, b, .. } in &self.differences {
            let subject: String = subject.chars().map(|one| if one.is_control() { '\u{fffd}' } else { one }).collect();
            match (a, b) {
                (Some(a), Some(b)) => writeln!(f, "~ {subject}: {a} → {b}"),
                (Some(a), None) => writeln!(f, "- {subject}: {a}"),
                (None, b) => writeln!(f, "+ {subject}: {}", b.as_deref().unwrap_or_default()),
            }?;
        }
        for Size { part, a, b } in self.sizes.iter().filter(|size| size.a != size.b) {
            let sign = if b > a { '+' } else { '-' };
            let change = spell::size(a.abs_diff(*b));
            writeln!(f, "  size of {part}: {} → {} ({sign}{change})", spell::size(*a), spell::size(*b))?;
        }
        Ok(())
    }
}
