//! Links compiled resources and a manifest: one table, with an id for every name and no name left unresolved.

mod conflicts;
mod cycles;
mod dedupe;
mod filter;
mod ids;
mod libraries;
mod manifest;
mod merge;
mod optimize;
mod private_attrs;
mod references;
mod relink;
mod run_time_flags;
mod size;
mod split;
mod stable_ids;
mod symbols;
mod unresolved;
mod versions;
mod within_file;
mod xml;

use foldhash::HashMap;
use rayon::prelude::*;

pub(crate) use self::manifest::CompileSdk;
use self::references::Resolver;
use self::symbols::Symbols;
pub(crate) use self::versions::{TRANSITION_ROOTS, VECTOR_ROOTS};
pub(crate) use self::{
    filter::{Filter, densities},
    optimize::optimize,
    relink::relink,
    split::split,
    stable_ids::StableIds,
    within_file::merge_within_file,
};
use crate::diagnostic::{Diagnostics, Reported};
use crate::framework::Framework;
use crate::model::xml::{Element, SdkRange};
use crate::model::{ApiLevel, Config, Entry, Flagged, Layer, PackageId, ResourceId, ResourceName, Table, Variant};
use crate::source::Arena;

/// How far linking goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// A static library whose references nothing has looked at.
    Merged,
    /// A static library. Ids, products and versions are left to the app.
    Checked,
    Complete,
}

/// How to link. The default is a build's, which links as Android's Gradle plugin does; aapt2's flags turn parts of it off.
#[derive(Clone, Debug)]
pub(crate) struct Options<'a> {
    /// The table's package, if it is not the manifest's.
    pub(crate) package: Option<&'a str>,
    /// Another name by which resources may call their own package.
    pub(crate) namespace: &'a str,
    pub(crate) package_id: PackageId,
    /// Ids that resources keep from an earlier build. One whose resource is gone is not reused.
    pub(crate) stable_ids: HashMap<ResourceName<'a>, ResourceId>,
    /// The `product` alternatives to keep in place of the default one.
    pub(crate) products: Vec<&'a str>,
    /// A later layer may define resources that the first does not.
    pub(crate) overlays_may_add: bool,
    /// A style in a later layer adds its items to the earlier one's, instead of replacing it.
    pub(crate) merge_styles: bool,
    /// Attributes that are too new for a style or XML file move to a copy of it for later versions.
    pub(crate) auto_version: bool,
    /// Files with these root elements get no such copies.
    pub(crate) unversioned_roots: Vec<&'static str>,
    pub(crate) dedupe: bool,
    pub(crate) remove_without_default: bool,
    /// aapt2 lets styles and aliases go in circles, which Android gives up on when it runs.
    pub(crate) refuse_cycles: bool,
    /// aapt2 refuses a `<public>` for what has no definition, but never sees one under Gradle.
    pub(crate) public_needs_definition: bool,
    /// Stands in for a minimum that the manifest lacks. aapt2 takes 0, and so moves every attribute to a `-v1` copy.
    pub(crate) default_min_sdk: ApiLevel,
    /// What the manifest records of the platform, if anything.
    pub(crate) compile_sdk: Option<CompileSdk<'a>>,
    pub(crate) filter: Filter,
    /// An alternative is left out if it has all the qualifiers of one of these.
    pub(crate) excluded: Vec<Config>,
    /// What is declared both public and private is public, and no error.
    pub(crate) public_wins: bool,
    pub(crate) stage: Stage,
    /// The static libraries that keep a package of their own. Their resources are named `package$name`.
    pub(crate) libraries: Vec<&'a str>,
    /// What a static library may refer to and does not contain.
    pub(crate) included: Vec<Table<'a>>,
    /// The copies of XML files for later versions are left to [`version_files`], to follow their originals into splits.
    pub(crate) will_split: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            package: None,
            namespace: "",
            package_id: PackageId::APP,
            stable_ids: HashMap::default(),
            products: Vec::new(),
            overlays_may_add: true,
            merge_styles: false,
            auto_version: true,
            unversioned_roots: VECTOR_ROOTS.to_vec(),
            dedupe: true,
            remove_without_default: true,
            refuse_cycles: true,
            public_needs_definition: false,
            default_min_sdk: ApiLevel(1),
            compile_sdk: Some(CompileSdk::default()),
            filter: Filter::default(),
            excluded: Vec::new(),
            public_wins: false,
            stage: Stage::Complete,
            libraries: Vec::new(),
            included: Vec::new(),
            will_split: false,
        }
    }
}

/// An app's resources, ready to be packaged. XML files are in the table.
#[derive(Debug)]
pub(crate) struct Linked<'a> {
    pub(crate) manifest: Element<'a>,
    pub(crate) table: Table<'a>,
}

/// Links `layers`, of which a later one overrides an earlier. It fails if any error has been
/// reported, also before it began.
pub(crate) fn link<'a>(
    layers: Vec<Layer<'a>>,
    mut manifest: Element<'a>,
    framework: &Framework<'a>,
    options: &Options<'a>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Linked<'a>, Reported> {
    let package = manifest.plain("package").map_or("", |package| package.value);
    let min_sdk = SdkRange::stated_min(&manifest).unwrap_or(options.default_min_sdk);
    let is_complete = !layers.iter().flat_map(|layer| &layer.batches).any(|batch| batch.incomplete);
    let files = layers.iter().map(|layer| layer.batches.len()).sum();

    let types = merge::merge(layers, options, report);
    let libraries = framework.shared_libraries();
    let mut table = Table { package: options.package.unwrap_or(package), id: options.package_id, types, libraries };
    size::check(&table, files, report)?;
    if table.id == PackageId::ANDROID {
        private_attrs::move_out(&mut table);
    }
    match options.stage {
        Stage::Complete => ids::assign(&mut table, &options.stable_ids, report)?,
        Stage::Merged | Stage::Checked => ids::require_none(&table, report)?,
    }
    let removed = match options.remove_without_default {
        true => dedupe::remove_without_default(&mut table, min_sdk, report),
        false => Vec::new(),
    };

    let symbols = Symbols::new(&table, package, options, framework);
    let resolver = Resolver::new(&symbols, "", min_sdk, arena, report);
    let of_libraries: Vec<_> =
        options.libraries.iter().map(|library| Resolver::new(&symbols, library, min_sdk, arena, report)).collect();
    manifest::prepare(&mut manifest, options.compile_sdk, framework, arena);
    link_document(&mut manifest, &resolver, options);
    let entries = table.types.par_iter_mut().flat_map(|of_type| {
        let kind = of_type.kind;
        of_type.entries.par_iter_mut().map(move |entry| (kind, entry))
    });
    entries.for_each(|(kind, entry)| {
        let resolver = of_libraries.iter().find(|resolver| resolver.owns(entry.name)).unwrap_or(&resolver);
        link_entry(ResourceName::local(kind, entry.name), entry, resolver, options);
    });
    if is_complete {
        let all = of_libraries.into_iter().chain([resolver]).flat_map(Resolver::into_unresolved).collect();
        unresolved::report(all, &symbols, &removed, report);
    }
    if options.refuse_cycles {
        cycles::report(&table, report);
    }
    report.check().map(|()| Linked { manifest, table })
}

/// All that happens to one resource once ids are known. The order is aapt2's, and shows in the result.
fn link_entry<'a>(name: ResourceName<'a>, entry: &mut Entry<'a>, resolver: &Resolver<'a, '_>, options: &Options) {
    let (variants, min_sdk) = (&mut entry.variants, resolver.min_sdk);
    if options.stage > Stage::Merged {
        variants.iter_mut().for_each(|variant| resolver.value(&mut variant.value, variant.span));
    }
    if options.auto_version {
        versions::version_styles(variants, resolver.arena);
    }
    if options.stage == Stage::Complete {
        versions::collapse(variants, min_sdk, resolver.arena);
    }
    filter::exclude(&options.excluded, variants);
    // No alternative can fall back on one that may yet be left out.
    let is_certain = |variant: &Variant| variant.flagged != Flagged::Off && variant.product.is_empty();
    if options.dedupe && variants.iter().all(is_certain) {
        dedupe::remove_redundant(variants);
    }
    options.filter.apply(name.kind, variants);
    let documents = variants.iter_mut().filter_map(|variant| variant.value.xml_mut());
    documents.for_each(|root| link_document(root, resolver, options));
    if !options.will_split {
        version_entry(name, variants, min_sdk, options, resolver.arena);
    }
}

fn link_document<'a>(root: &mut Element<'a>, resolver: &Resolver<'a, '_>, options: &Options) {
    match options.stage {
        Stage::Merged => root.walk_mut(&mut xml::remove_tools),
        Stage::Checked | Stage::Complete => resolver.document(root),
    }
}

fn version_entry<'a>(
    name: ResourceName,
    variants: &mut Vec<Variant<'a>>,
    min_sdk: ApiLevel,
    options: &Options,
    arena: &'a Arena,
) {
    if options.auto_version {
        run_time_flags::version(name, variants, min_sdk, arena);
        versions::version_files(name, variants, min_sdk, &options.unversioned_roots, arena);
    }
}

/// Makes the copies that [`Options::will_split`] put off.
pub(crate) fn version_files<'a>(table: &mut Table<'a>, min_sdk: ApiLevel, options: &Options, arena: &'a Arena) {
    for of_type in &mut table.types {
        for entry in &mut of_type.entries {
            version_entry(ResourceName::local(of_type.kind, entry.name), &mut entry.variants, min_sdk, options, arena);
        }
    }
}
