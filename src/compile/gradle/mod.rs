//! What Android's Gradle plugin does to resources before aapt2 sees them, and the resources that it adds.

mod locale_config;
mod res_values;
mod vectors;

use rayon::prelude::*;

pub(crate) use self::locale_config::LocaleConfig;
use super::{Compiler, Folder, ResourceFolder, names};
use crate::diagnostic::OrReport;
use crate::model::xml::Element;
use crate::model::{
    ApiLevel, Attr, Batch, Config, Contents, Declaration, Definition, FileResource, Formats, Layer, ResourceType,
    Value, Variant,
};
use crate::source::{InputFile, library_of};

/// What the plugin knows of the module or library that a `res` directory belongs to.
#[derive(Clone, Debug)]
pub(crate) struct Treatment<'a> {
    pub(crate) min_sdk: ApiLevel,
    /// In dots per inch. With none, vectors are left as they are.
    pub(crate) vector_densities: Vec<u16>,
    /// Of two with one name, the first counts.
    pub(crate) placeholders: Vec<(&'a str, &'a str)>,
}

impl<'a> Compiler<'a, '_> {
    /// Compiles one `res` directory as [`Self::layer`] does, but by the plugin's rules.
    pub(crate) fn layer_as_gradle(
        &self,
        folders: &[ResourceFolder<'a>],
        treatment: &Treatment,
        progress: &(dyn Fn() + Sync),
    ) -> Layer<'a> {
        let mut folders: Vec<ResourceFolder> = folders.to_vec();
        let uncompiled = self.take_uncompiled(&mut folders);
        vectors::replace(&mut folders, treatment, self);
        let mut layer = self.layer(&folders, progress);
        layer.batches.par_iter_mut().for_each(|batch| {
            // The plugin reads `<public>` only to tell Lint what a library offers.
            batch.declarations.retain(|(_, declaration, _)| !matches!(declaration, Declaration::Visibility(..)));
            define_bare_attributes(batch);
            let graphs = batch.definitions.iter_mut().filter(|definition| definition.kind == ResourceType::Navigation);
            for graph in graphs.filter_map(|definition| definition.variant.value.xml_mut()) {
                self.fill_deep_links(graph, &treatment.placeholders);
            }
        });
        layer.batches.push(uncompiled);
        layer
    }

    /// Of a module's files in `xml/`, the plugin compiles only those named `.xml`. Code reads a schema as a stream.
    fn take_uncompiled(&self, folders: &mut [ResourceFolder<'a>]) -> Batch<'a> {
        let mut batch = Batch::default();
        let is_uncompiled = |(name, file): &mut (&str, InputFile)| {
            !name.to_ascii_lowercase().ends_with(".xml") && library_of(file.name).is_none()
        };
        for listed in folders.iter_mut().filter(|listed| listed.name.starts_with("xml")) {
            let Ok(folder @ Folder { kind: Some(kind), .. }) = Folder::parse(listed.name, listed.path, self.arena)
            else {
                continue;
            };
            for (name, file) in listed.files.extract_if(.., is_uncompiled) {
                let Ok(named) = names::of_file(kind, name, &file, self).or_report(self.report) else { continue };
                let path = folder.path_of(named.name, named.extension, self.arena);
                let value = Value::File(Box::new(FileResource { path, contents: Contents::Bytes(file) }));
                let variant = Variant::new(folder.config, value, self.arena.source(file.name, "").whole());
                batch.definitions.push(Definition { kind, name: named.name, variant });
            }
        }
        batch
    }

    /// Gives a graph's deep links the values that their intent filters get in the manifest.
    fn fill_deep_links(&self, graph: &mut Element<'a>, placeholders: &[(&str, &str)]) {
        graph.walk_mut(&mut |element| {
            let is_link = element.is("deepLink");
            for attribute in element.attributes.iter_mut().filter(|it| is_link && it.value.contains("${")) {
                let pieces = attribute.value.split_inclusive('}').flat_map(|piece| {
                    let filled =
                        piece.strip_suffix('}').and_then(|piece| piece.rsplit_once("${")).and_then(|(before, name)| {
                            Some([before, placeholders.iter().find(|(known, _)| *known == name)?.1])
                        });
                    filled.unwrap_or([piece, ""])
                });
                attribute.value = self.arena.str(&pieces.collect::<String>());
            }
        });
    }
}

/// For the plugin, an `<attr>` of a styleable that has no format defines the attribute, unless anything else does.
fn define_bare_attributes(batch: &mut Batch) {
    let styleables = batch.definitions.iter().filter_map(|definition| match &definition.variant.value {
        Value::Styleable(members) => Some(members),
        _ => None,
    });
    let bare = styleables.flatten().filter_map(|(member, span)| {
        let name = member.name.filter(|name| name.package.is_empty())?.entry;
        let value = Value::Attr(Box::new(Attr::new(Formats::ANY)));
        let variant = Variant { weak: true, ..Variant::new(Config::DEFAULT, value, *span) };
        Some(Definition { kind: ResourceType::Attr, name, variant })
    });
    let bare: Vec<_> = bare.collect();
    batch.definitions.extend(bare);
}
