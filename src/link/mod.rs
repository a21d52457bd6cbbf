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
mod references;
mod relink;
mod size;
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
    stable_ids::StableIds,
    within_file::merge_within_file,
};
use crate::diagnostic::{Diagnostics, Reported};
use crate::framework::Framework;
use crate::model::xml::{Element, SdkRange};
use crate::model::{ApiLevel, Entry, Layer, PackageId, ResourceId, ResourceName, Table};
use crate::source::Arena;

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
    let mut table =
        Table { package: options.package.unwrap_or(package), id: options.package_id, types, libraries: Vec::new() };
    size::check(&table, files, report)?;
    ids::assign(&mut table, &options.stable_ids, report)?;
    let removed = match options.remove_without_default {
        true => dedupe::remove_without_default(&mut table, min_sdk, report),
        false => Vec::new(),
    };

    let symbols = Symbols::new(&table, [package, options.namespace], framework);
    let resolver = Resolver::new(&symbols, min_sdk, arena, report);
    manifest::prepare(&mut manifest, options.compile_sdk, framework, arena);
    resolver.document(&mut manifest);
    let entries = table.types.par_iter_mut().flat_map(|of_type| {
        let kind = of_type.kind;
        of_type.entries.par_iter_mut().map(move |entry| (kind, entry))
    });
    entries.for_each(|(kind, entry)| {
        link_entry(ResourceName::local(kind, entry.name), entry, &resolver, options);
    });
    if is_complete {
        unresolved::report(resolver.into_unresolved(), &symbols, &removed, report);
    }
    if options.refuse_cycles {
        cycles::report(&table, report);
    }
    report.check().map(|()| Linked { manifest, table })
}

/// All that happens to one resource once ids are known. The order is aapt2's, and shows in the result.
fn link_entry<'a>(name: ResourceName<'a>, entry: &mut Entry<'a>, resolver: &Resolver<'a, '_>, options: &Options) {
    let (variants, min_sdk) = (&mut entry.variants, resolver.min_sdk);
    variants.iter_mut().for_each(|variant| resolver.value(&mut variant.value, variant.span));
    if options.auto_version {
        versions::version_styles(variants, resolver.arena);
    }
    versions::collapse(variants, min_sdk, resolver.arena);
    if options.dedupe {
        dedupe::remove_redundant(variants);
    }
    options.filter.apply(name.kind, variants);
    variants.iter_mut().filter_map(|variant| variant.value.xml_mut()).for_each(|root| resolver.document(root));
    if options.auto_version {
        versions::version_files(name, variants, min_sdk, &options.unversioned_roots, resolver.arena);
    }
}
