//! Fetches the compilers and platforms that compiling asks for.

use std::path::PathBuf;

use super::layers::level;
use crate::code::Provenance;
use crate::diagnostic::Reported;
use crate::framework::Framework;
use crate::plan::{FetchedTools, NeededTools, Plan};
use crate::source::Arena;
use crate::store::Steps;
use crate::{code, maven};

/// Downloads all that a build of the plan needs.
pub(crate) fn fetch_all(plan: &Plan, steps: &Steps) -> Result<(), Reported> {
    let arena = &Arena::default();
    super::plugins::library_lists(plan, &maven::libraries(plan, steps, arena)?, steps, arena)?;
    fetch(&code::needs(plan), plan, steps).map(drop)
}

/// The JAR of the platform whose resources the app is linked against, unless the embedded one will do. That has all
/// the public resources of every earlier platform, under the same ids.
pub(super) fn platform(plan: &Plan, steps: &Steps) -> Result<Option<PathBuf>, Reported> {
    if let Some(named) = &plan.resources.android_jar {
        return Ok(Some(named.value.clone()));
    }
    if level(&plan.application.compile_sdk).is_none_or(|level| level <= Framework::EMBEDDED_LEVEL) {
        return Ok(None);
    }
    match code::find_platform(plan) {
        Provenance::Installed(jar) => Ok(Some(jar)),
        Provenance::Published(jar) => maven::pinned(jar, plan, steps).map(Some),
    }
}

pub(crate) fn fetch(needed: &NeededTools, plan: &Plan, steps: &Steps) -> Result<FetchedTools, Reported> {
    let mut tools = FetchedTools::default();
    for jar in &needed.jars {
        tools.jars.push((*jar, maven::pinned(*jar, plan, steps)?));
    }
    for program in &needed.programs {
        let coordinates: Vec<_> = program.iter().map(String::as_str).collect();
        tools.programs.insert(program.clone(), maven::tool(&coordinates, plan, steps, &Arena::default())?);
    }
    Ok(tools)
}
