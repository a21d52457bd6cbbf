//! Keeps the results of slow, pure work from one build to the next.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use xxhash_rust::xxh3::Xxh3Default;

use super::CacheFile;

/// A hash of an input's contents and of all else that its result depends on. Names and times play no part.
type Key = [u8; 16];

/// Results by the hash of their inputs. The default keeps nothing.
#[derive(Default)]
pub(crate) struct Cache {
    path: Option<PathBuf>,
    /// For each result its key, its length and its bytes.
    file: CacheFile,
    stored: HashMap<Key, Range<usize>>,
    /// What this build asked for, with the bytes of what was not stored.
    used: Mutex<BTreeMap<Key, Option<Vec<u8>>>>,
}

impl Cache {
    pub(crate) fn open(path: &Path) -> Self {
        let file = CacheFile::read(path);
        let stored = index(file.contents()).unwrap_or_default();
        Self { path: Some(path.to_owned()), stored, file, used: Mutex::default() }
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
        let mut hasher = Xxh3Default::new();
        (task, input).hash(&mut hasher);
        let key = hasher.digest128().to_le_bytes();
        let stored = self.stored.get(&key).map(|range| self.file.contents()[range.clone()].to_vec());
        let is_new = stored.is_none();
        let result = stored.map_or_else(work, Ok)?;
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(key, is_new.then(|| result.clone()));
        Ok(result)
    }

    /// Stores what this build used and nothing else, so that the file never outgrows the APK.
    pub(crate) fn save(&self) {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let is_changed = used.len() != self.stored.len() || used.values().any(Option::is_some);
        let Some(path) = self.path.as_ref().filter(|_| is_changed) else { return };
        let results = used.iter().map(|(key, new)| {
            let result = new.as_deref().unwrap_or_else(|| &self.file.contents()[self.stored[key].clone()]);
            (key, (result.len() as u32).to_le_bytes(), result)
        });
        let results: Vec<_> = results.collect();
        CacheFile::write(path, results.iter().flat_map(|(key, length, result)| [&key[..], length, result]));
    }
}

/// Where in `file` each result is.
fn index(file: &[u8]) -> Option<HashMap<Key, Range<usize>>> {
    let (mut stored, mut rest) = (HashMap::default(), file);
    while let Some((key, after_key)) = rest.split_first_chunk() {
        let (length, result) = after_key.split_first_chunk()?;
        rest = result.get(u32::from_le_bytes(*length) as usize..)?;
        stored.insert(*key, file.len() - result.len()..file.len() - rest.len());
    }
    Some(stored)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// Runs a build that asks for each input, and returns those that had to be worked on.
    fn misses(path: &Path, inputs: &[&'static str]) -> Vec<&'static str> {
        let (cache, mut missed) = (Cache::open(path), Vec::new());
        for input in inputs {
            let result = cache.get_or("upper", input.as_bytes(), || {
                missed.push(*input);
                Ok::<_, ()>(input.to_uppercase().into_bytes())
            });
            assert_eq!(result, Ok(input.to_uppercase().into_bytes()));
        }
        cache.save();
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
    fn any_damage_empties_the_cache() {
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
