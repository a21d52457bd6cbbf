//! Many small results of slow, pure work, in one file: an entry for each would cost more than it saves.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;

use super::Bytes;
use super::record::Record;
use crate::source::{Digest, remove_abandoned};

/// Results by the digest of their inputs. Names and times play no part. The default keeps nothing.
#[derive(Default)]
pub(crate) struct Memo {
    path: Option<PathBuf>,
    record: Option<Record>,
    /// Where in the record each result is.
    stored: HashMap<Digest, Range<usize>>,
    /// What this build asked for, with the bytes of what was not stored.
    used: Mutex<BTreeMap<Digest, Option<Vec<u8>>>>,
}

impl Memo {
    pub(super) fn open(path: PathBuf) -> Self {
        let record = Record::read(&path);
        let stored = record.as_ref().and_then(|record| index(record.contents())).unwrap_or_default();
        Self { path: Some(path), record, stored, used: Mutex::default() }
    }

    /// The result of `work`, which must depend on nothing but `task` and `input`.
    pub(crate) fn get_or<E>(
        &self,
        task: impl Hash,
        input: &[u8],
        work: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<Vec<u8>, E> {
        if self.path.is_none() {
            return work();
        }
        let key = Digest::of((env!("CARGO_PKG_VERSION"), task, input));
        let stored = self.stored(&key).map(<[u8]>::to_vec);
        let is_new = stored.is_none();
        let result = stored.map_or_else(work, Ok)?;
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(key, is_new.then(|| result.clone()));
        Ok(result)
    }

    fn stored(&self, key: &Digest) -> Option<&[u8]> {
        self.record.as_ref()?.contents().get(self.stored.get(key)?.clone())
    }

    /// Stores what this build used and nothing else, so that the file never outgrows the APK.
    pub(crate) fn save(&self) {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let is_changed = used.len() != self.stored.len() || used.values().any(Option::is_some);
        let Some(path) = self.path.as_ref().filter(|_| is_changed) else { return };
        let results = used.iter().filter_map(|(key, new)| Some((key, Bytes(new.as_deref().or(self.stored(key))?))));
        path.parent().into_iter().for_each(remove_abandoned);
        Record::replace(path, &results.collect::<Vec<_>>());
    }
}

fn index(contents: &[u8]) -> Option<HashMap<Digest, Range<usize>>> {
    let results: Vec<(Digest, Bytes)> = postcard::from_bytes(contents).ok()?;
    let range = |Bytes(result)| {
        let start = result.as_ptr().addr() - contents.as_ptr().addr();
        start..start + result.len()
    };
    Some(results.into_iter().map(|(key, result)| (key, range(result))).collect())
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    /// Runs a build that asks for each input, and returns those that had to be worked on.
    fn misses(path: &Path, inputs: &[&'static str]) -> Vec<&'static str> {
        let memo = Memo::open(path.to_owned());
        let mut missed = Vec::new();
        for input in inputs {
            let result = memo.get_or("upper", input.as_bytes(), || {
                missed.push(*input);
                Ok::<_, ()>(input.to_uppercase().into_bytes())
            });
            assert_eq!(result, Ok(input.to_uppercase().into_bytes()));
        }
        memo.save();
        missed
    }

    #[test]
    fn only_what_the_last_build_used_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        assert_eq!(misses(&path, &["a", "b"]), ["a", "b"]);
        assert_eq!(misses(&path, &["b", "c"]), ["c"]);
        assert_eq!(misses(&path, &["a", "b", "c"]), ["a"]);
    }

    #[test]
    fn any_damage_empties_the_memo() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        misses(&path, &["abc"]);
        let whole = fs::read(&path).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for damaged in [&flipped[..], &whole[..at]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(misses(&path, &["abc"]), ["abc"]);
            }
        }
    }
}
