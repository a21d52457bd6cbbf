//! `--add-javadoc-annotation`: tags on every class of an `R`.

use std::collections::BTreeMap;

/// The tags that stand for annotations in `android.annotation`.
const API_TAGS: [&str; 3] = ["FlaggedApi", "SystemApi", "TestApi"];

/// The lines that go before a class. Only an API gets Android's own annotations, which apps do not have.
pub(super) fn class_preamble(tags: &[&str], is_api: bool, indent: &str) -> String {
    let mut comment = String::new();
    let mut annotations = BTreeMap::new();
    for tag in tags {
        let mut text = format!("@{tag}");
        if let Some(name) = API_TAGS.into_iter().find(|name| tag.starts_with(name)) {
            let end = if tag[name.len()..].starts_with('(') { tag.find(')').map(|at| at + 1) } else { None };
            let (annotation, rest) = tag.split_at(end.unwrap_or(name.len()));
            annotations.extend(is_api.then(|| (name, format!("@android.annotation.{annotation}\n"))));
            text = rest.to_owned();
        } else if tag.starts_with("deprecated") {
            annotations.insert("Deprecated", "@Deprecated\n".to_owned());
        }
        // Java reads `\u` even in a comment, so that too could end it.
        let text = text.replace("*/", "*&#47;").replace('\\', "&#92;");
        comment.extend(text.trim().lines().map(|line| format!(" * {line}\n")));
    }
    let comment = if comment.is_empty() { comment } else { format!("/**\n{comment} */\n") };
    let text: String = [comment].into_iter().chain(annotations.into_values()).collect();
    text.lines().map(|line| format!("{indent}{line}\n")).collect()
}
