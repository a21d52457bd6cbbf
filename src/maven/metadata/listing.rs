//! `maven-metadata.xml`, and the one setting that is read from Maven's `settings.xml`.

use super::Malformed;
use super::xml::Element;

pub(in crate::maven) struct Listing {
    pub(in crate::maven) versions: Vec<String>,
    /// In a snapshot's folder, its latest build: `20250131.120000-7`.
    pub(in crate::maven) snapshot: Option<String>,
}

impl Listing {
    pub(in crate::maven) fn read(bytes: &[u8]) -> Result<Self, Malformed> {
        let root = Element::parse(bytes, "metadata")?;
        let versions = root.items(&["versioning", "versions"]).iter().map(|version| version.text().to_owned());
        let snapshot = root.child("versioning").and_then(|versioning| versioning.child("snapshot"));
        let snapshot = snapshot.filter(|build| !build.field("timestamp").is_empty());
        Ok(Self {
            versions: versions.filter(|version| !version.is_empty()).collect(),
            snapshot: snapshot.map(|build| format!("{}-{}", build.field("timestamp"), build.field("buildNumber"))),
        })
    }
}

pub(in crate::maven) fn local_repository(settings: &[u8]) -> Option<String> {
    let settings = Element::parse(settings, "settings").ok()?;
    Some(settings.field("localRepository").to_owned()).filter(|path| !path.is_empty())
}
