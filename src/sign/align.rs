//! zipalign's job: a stored entry must start on a boundary, so that Android can map it from the APK.

use std::path::Path;

use rayon::prelude::*;

use super::Scheme;
use super::scheme::block::Block;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::zip::{Directory, Layout, Level, Member};
use crate::source::{Arena, InputFile, PendingFile};

/// The boundaries that stored entries start on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alignment {
    pub(crate) files: u32,
    /// For native libraries.
    pub(crate) libraries: u32,
}

impl Alignment {
    /// What suits every device, including those with pages of 16 KiB.
    pub(crate) const USUAL: Self = Self { files: 4, libraries: 16 << 10 };

    /// A folder has no data to map, but older versions of `zipalign -c` hold it to the boundary all the same.
    pub(super) fn of(self, member: &Member) -> u32 {
        match member.name() {
            _ if member.contents().deflated => 1,
            name if name.ends_with(b".so") => self.libraries,
            _ => self.files,
        }
    }

    /// Where each entry of an archive is, and where it should be.
    pub(crate) fn survey(self, path: &Path) -> Result<Vec<Placement>, Diagnostic> {
        let arena = Arena::default();
        Ok(self.placements(&Directory::read(&InputFile::on_disk(path, &arena), &arena)?))
    }

    fn placements(self, directory: &Directory) -> Vec<Placement> {
        let placement = |member: &Member| Placement {
            path: String::from_utf8_lossy(member.name()).into_owned(),
            offset: member.data_offset(),
            boundary: self.of(member),
            deflated: member.contents().deflated,
        };
        directory.members.iter().map(placement).collect()
    }

    /// Writes an aligned copy. An archive that is aligned already is copied byte for byte, and so stays signed.
    ///
    /// The input is closed on return, before the copy is committed: Windows may refuse to replace an open file.
    pub(crate) fn apply(
        self,
        input: &Path,
        output: &Path,
        recompress: bool,
        report: &Diagnostics,
    ) -> Result<PendingFile, Diagnostic> {
        let arena = Arena::default();
        let directory = Directory::read(&InputFile::on_disk(input, &arena), &arena)?;
        let mut out = PendingFile::create(output)?;
        let is_signed = Block::find(&directory, &arena).is_ok_and(|block| {
            block.is_some_and(|block| [Scheme::V2, Scheme::V3].iter().any(|scheme| block.get(*scheme).is_some()))
        });
        // A folder's place is not worth a signature.
        let stays = |placement: &Placement| if is_signed { placement.is_aligned() } else { placement.excess() == 0 };
        if !recompress && self.placements(&directory).iter().all(stays) {
            for offset in (0..directory.bytes.len()).step_by(Layout::CHUNK as usize) {
                out.write_all(&directory.bytes.clip(offset, Layout::CHUNK).load()?)?;
            }
            return Ok(out);
        }
        if is_signed {
            report.push(
                Diagnostic::warning(
                    Code::SignatureLost,
                    "aligning this APK breaks its signature, which covers every byte",
                )
                .at(input)
                .help(format!("sign `{}` again; `apkiln sign` aligns as it signs", output.display())),
            );
        }
        let mut layout = Layout::new(output);
        layout.copy_comment(&directory.end);
        let mut members = directory.members;
        if recompress {
            members.par_iter_mut().for_each(|member| *member = member.recompressed(Level::SMALLEST, &arena));
        }
        members.iter().try_for_each(|member| layout.copy(member, self.of(member)))?;
        layout.write(&out.shared()?)?;
        Ok(out)
    }
}

/// Where an entry's data starts.
pub(crate) struct Placement {
    pub(crate) path: String,
    pub(crate) offset: u64,
    pub(crate) boundary: u32,
    pub(crate) deflated: bool,
}

impl Placement {
    /// How far the data is past the last boundary.
    pub(crate) fn excess(&self) -> u64 {
        self.offset.checked_rem(self.boundary.into()).unwrap_or(0)
    }

    /// Whether Android can map the entry, if it has any need to.
    pub(crate) fn is_aligned(&self) -> bool {
        self.excess() == 0 || self.path.ends_with('/')
    }

    /// The error for an entry of `archive` that is not aligned.
    pub(crate) fn fault(&self, archive: &Path) -> Option<Diagnostic> {
        let Self { path, offset, boundary, .. } = self;
        (!self.is_aligned()).then(|| {
            let message = format!("`{}` starts at {offset}, not at a multiple of {boundary}", path.escape_debug());
            Diagnostic::error(Code::UnalignedEntry, message)
                .at(archive)
                .help("`apkiln sign` and `apkiln align` align an APK")
        })
    }
}
