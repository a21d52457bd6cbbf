//! What Gradle's plugins do once the libraries are known.

use crate::diagnostic::{Code, Diagnostic, Reported};
use crate::plan::{GeneratedFile, Libraries, Plan};
use crate::source::Arena;
use crate::store::Steps;
use crate::{codegen, maven};

/// The files that list the app's libraries for its users.
pub(super) fn library_lists(
    plan: &Plan,
    libraries: &Libraries,
    steps: &Steps,
    arena: &Arena,
) -> Result<Vec<GeneratedFile>, Reported> {
    if plan.library_lists.is_empty() {
        return Ok(Vec::new());
    }
    let text = codegen::about_libraries(&maven::credits(plan, libraries, steps, arena)?);
    Ok(plan.library_lists.iter().map(|path| GeneratedFile { path: path.value.clone(), text: text.clone() }).collect())
}

/// Jetifier changes nothing unless a library uses the Support Library.
pub(super) fn refuse_jetifier(plan: &Plan, libraries: &Libraries) -> Result<(), Diagnostic> {
    let mut published = libraries.runtime.iter().filter_map(|entry| entry.file()?.published.as_ref());
    let Some(old) = published.find(|it| plan.resolution.jetifier.value && it.id.starts_with("com.android.support"))
    else {
        return Ok(());
    };
    let (module, _) = old.id.rsplit_once(':').unwrap_or_default();
    Err(Diagnostic::error(Code::NotBuilt, format!("apkiln does not run Jetifier, which would replace `{}`", old.id))
        .at(&*plan.root.join("gradle.properties"))
        .help(format!("`apkiln tree --why {module}` shows what needs it: update that to a version for AndroidX")))
}
