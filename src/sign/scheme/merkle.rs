//! The Merkle tree of fs-verity: SHA-256 over pages, then over pages of those digests, up to one.

use sha2::{Digest, Sha256};

pub(crate) const PAGE: usize = 4096;

/// The digest of each page of `bytes`, the last one filled up with zeros.
pub(crate) fn page_digests(salt: &[u8], bytes: &[u8]) -> Vec<u8> {
    let digest = |page: &[u8]| {
        Sha256::new_with_prefix(salt).chain_update(page).chain_update(&[0; PAGE][page.len()..]).finalize()
    };
    bytes.chunks(PAGE).flat_map(digest).collect()
}

pub(super) struct Tree {
    pub(super) root: Vec<u8>,
    /// From the top down, each in whole pages.
    pub(super) levels: Vec<Vec<u8>>,
}

impl Tree {
    /// Builds the tree over the digests of a file's pages.
    pub(super) fn new(salt: &[u8], mut level: Vec<u8>) -> Self {
        let mut levels = Vec::new();
        loop {
            level.resize(level.len().next_multiple_of(PAGE), 0);
            let above = page_digests(salt, &level);
            let is_top = level.len() <= PAGE;
            levels.insert(0, level);
            if is_top {
                return Self { root: above, levels };
            }
            level = above;
        }
    }
}
