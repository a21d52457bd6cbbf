//! The names that Android's Gradle plugin leaves out of a module's assets.

use crate::plan::Setting;

/// What the plugin leaves out unless the project has patterns of its own.
const USUAL: &str = "!.svn:!.git:!.ds_store:!*.scc:.*:<dir>_*:!CVS:!thumbs.db:!picasa.ini:!*~";

/// Patterns in aapt's form: `[!][<dir>|<file>][*]text[*]`, with `:` between them. Case does not count.
pub(super) struct Ignored(Vec<String>);

impl Ignored {
    pub(super) fn new(patterns: &[Setting<String>]) -> Self {
        let lists = patterns.iter().map(|list| list.as_str()).chain(patterns.is_empty().then_some(USUAL));
        // The mark only asks aapt to say nothing of what it leaves out.
        let all = lists.flat_map(|list| list.split(':')).map(|pattern| pattern.strip_prefix('!').unwrap_or(pattern));
        Self(all.map(str::to_lowercase).collect())
    }

    pub(super) fn has(&self, name: &str, is_folder: bool) -> bool {
        let name = name.to_lowercase();
        let (own_kind, other_kind) = if is_folder { ("<dir>", "<file>") } else { ("<file>", "<dir>") };
        self.0.iter().filter(|pattern| !pattern.starts_with(other_kind)).any(|pattern| {
            let pattern = pattern.strip_prefix(own_kind).unwrap_or(pattern);
            match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
                (Some(ending), _) => name.ends_with(ending),
                (None, Some(start)) => name.starts_with(start),
                (None, None) => name == pattern,
            }
        })
    }
}
