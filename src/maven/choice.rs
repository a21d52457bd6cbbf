//! What `apkiln add` should write for a library.

use super::attributes::CATEGORY;
use super::catalog::{Catalog, latest_versions};
use super::commands::with_resolver;
use super::component::{Artifact, Component};
use super::graph::Query;
use super::version::{self, Selector};
use super::{Lock, ModuleId, Refresh};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::plan::{Plan, Role, Target};
use crate::store::Steps;

pub(crate) struct Choice {
    /// `None` if one of the project's platforms gives it.
    pub(crate) version: Option<String>,
    /// It has nothing but versions for others.
    pub(crate) is_platform: bool,
}

/// Fails unless the repositories have the library. With no `version`, a platform's is taken, or else the latest.
pub(crate) fn choose(module: &ModuleId, version: Option<&str>, plan: &Plan, steps: &Steps) -> Result<Choice, Reported> {
    let choose = |catalog: &Catalog| {
        let version = match version {
            Some(version) => version.to_owned(),
            None if is_managed(module, plan, catalog)? => return Ok(Choice { version: None, is_platform: false }),
            None => latest(module, catalog)?,
        };
        let is_platform = is_platform(&find(module, &version, catalog)?);
        Ok(Choice { version: Some(version), is_platform })
    };
    with_resolver(plan, steps, &Lock::default(), Refresh::Now, |resolver| {
        choose(&resolver.catalog).or_report(steps.report)
    })
}

/// The highest version that is no preview, or else the highest of all.
fn latest(module: &ModuleId, catalog: &Catalog) -> Result<String, Diagnostic> {
    let by_stability = |one: &str, other: &str| version::is_stable(one).cmp(&version::is_stable(other));
    let versions = catalog.versions(module)?.into_iter();
    Ok(versions.max_by(|a, b| by_stability(a, b).then_with(|| version::compare(a, b))).unwrap_or_default())
}

fn find(module: &ModuleId, version: &str, catalog: &Catalog) -> Result<Component, Diagnostic> {
    let query = Query { module: module.clone(), selector: Selector::parse(version), limits: Vec::new() };
    let version = query.selector.exact().cloned().map_or_else(|| catalog.answer(&query), Ok)?;
    catalog.component(&module.at(&version)).map_err(|error| {
        match (error.code() == Code::LibraryNotFound).then(|| catalog.versions(module)) {
            Some(Ok(versions)) => error.note(latest_versions(&versions)),
            _ => error,
        }
    })
}

fn is_managed(module: &ModuleId, plan: &Plan, catalog: &Catalog) -> Result<bool, Diagnostic> {
    for dependency in &plan.application.dependencies {
        if let Target::Maven(request) = &dependency.on
            && matches!(request.role, Role::Platform | Role::EnforcedPlatform)
            && let Some(version) = request.version.strictly.as_ref().or(request.version.require.as_ref())
        {
            let platform = find(&ModuleId::new(&request.group, &request.name), version, catalog)?;
            let mut all = platform.variants.iter().flat_map(|variant| &variant.dependencies);
            if all.any(|managed| managed.is_constraint && managed.module == *module) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Every POM can pass for a library, so one counts as a platform if it would be an empty library.
fn is_platform(component: &Component) -> bool {
    let (platforms, libraries): (Vec<_>, Vec<_>) = component
        .variants
        .iter()
        .partition(|variant| variant.attributes.get(CATEGORY).is_some_and(|it| it.ends_with("platform")));
    platforms.iter().any(|platform| !platform.dependencies.is_empty())
        && libraries.iter().all(|it| it.dependencies.is_empty() && it.files.iter().all(Artifact::is_optional))
}
