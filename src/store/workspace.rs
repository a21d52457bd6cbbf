//! A folder that outlives one run of a step, for a compiler that redoes only what changed.
//!
//! ```text
//! workspaces/<name>/state       which folder is sound, and what the step noted of it
//!                  /<random>/   the compiler's own files
//! ```
//!
//! It may only save time: a step must give the same result with an empty one.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::record::Record;
use crate::source::Digest;

const STATE: &str = "state";

pub(crate) struct Workspace {
    root: PathBuf,
    /// The folder's name.
    name: String,
    setup: Digest,
}

impl Workspace {
    /// The workspace as it was last saved with this setup, and what was noted then. Until it is saved again it counts
    /// as damaged, so a build that is killed leaves nothing that the next would trust.
    pub(super) fn resume<Notes: DeserializeOwned>(root: PathBuf, setup: Digest) -> Option<(Self, Notes)> {
        let state = root.join(STATE);
        let record = Record::read(&state)?;
        fs::remove_file(state).ok()?;
        let (saved_setup, name, notes): (Digest, String, Notes) = postcard::from_bytes(record.contents()).ok()?;
        (saved_setup == setup && root.join(&name).is_dir()).then_some((Self { root, name, setup }, notes))
    }

    /// An empty one. Its folder has a new name, since the compiler of a killed build may still write to the old.
    pub(super) fn create(root: PathBuf, setup: Digest) -> io::Result<Self> {
        let _ = fs::remove_dir_all(&root);
        fs::create_dir_all(&root)?;
        let folder = tempfile::Builder::new().prefix("").tempdir_in(&root)?.keep();
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { root, name, setup })
    }

    pub(super) fn root(project: &Path, name: impl Hash) -> PathBuf {
        project.join("workspaces").join(Digest::of(name).to_string())
    }

    pub(crate) fn folder(&self) -> PathBuf {
        self.root.join(&self.name)
    }

    pub(crate) fn save(&self, notes: &impl Serialize) {
        Record::replace(&self.root.join(STATE), &(self.setup, &self.name, notes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_saved_workspace_with_the_same_setup_is_resumed() {
        let project = tempfile::tempdir().unwrap();
        let root = || Workspace::root(project.path(), "app");
        let resume = |setup| Workspace::resume::<u8>(root(), Digest::of(setup));
        let first = Workspace::create(root(), Digest::of("old")).unwrap();
        first.save(&7_u8);
        assert_eq!(resume("old").map(|(it, notes)| (it.folder(), notes)), Some((first.folder(), 7)));
        assert!(resume("old").is_none(), "it was not saved after its last use");
        first.save(&7_u8);
        assert!(resume("new").is_none());
        assert_ne!(Workspace::create(root(), Digest::of("new")).unwrap().folder(), first.folder());
        assert!(!first.folder().exists());
    }
}
