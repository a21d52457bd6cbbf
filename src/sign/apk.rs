//! An APK as signing and verifying see it: every entry, the signing block, and a few facts of the manifest.

use std::path::Path;

use foldhash::{HashMap, HashMapExt};

use super::scheme::block::Block;
use crate::diagnostic::{Code, Diagnostic, Extent, Location};
use crate::format::proto;
use crate::format::xml::binary;
use crate::format::zip::{Directory, Member};
use crate::model::Item;
use crate::model::xml::{Attribute, Element};
use crate::source::{Arena, Blob, InputFile};

const MANIFEST_PATH: &str = "AndroidManifest.xml";
const BUNDLE_MANIFEST_PATH: &str = "base/manifest/AndroidManifest.xml";
const BUNDLE_CONFIG_PATH: &str = "BundleConfig.pb";

pub(super) struct Apk<'a> {
    pub(super) directory: Directory<'a>,
    pub(super) block: Option<Block<'a>>,
    pub(super) entries: Vec<Entry<'a>>,
    by_path: HashMap<&'a str, usize>,
    arena: &'a Arena,
}

/// A file or a folder. Nothing is unpacked by its path, so the path can be anything.
pub(super) struct Entry<'a> {
    pub(super) path: &'a str,
    pub(super) file: InputFile<'a>,
    pub(super) member: Member<'a>,
}

impl Entry<'_> {
    pub(super) fn is_folder(&self) -> bool {
        self.path.ends_with('/')
    }
}

/// What the manifest says that bears on signatures.
#[derive(Clone, Copy)]
pub(super) struct Manifest {
    pub(super) min_sdk: u32,
    pub(super) target_sdk: u32,
    sandbox_version: u32,
    pub(super) debuggable: Debuggable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Debuggable {
    No,
    /// A resource or a theme decides, and can decide otherwise on each device.
    Unknown,
    Yes,
}

impl Debuggable {
    /// Android takes any number but zero for true, and some strings.
    fn of(attribute: &Attribute) -> Self {
        let is_true = match attribute.compiled {
            Some(Item::Reference(_)) => return Self::Unknown,
            Some(Item::Primitive(value)) => value.data != 0,
            _ => attribute.as_str().is_some_and(|text| text == "1" || text.eq_ignore_ascii_case("true")),
        };
        if is_true { Self::Yes } else { Self::No }
    }
}

impl<'a> Apk<'a> {
    /// Two entries of one name are refused: a verifier might read one, and the device the other.
    pub(super) fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        Self::read(&InputFile::on_disk(path, arena), arena)
    }

    pub(super) fn read(file: &InputFile<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let directory = Directory::read(file, arena)?;
        let entry = |member: &Member<'a>| {
            let name = arena.str(&[file.name, "!/", &String::from_utf8_lossy(member.name())].concat());
            let blob = Blob::Archived(arena.alloc(member.contents()));
            Entry { path: &name[file.name.len() + 2..], file: InputFile { name, blob }, member: *member }
        };
        let entries: Vec<Entry> = directory.members.iter().map(entry).collect();
        let mut by_path = HashMap::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            if by_path.insert(entry.path, index).is_some() {
                let message = format!("there are two entries named `{}`", entry.path.escape_debug());
                return Err(Diagnostic::error(Code::DuplicateEntry, message)
                    .at(file)
                    .help("Android refuses such an APK: build it again with one of them"));
            }
        }
        Ok(Self { block: Block::find(&directory, arena)?, directory, entries, by_path, arena })
    }

    pub(super) fn get(&self, path: &str) -> Option<&Entry<'a>> {
        self.by_path.get(path).map(|index| &self.entries[*index])
    }

    pub(super) fn is_bundle(&self) -> bool {
        self.get(BUNDLE_CONFIG_PATH).is_some() && self.get(MANIFEST_PATH).is_none()
    }

    pub(super) fn manifest(&self) -> Result<Manifest, Diagnostic> {
        let file = self.manifest_file()?;
        let root = binary::read(self.arena.bytes(file.read()?), file.name, self.arena);
        Ok(Manifest::of(&root.map_err(|fault| fault.in_file(file.name))?))
    }

    pub(super) fn manifest_file(&self) -> Result<InputFile<'a>, Diagnostic> {
        self.required(MANIFEST_PATH, "an APK")
    }

    /// The manifest of an app bundle's base module.
    pub(super) fn bundle_manifest(&self) -> Result<Manifest, Diagnostic> {
        let file = self.required(BUNDLE_MANIFEST_PATH, "an app bundle")?;
        let root = proto::xml::read(&file.read()?, file.name, self.arena);
        Ok(Manifest::of(&root.map_err(|fault| fault.in_file(file.name))?))
    }

    fn required(&self, path: &str, kind: &str) -> Result<InputFile<'a>, Diagnostic> {
        self.get(path).map(|entry| entry.file).ok_or_else(|| {
            Diagnostic::error(Code::NotAnApk, format!("this archive has no `{path}`, so it is not {kind}")).at(self)
        })
    }
}

impl From<&Apk<'_>> for Location {
    fn from(apk: &Apk) -> Self {
        Self::new(apk.directory.name, Extent::WholeFile)
    }
}

impl Manifest {
    /// From this API level on, what a signature needs depends on the manifest.
    pub(super) const SANDBOXES_SINCE: u32 = 26;

    const DEBUGGABLE: u32 = 0x0101_000f;
    const MIN_SDK_VERSION: u32 = 0x0101_020c;
    const TARGET_SDK_VERSION: u32 = 0x0101_0270;
    const TARGET_SANDBOX_VERSION: u32 = 0x0101_054c;

    /// What the app targets, if for that some release up to `max_sdk` refuses a v1 signature alone.
    pub(super) fn needs_block(self, max_sdk: u32) -> Option<String> {
        match max_sdk {
            _ if (30..=max_sdk).contains(&self.target_sdk) => Some(format!("API level {}", self.target_sdk)),
            Self::SANDBOXES_SINCE.. if self.sandbox_version > 1 => {
                Some(format!("sandbox version {}", self.sandbox_version))
            }
            _ => None,
        }
    }

    /// Of several `<uses-sdk>`, the lowest minimum and the highest target ask the most of a signature.
    fn of(root: &Element) -> Self {
        let level = |uses_sdk, id| attribute(uses_sdk, id)?.as_api_level().map(|level| u32::from(level.0));
        let uses_sdk = || root.named("uses-sdk");
        let min_sdk = uses_sdk().map(|element| level(element, Self::MIN_SDK_VERSION).unwrap_or(1)).min().unwrap_or(1);
        Self {
            min_sdk,
            target_sdk: uses_sdk()
                .filter_map(|element| level(element, Self::TARGET_SDK_VERSION))
                .max()
                .unwrap_or(min_sdk),
            sandbox_version: attribute(root, Self::TARGET_SANDBOX_VERSION).and_then(Attribute::as_int).unwrap_or(1),
            debuggable: root
                .named("application")
                .filter_map(|app| attribute(app, Self::DEBUGGABLE).map(Debuggable::of))
                .max()
                .unwrap_or(Debuggable::No),
        }
    }
}

/// Android knows an attribute by its id, and obfuscators blank its name.
fn attribute<'e, 'a>(element: &'e Element<'a>, id: u32) -> Option<&'e Attribute<'a>> {
    element.attributes.iter().find(|attribute| attribute.id.is_some_and(|other| other.0 == id))
}
