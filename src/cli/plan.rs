//! `apkiln plan`.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::Console;
use super::project::ProjectArgs;
use crate::diagnostic::{Code, Diagnostic, Reported};
use crate::project::{Project, Request};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Print JSON, with what is empty or off too
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let request = self.project.request();
        let request = Request { needs_key: true, takes_partial_plan: request.variant.is_none(), ..request };
        let plan = Project::plan_in(&self.dir, &request, &console.report)?;
        let mut tree = serde_json::to_value(&plan).map_err(|error| {
            console.report.fail(Diagnostic::error(Code::Io, format!("cannot print the plan: {error}")))
        })?;
        let verdict = console.report.check();
        match verdict {
            Ok(()) if self.json => return console.print_json(&plan),
            Ok(()) => {}
            // What stops one variant may leave its settings wrong, but another variant can still be asked for.
            Err(_) => tree = json!({ "variants": tree["variants"], "passed-over": tree["passed-over"] }),
        }
        if self.json { console.print_json(&tree) } else { print(&tree, console) }.and(verdict)
    }
}

/// Prints a row for each value, with the variants first and what was passed over last.
fn print(tree: &Value, console: &Console) -> Result<(), Reported> {
    let mut rows = Vec::new();
    gather("", tree, &mut rows);
    rows.sort_by_key(|row| (!row.setting.starts_with("variant"), row.setting.starts_with("passed-over")));
    let width = rows.iter().map(|row| row.setting.chars().count()).filter(|width| *width <= 80).max().unwrap_or(0);
    let mut text = String::new();
    for Row { setting, origin } in rows {
        let _ = writeln!(text, "{}", format!("{setting:width$}  {origin}").trim_end());
    }
    console.print(text)
}

struct Row {
    /// `key = value`.
    setting: String,
    origin: String,
}

/// Adds a row for each setting and each other value below `key`, but for those that nobody gave and that are empty.
fn gather(key: &str, node: &Value, rows: &mut Vec<Row>) {
    let below = |name: &str| if key.is_empty() { name.to_owned() } else { format!("{key}.{name}") };
    let origin = match (node["from"].as_str(), node["file"].as_str(), node["line"].as_u64()) {
        (Some("file"), Some(file), Some(line)) => format!("# {file}:{line}"),
        (Some("file"), Some(file), None) => format!("# {file}"),
        (Some("caller"), ..) => "# the command line".to_owned(),
        _ => String::new(),
    };
    match node {
        Value::Object(fields) if fields.contains_key("value") && node["from"].is_string() => {
            if !origin.is_empty() || !is_empty(&node["value"]) {
                rows.push(Row { setting: format!("{key} = {}", inline(&node["value"])), origin });
            }
        }
        Value::Object(fields) => fields.iter().for_each(|(name, field)| gather(&below(name), field, rows)),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            for item in items {
                let name = item["name"].as_str().filter(|_| item.get("from").is_none());
                gather(&name.map_or_else(|| key.to_owned(), |name| format!("{key}[{name}]")), item, rows);
            }
        }
        _ if is_empty(node) || key.ends_with("].name") => {}
        _ => rows.push(Row { setting: format!("{key} = {}", inline(node)), origin }),
    }
}

/// A value on one line, in TOML's manner.
fn inline(value: &Value) -> String {
    match value {
        Value::Object(fields) if fields.contains_key("value") && value["from"].is_string() => inline(&value["value"]),
        Value::Object(_) if let Some(library) = coordinates(&value["maven"]) => library,
        Value::Object(fields) => {
            let shown = fields.iter().filter(|(_, field)| field.is_boolean() || !is_empty(field));
            format!(
                "{{ {} }}",
                shown.map(|(name, field)| format!("{name} = {}", inline(field))).collect::<Vec<_>>().join(", ")
            )
        }
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        single => single.to_string(),
    }
}

/// `"group:name:version"`, if that is all that a request for a library says.
fn coordinates(request: &Value) -> Option<String> {
    let version = &request["version"];
    let others = [&request["classifier"], &request["extension"], &version["strictly"], &version["prefer"]];
    let is_plain = request["role"] == "library" && others.into_iter().chain([&version["reject"]]).all(is_empty);
    let parts = [&request["group"], &request["name"], &version["require"]].into_iter().filter_map(Value::as_str);
    is_plain.then(|| Value::from(Vec::from_iter(parts).join(":")).to_string())
}

fn is_empty(value: &Value) -> bool {
    match value {
        Value::Null | Value::Bool(false) => true,
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.values().all(is_empty),
        Value::Bool(true) | Value::Number(_) => false,
    }
}
