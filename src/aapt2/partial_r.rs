//! The list of what one compiled file defines, from which Gradle makes a library's `R` without linking.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::model::{Batch, Declaration, ResourceType, Value, Visibility};

/// Lines such as `default int string title`.
pub(super) fn lines(batch: &Batch) -> String {
    let mut resources = BTreeMap::new();
    for definition in &batch.definitions {
        resources.insert((definition.kind, definition.name), ("default", Some(&definition.variant.value)));
    }
    for (name, declaration, _) in &batch.declarations {
        let (access, _) = resources.entry((name.kind, name.entry)).or_insert(("default", None));
        match declaration {
            Declaration::Visibility(Visibility::Private, _) => *access = "private",
            Declaration::Visibility(visibility, _) if visibility.is_public() => *access = "public",
            _ => {}
        }
    }
    let mut text = String::new();
    for ((kind, name), (access, value)) in resources {
        let field_type = if kind == ResourceType::Styleable { "int[]" } else { "int" };
        let _ = writeln!(text, "{access} {field_type} {kind} {name}");
        let Some(Value::Styleable(members)) = value else { continue };
        for member in members.iter().filter_map(|(member, _)| member.name) {
            let package =
                if member.package.is_empty() { String::new() } else { member.package.replace('.', "_") + "_" };
            let _ = writeln!(text, "default int styleable {name}_{package}{}", member.entry);
        }
    }
    text
}
