//! Runs the checks, with the levels and the rules for permissions that the project sets.

use super::{Build, Resources};
use crate::check::{self, Levels, Scope, Subject, policy};
use crate::diagnostic::Diagnostics;
use crate::model::ResourceType;
use crate::project::Profile;
use crate::source::{Arena, InputFile, Source};

/// A linked app, with what its project asks of it.
pub(crate) struct Examined<'s, 'a> {
    pub(crate) subject: Subject<'s, 'a>,
    /// `None` for an APK. The source is that of the project's settings.
    pub(super) project: Option<(&'s Build, &'a Source)>,
    pub(super) arena: &'a Arena,
}

/// What every build checks. Returns the resources whose values were read.
pub(super) fn run<'a>(
    build: &Build,
    resources: &Resources<'a>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Vec<(ResourceType, &'a str)> {
    let examined = Examined::of(build, resources, arena);
    examined.check(&build.project.settings.checks, Scope::Build, report);
    examined.subject.into_consulted()
}

impl<'s, 'a> Examined<'s, 'a> {
    pub(super) fn of(build: &'s Build, resources: &'s Resources<'a>, arena: &'a Arena) -> Self {
        let Resources { linked, annotations, sources, .. } = resources;
        let subject = Subject::new(&linked.manifest, &linked.table, annotations, arena);
        Self { subject, project: Some((build, sources.settings)), arena }
    }

    /// Runs the checks, and holds the app to its project's rules for permissions.
    pub(crate) fn check(&self, levels: &Levels, scope: Scope, report: &Diagnostics) {
        check::run(&self.subject, levels, scope, report);
        let Some((Build { project, profile, .. }, settings)) = self.project else { return };
        let denied = project.settings.permissions.deny.iter();
        let denied: Vec<_> = denied.map(|name| (name.get_ref().as_str(), settings.span(name.span()))).collect();
        policy::deny(&self.subject, &denied, report);

        let lock = project.path(policy::LOCK_FILE);
        if *profile == Profile::Release && lock.symlink_metadata().is_ok() {
            match InputFile::on_disk(&lock, self.arena).read_text(self.arena) {
                Ok(lock) => policy::verify_lock(&self.subject, lock, report),
                Err(error) => report.push(error),
            }
        }
    }
}
