//! Paths in a repository. They are made from what strangers wrote, so none can lead out of it.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic};
use crate::maven::id::{ComponentId, ModuleId};
use crate::maven::version::snapshot_stem;

const LONGEST_NAME: usize = 240;

/// Plain names, joined by `/`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::maven) struct RepoPath(String);

impl RepoPath {
    pub(in crate::maven) fn of_module(module: &ModuleId) -> Result<Self, Diagnostic> {
        let mut names = module.group.split('.').chain([&*module.name]);
        let path = names.try_fold(Self(String::new()), |path, name| path.join(name));
        path.map_err(|_| bad_coordinates(module))
    }

    pub(in crate::maven) fn of_component(id: &ComponentId) -> Result<Self, Diagnostic> {
        let folder = snapshot_stem(&id.version).map_or(id.version.to_string(), |stem| format!("{stem}-SNAPSHOT"));
        Self::of_module(&id.module)?.join(&folder).map_err(|_| bad_coordinates(id))
    }

    pub(in crate::maven) fn join(&self, name: &str) -> Result<Self, Diagnostic> {
        // Windows drops a last dot or space, which also rules out `.` and `..` here.
        let is_plain = (1..=LONGEST_NAME).contains(&name.len())
            && !name.ends_with(['.', ' '])
            && !name.contains(|it: char| it.is_control() || r#"/\:*?"<>|"#.contains(it));
        match (is_plain, &*self.0) {
            (false, _) => Err(bad_name(name)),
            (true, "") => Ok(Self(name.to_owned())),
            (true, folder) => Ok(Self(format!("{folder}/{name}"))),
        }
    }

    /// Follows a module file's `url` from this folder. Guava's lead to another version's folder.
    pub(in crate::maven) fn follow(&self, url: &str) -> Result<Self, Diagnostic> {
        let followed = url.split('/').filter(|name| *name != ".").try_fold(self.clone(), |path, name| match name {
            ".." => Some(Self(path.0.rsplit_once('/')?.0.to_owned())),
            name => path.join(name).ok(),
        });
        followed.filter(|_| !url.ends_with('.')).ok_or_else(|| bad_name(url))
    }

    pub(in crate::maven) fn beside(&self, extension: &str) -> Self {
        Self(format!("{}.{extension}", self.0))
    }

    pub(in crate::maven) fn file_name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }

    pub(in crate::maven) fn extension(&self) -> &str {
        self.0.rsplit('.').next().unwrap_or_default()
    }

    pub(in crate::maven) fn as_str(&self) -> &str {
        &self.0
    }

    pub(in crate::maven) fn under(&self, folder: &Path) -> PathBuf {
        self.0.split('/').fold(folder.to_owned(), |path, name| path.join(name))
    }
}

fn bad_coordinates(id: &impl fmt::Display) -> Diagnostic {
    let message = format!("`{}` cannot be the coordinates of a library", id.to_string().escape_debug());
    Diagnostic::error(Code::BadCoordinates, message)
}

fn bad_name(name: &str) -> Diagnostic {
    Diagnostic::error(Code::BadCoordinates, format!("`{}` cannot be a file in a repository", name.escape_debug()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(id: [&str; 3]) -> Result<RepoPath, Diagnostic> {
        RepoPath::of_component(&ModuleId::new(id[0], id[1]).at(id[2]))
    }

    #[test]
    fn no_coordinate_leads_out_of_the_repository() {
        for bad in ["..", ".", "", "a/b", "/etc", "a\\b", "C:", "a\0", "a\n", ".. ", &"a".repeat(300)] {
            for id in [[bad, "n", "1"], ["g", bad, "1"], ["g", "n", bad]] {
                assert_eq!(folder(id).unwrap_err().name(), "bad-coordinates", "{id:?}");
            }
        }
    }

    #[test]
    fn a_module_files_url_may_lead_to_a_neighbour_but_no_further() {
        let here = folder(["a.b", "n", "1-jre"]).unwrap();
        assert_eq!(here.follow("../1-android/n.jar").unwrap().as_str(), "a/b/n/1-android/n.jar");
        for url in ["../../../../x.jar", "../../../../../x.jar", "/x.jar", "https://a.example/x.jar", "..", "a//b"] {
            assert!(here.follow(url).is_err(), "{url}");
        }
    }

    #[test]
    fn one_build_of_a_snapshot_is_in_the_snapshots_folder() {
        assert_eq!(folder(["g", "n", "1.0-20250131.120000-7"]).unwrap().as_str(), "g/n/1.0-SNAPSHOT");
    }
}
