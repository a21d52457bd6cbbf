//! Opens whatever an inspecting command is given: a built app, or a project, which is linked in memory.

use std::path::Path;

use super::{Build, Resources, Timings};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::inspect::App;
use crate::link::Linked;
use crate::project::{Profile, Project};
use crate::source::Arena;

/// Writes nothing. A project's files are in its table, and [`App::files`] lists none.
pub(crate) fn open_app<'a>(
    path: &Path,
    profile: Profile,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<App<'a>, Reported> {
    if !path.is_dir() {
        return App::open(path, arena).or_report(report);
    }
    let build = Build::new(Project::read(path).or_report(report)?).profile(profile);
    let Linked { manifest, table } = Resources::of(&build, arena, &Timings::default(), report)?.linked;
    Ok(App::linked(arena.str(&path.to_string_lossy()), manifest, table, Vec::new(), arena))
}
