//! The components that other apps can reach, and what they need to do so.

use crate::check::Subject;
use crate::check::guards::{Guards, Operation};
use crate::check::subject::Component;
use crate::framework::permissions::short_name;
use crate::source::file_name;

#[derive(serde::Serialize)]
pub(crate) struct Exported {
    kind: String,
    name: String,
    enabled: bool,
    /// The actions that it answers, or a provider's authorities.
    reached_by: Vec<String>,
    guards: Vec<Guard>,
    library: Option<String>,
}

#[derive(serde::Serialize)]
struct Guard {
    /// For a provider, what it guards.
    scope: String,
    /// `None` where any app may.
    permission: Option<String>,
    level: &'static str,
}

/// In the manifest's order.
pub(crate) fn list(subject: &Subject) -> Vec<Exported> {
    let describe = |component: Component| {
        let element = component.element;
        let authorities = subject.text(element, "authorities").into_iter().flat_map(|all| all.split(';'));
        let actions = subject.actions(element).map(|action| action.trim_start_matches("android.intent.action."));
        let mut reached_by: Vec<String> = authorities.chain(actions).map(str::to_owned).collect();
        reached_by.sort_unstable();
        reached_by.dedup();
        Exported {
            kind: element.name.to_owned(),
            name: component.name.to_string(),
            enabled: component.is_enabled,
            reached_by,
            guards: guards(subject, &component),
            library: element.span.library().map(|path| file_name(path).to_owned()),
        }
    };
    subject.components().filter(|component| component.is_exported).map(describe).collect()
}

fn guards<'a>(subject: &Subject<'_, 'a>, component: &Component<'_, 'a>) -> Vec<Guard> {
    let guard = |scope: String, permission: Option<&str>| Guard {
        scope,
        permission: permission.map(|name| short_name(name).to_owned()),
        level: permission.and_then(|name| subject.protection(name)).map_or("unknown", |known| known.level().name()),
    };
    if !component.element.is("provider") {
        return vec![guard(String::new(), component.guard)];
    }
    let mut all = Vec::new();
    for operation in [Operation::Read, Operation::Write] {
        let Guards { whole, by_path } = Guards::of(subject, component, operation);
        all.push(guard(operation.verb().to_owned(), whole));
        all.extend(by_path.into_iter().map(|(_, name)| guard(format!("{} some paths", operation.verb()), Some(name))));
    }
    all
}
