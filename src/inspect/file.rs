//! The files of an app, and what each is for.

use super::Packaging;
use crate::diagnostic::Diagnostic;
use crate::format::proto::{self, bundle};
use crate::format::{table, zip};
use crate::package::MANIFEST;
use crate::source::{Arena, InputFile, limits};

/// A file of an app.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AppFile<'a> {
    /// Its path in an APK. In a bundle, the files of a module other than the base keep the module's name in front.
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
    /// Bytes when unpacked.
    pub(crate) size: u64,
    /// Bytes in the archive.
    pub(crate) packed_size: u64,
    pub(crate) deflated: bool,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Code,
    NativeCode,
    Table,
    Resource,
    Asset,
    Manifest,
    Signature,
    /// Tells bundletool how to make APKs, and goes into none.
    Bundle,
    Other,
}

impl<'a> AppFile<'a> {
    /// The file as an archive would hold it, found without writing one.
    pub(crate) fn packed(entry: &zip::NewEntry<'a>, level: zip::Level) -> Result<Self, Diagnostic> {
        let zip::NewEntry { path, file, storage } = *entry;
        let size = file.size()?;
        let compressed = match storage {
            zip::Storage::Deflated if size <= limits::FILE_SIZE => {
                zip::deflate(&file.read()?, level, &Arena::default()).archived().map(|stream| stream.bytes.len())
            }
            _ => None,
        };
        let packed_size = compressed.unwrap_or(size);
        let deflated = compressed.is_some();
        Ok(Self { path, file, size, packed_size, deflated, role: Role::of(path, Packaging::Project) })
    }

    pub(super) fn of(entry: &zip::Entry<'a>, packaging: Packaging) -> Self {
        let zip::Entry { path, file, size, compressed_size, deflated, .. } = *entry;
        let path = path.strip_prefix("base/").filter(|_| packaging == Packaging::Bundle).map_or(path, |inner| {
            ["manifest/", "dex/", "root/"].iter().find_map(|folder| inner.strip_prefix(folder)).unwrap_or(inner)
        });
        Self { path, file, size, packed_size: compressed_size, deflated, role: Role::of(path, packaging) }
    }
}

impl Role {
    fn of(path: &str, packaging: Packaging) -> Self {
        let in_bundle = packaging == Packaging::Bundle;
        let is_proto = matches!(packaging, Packaging::Bundle | Packaging::ProtoApk);
        let is_signature = |name: &str| {
            let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
            !name.contains('/') && (name == "MANIFEST.MF" || ["SF", "RSA", "DSA", "EC"].contains(&ending))
        };
        match path.split_once('/').unwrap_or(("", path)) {
            ("", MANIFEST) => Self::Manifest,
            ("", table::PATH) if !is_proto => Self::Table,
            ("", proto::table::PATH) if is_proto => Self::Table,
            ("", bundle::CONFIG_PATH | bundle::NATIVE_PATH | bundle::ASSETS_PATH) if in_bundle => Self::Bundle,
            ("BUNDLE-METADATA", _) if in_bundle => Self::Bundle,
            ("res", _) => Self::Resource,
            ("assets", _) => Self::Asset,
            ("lib", _) => Self::NativeCode,
            ("META-INF", name) if is_signature(name) => Self::Signature,
            (_, proto::table::PATH) if in_bundle => Self::Table,
            (_, name) if name.ends_with(".dex") => Self::Code,
            _ => Self::Other,
        }
    }

    #[rustfmt::skip]
    pub(super) const ALL: [Self; 9] = [
        Self::Code, Self::NativeCode, Self::Table, Self::Resource, Self::Asset, Self::Manifest, Self::Signature,
        Self::Bundle, Self::Other,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Code => "code",
            Self::NativeCode => "native libraries",
            Self::Table => "resource table",
            Self::Resource => "resource files",
            Self::Asset => "assets",
            Self::Manifest => "manifest",
            Self::Signature => "signature files",
            Self::Bundle => "bundle settings",
            Self::Other => "other files",
        }
    }
}
