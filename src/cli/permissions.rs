//! `apkiln permissions`.

use std::path::PathBuf;

use super::console::Console;
use super::progress::with_bar;
use super::project::{CodeArgs, ProjectArgs};
use crate::build::{Examined, ask};
use crate::check::permissions;
use crate::check::query::{access, table::Columns};
use crate::diagnostic::{OrReport, Reported};
use crate::plan::Profile;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A project's folder, or an APK
    #[arg(default_value = ".", value_name = "DIR|APK")]
    app: PathBuf,
    /// Say instead what another app needs to read or write this content: URI
    #[arg(long)]
    uri: Option<String>,
    /// Record the release build's permissions in permissions.lock; a release build then fails on any other
    #[arg(long, conflicts_with_all = ["uri", "json"])]
    write_lock: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let mut request = self.code.request(&self.project);
        if self.write_lock {
            request.profile = Profile::Release;
        }
        ask(&self.app, &request, report, |app: &Examined| {
            if self.write_lock {
                let (path, count) = app.write_lock().or_report(report)?;
                let plural = if count == 1 { "" } else { "s" };
                console.status("Locked", format!("{count} permission{plural} in {}", path.display()));
                Ok(())
            } else if let Some(uri) = &self.uri {
                let access = access::access(&app.subject, uri).or_report(report)?;
                if self.json { console.print_json(&access) } else { console.print(access.to_string()) }
            } else {
                let mut all = permissions::list(&app.subject);
                if !self.code.no_code
                    && !all.is_empty()
                    && let Some(users) = with_bar(|progress| app.permission_users(progress, report))
                {
                    all.iter_mut().for_each(|permission| permission.used_by = Some(users.of(&permission.name)));
                }
                if self.json { console.print_json(&all) } else { console.print(Columns(&all).to_string()) }
            }
        })
    }
}
