//! What a plan can say, and the build does not yet carry out. When the build learns one of these, its line goes.

use crate::diagnostic::{Code, Diagnostic};
use crate::plan::Plan;

pub(super) fn errors(plan: &Plan) -> Vec<Diagnostic> {
    let settings = [("code that R8 shrinks", &plan.dexing.minify), ("shrunk resources", &plan.resources.shrink)];
    let error = |(what, setting)| {
        Diagnostic::error(Code::NotBuilt, format!("apkiln does not build {what}"))
            .at(setting)
            .help(format!("turn this off for `{}`, or build another variant", plan.variant.name))
    };
    settings.into_iter().filter(|(_, setting)| setting.value).map(error).collect()
}
