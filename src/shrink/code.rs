//! What an app's code can ask for.

use std::collections::BTreeSet;

use foldhash::HashSet;

use crate::format::bytes::Malformed;
use crate::format::dex::Dex;
use crate::model::{PackageId, ResourceId};

/// No name of a resource is longer, nor an address of one.
const LONGEST_NAME: usize = 512;

#[derive(Default)]
pub(crate) struct CodeUses {
    ids: HashSet<ResourceId>,
    pub(super) strings: BTreeSet<String>,
    /// It calls `Resources.getIdentifier`.
    pub(super) looks_up_names: bool,
}

impl CodeUses {
    pub(crate) fn add(&mut self, bytes: &[u8]) -> Result<(), Malformed> {
        let dex = Dex::read(bytes)?;
        let literals = dex.literals()?;
        // Instructions, arrays, fields and annotations all hold an id as its four bytes. A few that only look like one
        // cost less than one that is missed.
        let ends = memchr::memchr_iter(PackageId::APP.0, bytes);
        let numbers = ends.filter_map(|end| bytes[..=end].last_chunk()).map(|number| u32::from_le_bytes(*number));
        self.ids.extend(numbers.chain(literals.high_numbers).map(ResourceId));
        self.strings.extend(literals.strings.into_iter().filter(|text| text.len() <= LONGEST_NAME).map(String::from));
        self.looks_up_names |= dex.methods().any(|method| {
            method.signature().starts_with("getIdentifier(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;)")
        });
        Ok(())
    }

    pub(super) fn has(&self, id: ResourceId) -> bool {
        self.ids.contains(&id)
    }
}
