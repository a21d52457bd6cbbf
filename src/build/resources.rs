//! The part of a build that writes nothing: from a project's files to a linked table and manifest.

use rayon::prelude::*;

use super::stable_ids::StableIds;
use super::{Build, Timings, filter, reuse};
use crate::check::Annotations;
use crate::codegen;
use crate::compile::{Compiler, Rules};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location, OrReport, Reported};
use crate::format::xml;
use crate::framework::Framework;
use crate::link::{self, Linked};
use crate::manifest::{self, Merged};
use crate::model::ResourceType;
use crate::project::{Profile, Project, Sources};
use crate::source::{Arena, InputFile};
use crate::store::Memo;

/// A project, compiled and linked in memory.
pub(crate) struct Resources<'a> {
    pub(crate) sources: Sources<'a>,
    pub(crate) linked: Linked<'a>,
    pub(crate) annotations: Annotations<'a>,
    /// The package of the app's `R` class.
    pub(crate) namespace: &'a str,
    pub(crate) library_packages: Vec<&'a str>,
    pub(super) stable_ids: Option<StableIds<'a>>,
    /// See [`reuse::rivalled`].
    pub(super) rivalled: Vec<(ResourceType, &'a str)>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only watching links again"))]
    pub(super) linked_with: (Framework<'a>, link::Options<'a>),
}

impl Build {
    pub(super) fn compiler<'a, 'r>(
        &self,
        cache: &'r Memo,
        arena: &'a Arena,
        report: &'r Diagnostics,
    ) -> Compiler<'a, 'r> {
        let settings = &self.project.settings;
        let (png, pseudo_locales) = (settings.png_effort(self.profile), settings.pseudo_locales(self.profile));
        Compiler { rules: Rules::Build, png, pseudo_locales, cache, arena, report }
    }
}

impl<'a> Resources<'a> {
    pub(crate) fn of(build: &Build, arena: &'a Arena, report: &Diagnostics) -> Result<Self, Reported> {
        let (sources, cache) = (build.project.sources(build.profile, arena, report)?, Memo::default());
        Self::link(build, sources, &build.compiler(&cache, arena, report), &Timings::default())
    }

    pub(super) fn link(
        build: &Build,
        sources: Sources<'a>,
        compiler: &Compiler<'a, '_>,
        timings: &Timings,
    ) -> Result<Self, Reported> {
        let (Build { project, profile, .. }, &Compiler { arena, report, .. }) = (build, compiler);
        timings.expect_files(sources.res().flatten().map(|folder| folder.files.len()).sum());
        let res: Vec<_> = sources.res().collect();
        let compile =
            || res.into_par_iter().with_max_len(1).map(|res| compiler.layer(res, &|| timings.count_file())).collect();
        let framework = || {
            let jar = build.android_jar.as_ref().map(|path| InputFile::on_disk(path, arena)).or(sources.android_jar);
            jar.map_or_else(|| Ok(Framework::embedded()), |jar| Framework::load(&[jar], arena).or_report(report))
        };
        let (layers, (framework, merged)): (Vec<_>, _) = rayon::join(
            || timings.time("compile", compile),
            || (framework(), timings.time("manifest", || merged_manifest(project, *profile, &sources, arena, report))),
        );
        let (framework, Merged { manifest, namespace, library_packages, .. }) = (framework?, merged?);
        require_java_packages(namespace, &library_packages, &sources, report)?;
        let annotations = Annotations::of(&manifest);
        let stable_ids = sources.stable_ids.map(|file| StableIds::read(file, arena, report)).transpose()?;
        let fixed = stable_ids.iter().flat_map(|list| list.ids.clone()).collect();
        let options = link::Options { namespace, stable_ids: fixed, ..link::Options::default() };
        let options = filter::apply(options, &project.settings, sources.settings, report)?;
        let rivalled = reuse::rivalled(&layers);
        let linked = timings.time("link", || link::link(layers, manifest, &framework, &options, arena, report))?;
        stable_ids.iter().for_each(|list| list.warn_of_gaps(&linked.table, report));
        let linked_with = (framework, options);
        Ok(Self { stable_ids, sources, linked, annotations, namespace, library_packages, rivalled, linked_with })
    }
}

/// Each of these packages becomes a path below `generated/`, and a line of Java.
fn require_java_packages(
    namespace: &str,
    library_packages: &[&str],
    sources: &Sources,
    report: &Diagnostics,
) -> Result<(), Reported> {
    let settings = sources.settings;
    let own = match settings.text().rfind(namespace) {
        Some(at) => settings.span(at..at + namespace.len()).into(),
        None => Location::from(&sources.manifest),
    };
    let libraries = library_packages.iter().zip(&sources.libraries);
    let all = libraries.map(|(package, library)| (*package, Location::from(&library.manifest)));
    let mut result = Ok(());
    for (package, place) in all.chain([(namespace, own)]).filter(|(package, _)| !codegen::is_dotted_name(package)) {
        let message = format!("`{}` cannot be the package of an `R` class", package.escape_debug());
        let advice = "each part between dots starts with a letter, and has only letters, digits and `_`";
        result = Err(report.fail(Diagnostic::error(Code::BadPackage, message).at(place).help(advice)));
    }
    result
}

/// Merges the manifests of a project and its libraries.
pub(crate) fn merged_manifest<'a>(
    project: &Project,
    profile: Profile,
    sources: &Sources<'a>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Merged<'a>, Reported> {
    let parse = |file: &InputFile<'a>| xml::parse(file.read_text(arena).or_report(report)?, arena, report);
    // Every file is read before any failure counts, so that one run reports all.
    let main = parse(&sources.manifest);
    let overlays: Vec<_> = sources.manifest_overlays.iter().map(parse).collect();
    let libraries: Vec<_> = sources.libraries.iter().map(|library| parse(&library.manifest)).collect();
    let (app, keep) = (&project.settings.app, |text: &String| arena.str(text));
    let (mut main, mut overlays) = (main?, overlays.into_iter().collect::<Result<_, _>>()?);
    if let Some(package) = &project.cargo {
        main = package.manifest(main, &mut overlays, &project.settings, arena, report);
    }
    let inputs = manifest::Inputs {
        main,
        overlays,
        libraries: libraries.into_iter().map(|root| root.map(Into::into)).collect::<Result<_, _>>()?,
        placeholders: project.settings.placeholders.iter().map(|(name, value)| (keep(name), keep(value))).collect(),
        settings: manifest::Settings {
            id: app.id.as_ref().map(keep),
            namespace: app.namespace.as_ref().map(keep),
            version_code: app.version_code,
            version_name: app.version_name.as_ref().map(keep),
            min_sdk: app.min_sdk.as_ref().map(|level| keep(&level.0)),
            target_sdk: app.target_sdk.as_ref().map(|level| keep(&level.0)),
            max_sdk: app.max_sdk.as_ref().map(|level| keep(&level.0)),
            debuggable: profile == Profile::Debug && !project.cargo.as_ref().is_some_and(|it| it.forbids_debugging()),
            is_checked: true,
            origin: sources.settings.whole(),
            ..manifest::Settings::default()
        },
        navigation: &|name| {
            let mut graphs = sources
                .res()
                .rev()
                .flatten()
                .filter(|folder| folder.name == "navigation")
                .flat_map(|folder| &folder.files);
            graphs
                .find(|(file_name, _)| file_name.strip_suffix(".xml") == Some(name))
                .map(|(_, file)| parse(file))
                .transpose()
        },
    };
    manifest::merge(inputs, arena, report)
}
