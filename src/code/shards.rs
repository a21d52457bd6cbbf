//! Makes dex of one module in several pieces, so that an edit sends only some of its classes through D8.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::d8::{DexModule, Dexed, Dexer};
use super::jars::{self, Jar};
use super::run;
use crate::diagnostic::{OrReport, Reported};
use crate::store::{Bucket, Scope, Step, Steps, Work};

/// Below this many bytes of classes, starting D8 takes longer than its work.
const SMALLEST: usize = 128 << 10;

/// Makes at most `most` pieces of the classes in `jars`. `classpath` has those JARs too.
pub(super) fn dex(
    jars: &[Jar],
    classpath: &[Jar],
    most: usize,
    dexer: &Dexer,
    steps: &Steps,
) -> Result<Vec<Dexed>, Reported> {
    let Some(name) = jars.first().map(|jar| jar.name.as_str()) else { return Ok(Vec::new()) };
    let dex = |file| Dexed::by(&DexModule { dexer, jar: &Jar::own(file, name), classpath }, name, steps);
    let shards: Vec<_> = run(&Divide { jars, most }, steps)?.files.into_par_iter().map(dex).collect();
    shards.into_iter().collect()
}

/// Its files are JARs, among which the classes are dealt by their names.
#[derive(Hash)]
struct Divide<'s> {
    jars: &'s [Jar],
    most: usize,
}

impl<'a> Step<'a> for Divide<'_> {
    const BUCKET: Bucket = Bucket { name: "divide", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let mut classes = jars::contents(self.jars).or_report(work.report)?;
        classes.retain(|path, _| path.ends_with(".class"));
        // A power of two seldom changes as the module grows.
        let wanted = classes.values().map(Vec::len).sum::<usize>() / SMALLEST;
        let count = 1_u64 << wanted.min(self.most).max(1).ilog2();
        for shard in 0..count {
            let members = classes.iter().filter(|(path, _)| xxh3_64(outermost(path).as_bytes()) % count == shard);
            let entries: Vec<_> = members.map(|(path, bytes)| jars::entry(path, bytes)).collect();
            if !entries.is_empty() {
                jars::write(&entries, &work.folder.join(format!("{shard:02}.jar"))).or_report(work.report)?;
            }
        }
        Ok(())
    }
}

/// D8 must have a class together with those inside it, since they use each other's private members.
fn outermost(path: &str) -> &str {
    path.split(['$', '.']).next().unwrap_or(path)
}
