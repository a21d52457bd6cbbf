//! What Android defines: the names and ids of its resources, what its attributes take, and its permissions.
//!
//! All of it is kept as an index that needs no parsing. The one for API 36 is embedded, and
//! [`index()`] makes the same from any `android.jar`.

mod attr_levels;
pub(crate) mod calls;
mod index;
mod index_calls;
mod list;
pub(crate) mod permissions;

use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;

pub(crate) use attr_levels::attr_level;
pub(crate) use index::embeddable;
pub(crate) use index_calls::index_calls;

use self::index::{Part, index};
use self::list::List;
use crate::diagnostic::{Code, Diagnostic};
use crate::format::bytes::{Malformed, Reader};
use crate::model::{
    ApiLevel, Attr, Formats, PackageId, RawValue, Reference, ResourceId, ResourceName, ResourceType, Symbol, ValueKind,
};
use crate::source::{Arena, Blob, InputFile};

/// Made by `apkiln index-framework`: see `docs/architecture.md`.
static EMBEDDED: &[u8] = include_bytes!("android-36.index");

/// In the index, stands in a resource's id in place of its package.
const PUBLIC: u32 = 1 << 31;
/// In the index, the names under which an attribute's bounds stand among its symbols.
const MIN: &str = "^min";
const MAX: &str = "^max";

/// The packages that an app links against: the platform, and any others that are included.
pub(crate) struct Framework<'a> {
    packages: Vec<Package<'a>>,
    /// Private resources of the embedded platform, which are unpacked only if a name is not found without them.
    rare: OnceLock<Vec<Package<'a>>>,
    names: OnceLock<HashMap<ResourceId, ResourceName<'a>>>,
}

/// A resource that a name was found to stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resource<'r, 'a> {
    pub(crate) id: ResourceId,
    pub(crate) public: bool,
    /// Its id is another on a device, as that of a shared library's resource is.
    pub(crate) dynamic: bool,
    /// Its definition, if it is an attribute.
    pub(crate) attr: Option<&'r Attr<'a>>,
}

/// A `<permission>` of the platform's manifest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlatformPermission<'a> {
    pub(crate) name: &'a str,
    /// The bits of `android:protectionLevel`.
    pub(crate) protection_level: u32,
    /// The bits of `android:permissionFlags`.
    pub(crate) flags: u32,
}

/// One package's index. The lists stand in the order in which they are stored.
struct Package<'a> {
    name: &'a str,
    id: PackageId,
    /// It is a shared library, and its id only stands for it within the app.
    is_shared: bool,
    /// Two rows: the package's name and id, and its version's name and code.
    about: List<'a, 1>,
    /// For each [`ResourceType`], sorted by name: the id.
    resources: Vec<List<'a, 1>>,
    /// Row for row with the attributes, and nameless: the formats, and where the symbols end.
    attr_formats: List<'a, 2>,
    /// Each attribute's enum or flags in turn: the value, and its kind.
    attr_symbols: List<'a, 2>,
    permissions: List<'a, 2>,
    permission_groups: List<'a, 0>,
    /// The attributes that have been asked for.
    decoded: Vec<OnceLock<Attr<'a>>>,
}

impl<'a> Framework<'a> {
    pub(crate) const EMBEDDED_LEVEL: ApiLevel = ApiLevel(36);

    /// Android 16, which is API 36.
    pub(crate) fn embedded() -> Self {
        let common = Reader::new(EMBEDDED).after(4).and_then(|mut common| Package::read(&mut common));
        Self { packages: common.into_iter().collect(), rare: OnceLock::new(), names: OnceLock::new() }
    }

    /// Reads platform jars, or any APKs whose resources the app may refer to.
    pub(crate) fn load(files: &[InputFile<'a>], arena: &'a Arena) -> Result<Self, Diagnostic> {
        let mut packages = Vec::new();
        for file in files {
            let mut index = Reader::new(arena.bytes(index(file, Part::All, arena)?));
            while !index.rest().is_empty() {
                packages.push(Package::read(&mut index).map_err(|fault| fault.in_file(file.name))?);
            }
        }
        // Each shared library takes the next id that is free.
        let taken: Vec<PackageId> = packages.iter().map(|package| package.id).collect();
        let mut free = (PackageId::ANDROID.0 + 1..PackageId::APP.0).map(PackageId).filter(|id| !taken.contains(id));
        for library in packages.iter_mut().filter(|package| package.is_shared) {
            let too_many =
                || Diagnostic::error(Code::LimitExceeded, format!("no package id is left for `{}`", library.name));
            library.id = free.next().ok_or_else(too_many)?;
        }
        Ok(Self { packages, rare: OnceLock::from(Vec::new()), names: OnceLock::new() })
    }

    fn packages(&self) -> impl Iterator<Item = &Package<'a>> {
        static RARE: LazyLock<Vec<u8>> = LazyLock::new(|| unpack_rare().unwrap_or_default());
        let rare = || self.rare.get_or_init(|| Package::read(&mut Reader::new(&RARE)).into_iter().collect());
        self.packages.iter().chain(std::iter::once_with(rare).flatten())
    }

    /// The name and id of each package.
    pub(crate) fn package_ids(&self) -> impl Iterator<Item = (&'a str, PackageId)> {
        self.packages().map(|package| (package.name, package.id))
    }

    /// Each shared library, with the id that stands for it.
    pub(crate) fn shared_libraries(&self) -> Vec<(PackageId, &'a str)> {
        self.packages.iter().filter(|package| package.is_shared).map(|package| (package.id, package.name)).collect()
    }

    fn platform(&self) -> Option<&Package<'a>> {
        self.packages.iter().find(|package| package.id == PackageId::ANDROID)
    }

    /// The platform's API level and the name of its version, such as 36 and `16`.
    pub(crate) fn version(&self) -> Option<(ApiLevel, &'a str)> {
        let about = self.platform()?.about;
        let [code] = about.numbers(1);
        (code != 0).then(|| (ApiLevel(code as u16), about.name(1)))
    }

    pub(crate) fn find(&self, name: ResourceName) -> Option<Resource<'_, 'a>> {
        self.packages().filter(|package| package.name == name.package).find_map(|package| {
            let row = package.resources[name.kind as usize].find(name.entry)?;
            let (id, public) = package.resource(name.kind, row);
            let attr = (name.kind == ResourceType::Attr).then(|| package.attr(row));
            Some(Resource { id, public, dynamic: package.is_shared, attr })
        })
    }

    pub(crate) fn name_of(&self, id: ResourceId) -> Option<ResourceName<'a>> {
        let names = self.names.get_or_init(|| {
            let all = ResourceType::ALL.iter().flat_map(|kind| self.all(*kind));
            all.map(|(name, id, _)| (id, name)).collect()
        });
        names.get(&id).copied()
    }

    /// Each resource of a type, with its id and whether it is public.
    pub(crate) fn all(&self, kind: ResourceType) -> impl Iterator<Item = (ResourceName<'a>, ResourceId, bool)> {
        self.packages().flat_map(move |package| {
            let list = package.resources[kind as usize];
            list.rows().map(move |row| {
                let (id, public) = package.resource(kind, row);
                (ResourceName { package: package.name, kind, entry: list.name(row) }, id, public)
            })
        })
    }

    pub(crate) fn permission(&self, name: &str) -> Option<PlatformPermission<'a>> {
        let platform = self.platform()?;
        platform.permissions.find(name).map(|row| platform.permission(row))
    }

    /// Every permission that the platform defines, by name.
    pub(crate) fn permissions(&self) -> impl Iterator<Item = PlatformPermission<'a>> {
        self.platform().into_iter().flat_map(|platform| platform.permissions.rows().map(|row| platform.permission(row)))
    }

    pub(crate) fn permission_groups(&self) -> impl Iterator<Item = &'a str> {
        let lists = self.platform().into_iter().map(|platform| platform.permission_groups);
        lists.flat_map(|groups| groups.rows().map(move |row| groups.name(row)))
    }
}

fn unpack_rare() -> Option<Vec<u8>> {
    let mut embedded = Reader::new(EMBEDDED);
    let mut rare = embedded.size().and_then(|common| embedded.after(common)).ok()?;
    let (size, crc) = (rare.u32().ok()?.into(), rare.u32().ok()?);
    InputFile { name: "", blob: Blob::Deflated { stream: rare.rest(), size, crc } }.read().ok().map(Vec::from)
}

impl<'a> Package<'a> {
    fn read(from: &mut Reader<'a>) -> Result<Self, Malformed> {
        let about = List::read(from)?;
        let name = about.name(0);
        let id = PackageId(about.numbers(0)[0] as u8);
        let is_shared = id == PackageId::SHARED;
        let resources = ResourceType::ALL.iter().map(|_| List::read(from)).collect::<Result<_, _>>()?;
        let (attr_formats, attr_symbols) = (List::read(from)?, List::read(from)?);
        let (permissions, permission_groups) = (List::read(from)?, List::read(from)?);
        let decoded = attr_formats.rows().map(|_| OnceLock::new()).collect();
        Ok(Self {
            name,
            id,
            is_shared,
            about,
            resources,
            attr_formats,
            attr_symbols,
            permissions,
            permission_groups,
            decoded,
        })
    }

    fn resource(&self, kind: ResourceType, row: usize) -> (ResourceId, bool) {
        let [word] = self.resources[kind as usize].numbers(row);
        let stored = ResourceId(word);
        (ResourceId::new(self.id, stored.type_id(), stored.entry()), word & PUBLIC != 0)
    }

    fn attr(&self, row: usize) -> &Attr<'a> {
        self.decoded[row].get_or_init(|| {
            let [formats, end] = self.attr_formats.numbers(row);
            let start = row.checked_sub(1).map_or(0, |previous| self.attr_formats.numbers(previous)[1]);
            let mut attr = Attr::new(Formats::from_bits_retain(formats));
            for row in start as usize..end as usize {
                let [data, kind] = self.attr_symbols.numbers(row);
                match self.attr_symbols.name(row) {
                    MIN => attr.min = Some(data.cast_signed()),
                    MAX => attr.max = Some(data.cast_signed()),
                    entry => attr.symbols.push(Symbol {
                        id: Reference::named(ResourceName { package: self.name, kind: ResourceType::Id, entry }),
                        value: RawValue { kind: ValueKind(kind as u8), data },
                    }),
                }
            }
            attr
        })
    }

    fn permission(&self, row: usize) -> PlatformPermission<'a> {
        let [protection_level, flags] = self.permissions.numbers(row);
        PlatformPermission { name: self.permissions.name(row), protection_level, flags }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_embedded_index_holds_what_aapt2_dumps_from_the_platform() {
        let framework = Framework::embedded();
        let find = |name| framework.find(ResourceName::parse(name).unwrap()).unwrap();
        assert_eq!(framework.version(), Some((ApiLevel(36), "16")));
        assert_eq!(find("android:string/ok").id, ResourceId(0x0104_000a));
        assert!(find("android:string/ok").public && !find("android:string/config_bodyFontFamily").public);
        let gravity = find("android:attr/gravity").attr.unwrap();
        assert_eq!(gravity.formats, Formats::FLAGS);
        assert!(gravity.symbols.iter().any(|flag| flag.name() == "center" && flag.value.data == 0x11));
        assert_eq!(framework.name_of(ResourceId(0x0101_00d0)).unwrap().to_string(), "android:attr/id");
        assert_eq!(framework.permission("android.permission.CAMERA").unwrap().protection_level & 0xf, 1);
    }
}
