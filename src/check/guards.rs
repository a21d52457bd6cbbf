//! The permissions that guard a provider.

use super::Subject;
use super::pattern::Pattern;
use super::subject::Component;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Read,
    Write,
}

impl Operation {
    pub(super) fn verb(self) -> &'static str {
        ["read", "write"][self as usize]
    }

    pub(super) fn attribute(self) -> &'static str {
        ["readPermission", "writePermission"][self as usize]
    }
}

/// The permissions that let a caller do one thing with a provider. Any one that applies is enough, and
/// where none applies, none is needed.
pub(super) struct Guards<'a> {
    /// For every path.
    pub(super) whole: Option<&'a str>,
    pub(super) by_path: Vec<(Pattern<'a>, &'a str)>,
}

impl<'a> Guards<'a> {
    pub(super) fn of(subject: &Subject<'_, 'a>, provider: &Component<'_, 'a>, operation: Operation) -> Self {
        let element = provider.element;
        let by_path = element.named("path-permission").filter_map(|path| {
            let permission = subject.text(path, operation.attribute()).or_else(|| subject.text(path, "permission"));
            Some((Pattern::strongest(subject, path)?, permission?))
        });
        Self { whole: subject.text(element, operation.attribute()).or(provider.guard), by_path: by_path.collect() }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'a str> {
        self.whole.into_iter().chain(self.by_path.iter().map(|(_, permission)| *permission))
    }

    pub(super) fn cover_every_path(&self) -> bool {
        self.by_path.iter().any(|(pattern, _)| pattern.matches_every_path())
    }
}
