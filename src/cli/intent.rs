//! `apkiln intent`.

use std::convert::Infallible;
use std::path::PathBuf;

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::{Examined, ask};
use crate::check::query::intent::{self, Intent};
use crate::diagnostic::Reported;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("intent").required(true).multiple(true))]
pub(super) struct Arguments {
    /// A project's folder, or an APK
    #[arg(default_value = ".", value_name = "DIR|APK")]
    app: PathBuf,
    /// The intent's action; VIEW is short for android.intent.action.VIEW
    #[arg(long, short, group = "intent", value_parser = standard("action"))]
    action: Option<String>,
    /// One of its categories; BROWSABLE is short for android.intent.category.BROWSABLE
    #[arg(long = "category", short, value_name = "CATEGORY", value_parser = standard("category"))]
    categories: Vec<String>,
    /// Its URI
    #[arg(long, short, value_name = "URI", group = "intent")]
    data: Option<String>,
    /// Its MIME type
    #[arg(long = "type", short = 't', value_name = "TYPE", group = "intent")]
    mime_type: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

/// Completes a name that is written as its constant is.
fn standard(kind: &'static str) -> impl Fn(&str) -> Result<String, Infallible> + Clone {
    move |name| {
        let is_short = name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
        Ok(if is_short { format!("android.intent.{kind}.{name}") } else { name.to_owned() })
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let intent = Intent {
            action: self.action.as_deref(),
            categories: self.categories.iter().map(String::as_str).collect(),
            data: self.data.as_deref(),
            mime_type: self.mime_type.as_deref(),
        };
        ask(&self.app, &self.project.request(), &console.report, |app: &Examined| {
            let resolution = intent::resolve(&app.subject, &intent);
            if self.json { console.print_json(&resolution) } else { console.print(resolution.to_string()) }
        })
    }
}
