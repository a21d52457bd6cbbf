//! Looks into the archives that a test has built.

use super::Sandbox;
use super::apk::entries;

impl Sandbox {
    /// The paths in an archive that start with `prefix`, in order.
    pub fn paths_in(&self, archive: &str, prefix: &str) -> Vec<String> {
        let all = entries(&self.read(archive)).into_iter().map(|(path, ..)| path);
        let mut paths: Vec<_> = all.filter(|path| path.starts_with(prefix)).collect();
        paths.sort();
        paths
    }

    pub fn file_in(&self, archive: &str, path: &str) -> Vec<u8> {
        entries(&self.read(archive)).into_iter().find(|entry| entry.0 == path).unwrap().1
    }
}
