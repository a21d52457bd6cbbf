//! The programs and platforms that a build needs, which come the way libraries do.

use std::path::PathBuf;

use super::component::Source;
use super::fetch::{Answer, Pin, Site, Wanted};
use super::graph::Root;
use super::id::ComponentId;
use super::{Lock, Machine, Refresh, Session};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::{LibraryFile, PinnedJar, Plan, RepositoryAddress, Resolution, Setting};
use crate::source::{Arena, io_error};
use crate::store::{Bucket, Scope, Step, Steps, Work};

/// The file of a pinned JAR. One that was downloaded before was checked then, and is not read.
pub(crate) fn pinned(jar: PinnedJar, plan: &Plan, steps: &Steps) -> Result<PathBuf, Reported> {
    let report = steps.report;
    let id = &parse(jar.id, report)?;
    let path = &Source { repository: 0, file_version: id.version.to_string() }.path(id, ".jar").or_report(report)?;
    let session = Session {
        machine: &Machine::of(steps)?,
        resolution: &for_tools(plan),
        lock: &Lock::default(),
        refresh: Refresh::WhenStale,
        arena: &Arena::default(),
        report,
        progress: steps.progress,
    };
    session.run(|resolver| {
        let fetcher = resolver.catalog.fetcher;
        let candidates = fetcher.candidates(&id.module, Some(&id.version));
        if let Some(file) = candidates.iter().find_map(|&repository| fetcher.downloaded(repository, path)) {
            return Ok(file);
        }
        let pin = Pin { sha256: jar.sha256, by: "apkiln" };
        let wanted = Wanted { pinned: Some(pin), insists: true, ..Wanted::new(path, Some(id)) };
        let mut answers = Vec::new();
        for repository in candidates {
            match steps.progress.during("download", || fetcher.get(repository, &wanted)).or_report(report)? {
                Answer::Found(file) => {
                    if let Site::Folder(_) = fetcher.repositories[repository].site {
                        let sha256 = super::fetch::Algorithm::Sha256.of_file(&file);
                        let sha256 = sha256.map_err(|error| io_error("read", &file, &error)).or_report(report)?;
                        pin.check(&wanted, &sha256).or_report(report)?;
                    }
                    return Ok(file);
                }
                answer => answers.push((repository, answer)),
            }
        }
        Err(report.fail(resolver.catalog.not_found(&format!("the tool `{id}`"), &answers)))
    })
}

/// The classpath of a program that runs on this machine, from the `group:name:version` of its parts.
pub(crate) fn tool(parts: &[&str], plan: &Plan, steps: &Steps, arena: &Arena) -> Result<Vec<LibraryFile>, Reported> {
    let parts = parts.iter().map(|part| parse(part, steps.report)).collect::<Result<_, _>>()?;
    let step = ResolveTool { parts, resolution: for_tools(plan), machine: Machine::of(steps)? };
    Ok(steps.run(&step, arena)?.output)
}

fn parse(id: &str, report: &Diagnostics) -> Result<ComponentId, Reported> {
    let error = || Diagnostic::error(Code::BadCoordinates, format!("`{id}` is not `group:name:version`"));
    ComponentId::parse(id).ok_or_else(error).or_report(report)
}

/// The project's repositories, and then the usual two. Its rules are for its libraries, and not for tools.
fn for_tools(plan: &Plan) -> Resolution {
    let usual = [RepositoryAddress::Google, RepositoryAddress::MavenCentral].map(|it| Setting::by_default(it.into()));
    let repositories = plan.resolution.repositories.iter().cloned().chain(usual).collect();
    Resolution { repositories, offline: plan.resolution.offline, ..Resolution::default() }
}

#[derive(Hash)]
struct ResolveTool {
    parts: Vec<ComponentId>,
    resolution: Resolution,
    machine: Machine,
}

impl<'a> Step<'a> for ResolveTool {
    const BUCKET: Bucket = Bucket { name: "resolve-tool", version: 1, scope: Scope::Project };
    type Output = Vec<LibraryFile>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let Work { arena, report, progress, .. } = *work;
        let Self { parts, resolution, machine } = self;
        let session = Session {
            machine,
            resolution,
            lock: &Lock::default(),
            refresh: Refresh::WhenStale,
            arena,
            report,
            progress,
        };
        session.run(|resolver| {
            let graph = resolver.resolve(&Root::of_tool(parts))?;
            let classpath = resolver.fetch([&graph], |_| true)?.classpath(&graph);
            Ok(classpath.iter().filter_map(|entry| entry.file().cloned()).collect())
        })
    }
}
