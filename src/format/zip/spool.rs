//! Holds packed entries until their place in the archive is known: in memory at first, then in a scratch file.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::layout::Piece;
use crate::diagnostic::Diagnostic;
use crate::source::{OpenFile, PendingFile, Region};

/// Bytes that may wait in memory. Most apps fit whole.
const MEMORY_BUDGET: u64 = 48 << 20;

pub(super) struct Spool<'a> {
    out: &'a PendingFile,
    offered: AtomicU64,
    file: OnceLock<Result<OpenFile, Diagnostic>>,
    file_len: AtomicU64,
}

impl<'a> Spool<'a> {
    pub(super) fn new(out: &'a PendingFile) -> Self {
        Self { out, offered: AtomicU64::new(0), file: OnceLock::new(), file_len: AtomicU64::new(0) }
    }

    /// Whether `len` more bytes may stay in memory. The answer depends on timing; what is written does not.
    fn has_room_for(&self, len: usize) -> bool {
        self.offered.fetch_add(len as u64, Relaxed) + len as u64 <= MEMORY_BUDGET
    }

    pub(super) fn keep<'p>(&'p self, bytes: Cow<'p, [u8]>) -> Result<Piece<'p>, Diagnostic> {
        match bytes {
            Cow::Borrowed(bytes) => Ok(Piece::Region(Region::Memory(bytes))),
            Cow::Owned(bytes) if self.has_room_for(bytes.len()) => Ok(Piece::Owned(bytes)),
            Cow::Owned(bytes) => {
                let (file, start) = self.reserve(bytes.len() as u64)?;
                file.write_at(start, &bytes)?;
                Ok(Piece::Region(Region::File { file, start, len: bytes.len() as u64 }))
            }
        }
    }

    /// Sets aside `len` bytes of the scratch file, and says where they start.
    pub(super) fn reserve(&self, len: u64) -> Result<(&OpenFile, u64), Diagnostic> {
        let file = self.file.get_or_init(|| self.out.scratch()).as_ref().map_err(Clone::clone)?;
        Ok((file, self.file_len.fetch_add(len, Relaxed)))
    }
}
