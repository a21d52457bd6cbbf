//! What the fuzzers call. Each function takes any bytes, and panics only for a fault in apkiln.

use std::path::{Component as PathPart, Path};
use std::sync::Arc;

use super::attributes::{Consumer, RUNTIME};
use super::component::{Component, Dependency, Source, Variant};
use super::files::Need;
use super::id::{ComponentId, ModuleId};
use super::lock::{FILE_NAME, Lock};
use super::metadata::{Effective, Listing, Pom, Poms, read_module_file};
use super::version::{self, Selector};
use crate::diagnostic::Diagnostic;
use crate::network::Url;
use crate::plan::Profile;
use crate::source::Arena;

/// One POM stands for every parent and import, so that they form cycles.
struct Everywhere(Arc<Pom>);

impl Poms for Everywhere {
    fn pom(&self, _: &ComponentId) -> Result<Arc<Pom>, Diagnostic> {
        Ok(self.0.clone())
    }
}

fn subject() -> ComponentId {
    ModuleId::new("org.example", "one").at("1.0")
}

/// Takes a POM.
pub fn pom(bytes: &[u8]) {
    let Ok(pom) = Pom::read(bytes).map(Arc::new) else { return };
    if let Ok(effective) = Effective::of(&subject(), &pom, &Everywhere(pom.clone())) {
        use_variants(effective.variants());
    }
}

/// Takes Gradle's module metadata.
pub fn module_file(bytes: &[u8]) {
    if let Ok(variants) = read_module_file(bytes) {
        use_variants(variants);
    }
}

/// Chooses among the variants, and requires that no file which they name lies outside the repository.
fn use_variants(variants: Vec<Variant>) {
    let component = Component { id: subject(), source: None, variants };
    let _ = Consumer::android(RUNTIME, &Profile::Debug.into(), &[]).choose(&component, &Dependency::on(&component.id));
    let stays_inside = |id: &ComponentId, artifact| {
        let source = &Source { repository: 0, file_version: id.version.to_string() };
        for path in (Need { id, source, artifact }).paths().unwrap_or_default() {
            assert!(path.under(Path::new("")).components().all(|part| matches!(part, PathPart::Normal(_))), "{path:?}");
        }
    };
    for variant in &component.variants {
        variant.files.iter().for_each(|file| stays_inside(&component.id, file));
        for dependency in &variant.dependencies {
            let id = dependency.module.at(&dependency.version.to_string());
            dependency.artifact.iter().chain(variant.files.first()).for_each(|file| stays_inside(&id, file));
        }
    }
}

/// Takes `maven-metadata.xml`. Each version is also read as a range, and compared with its neighbour.
pub fn version_list(bytes: &[u8]) {
    let Ok(Listing { versions, .. }) = Listing::read(bytes) else { return };
    for (one, other) in versions.iter().zip(versions.iter().skip(1)) {
        assert_eq!(version::compare(one, other), version::compare(other, one).reverse());
        assert_eq!(version::compare_rivals(one, other), version::compare_rivals(other, one).reverse());
        let _ = Selector::parse(one).accepts(other) && version::is_stable(other);
    }
}

/// Takes `apkiln.lock`. What can be read can be written, and reads back the same.
pub fn lock_file(bytes: &[u8]) {
    let arena = Arena::default();
    match Lock::parse(arena.source(FILE_NAME, String::from_utf8_lossy(bytes))) {
        Ok(lock) => assert_eq!(Lock::parse(arena.source(FILE_NAME, lock.to_string())).ok(), Some(lock)),
        Err(error) => _ = error.to_json(),
    }
}

/// Takes a repository's address, a line break, and where a server redirects. The address that is sent has the host
/// that was checked.
pub fn address(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (first, location) = text.split_once('\n').unwrap_or((&text, ""));
    let Some((url, _)) = Url::parse(first) else { return };
    for url in url.follow(location).into_iter().chain([url.below(location), url]) {
        assert_eq!(Url::parse(&url.to_string()), Some((url, None)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Pieces that mean something to one reader or another.
    const PIECES: [&str; 16] =
        ["..", "/", "\\", "${", "}", "${v}", "[", ",", ")", "+", "\"", "<", "é", "%", "@", "\\u0000"];

    type Reader = fn(&[u8]);

    const SAMPLES: [(&[u8], Reader); 5] = [
        (include_bytes!("../../testdata/maven/samples/one.pom"), pom),
        (include_bytes!("../../testdata/maven/samples/one.module"), module_file),
        (include_bytes!("../../testdata/maven/samples/maven-metadata.xml"), version_list),
        (include_bytes!("../../testdata/maven/samples/apkiln.lock"), lock_file),
        (b"https://ann:p%40ss@[::1]:8443/m2/\n../other?to=//host", address),
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn every_reader_survives_damage(edits in vec((any::<Index>(), 0..4usize, select(&PIECES[..])), 1..3)) {
            for (sample, read) in SAMPLES {
                let mut copy = sample.to_vec();
                for (at, removed, piece) in &edits {
                    let start = at.index(copy.len());
                    copy.splice(start..copy.len().min(start + removed), piece.bytes());
                }
                read(&copy);
                read(&copy[..edits[0].0.index(copy.len())]);
            }
        }
    }
}
