//! Makes the index of a platform jar.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;

use super::{List, MAX, MIN, PUBLIC};
use crate::diagnostic::{Code, Diagnostic};
use crate::format::bytes::Malformed;
use crate::format::table::{self, RawPackage, RawTable, RawType, Stored, spec};
use crate::format::xml::binary;
use crate::format::zip::Archive;
use crate::model::xml::Element;
use crate::model::{Attr, Formats, PackageId, ResourceId, ResourceType};
use crate::source::{Arena, InputFile};

/// Which of a platform's names an index holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    All,
    /// Public resources, all attributes, and permissions.
    Common,
    /// The other private resources, which are most of the names and are hardly ever used.
    Rare,
}

/// What apkiln embeds: the size of the common part, that part, the size and CRC-32 of the rare part,
/// and that part deflated.
pub(crate) fn embeddable<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Vec<u8>, Diagnostic> {
    use crate::format::bytes::Put;
    use crate::format::zip::{Level, deflate};
    use crate::source::Blob;

    let (common, rare) = (index(file, Part::Common, arena)?, index(file, Part::Rare, arena)?);
    let Blob::Deflated { stream, crc, .. } = deflate(arena.bytes(rare.clone()), Level::SMALLEST, arena) else {
        return Err(Diagnostic::error(Code::BadFramework, "this is too small to be a platform").at(file));
    };
    let mut out = Vec::new();
    out.put_size(common.len());
    out.extend(common);
    out.put_size(rare.len());
    out.put_u32(crc);
    out.extend(stream);
    Ok(out)
}

/// The index of each package in a platform jar or an APK, one after another.
pub(super) fn index<'a>(file: &InputFile<'a>, part: Part, arena: &'a Arena) -> Result<Vec<u8>, Diagnostic> {
    let archive = Archive::read(file, arena)?;
    let table = archive.get(table::PATH).ok_or_else(|| {
        Diagnostic::error(Code::BadFramework, format!("this archive has no `{}`", table::PATH))
            .at(file)
            .help("name a platform's jar, such as `platforms/android-36/android.jar` in the SDK")
    })?;
    let manifest = || match archive.get("AndroidManifest.xml") {
        Some(entry) => binary::read(arena.bytes(entry.file.read()?), entry.file.name, arena)
            .map_err(|fault| fault.in_file(entry.file.name)),
        None => Ok(Element::default()),
    };
    let (outline, manifest) = rayon::join(|| table::load_outline(&table.file), manifest);
    index_table(&outline?, &manifest?, part).map_err(|fault| fault.in_file(table.file.name))
}

struct Found<'t> {
    kind: ResourceType,
    name: Cow<'t, str>,
    id: ResourceId,
    public: bool,
    attr: Attr<'static>,
}

fn index_table(bytes: &[u8], manifest: &Element, part: Part) -> Result<Vec<u8>, Malformed> {
    // A platform's staged resources come in further chunks under the same package.
    let mut packages: BTreeMap<(PackageId, String), Vec<Vec<Found>>> = BTreeMap::new();
    for package in RawTable::read(bytes)?.packages {
        let found = package.types.par_iter().map(|(id, of_type)| find_resources(&package, *id, of_type));
        let found = found.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        packages.entry((package.id, package.name.clone())).or_default().extend(found);
    }
    let (mut out, nothing) = (Vec::new(), Element::default());
    for ((id, name), found) in packages {
        let version_name = manifest.android("versionName").and_then(|name| name.as_str()).unwrap_or_default();
        let version_code = number(manifest, "versionCode");
        List::write(&mut out, &[(name.as_str(), [id.0.into()]), (version_name, [version_code])]);
        write_resources(&mut out, &found, part);
        write_permissions(&mut out, if part == Part::Rare { &nothing } else { manifest });
    }
    Ok(out)
}

fn find_resources<'t>(package: &RawPackage<'t>, type_id: u8, of_type: &RawType) -> Result<Vec<Found<'t>>, Malformed> {
    // Android looks for an attribute among the private ones too.
    let kind = if of_type.kind == ResourceType::PrivateAttr { ResourceType::Attr } else { of_type.kind };
    let (mut seen, mut found) = (vec![false; of_type.len()], Vec::with_capacity(of_type.len()));
    for chunk in &of_type.chunks {
        for (index, offset) in chunk.offsets() {
            let Some(seen @ false) = seen.get_mut(usize::from(index)) else { continue };
            *seen = true;
            let entry = chunk.entry(offset)?;
            let attr = match entry.value {
                Stored::Map(_, records) if kind == ResourceType::Attr => table::attr(records),
                _ => Attr::new(Formats::ANY),
            };
            let (name, id) = (package.keys.get(entry.key)?, ResourceId::new(package.id, type_id, index));
            found.push(Found { kind, name, id, public: of_type.spec_flags(index) & spec::PUBLIC != 0, attr });
        }
        if found.len() == seen.len() {
            break;
        }
    }
    Ok(found)
}

fn write_resources(out: &mut Vec<u8>, found: &[Vec<Found>], part: Part) {
    let mut sorted: Vec<&Found> = found.iter().flatten().collect();
    // A resource that was staged is there twice, and its final id is the lower. Private resources stand in the order of
    // their names already, which a stable sort makes use of.
    sorted.par_sort_by_key(|one| (one.kind, one.name.as_ref(), one.id));
    sorted.dedup_by_key(|one| (one.kind, one.name.as_ref()));
    sorted.retain(|one| part == Part::All || (one.public || one.kind == ResourceType::Attr) == (part == Part::Common));
    let of_type = |kind: ResourceType| {
        sorted[sorted.partition_point(|one| one.kind < kind)..sorted.partition_point(|one| one.kind <= kind)].iter()
    };
    for kind in ResourceType::ALL {
        let word = |one: &Found| one.id.0 & 0x00ff_ffff | if one.public { PUBLIC } else { 0 };
        List::write(out, &of_type(*kind).map(|one| (&one.name, [word(one)])).collect::<Vec<_>>());
    }
    let ids = found.iter().flatten().filter(|one| one.kind == ResourceType::Id);
    let names: HashMap<_, _> = ids.map(|one| (Some(one.id), one.name.as_ref())).collect();
    let (mut formats, mut symbols) = (Vec::new(), Vec::new());
    for Found { attr, .. } in of_type(ResourceType::Attr) {
        let bounds = [(MIN, attr.min), (MAX, attr.max)].into_iter();
        symbols.extend(bounds.filter_map(|(name, bound)| Some((name, [bound?.cast_unsigned(), 0]))));
        let named = attr.symbols.iter().filter_map(|symbol| Some((*names.get(&symbol.id.id)?, symbol.value)));
        symbols.extend(named.map(|(name, value)| (name, [value.data, value.kind.0.into()])));
        formats.push(("", [attr.formats.bits(), symbols.len() as u32]));
    }
    List::write(out, &formats);
    List::write(out, &symbols);
}

fn write_permissions(out: &mut Vec<u8>, manifest: &Element) {
    fn rows<'a, const N: usize>(manifest: &Element<'a>, tag: &str, numbers: [&str; N]) -> Vec<(&'a str, [u32; N])> {
        let row =
            |element: &Element<'a>| Some((element.android("name")?.as_str()?, numbers.map(|one| number(element, one))));
        manifest.named(tag).filter_map(row).collect::<BTreeMap<_, _>>().into_iter().collect()
    }
    List::write(out, &rows(manifest, "permission", ["protectionLevel", "permissionFlags"]));
    List::write(out, &rows(manifest, "permission-group", []));
}

fn number(element: &Element, attribute: &str) -> u32 {
    element.android(attribute).and_then(|attribute| attribute.as_int()).unwrap_or(0)
}
