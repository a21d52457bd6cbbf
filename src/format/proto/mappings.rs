//! `ResourceMappings`: the paths and names that `optimize` took out of an APK.

use std::collections::BTreeMap;

use prost::Message;

use super::schema::{CollapsedName, CollapsedNames, ResourceMappings, ShortenedPath, ShortenedPaths};
use crate::model::ResourceId;

/// Encodes each old path with its new one, and the old name of each id.
pub(crate) fn write(paths: &BTreeMap<&str, &str>, names: &[(ResourceId, &str)]) -> Vec<u8> {
    let paths = paths.iter().map(|(old, new)| ShortenedPath { new: (*new).to_owned(), old: (*old).to_owned() });
    let names = names.iter().map(|(id, name)| CollapsedName { id: id.0, name: (*name).to_owned() });
    let (paths, names) = (ShortenedPaths { paths: paths.collect() }, CollapsedNames { names: names.collect() });
    ResourceMappings { paths, names }.encode_to_vec()
}
