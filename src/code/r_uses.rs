//! Finds which of the `R` classes' names a module could be using, so that adding or removing another compiles nothing.

use std::collections::BTreeSet;

use foldhash::HashSet;
use rayon::prelude::*;

use super::sources::Sources;
use super::symbols;
use crate::diagnostic::{OrReport, Reported};
use crate::plan::RClassNames;
use crate::source::Digest;
use crate::store::{Bucket, Scope, Step, Work};

/// Its output changes when a name that is a word in any of the sources comes or goes. The numbers play no part.
#[derive(Hash)]
pub(super) struct UsesOfR<'s> {
    pub(super) sources: &'s Sources<'s>,
    pub(super) symbols: &'s str,
    pub(super) classes: &'s [RClassNames],
}

impl<'a> Step<'a> for UsesOfR<'_> {
    const BUCKET: Bucket = Bucket { name: "r-uses", version: 1, scope: Scope::Project };
    type Output = Digest;

    fn run(&self, work: &Work<'a, '_>) -> Result<Digest, Reported> {
        let texts = self.sources.texts(work.arena).or_report(work.report)?;
        let words: Vec<HashSet<_>> = texts.par_iter().map(|text| words(text).collect()).collect();
        let words: HashSet<_> = words.into_iter().flatten().collect();
        let used_of = |names| {
            let of_field = symbols::names(names).flat_map(|(kind, name)| [(kind, kind), (kind, name)]);
            BTreeSet::from_iter(of_field.filter(|(_, word)| words.contains(word.as_bytes())))
        };
        let classes =
            self.classes.iter().map(|class| (&class.package, &class.module, class.names.as_deref().map(used_of)));
        Ok(Digest::of((used_of(self.symbols), Vec::from_iter(classes))))
    }
}

/// A dollar can be part of a name, or start a template, so a word counts both whole and in its parts.
fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let whole = text.split(|byte| !byte.is_ascii_alphanumeric() && !matches!(byte, b'_' | b'$' | 0x80..));
    whole.filter(|word| !word.is_empty()).flat_map(|word| word.split(|byte| *byte == b'$').chain([word]))
}
