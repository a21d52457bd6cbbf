//! Finds what the repositories say of a library, and which versions they have.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::component::{Artifact, Component, Source, Variant};
use super::fetch::{Answer, Fetcher, RepoPath, Site, Wanted};
use super::graph::Query;
use super::id::{ComponentId, ModuleId};
use super::lock::Lock;
use super::metadata::{Effective, Listing, Malformed, Pom, Poms, read_module_file};
use crate::diagnostic::{Code, Diagnostic, list};

const LISTING: &str = "maven-metadata.xml";
const SHOWN_VERSIONS: usize = 5;

type Shared<T> = Arc<OnceLock<Result<T, Diagnostic>>>;

pub(super) struct Catalog<'c> {
    pub(super) fetcher: &'c Fetcher<'c>,
    pub(super) lock: &'c Lock,
    /// Parents and imports, each of which many libraries share.
    poms: Mutex<HashMap<ComponentId, Shared<Arc<Pom>>>>,
    /// What each request that could change was answered with, for the lock.
    settled: Mutex<BTreeMap<String, BTreeSet<String>>>,
}

/// The result of asking one repository.
enum Search<T> {
    Found(T),
    Absent(Answer),
}

impl<'c> Catalog<'c> {
    pub(super) fn new(fetcher: &'c Fetcher<'c>, lock: &'c Lock) -> Self {
        Self { fetcher, lock, poms: Mutex::default(), settled: Mutex::default() }
    }

    pub(super) fn settled(&self) -> BTreeMap<String, BTreeSet<String>> {
        self.settled.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn settle(&self, request: String, version: &str) {
        let mut settled = self.settled.lock().unwrap_or_else(PoisonError::into_inner);
        settled.entry(request).or_default().insert(version.to_owned());
    }

    pub(super) fn component(&self, id: &ComponentId) -> Result<Component, Diagnostic> {
        self.first_found(id, |source, insists| {
            Ok(match self.variants(id, &source, insists)? {
                Search::Found(variants) => Search::Found(Component { id: id.clone(), source: Some(source), variants }),
                Search::Absent(answer) => Search::Absent(answer),
            })
        })
    }

    /// Asks the repositories in order. What they lacked before is asked for again only if none has it.
    fn first_found<T>(
        &self,
        id: &ComponentId,
        search: impl Fn(Source, bool) -> Result<Search<T>, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        RepoPath::of_component(id)?;
        let mut answers = Vec::new();
        for insists in [false, true] {
            answers.clear();
            for repository in self.fetcher.candidates(&id.module, Some(&id.version)) {
                let file_version = self.file_version(id, repository, insists)?;
                match search(Source { repository, file_version: file_version.clone() }, insists)? {
                    Search::Found(found) => {
                        if *file_version != *id.version {
                            self.settle(id.to_string(), &file_version);
                        }
                        return Ok(found);
                    }
                    Search::Absent(answer) => answers.push((repository, answer)),
                }
            }
        }
        Err(self.not_found(&format!("`{id}`"), &answers))
    }

    pub(super) fn not_found(&self, what: &str, answers: &[(usize, Answer)]) -> Diagnostic {
        if answers.iter().any(|(_, answer)| matches!(answer, Answer::Unknown)) {
            return Diagnostic::error(Code::Offline, format!("cannot get {what} offline, as it was never downloaded"))
                .help("run `apkiln fetch`, or run this once without `--offline`");
        }
        let mut tried = Vec::new();
        for (repository, answer) in answers {
            let label = self.fetcher.repositories[*repository].label();
            let line = match answer {
                Answer::Refused(status) => format!("{label} (it answered {status}, and may want credentials)"),
                _ => label,
            };
            tried.extend((!tried.contains(&line)).then_some(line));
        }
        let error = Diagnostic::error(Code::LibraryNotFound, format!("cannot find {what}"));
        match (tried.is_empty(), self.fetcher.repositories.is_empty()) {
            (false, _) => error.note(format!("looked in {}", list(tried, "and"))),
            (true, false) => error.note("the filters of every repository rule it out"),
            (true, true) => error.note("the project names no repository"),
        }
    }

    /// A snapshot's files are named after its latest build, or after the one that the lock records.
    fn file_version(&self, id: &ComponentId, repository: usize, insists: bool) -> Result<String, Diagnostic> {
        let Some(stem) = id.version.strip_suffix("-SNAPSHOT") else { return Ok(id.version.to_string()) };
        if let Some(locked) = self.lock.answers(&id.to_string()).next() {
            return Ok(locked.to_owned());
        }
        let build = match self.listing(repository, &RepoPath::of_component(id)?.join(LISTING)?, insists)? {
            Search::Found(listing) => listing.snapshot,
            Search::Absent(_) => None,
        };
        Ok(build.map_or(id.version.to_string(), |build| format!("{stem}-{build}")))
    }

    fn variants(&self, id: &ComponentId, source: &Source, insists: bool) -> Result<Search<Vec<Variant>>, Diagnostic> {
        let module_file = source.path(id, ".module")?;
        // It was downloaded only because the POM said so, which need not be read again.
        if let Some(file) = self.fetcher.downloaded(source.repository, &module_file).filter(|_| !source.is_changing()) {
            return self.parse(&file, "module file", read_module_file).map(Search::Found);
        }
        let pom = match self.metadata(id, source, ".pom", insists)? {
            Answer::Found(file) => self.parse(&file, "POM", Pom::read)?,
            answer => return Ok(Search::Absent(answer)),
        };
        match pom.has_module_file.then(|| self.metadata(id, source, ".module", false)).transpose()? {
            Some(Answer::Found(file)) => return self.parse(&file, "module file", read_module_file).map(Search::Found),
            Some(Answer::Unknown) => return Ok(Search::Absent(Answer::Unknown)),
            _ => {}
        }
        let effective = Effective::of(id, &pom, self)?;
        // Maven keeps the POM of many a library whose file it never needed.
        if let Some(Artifact::Packaged(packaging)) = effective.main_file()
            && self.fetcher.repositories[source.repository].is_maven_local
            && packaging != "pom"
            && let Answer::Missing = self.metadata(id, source, &format!(".{packaging}"), false)?
        {
            return Ok(Search::Absent(Answer::Missing));
        }
        Ok(Search::Found(effective.variants()))
    }

    fn metadata(&self, id: &ComponentId, source: &Source, ending: &str, insists: bool) -> Result<Answer, Diagnostic> {
        let path = source.path(id, ending)?;
        let wanted = Wanted { is_changing: source.is_changing(), insists, ..Wanted::new(&path, Some(id)) };
        self.fetcher.get(source.repository, &wanted)
    }

    fn parse<T>(&self, file: &Path, kind: &str, read: fn(&[u8]) -> Result<T, Malformed>) -> Result<T, Diagnostic> {
        read(&self.fetcher.read_metadata(file)?).map_err(|reason| {
            Diagnostic::error(Code::BadMetadata, format!("`{}` is not a valid {kind}", file.display())).note(reason)
        })
    }

    fn listing(&self, repository: usize, path: &RepoPath, insists: bool) -> Result<Search<Listing>, Diagnostic> {
        Ok(match self.fetcher.get(repository, &Wanted { is_changing: true, insists, ..Wanted::new(path, None) })? {
            Answer::Found(file) => Search::Found(self.parse(&file, "list of versions", Listing::read)?),
            answer => Search::Absent(answer),
        })
    }

    /// All that the repositories list, in no order.
    pub(super) fn versions(&self, module: &ModuleId) -> Result<Vec<String>, Diagnostic> {
        let folder = RepoPath::of_module(module)?;
        let mut versions = Vec::new();
        let mut answers = Vec::new();
        for insists in [false, true] {
            answers.clear();
            for repository in self.fetcher.candidates(module, None) {
                let listed = match self.listing(repository, &folder.join(LISTING)?, insists)? {
                    Search::Found(listing) => listing.versions,
                    Search::Absent(answer) => {
                        answers.push((repository, answer));
                        self.version_folders(repository, &folder)
                    }
                };
                let is_allowed =
                    |version: &String| self.fetcher.candidates(module, Some(version)).contains(&repository);
                versions.extend(listed.into_iter().filter(is_allowed));
            }
            if !versions.is_empty() {
                return Ok(versions);
            }
        }
        Err(self.not_found(&format!("`{module}`"), &answers))
    }

    fn version_folders(&self, repository: usize, module: &RepoPath) -> Vec<String> {
        let Site::Folder(root) = &self.fetcher.repositories[repository].site else { return Vec::new() };
        let folders = self.fetcher.subfolders(&module.under(root));
        folders.into_iter().filter_map(|name| name.into_string().ok()).collect()
    }

    pub(super) fn answer(&self, query: &Query) -> Result<Arc<str>, Diagnostic> {
        let request = format!("{}:{}", query.module, query.selector);
        let version: Arc<str> = match query.best(self.lock.answers(&request)).filter(|locked| query.allows(locked)) {
            Some(locked) => locked.into(),
            None => {
                let versions = self.versions(&query.module)?;
                query.best(versions.iter().map(String::as_str)).ok_or_else(|| no_match(query, &versions))?.into()
            }
        };
        self.settle(request, &version);
        Ok(version)
    }
}

fn no_match(query: &Query, versions: &[String]) -> Diagnostic {
    let message = format!("no version of `{}` is within {}", query.module, query.selector);
    Diagnostic::error(Code::LibraryNotFound, message).note(latest_versions(versions))
}

pub(super) fn latest_versions(versions: &[String]) -> String {
    let mut sorted: Vec<&str> = versions.iter().map(String::as_str).collect();
    sorted.sort_by(|one, other| super::version::compare(other, one));
    sorted.dedup();
    format!("the latest versions are {}", list(sorted.into_iter().take(SHOWN_VERSIONS).map(str::to_owned), "and"))
}

impl Poms for Catalog<'_> {
    fn pom(&self, id: &ComponentId) -> Result<Arc<Pom>, Diagnostic> {
        let shared = self.poms.lock().unwrap_or_else(PoisonError::into_inner).entry(id.clone()).or_default().clone();
        let search = |source: Source, insists| match self.metadata(id, &source, ".pom", insists)? {
            Answer::Found(file) => Ok(Search::Found(Arc::new(self.parse(&file, "POM", Pom::read)?))),
            answer => Ok(Search::Absent(answer)),
        };
        shared.get_or_init(|| self.first_found(id, search)).clone()
    }
}

impl Source {
    /// The path of the component's file whose name ends so.
    pub(super) fn path(&self, id: &ComponentId, ending: &str) -> Result<RepoPath, Diagnostic> {
        RepoPath::of_component(id)?.join(&format!("{}-{}{ending}", id.module.name, self.file_version))
    }

    /// A snapshot whose builds are not told apart is published anew under the same names.
    pub(super) fn is_changing(&self) -> bool {
        self.file_version.ends_with("-SNAPSHOT")
    }
}
