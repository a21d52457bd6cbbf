//! The step that makes all that comes of the manifests and the resource files.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::generated::{self, Generated};
use super::{Context, LinkedApp, Linking, linked_code};
use crate::check::{Levels, Scope};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::proto::{self, table::Sources};
use crate::format::table;
use crate::format::xml::binary;
use crate::format::zip::NewEntry;
use crate::inputs::Parts;
use crate::link::Linked;
use crate::model::xml::{Element, SdkRange};
use crate::model::{ApiLevel, ResourceType};
use crate::package::{self, Extra, Format, MANIFEST};
use crate::plan::{LinkedCode, Plan, Profile};
use crate::source::{Arena, Blob, InputFile};
use crate::store::{self, Bucket, Bytes, Earlier, Step, Work};

pub(super) const IMAGES: Bucket = Bucket { name: "images", version: 1, scope: store::Scope::Project };

#[derive(Clone, Copy, Hash)]
pub(super) struct Resources<'p, 'a> {
    pub(super) linking: Linking<'p, 'a>,
    pub(super) is_bundle: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Encoded<'a> {
    /// The manifest, the table and the resource files, by their paths in the package.
    #[serde(borrow)]
    pub(super) files: Vec<(&'a str, Contents<'a>)>,
    /// The manifest as an APK has it, whatever the package.
    manifest: Bytes<'a>,
    pub(super) generated: Vec<Generated<'a>>,
    pub(super) code: LinkedCode,
    /// What [`Step::amend`] starts from.
    pub(super) values: Values<'a>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Contents<'a> {
    /// Those of the resource file of this name, which is packaged unread.
    Input(&'a str),
    Made(#[serde(borrow)] Bytes<'a>),
}

/// The app's own files in `values/`, as they were compiled.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Values<'a> {
    /// The name and the text of each.
    #[serde(borrow)]
    pub(super) files: Vec<(&'a str, &'a str)>,
    /// The types and names of their plain values that did more, or less, than fill one place in the table.
    pub(super) irreplaceable: Vec<(&'a str, &'a str)>,
}

impl<'a> Step<'a> for Resources<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "resources", version: 1, scope: store::Scope::Project };
    type Output = Encoded<'a>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Encoded<'a>, Reported> {
        let context = Context { arena: work.arena, progress: work.progress, report: work.report };
        let images = work.memo(IMAGES);
        let compiled = self.linking.compile(&images, context);
        images.save();
        let mut compiled = compiled?;

        let own_layers = compiled.layers.all[compiled.layers.own.clone()].iter_mut().rev();
        let own_layers: Vec<_> = own_layers.filter(|_| self.is_amendable()).collect();
        let definitions =
            own_layers.iter().flat_map(|layer| &layer.batches).filter_map(|batch| batch.definitions.first());
        let sources = definitions.filter_map(|first| first.variant.span.source());
        let editable: Vec<_> = self.editable_files().map(|file| file.name).collect();
        let files =
            sources.filter(|source| editable.contains(&source.name())).map(|it| (it.name(), it.text())).collect();
        let seals: Vec<_> = own_layers.into_iter().flat_map(|layer| layer.seal(work.arena)).collect();

        let app = self.linking.link(compiled, context)?;
        let encoded = self.finish(&app, None, work.arena, context)?;
        work.arena.discard(app);

        let marked = seals.into_iter().filter(|(.., seal)| !seal.is_replaceable());
        let irreplaceable = marked.map(|(kind, name, _)| (ResourceType::name(kind), name)).collect();
        Ok(Encoded { values: Values { files, irreplaceable }, ..encoded })
    }

    fn amend(&self, earlier: &mut Earlier<Encoded<'a>>, arena: &'a Arena) -> Option<()> {
        self.replace_values(earlier, arena)
    }
}

/// What depends on the names and ids of the resources, and on no XML file's contents.
pub(super) struct TableOutputs<'a> {
    table: NewEntry<'a>,
    symbols: Vec<Generated<'a>>,
}

impl<'p, 'a> Resources<'p, 'a> {
    pub(super) fn new(plan: &Plan, linking: Linking<'p, 'a>) -> Self {
        Self { linking, is_bundle: plan.packaging.is_bundle() }
    }

    /// Whether the table is written so that a rebuild can change its strings. In an APK that repeats the equal ones.
    fn is_amendable(&self) -> bool {
        self.linking.variant.profile == Profile::Debug
    }

    fn editable_files(&self) -> impl Iterator<Item = InputFile<'a>> {
        let folders = self.linking.parts.app.res.iter().flatten().filter(|folder| folder.name == "values");
        folders.flat_map(|folder| &folder.files).map(|(_, file)| *file)
    }

    pub(super) fn format(&self) -> Format {
        if self.is_bundle { Format::Proto(Sources::Omitted) } else { Format::Binary }
    }

    pub(super) fn encoding(&self, manifest: &Element) -> package::Options<'static> {
        let min_sdk = SdkRange::of(manifest).min;
        // Android reads sparse tables from API 26, but was slow at it until 32.
        let table = table::Options {
            sparse: min_sdk >= ApiLevel(32),
            compact: min_sdk >= ApiLevel(34),
            share_entries: false,
            amendable: self.is_amendable(),
        };
        package::Options { format: self.format(), table, ..package::Options::default() }
    }

    pub(super) fn table_outputs(&self, app: &LinkedApp<'a>, arena: &'a Arena) -> Result<TableOutputs<'a>, Diagnostic> {
        let Linked { manifest, table } = &app.linked;
        let table = self.encoding(manifest).table_entry(std::slice::from_ref(table), arena);
        Ok(TableOutputs { table, symbols: generated::of_symbols(self.linking, app, arena)? })
    }

    /// Checks a linked app, encodes it and generates its code. `home` is the app's own arena.
    pub(super) fn finish<'h: 'a>(
        &self,
        app: &LinkedApp<'h>,
        known: Option<&TableOutputs<'h>>,
        home: &'h Arena,
        context: Context<'a, '_>,
    ) -> Result<Encoded<'a>, Reported> {
        let Context { arena, progress, report } = context;
        let Self { linking, .. } = *self;
        let Linked { manifest, table } = &app.linked;
        let encoding = self.encoding(manifest);
        let encode = || package::apk_entries(manifest, table, known.map(|known| known.table), &encoding, arena);
        let check = || linking.check(&app.subject(home), &Levels::of(linking.checks), Scope::Build, arena, report);
        let generate = || {
            let mut files =
                known.map_or_else(|| generated::of_symbols(linking, app, arena), |known| Ok(known.symbols.clone()))?;
            files.extend(generated::of_documents(linking, app, arena)?);
            let code = match linking.application.code {
                Some(_) => linked_code::of(linking, app, generated::r_txt(&files), report)?,
                None => LinkedCode::default(),
            };
            Ok::<_, Diagnostic>((files, code))
        };
        let (entries, ((), generated)) = rayon::join(
            || progress.during("encode", encode),
            || rayon::join(|| progress.during("check", check), || progress.during("generate", generate)),
        );
        let (generated, code) = generated.or_report(report)?;
        let encoded = Encoded::of(entries, manifest, arena).or_report(report)?;
        report.check().map(|()| Encoded { generated, code, ..encoded })
    }

    /// Puts new values in an encoded table.
    pub(super) fn amended_table(&self, table: &[u8], amendments: &table::Amendments) -> Option<Vec<u8>> {
        if self.is_bundle { proto::table::amend(table, amendments) } else { table::amend(table, amendments) }
    }
}

impl<'a> Encoded<'a> {
    /// With no generated files.
    pub(super) fn of(entries: Vec<NewEntry<'a>>, manifest: &Element<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let contents = |file: InputFile<'a>| match file.blob {
            Blob::Memory(bytes) => Contents::Made(Bytes(bytes)),
            Blob::Text(source) => Contents::Made(Bytes(source.text().as_bytes())),
            Blob::Disk(_) | Blob::Deflated { .. } | Blob::Archived(_) => Contents::Input(file.name),
        };
        Ok(Self {
            files: entries.into_iter().map(|entry| (entry.path, contents(entry.file))).collect(),
            manifest: Bytes(arena.bytes(package::Options::default().xml(MANIFEST, manifest, arena).read()?)),
            generated: Vec::new(),
            code: LinkedCode::default(),
            values: Values::default(),
        })
    }

    pub(super) fn manifest(&self, arena: &'a Arena) -> Result<Element<'a>, Diagnostic> {
        binary::read(self.manifest.0, "", arena).map_err(|fault| fault.in_file(MANIFEST))
    }

    /// The manifest, the table and the resource files.
    pub(super) fn entries(&self, parts: &Parts<'a>) -> Vec<Extra<'a>> {
        let inputs: HashMap<_, _> = parts.resource_files().map(|file| (file.name, file)).collect();
        let entry = |&(path, contents): &(&'a str, Contents<'a>)| match contents {
            Contents::Made(Bytes(bytes)) => {
                Some(Extra { path, file: InputFile { name: path, blob: Blob::Memory(bytes) } })
            }
            // The names of the inputs are in the step's key, so each is there.
            Contents::Input(name) => inputs.get(name).map(|file| Extra { path, file: *file }),
        };
        self.files.iter().filter_map(entry).collect()
    }
}
