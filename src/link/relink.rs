//! Links some files anew, into a table that is linked already.

use super::references::Resolver;
use super::symbols::Symbols;
use super::{Linked, Options, link_entry, merge};
use crate::diagnostic::Diagnostics;
use crate::framework::Framework;
use crate::model::xml::SdkRange;
use crate::model::{Config, Layer, ResourceName, ResourceType, Value, Variant};
use crate::source::Arena;

/// Replaces the resources that `layers` define, which must be all their files and define no new id. `None` if the
/// encoded table would differ or a name is unknown; `linked` is then of no more use.
pub(crate) fn relink<'a>(
    Linked { manifest, table }: &mut Linked<'a>,
    layers: Vec<Layer<'a>>,
    framework: &Framework<'a>,
    options: &Options<'a>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Option<()> {
    let symbols = Symbols::new(table, manifest.plain("package")?.value, options, framework);
    let min_sdk = SdkRange::stated_min(manifest).unwrap_or(options.default_min_sdk);
    let resolver = Resolver::new(&symbols, "", min_sdk, arena, report);
    for new in merge::merge(layers, options, report).into_iter().filter(|new| new.kind != ResourceType::Id) {
        let entries = &mut table.types.iter_mut().find(|old| old.kind == new.kind)?.entries;
        for mut entry in new.entries {
            link_entry(ResourceName::local(new.kind, entry.name), &mut entry, &resolver, options);
            let index = entries.binary_search_by_key(&entry.name, |old| old.name).ok()?;
            let old = std::mem::replace(&mut entries[index].variants, entry.variants);
            (paths(&old)? == paths(&entries[index].variants)?).then_some(())?;
        }
    }
    resolver.into_unresolved().is_empty().then_some(())
}

/// All that the encoded table says of some files.
fn paths<'a>(variants: &[Variant<'a>]) -> Option<Vec<(&'a Config, &'a str)>> {
    let path = |variant: &Variant<'a>| match &variant.value {
        Value::File(file) => Some((variant.config, file.path)),
        _ => None,
    };
    variants.iter().map(path).collect()
}
