//! Fetches the compilers and platforms that compiling asks for.

use crate::diagnostic::Reported;
use crate::plan::{FetchedTools, NeededTools, Plan};
use crate::source::Arena;
use crate::store::Steps;
use crate::{code, maven};

/// Downloads all that a build of the plan needs.
pub(crate) fn fetch_all(plan: &Plan, steps: &Steps) -> Result<(), Reported> {
    maven::libraries(plan, steps, &Arena::default())?;
    fetch(&code::needs(plan), plan, steps).map(drop)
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
