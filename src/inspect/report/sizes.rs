//! Where the bytes go, by type and by library.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;
use serde::Serialize;

use super::treemap::{Rect, divide};
use super::{library_at, library_of, percent};
use crate::inspect::catalog::Catalog;
use crate::inspect::{App, AppFile, Role};
use crate::model::{Item, ResourceName, Value};

/// The map's size on a wide screen. The page scales it.
const CANVAS: Rect = Rect { x: 0.0, y: 0.0, width: 1080.0, height: 420.0 };
/// Room for a group's name.
const HEADING: f64 = 22.0;
/// Groups beyond the colours of the style sheet, and tiles with less area than this, are shown as one.
const MOST_GROUPS: usize = 12;
const SMALLEST_TILE: f64 = 500.0;
const OWN: &str = "the app itself";

#[derive(Serialize)]
pub(super) struct Sizes {
    packed: u64,
    unpacked: u64,
    files: usize,
    by_type: Vec<Group>,
    /// Empty unless something is known to come from a library.
    by_library: Vec<Group>,
}

#[derive(Serialize)]
struct Group {
    #[serde(flatten)]
    whole: Tile,
    percent: f64,
    tiles: Vec<Tile>,
}

#[derive(Serialize)]
struct Tile {
    name: String,
    bytes: u64,
    /// Its place within what holds it, as CSS.
    place: String,
    /// Whether it has room for its name.
    named: bool,
}

/// Bytes of the archive, and what they are.
struct Share<'t> {
    kind: &'t str,
    name: String,
    library: Option<&'t str>,
    bytes: u64,
}

pub(super) fn measure<'t>(app: &'t App, catalog: &Catalog<'t>) -> Sizes {
    let mut owners = HashMap::default();
    for resource in catalog.resources() {
        for variant in &resource.entry.variants {
            if let Value::File(file) = &variant.value {
                owners.entry(file.path).or_insert((resource.name, library_at(variant.span)));
            }
        }
    }
    let (tables, files): (Vec<&AppFile>, Vec<_>) = app.files().iter().partition(|file| file.role == Role::Table);
    let mut shares = table_shares(catalog, tables.iter().map(|table| table.packed_size).sum());
    shares.extend(files.iter().map(|file| file_share(file, owners.get(file.path).copied())));
    let by_library = shares.iter().map(|share| (share.library.unwrap_or(OWN), share.kind, share.bytes));
    let knows_libraries = shares.iter().any(|share| share.library.is_some());
    Sizes {
        packed: app.files().iter().map(|file| file.packed_size).sum(),
        unpacked: app.files().iter().map(|file| file.size).sum(),
        files: app.files().len(),
        by_type: map(shares.iter().map(|share| (share.kind, share.name.as_str(), share.bytes))),
        by_library: if knows_libraries { map(by_library) } else { Vec::new() },
    }
}

fn file_share<'t>(file: &AppFile<'t>, owner: Option<(ResourceName<'t>, Option<&'t str>)>) -> Share<'t> {
    let inner = file.path.strip_prefix("assets/").or(file.path.strip_prefix("lib/")).unwrap_or(file.path);
    let (kind, name, library) = match owner {
        Some((resource, library)) => (resource.kind.name(), resource.entry, library),
        None => (file.role.name(), inner, library_of(file.file.name)),
    };
    Share { kind, name: name.to_owned(), library, bytes: file.packed_size }
}

/// Divides the table's `total` among languages, types and libraries, by the size of their entries and strings.
fn table_shares<'t>(catalog: &Catalog<'t>, total: u64) -> Vec<Share<'t>> {
    /// An entry with its offset, and an item of a map.
    const ENTRY: usize = 20;
    const MAP_ITEM: usize = 12;
    let text_size = |item: &Item| item.text().map_or(0, str::len);
    let mut weights = BTreeMap::new();
    for resource in catalog.resources() {
        for variant in &resource.entry.variants {
            let mut weight = ENTRY;
            match &variant.value {
                Value::Item(item) => weight += text_size(item),
                Value::File(file) => weight += file.path.len(),
                value => value.for_each_item(|item| weight += MAP_ITEM + text_size(item)),
            }
            let language = variant.config.locale.language;
            *weights
                .entry((language, Some(resource.name.kind).filter(|_| language.is_empty()), library_at(variant.span)))
                .or_insert(0) += weight as u128;
        }
    }
    let sum = weights.values().sum::<u128>();
    let kind = Role::Table.name();
    // Rounding the running total makes the shares add up exactly.
    let mut passed = 0;
    let mut given = 0;
    let mut shares = Vec::new();
    for ((language, of_type, library), weight) in weights {
        passed += weight;
        let bytes = (u128::from(total) * passed / sum) as u64 - given;
        given += bytes;
        let name = of_type.map_or_else(|| format!("{} text", language.as_str()), |of_type| of_type.name().to_owned());
        shares.push(Share { kind, name, library, bytes });
    }
    shares.push(Share { kind, name: "empty".to_owned(), library: None, bytes: total - given });
    shares
}

/// Lays out a map of two levels, from the group, the name and the bytes of each share.
fn map<'s>(shares: impl Iterator<Item = (&'s str, &'s str, u64)>) -> Vec<Group> {
    let mut groups: BTreeMap<&str, BTreeMap<&str, u64>> = BTreeMap::new();
    for (group, name, bytes) in shares.filter(|(.., bytes)| *bytes > 0) {
        *groups.entry(group).or_default().entry(name).or_default() += bytes;
    }
    let mut totals = largest_first(groups.iter().map(|(name, parts)| (*name, parts.values().sum())));
    let mut parts: Vec<_> = totals.iter().map(|(name, _)| largest_first(groups[name.as_str()].clone())).collect();
    if totals.len() > MOST_GROUPS {
        parts.truncate(MOST_GROUPS - 1);
        parts.push(fold_from(&mut totals, MOST_GROUPS - 1));
    }
    let all = totals.iter().map(|(_, bytes)| bytes).sum();
    let group = |((rect, mut whole), mut parts): ((Rect, Tile), Vec<(String, u64)>)| {
        whole.named &= rect.height > 1.5 * HEADING;
        let room = Rect { x: 0.0, y: 0.0, height: rect.height - if whole.named { HEADING } else { 0.0 }, ..rect };
        let least = whole.bytes as f64 * SMALLEST_TILE / (room.width * room.height);
        let shown = parts.partition_point(|(_, bytes)| *bytes as f64 >= least);
        if shown + 1 < parts.len() {
            fold_from(&mut parts, shown);
        }
        let tiles = lay_out(room, parts).map(|(_, tile)| tile).collect();
        Group { percent: percent(whole.bytes, all), whole, tiles }
    };
    lay_out(CANVAS, totals).zip(parts).map(group).collect()
}

fn largest_first<'s>(parts: impl IntoIterator<Item = (&'s str, u64)>) -> Vec<(String, u64)> {
    let mut parts: Vec<_> = parts.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).collect();
    parts.sort_by_key(|(_, bytes)| Reverse(*bytes));
    parts
}

/// Puts one part in the place of those from `index` on, and returns them.
fn fold_from(parts: &mut Vec<(String, u64)>, index: usize) -> Vec<(String, u64)> {
    let rest = parts.split_off(index);
    let more = if index == 0 { "small parts" } else { "more" };
    parts.push((format!("{} {more}", rest.len()), rest.iter().map(|(_, bytes)| bytes).sum()));
    rest
}

fn lay_out(room: Rect, parts: Vec<(String, u64)>) -> impl Iterator<Item = (Rect, Tile)> {
    let weights: Vec<u64> = parts.iter().map(|(_, bytes)| *bytes).collect();
    divide(room, &weights).into_iter().zip(parts).map(move |(rect, (name, bytes))| {
        let [left, width] = [rect.x, rect.width].map(|length| 100.0 * length / room.width);
        let [top, height] = [rect.y, rect.height].map(|length| 100.0 * length / room.height);
        let place = format!("left:{left:.3}%;top:{top:.3}%;width:{width:.3}%;height:{height:.3}%");
        (rect, Tile { name, bytes, place, named: rect.width >= 52.0 && rect.height >= 20.0 })
    })
}
