//! One build from start to end.

use std::path::PathBuf;

use super::archive::Packager;
use super::folder::BuildFolder;
use super::generated::Written;
use super::key::SigningKey;
use super::reuse::{Inputs, Made, Reuse};
use super::{Build, Outputs, Resources, Timings, checks, classes, generated, java, native};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::format::xml::binary;
use crate::format::zip::NewEntry;
use crate::link::Linked;
use crate::model::ResourceType;
use crate::model::xml::Element;
use crate::package;
use crate::project::Sources;
use crate::source::{Arena, CacheFile, PendingFile};
use crate::store::Memo;

pub(super) struct Run<'a, 'r> {
    pub(super) build: &'r Build,
    pub(super) arena: &'a Arena,
    pub(super) timings: &'r Timings,
    pub(super) report: &'r Diagnostics,
}

/// The app's resources, before anything is written.
enum Prepared<'a> {
    /// From the cache, with the manifest as it was encoded.
    Recalled { manifest: Element<'a>, entries: Vec<NewEntry<'a>>, sources: Box<Sources<'a>> },
    /// `earlier` counts the diagnostics from before compiling.
    Linked { resources: Box<Resources<'a>>, reuse: Option<Reuse<'a>>, earlier: usize },
}

/// What a build no longer needs. Freeing a large app's values takes a tenth as long as making them, so the caller
/// chooses when, or whether.
pub(crate) struct Remains<'a> {
    _prepared: Prepared<'a>,
}

/// Resources that are checked and encoded, and whose generated files are written.
pub(super) struct Encoded<'a> {
    pub(super) entries: Vec<NewEntry<'a>>,
    /// The resources whose values the checks read.
    consulted: Vec<(ResourceType, &'a str)>,
    pub(super) generated: Vec<Written>,
    /// How many diagnostics there were before the code was looked at.
    found: usize,
}

/// Writes the packages of an app, given its manifest, the entries of its resources, and the sources of all else.
type Write<'a, 'w> =
    dyn Fn(&Element<'a>, &[NewEntry<'a>], &Sources<'a>) -> Result<Vec<PendingFile>, Reported> + Sync + 'w;

impl<'a> Run<'a, '_> {
    pub(super) fn all(&self) -> Result<(Outputs, Remains<'a>), Reported> {
        let Self { build, arena, timings, report } = *self;
        // Deriving a keystore's key from its password can take as long as all the rest.
        let (prepared, key) = rayon::join(|| self.prepare(), || timings.time("key", || build.load_key(report)));
        let (key, mut prepared) = (key.or_report(report), prepared?);
        let outputs = self.deliver(key?.as_deref(), |write| match &mut prepared {
            Prepared::Recalled { manifest, entries, sources } => write(manifest, entries, sources),
            Prepared::Linked { resources, reuse, earlier } => {
                if build.project.settings.java.is_some() {
                    timings.time("java", || java::compile(build, resources, &build.generated_dir(), arena, report))?;
                }
                let Resources { linked, sources, rivalled, .. } = &**resources;
                let Encoded { entries, consulted, generated, found } = self.encode(resources, sources, None, arena)?;
                let made = Made { entries, warnings: report.between(*earlier..found) };
                let keep = |reuse: &Reuse<'a>| reuse.keep(&made, generated, &[&rivalled[..], &consulted].concat());
                let keep = || reuse.as_ref().map(|reuse| timings.time("keep", || keep(reuse)));
                rayon::join(|| write(&linked.manifest, &made.entries, sources), keep).0
            }
        })?;
        Ok((outputs, Remains { _prepared: prepared }))
    }

    /// Lists the inputs, and takes their fingerprint if the build can reuse anything.
    pub(super) fn read(&self) -> Result<(Sources<'a>, Option<Inputs<'a>>), Reported> {
        let Self { build, arena, report, .. } = *self;
        let mut sources = build.project.sources(build.profile, arena, report)?;
        native::add(&build.native, &mut sources, arena);
        // javac and bundles need more of the linked resources than is kept.
        let may_reuse = build.project.settings.java.is_none() && !build.is_bundle();
        let inputs = may_reuse.then(|| Inputs::read(build, &mut sources, arena)).flatten();
        Ok((sources, inputs))
    }

    fn cache_path(&self, name: &str) -> PathBuf {
        self.build.profile_dir().join("cache").join(name)
    }

    pub(super) fn images(&self) -> Memo {
        Memo::open(self.cache_path("images"))
    }

    fn prepare(&self) -> Result<Prepared<'a>, Reported> {
        let Self { build, arena, timings, report } = *self;
        let path = self.cache_path("resources");
        let (listed, kept) = rayon::join(|| timings.time("read", || self.read()), || CacheFile::read(&path));
        let (sources, inputs) = listed?;
        let reuse = inputs.map(|inputs| Reuse { path, inputs });
        if let Some(reuse) = reuse.as_ref().filter(|_| !kept.contents().is_empty())
            && let Some((manifest, entries)) = timings.time("recall", || self.recall(reuse, kept, &sources))
        {
            return Ok(Prepared::Recalled { manifest, entries, sources: sources.into() });
        }
        let (images, earlier) = (self.images(), report.count());
        let resources = Resources::link(build, sources, &build.compiler(&images, arena, report), timings)?.into();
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
        let (no_cache, found) = (Memo::default(), Diagnostics::default());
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

    /// `known` has the encoded table and the generated files, if those are as before. `home` is the arena of `resources`.
    pub(super) fn encode<'m: 'a>(
        &self,
        resources: &Resources<'m>,
        sources: &Sources,
        known: Option<(NewEntry<'a>, &[Written])>,
        home: &'m Arena,
    ) -> Result<Encoded<'a>, Reported> {
        let Self { build, arena, timings, report } = *self;
        let Linked { manifest, table: linked } = &resources.linked;
        let (options, (table, written)) = (build.package_options(manifest), known.unzip());
        let encode = || package::apk_entries(manifest, linked, table, &options, arena);
        let check = || checks::run(build, resources, home, report);
        let generate = || generated::write(build, resources, &build.generated_dir(), written.unwrap_or_default());
        let (entries, (consulted, generated)) = rayon::join(
            || timings.time("encode", encode),
            || rayon::join(|| timings.time("check", check), || timings.time("generate", generate)),
        );
        let (generated, found) = (generated.or_report(report)?, report.count());
        classes::require_components(build, sources, manifest, arena, report);
        report.check().map(|()| Encoded { entries, consulted, generated, found })
    }

    /// Locks the build folder while `produce` writes the packages, and puts them in place if all has gone well.
    pub(super) fn deliver(
        &self,
        key: Option<&SigningKey>,
        produce: impl FnOnce(&Write<'a, '_>) -> Result<Vec<PendingFile>, Reported>,
    ) -> Result<Outputs, Reported> {
        let Self { build, arena, timings, report } = *self;
        let (folder, cache) = (&BuildFolder::lock(build).or_report(report)?, &Memo::open(self.cache_path("deflated")));
        let packager = Packager { build, folder, key, cache, arena, report };
        let pending = produce(&|manifest, entries, sources| {
            timings.time("write", || packager.write(manifest, entries, sources)).or_report(report)
        })?;
        report.check()?;
        let packages = pending.iter().map(|file| file.destination().to_owned()).collect();
        let (committed, ()) = rayon::join(|| pending.into_iter().try_for_each(PendingFile::commit), || cache.save());
        committed.or_report(report)?;
        Ok(Outputs { packages, generated: build.generated_dir(), warnings: Vec::new() })
    }
}
