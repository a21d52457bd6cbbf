//! One build from start to end.

use std::path::PathBuf;

use super::archive::Packager;
use super::folder::BuildFolder;
use super::reuse::{Inputs, Made, Reuse};
use super::{Build, Outputs, Remember, Resources, Timings, checks, classes, generated, java, native};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::format::xml::binary;
use crate::format::zip::NewEntry;
use crate::link::Linked;
use crate::model::xml::Element;
use crate::package;
use crate::project::Sources;
use crate::source::{Arena, Cache, CacheFile, PendingFile};

pub(super) struct Run<'a, 'r> {
    pub(super) build: &'r Build,
    pub(super) memory: Option<&'a dyn Remember>,
    pub(super) arena: &'a Arena,
    pub(super) timings: &'r Timings,
    pub(super) report: &'r Diagnostics,
}

/// The app's resources, before anything is written.
enum Prepared<'a> {
    /// From the cache, with the manifest as it was encoded.
    Recalled { manifest: Element<'a>, entries: Vec<NewEntry<'a>>, sources: Sources<'a> },
    /// `earlier` counts the diagnostics from before compiling.
    Linked { resources: Resources<'a>, reuse: Option<Reuse<'a>>, earlier: usize },
}

/// What a build no longer needs. Freeing a large app's values takes a tenth as long as making them, so the caller
/// chooses when, or whether.
pub(crate) struct Remains<'a> {
    _prepared: Prepared<'a>,
}

impl<'a> Run<'a, '_> {
    pub(super) fn all(&self) -> Result<(Outputs, Remains<'a>), Reported> {
        let Self { build, arena, timings, report, .. } = *self;
        // Deriving a keystore's key from its password can take as long as all the rest.
        let (prepared, (key, cache)) = rayon::join(
            || self.prepare(),
            || (timings.time("key", || build.load_key()), Cache::open(&self.cache_path("deflated"))),
        );
        let key = key.or_report(report);
        let (mut prepared, key) = (prepared?, key?);
        let folder = BuildFolder::lock(build).or_report(report)?;
        let packager = Packager { build, folder: &folder, key: key.as_deref(), cache: &cache, arena, report };
        let write = |manifest: &Element<'a>, entries: &[NewEntry<'a>], sources: &Sources<'a>| {
            timings.time("write", || packager.write(manifest, entries, sources)).or_report(report)
        };
        let pending = match &mut prepared {
            Prepared::Recalled { manifest, entries, sources } => write(manifest, entries, sources)?,
            Prepared::Linked { resources, reuse, earlier } => {
                if build.project.settings.java.is_some() {
                    timings.time("java", || java::compile(build, resources, &build.generated_dir(), arena, report))?;
                }
                let Resources { linked: Linked { manifest, table }, sources, rivalled, .. } = &*resources;
                let options = build.package_options(manifest);
                let (entries, (consulted, written)) = rayon::join(
                    || timings.time("encode", || package::apk_entries(manifest, table, &[], &options, arena)),
                    || {
                        let consulted = timings.time("check", || checks::run(build, resources, arena, report));
                        (
                            consulted,
                            timings.time("generate", || generated::write(build, resources, &build.generated_dir())),
                        )
                    },
                );
                let written = written.or_report(report)?;
                let made = Made { entries, warnings: report.after(*earlier) };
                classes::require_components(build, sources, manifest, arena, report);
                report.check()?;
                let keep = || {
                    let Some(reuse) = reuse else { return };
                    timings.time("keep", || reuse.keep(&made, written, &[&rivalled[..], &consulted].concat()));
                };
                rayon::join(|| write(manifest, &made.entries, sources), keep).0?
            }
        };
        report.check()?;
        let packages = pending.iter().map(|file| file.destination().to_owned()).collect();
        let (committed, ()) = rayon::join(|| pending.into_iter().try_for_each(PendingFile::commit), || cache.save());
        committed.or_report(report)?;
        Ok((
            Outputs { packages, generated: build.generated_dir(), warnings: Vec::new() },
            Remains { _prepared: prepared },
        ))
    }

    fn cache_path(&self, name: &str) -> PathBuf {
        self.build.profile_dir().join("cache").join(name)
    }

    fn prepare(&self) -> Result<Prepared<'a>, Reported> {
        let Self { build, memory, arena, timings, report } = *self;
        // javac and bundles need more of the linked resources than is kept, and watching has a memory of its own.
        let may_reuse = build.project.settings.java.is_none() && !build.is_bundle() && memory.is_none();
        let path = self.cache_path("resources");
        let list = || {
            let mut sources = build.project.sources(build.profile, arena, report)?;
            native::add(&build.native, &mut sources, arena);
            let inputs = may_reuse.then(|| Inputs::read(build, &mut sources, arena)).flatten();
            Ok((sources, inputs))
        };
        let (listed, kept) = rayon::join(|| timings.time("read", list), || may_reuse.then(|| CacheFile::read(&path)));
        let (sources, inputs) = listed?;
        let reuse = inputs.map(|inputs| Reuse { path, inputs });
        if let Some((reuse, kept)) = reuse.as_ref().zip(kept).filter(|(_, kept)| !kept.contents().is_empty())
            && let Some((manifest, entries)) = timings.time("recall", || self.recall(reuse, kept, &sources))
        {
            return Ok(Prepared::Recalled { manifest, entries, sources });
        }
        let (images, earlier) = (Cache::open(&self.cache_path("images")), report.count());
        let resources = Resources::link(build, sources, &build.compiler(&images, arena, report), memory, timings)?;
        images.save();
        Ok(Prepared::Linked { resources, reuse, earlier })
    }

    fn recall(
        &self,
        reuse: &Reuse<'a>,
        kept: CacheFile,
        sources: &Sources,
    ) -> Option<(Element<'a>, Vec<NewEntry<'a>>)> {
        let Self { build, arena, report, .. } = *self;
        let (no_cache, found) = (Cache::default(), Diagnostics::default());
        let compiler = build.compiler(&no_cache, arena, &found);
        let Made { entries, warnings } =
            reuse.recall(kept.into_contents(arena), &build.generated_dir(), build.is_amendable(), &compiler)?;
        let encoded = entries.iter().find(|entry| entry.path == package::MANIFEST)?.file;
        let manifest = binary::read(arena.bytes(encoded.read().ok()?), encoded.name, arena).ok()?;
        // Only a whole build can show where in the sources a missing class is named.
        classes::require_components(build, sources, &manifest, arena, &found);
        (found.count() == 0).then(|| {
            warnings.into_iter().for_each(|warning| report.push(warning));
            (manifest, entries)
        })
    }
}
