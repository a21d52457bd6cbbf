//! The step that holds the manifest's components against the code that is packaged.

use super::Linking;
use crate::check::{self, Levels};
use crate::diagnostic::{Diagnostics, Location, OrReport, Reported};
use crate::model::xml::Element;
use crate::package::Extra;
use crate::source::Arena;
use crate::store::{Bucket, Scope, Step, Steps, Work};

/// `manifest` is the one that is packaged.
pub(super) fn require<'a>(
    linking: Linking<'_, 'a>,
    manifest: &Element,
    dex: &[Extra<'a>],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<(), Reported> {
    if dex.is_empty() {
        let place = linking.parts.app.manifest.as_ref().map(Location::from);
        let place = place.or_else(|| linking.app.native.as_ref().map(|native| Location::from(&native.version)));
        place.into_iter().for_each(|place| check::require_code(manifest, place, steps.report));
        return Ok(());
    }
    steps.run(&Classes { linking, dex }, arena).map(drop)
}

#[derive(Hash)]
struct Classes<'p, 'a> {
    linking: Linking<'p, 'a>,
    dex: &'p [Extra<'a>],
}

impl<'a> Step<'a> for Classes<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "classes", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        // The encoded manifest no longer knows where each class was named. Merging has given its warnings already.
        let Ok(merged) = self.linking.manifest(work.arena, &Diagnostics::default()) else { return Ok(()) };
        let files: Vec<_> =
            self.dex.iter().map(|dex| dex.file.read()).collect::<Result<_, _>>().or_report(work.report)?;
        let files: Vec<_> = files.iter().map(AsRef::as_ref).collect();
        check::require_classes(&merged.manifest, &files, &Levels::of(self.linking.checks), work.report);
        work.report.check()
    }
}
