//! Measures the store, and removes entries from it.

use std::fs;
use std::iter::Sum;
use std::ops::Sub;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::entry::Entry;

/// How much a folder holds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) files: u64,
    pub(crate) bytes: u64,
}

impl Sum for Usage {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self { files: sum.files + part.files, bytes: sum.bytes + part.bytes })
    }
}

impl Sub for Usage {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { files: self.files.saturating_sub(other.files), bytes: self.bytes.saturating_sub(other.bytes) }
    }
}

pub(super) fn usage(folder: &Path) -> Usage {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|found| found.file_type().is_file());
    files.map(|file| Usage { files: 1, bytes: file.metadata().map_or(0, |metadata| metadata.len()) }).sum()
}

/// Removes some entries from each bucket in `root`, and the buckets that are then empty. A failure costs only room.
pub(super) fn remove_entries(root: &Path, is_unwanted: impl Fn(&Path) -> bool) {
    for bucket in folders_in(root).into_iter().filter(|folder| is_bucket(folder)) {
        let (unwanted, kept): (Vec<_>, Vec<_>) = folders_in(&bucket).into_iter().partition(|entry| is_unwanted(entry));
        for entry in unwanted {
            let _ = Entry(entry).remove();
        }
        if kept.is_empty() {
            let _ = fs::remove_dir(bucket);
        }
    }
}

/// Whether a name ends in a version, as in `dex-v1`. A folder that the user put here is none of our business.
fn is_bucket(folder: &Path) -> bool {
    let version = folder.file_name().and_then(|name| name.to_str()?.rsplit_once("-v"));
    version.is_some_and(|(_, version)| version.parse::<u32>().is_ok())
}

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    all.filter(|found| found.file_type().is_ok_and(|kind| kind.is_dir())).map(|found| found.path()).collect()
}
