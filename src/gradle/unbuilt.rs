//! What a plan can say, and the build does not yet carry out. When the build learns one of these, its line goes.

use crate::diagnostic::{Code, Diagnostic, Location};
use crate::plan::{Plan, Scope, Setting};

pub(super) fn errors(plan: &Plan) -> Vec<Diagnostic> {
    let flag = |setting: &Setting<bool>| setting.value.then(|| Location::from(setting));
    let mut found =
        vec![("code that R8 shrinks", flag(&plan.dexing.minify)), ("shrunk resources", flag(&plan.resources.shrink))];
    for module in plan.all_modules() {
        let Some(code) = &module.code else { continue };
        let uses = |scope| module.dependencies.iter().find(|dependency| dependency.scope == scope).map(Location::from);
        found.extend([
            ("Kotlin", code.kotlin.as_ref().map(|kotlin| Location::from(&kotlin.version))),
            ("with KSP", uses(Scope::Ksp)),
            ("with kapt", uses(Scope::Kapt)),
            ("with Hilt's plugin", flag(&code.hilt)),
        ]);
    }
    let error = |(what, place): (&str, Option<Location>)| {
        Some(Diagnostic::error(Code::NotBuilt, format!("apkiln does not build {what}")).at(place?))
    };
    found.into_iter().filter_map(error).collect()
}
