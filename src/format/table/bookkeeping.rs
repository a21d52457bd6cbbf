//! What a table stores of a resource that the model leaves out, because a writer derives it.

use std::fmt;

use foldhash::HashMap;

use super::raw::map_item;
use super::{RawTable, Stored, config};
use crate::format::bytes::Malformed;
use crate::model::{Config, RawValue, ResourceId, ResourceType, ValueKind};

/// Two writers that agree on a resource's values should agree on this too.
#[derive(Default, PartialEq)]
pub(crate) struct Bookkeeping {
    spec_flags: u32,
    /// In the order of their configurations. Most values have no details, and are left out to save memory.
    variants: Vec<(Config, Details)>,
}

#[derive(Default, PartialEq)]
struct Details {
    public: bool,
    weak: bool,
    /// The value that stands in for an `id`.
    filler: Option<RawValue>,
    /// The parent of a map that is no style, and the keys of a map that are no resource's id.
    keys: Vec<u32>,
    /// Bits of the configuration that stand for no known qualifier.
    unknown: Vec<(usize, u8)>,
}

pub(crate) fn bookkeeping(table: &RawTable) -> Result<HashMap<ResourceId, Bookkeeping>, Malformed> {
    let mut all: HashMap<ResourceId, Bookkeeping> = HashMap::default();
    for package in &table.packages {
        for (type_id, raw) in &package.types {
            let mut chunks: Vec<_> = raw.chunks.iter().collect();
            chunks.sort_by_key(|chunk| chunk.config);
            let chunks: Vec<_> =
                chunks.iter().map(|chunk| (chunk, config::unknown_bits(chunk.stored_config, &chunk.config))).collect();
            for ((chunk, unknown), (index, offset)) in
                chunks.iter().flat_map(|pair| pair.0.offsets().map(move |at| (pair, at)))
            {
                let entry = chunk.entry(offset)?;
                let mut details = Details {
                    public: entry.public,
                    weak: entry.weak,
                    filler: None,
                    keys: Vec::new(),
                    unknown: unknown.clone(),
                };
                match entry.value {
                    Stored::Simple(value) => {
                        details.filler = Some(value).filter(|_| raw.kind == ResourceType::Id && !is_indirect(value));
                    }
                    Stored::Map(parent, records) => {
                        let parent = parent.filter(|_| raw.kind != ResourceType::Style).map(|id| id.0);
                        let keys = records.iter().map(|record| map_item(record).0);
                        let is_attr = |key: &u32| raw.kind == ResourceType::Style || ResourceId(*key).type_id() != 0;
                        details.keys = parent.into_iter().chain(keys.filter(|key| !is_attr(key))).collect();
                    }
                }
                let kept = all.entry(ResourceId::new(package.id, *type_id, index)).or_default();
                kept.spec_flags = raw.spec_flags(index);
                if details != Details::default() {
                    kept.variants.reserve_exact(usize::from(kept.variants.is_empty()));
                    kept.variants.push((chunk.config, details));
                }
            }
        }
    }
    Ok(all)
}

/// Whether the value's bits depend on the numbering of resources or of strings.
fn is_indirect(value: RawValue) -> bool {
    matches!(value.kind, ValueKind::REFERENCE | ValueKind::STRING) && value.data != 0
}

impl fmt::Display for Bookkeeping {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "spec flags {:#010x}", self.spec_flags)?;
        for (config, Details { public, weak, filler, keys, unknown }) in &self.variants {
            let mut facts: Vec<String> = keys.iter().map(|key| format!("{key:#010x}")).collect();
            facts.extend(unknown.iter().map(|(at, bits)| format!("configuration byte {at} {bits:#04x}")));
            facts.extend(filler.map(|value| format!("type {:#04x} {:#x}", value.kind.0, value.data)));
            facts.extend([(*public, "public"), (*weak, "weak")].iter().filter(|flag| flag.0).map(|flag| flag.1.into()));
            if !facts.is_empty() {
                write!(f, ", ({config}) {}", facts.join(" "))?;
            }
        }
        Ok(())
    }
}
