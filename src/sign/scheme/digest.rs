//! The digest of an APK's contents: its entries, its directory and its end record, in chunks that cores can share.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rayon::prelude::*;

use super::merkle::{Tree, page_digests};
use crate::diagnostic::Diagnostic;
use crate::format::zip::Layout;
use crate::sign::crypto::Hash;
use crate::source::Region;
use crate::store::Memo;

/// The ways to digest an APK, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ContentDigest {
    Sha256,
    Verity,
    Sha512,
}

const VERITY_SALT: &[u8] = &[0; 8];

/// Takes all the digests that an APK's signers need, in one pass.
pub(crate) struct Digester(BTreeSet<ContentDigest>);

/// What a [`Digester`] makes of one chunk, for each of its kinds in order.
pub(crate) struct ChunkDigests(Vec<Vec<u8>>);

/// An APK's digests.
pub(crate) struct Digests(Vec<(ContentDigest, Vec<u8>)>);

impl Digests {
    /// Empty for a kind that was not asked for.
    pub(crate) fn get(&self, kind: ContentDigest) -> &[u8] {
        self.0.iter().find(|(other, _)| *other == kind).map_or(&[], |(_, digest)| digest)
    }
}

impl Digester {
    pub(crate) fn new(kinds: impl IntoIterator<Item = ContentDigest>) -> Self {
        Self(kinds.into_iter().collect())
    }

    pub(crate) fn wants(&self, kind: ContentDigest) -> bool {
        self.0.contains(&kind)
    }

    /// Digests [`Layout::CHUNK`] bytes, or the rest of a section.
    pub(crate) fn chunk(&self, bytes: &[u8]) -> ChunkDigests {
        ChunkDigests(self.0.iter().map(|kind| kind.of_chunk(bytes)).collect())
    }

    /// Knowing a chunk again takes a fifth as long as SHA-256 does, even where the processor helps with that.
    pub(crate) fn chunk_or_known(&self, bytes: &[u8], known: &Memo) -> ChunkDigests {
        let digest = |kind: &ContentDigest| {
            let Ok(digest) = known.get_or(kind, bytes, || Ok::<_, Infallible>(kind.of_chunk(bytes)));
            digest
        };
        ChunkDigests(self.0.iter().map(digest).collect())
    }

    /// Completes the digests, given those of the `entries_len` bytes before the signing block. The `end` record must
    /// give that length as the directory's offset.
    pub(crate) fn finish(&self, entries: &[ChunkDigests], entries_len: u64, directory: &[u8], end: &[u8]) -> Digests {
        let digest = |(index, kind): (usize, &ContentDigest)| {
            let mut parts: Vec<u8> = entries.iter().flat_map(|chunk| &chunk.0[index]).copied().collect();
            let Some(hash) = kind.chunk_hash() else {
                parts.extend(page_digests(VERITY_SALT, &[directory, end].concat()));
                let len = entries_len + (directory.len() + end.len()) as u64;
                return (*kind, [Tree::new(VERITY_SALT, parts).root.as_slice(), &len.to_le_bytes()].concat());
            };
            let alone = Self::new([*kind]);
            for chunk in directory.chunks(Layout::CHUNK as usize).chain([end]) {
                parts.extend(alone.chunk(chunk).0.concat());
            }
            (*kind, hash.of_all(&[&[0x5a], &((parts.len() / hash.len()) as u32).to_le_bytes(), &parts]))
        };
        Digests(self.0.iter().enumerate().map(digest).collect())
    }
}

impl ContentDigest {
    fn of_chunk(self, bytes: &[u8]) -> Vec<u8> {
        match self.chunk_hash() {
            Some(hash) => hash.of_all(&[&[0xa5], &(bytes.len() as u32).to_le_bytes(), bytes]),
            None => page_digests(VERITY_SALT, bytes),
        }
    }

    fn chunk_hash(self) -> Option<Hash> {
        match self {
            Self::Sha256 => Some(Hash::Sha256),
            Self::Sha512 => Some(Hash::Sha512),
            Self::Verity => None,
        }
    }
}

/// What `digest` makes of each [`Layout::CHUNK`] of `bytes`, on all cores.
pub(crate) fn map_chunks<T: Send>(bytes: Region, digest: impl Fn(&[u8]) -> T + Sync) -> Result<Vec<T>, Diagnostic> {
    let chunk = |buffer: &mut Vec<u8>, index| {
        let chunk = bytes.clip(index * Layout::CHUNK, Layout::CHUNK);
        buffer.resize(chunk.len() as usize, 0);
        chunk.read_at(0, buffer).map(|()| digest(buffer))
    };
    (0..bytes.len().div_ceil(Layout::CHUNK)).into_par_iter().map_init(Vec::new, chunk).collect()
}
