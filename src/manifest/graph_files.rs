//! Finds navigation graphs among loose files, where there is no `res/navigation/` to look in.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

/// A file is the graph of its own name. One whose name no resource could have, such as the pipe `/dev/fd/63`, is the
/// next graph that is asked for and has no file.
pub(crate) struct GraphFiles<'p> {
    named: RefCell<HashMap<String, &'p Path>>,
    nameless: RefCell<std::vec::IntoIter<&'p Path>>,
}

impl<'p> GraphFiles<'p> {
    pub(crate) fn new(paths: &'p [PathBuf]) -> Self {
        let (mut named, mut nameless) = (HashMap::default(), Vec::new());
        for path in paths.iter().map(PathBuf::as_path) {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            match stem.starts_with(|first: char| first.is_alphabetic() || first == '_') {
                true => _ = named.entry(stem.into_owned()).or_insert(path),
                false => nameless.push(path),
            }
        }
        Self { named: named.into(), nameless: nameless.into_iter().into() }
    }

    pub(crate) fn find(&self, name: &str) -> Option<&'p Path> {
        let mut named = self.named.borrow_mut();
        let path = named.get(name).copied().or_else(|| self.nameless.borrow_mut().next())?;
        named.insert(name.to_owned(), path);
        Some(path)
    }
}
