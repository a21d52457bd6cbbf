//! From the artifacts that metadata names to checked files.

use std::path::PathBuf;

use super::catalog::Catalog;
use super::component::{Artifact, Source};
use super::fetch::{Algorithm, Answer, Pin, RepoPath, Wanted};
use super::id::ComponentId;
use super::lock;
use crate::diagnostic::Diagnostic;
use crate::plan::{ClasspathEntry, LibraryFile, Published};
use crate::source::io_error;

/// One file of one component.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Need<'n> {
    pub(super) id: &'n ComponentId,
    pub(super) source: &'n Source,
    pub(super) artifact: &'n Artifact,
}

#[derive(Clone, Debug)]
pub(super) struct Fetched {
    pub(super) id: ComponentId,
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) sha256: String,
    /// Its contents may change, so the lock does not hold it to them.
    pub(super) is_changing: bool,
}

impl Artifact {
    /// A POM that is packaged as `pom` may have a JAR too, and only asking tells.
    pub(super) fn is_optional(&self) -> bool {
        matches!(self, Self::Packaged(packaging) if packaging == "pom")
    }
}

impl Need<'_> {
    /// Where the file may be, from the likeliest.
    pub(super) fn paths(&self) -> Result<Vec<RepoPath>, Diagnostic> {
        let Self { id, source, artifact } = self;
        match artifact {
            Artifact::Packaged(packaging) if matches!(&**packaging, "jar" | "pom") => {
                Ok(vec![source.path(id, ".jar")?])
            }
            Artifact::Packaged(packaging) => {
                Ok(vec![source.path(id, &format!(".{packaging}"))?, source.path(id, ".jar")?])
            }
            Artifact::Classified { classifier: Some(classifier), extension } => {
                Ok(vec![source.path(id, &format!("-{classifier}.{extension}"))?])
            }
            Artifact::Classified { classifier: None, extension } => {
                Ok(vec![source.path(id, &format!(".{extension}"))?])
            }
            Artifact::Listed { url, .. } => {
                let name = url.rfind('/').map_or(0, |slash| slash + 1);
                let built = url[name..].replace(&*id.version, &source.file_version);
                Ok(vec![RepoPath::of_component(id)?.follow(&format!("{}{built}", &url[..name]))?])
            }
            Artifact::Local(_) => Ok(Vec::new()),
        }
    }

    /// `None` if the file is optional, and there is none.
    pub(super) fn fetch(&self, catalog: &Catalog) -> Result<Option<Fetched>, Diagnostic> {
        let paths = self.paths()?;
        let is_changing = self.source.is_changing();
        let listed = if let Artifact::Listed { sha256, .. } = self.artifact { sha256.as_deref() } else { None };
        let mut last = Answer::Missing;
        for insists in [false, true] {
            for path in &paths {
                let pinned = catalog.lock.sha256(self.id, path.file_name());
                let pinned = pinned.map(|sha256| Pin { sha256, by: lock::FILE_NAME });
                let wanted = Wanted { pinned, listed, is_changing, insists, ..Wanted::new(path, Some(self.id)) };
                match fetch_and_check(catalog, self.source.repository, &wanted)? {
                    Ok((file, sha256)) => {
                        let name = path.file_name().to_owned();
                        return Ok(Some(Fetched { id: self.id.clone(), name, path: file, sha256, is_changing }));
                    }
                    Err(answer) => last = answer,
                }
            }
            if self.artifact.is_optional() && !matches!(last, Answer::Unknown) {
                return Ok(None);
            }
        }
        let name = paths.first().map_or("", RepoPath::file_name);
        Err(catalog.not_found(&format!("the file `{name}` of `{}`", self.id), &[(self.source.repository, last)]))
    }
}

/// The file and its SHA-256, or else why there is none.
fn fetch_and_check(
    catalog: &Catalog,
    repository: usize,
    wanted: &Wanted,
) -> Result<Result<(PathBuf, String), Answer>, Diagnostic> {
    let fetcher = catalog.fetcher;
    let mut may_replace = fetcher.downloaded(repository, wanted.path).is_some() && !fetcher.is_offline;
    loop {
        let file = match fetcher.get(repository, wanted)? {
            Answer::Found(file) => file,
            answer => return Ok(Err(answer)),
        };
        // This has the step run again if the file is removed or touched.
        fetcher.arena.disk_file(&file).size()?;
        let sha256 = Algorithm::Sha256.of_file(&file).map_err(|error| io_error("read", &file, &error))?;
        match wanted.pinned.map_or(Ok(()), |pin| pin.check(wanted, &sha256)) {
            Ok(()) => return Ok(Ok((file, sha256))),
            // The store's copy may have been damaged since it came.
            Err(_) if std::mem::take(&mut may_replace) && std::fs::remove_file(&file).is_ok() => {}
            Err(error) => return Err(error),
        }
    }
}

impl Fetched {
    /// `None` for a file that no build has a use for, such as a POM that was asked for by its type.
    pub(super) fn entry(&self) -> Option<ClasspathEntry> {
        let published = Published { id: self.id.to_string(), sha256: self.sha256.clone() };
        let file = LibraryFile { path: self.path.clone(), published: Some(published) };
        match self.name.rsplit('.').next() {
            Some("aar") => Some(ClasspathEntry::Aar(file)),
            Some("jar") => Some(ClasspathEntry::Jar(file)),
            _ => None,
        }
    }
}
