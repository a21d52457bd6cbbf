//! Gives the files of resources short paths.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use crate::model::{ResourceType, Table, Value};
use crate::source::Arena;

/// Moves files to paths such as `res/k7.png`, and returns each old path with its new one.
/// No new path is one of `taken`, in any letter case.
pub(crate) fn shorten_paths<'a>(
    tables: &mut [Table<'a>],
    keeps_path: impl Fn(ResourceType, &str) -> bool,
    taken: impl Iterator<Item = &'a str>,
    arena: &'a Arena,
) -> BTreeMap<&'a str, &'a str> {
    let mut files = Vec::new();
    for of_type in tables.iter_mut().flat_map(|table| &mut table.types) {
        // Android tells a colour state list from a drawable by the folder in its path.
        let entries = of_type.entries.iter_mut().filter(|_| of_type.kind != ResourceType::Color);
        for entry in entries.filter(|entry| !keeps_path(of_type.kind, entry.name)) {
            files.extend(entry.variants.iter_mut().filter_map(|variant| match &mut variant.value {
                Value::File(file) => Some(&mut file.path),
                _ => None,
            }));
        }
    }
    let old: BTreeSet<&str> = files.iter().map(|path| **path).collect();
    let mut taken: HashSet<String> = taken.filter(|path| !old.contains(path)).map(str::to_lowercase).collect();
    let shorten = |path: &&'a str| {
        let name = path.rsplit('/').next().unwrap_or(path);
        let extension = name.find('.').map_or("", |dot| &name[dot..]);
        let mut hash = crc32fast::hash(path.as_bytes());
        loop {
            let short = format!("res/{}{extension}", stem(hash, old.len()));
            if !is_device_name(&short[4..]) && taken.insert(short.to_lowercase()) {
                break (*path, arena.str(&short));
            }
            hash = hash.wrapping_add(1);
        }
    };
    let moved: BTreeMap<_, _> = old.iter().map(shorten).collect();
    files.into_iter().for_each(|path| *path = moved[*path]);
    moved
}

/// A name comes from a hash, so that it stays the same from one release to the next and updates stay small.
/// It has enough digits for collisions to be rare among `count` names.
fn stem(hash: u32, count: usize) -> String {
    let digits = (4 * count).max(36).ilog(36) + 1;
    let digit = |place| char::from_digit(hash.checked_div(36_u32.saturating_pow(place))? % 36, 36);
    (0..digits.max(3)).filter_map(digit).collect()
}

/// Windows cannot unpack a file of such a name.
fn is_device_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(|one: char| one.is_ascii_digit());
    ["con", "prn", "aux", "nul", "com", "lpt"].contains(&stem)
}
