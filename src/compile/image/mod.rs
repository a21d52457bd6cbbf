//! Checks PNG resources, compiles nine-patches and makes both smaller. `docs/images.md` gives the rules.

mod bitmap;
mod border;
mod deflate;
mod encode;
mod faults;
mod filter;
mod layout;
mod nine_patch;
mod optimize;
mod palette;
#[cfg(test)]
mod tests;

pub(crate) use bitmap::Bitmap;
use border::Border;
use faults::OtherFormat;

use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::nine_patch::NinePatch;
use crate::format::png::{Damage, Png};
use crate::plan::PngEffort;
use crate::source::{Arena, Blob, InputFile};
use crate::store::Memo;

/// What a file's name says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PngKind {
    Plain,
    /// Named `.9.png`.
    NinePatch,
}

/// Turns a `.png` resource into the file to package, which is in memory.
pub(crate) fn process<'a>(
    file: InputFile<'a>,
    kind: PngKind,
    effort: PngEffort,
    cache: &Memo,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<InputFile<'a>, Reported> {
    let bytes = file.read().or_report(report)?;
    let effort = if cfg!(feature = "optimize-png") { effort } else { PngEffort::Off };
    let bytes = match (Job { file: &file, bytes: &bytes, effort, cache, report }).run(kind)? {
        Some(rewritten) => arena.bytes(rewritten),
        None => arena.bytes(bytes),
    };
    Ok(InputFile { name: file.name, blob: Blob::Memory(bytes) })
}

/// The work on one file. Its steps give new contents, or `None` to leave the file as it is.
struct Job<'a> {
    file: &'a InputFile<'a>,
    bytes: &'a [u8],
    effort: PngEffort,
    cache: &'a Memo,
    report: &'a Diagnostics,
}

impl Job<'_> {
    fn run(&self, kind: PngKind) -> Result<Option<Vec<u8>>, Reported> {
        let png = match Png::read(self.bytes) {
            Ok(png) => png,
            Err(damage) => {
                return match (OtherFormat::of(self.bytes), kind) {
                    (Some(format), PngKind::Plain) => Ok(self.leave(format.misnamed())),
                    (Some(format), PngKind::NinePatch) => Err(self.fail(format.not_a_nine_patch())),
                    (None, _) => Err(self.damaged(damage)),
                };
            }
        };
        faults::check_limits(&png.header, self.bytes.len(), kind).map_err(|fault| self.fail(fault))?;
        match kind {
            PngKind::NinePatch => self.compile_nine_patch(&png),
            PngKind::Plain if self.effort == PngEffort::Off => Ok(None),
            // aapt2 would keep only the first frame.
            PngKind::Plain if png.find(b"acTL").is_some() => Ok(None),
            PngKind::Plain => self.cached(kind, || optimize::plain(&png, self.bytes.len(), self.effort)),
        }
    }

    fn compile_nine_patch(&self, png: &Png) -> Result<Option<Vec<u8>>, Reported> {
        let image = png.stripped().and_then(|file| Bitmap::decode(&file)).map_err(|damage| self.damaged(damage))?;
        let border = Border::read(&image);
        // An editor may carry the chunks of a compiled file over to one with a new border, so marks win.
        let marked = border.as_ref().is_ok_and(|border| !border.stretch_x.is_empty() && !border.stretch_y.is_empty());
        if !marked && NinePatch::read(png).is_some() {
            return Ok(self.leave(faults::already_compiled()));
        }
        let border = border.map_err(|faults| {
            let reported = faults.into_iter().map(|fault| self.fail(fault));
            reported.reduce(|first, _| first).expect("a border is refused for a reason")
        })?;
        let picture = image.without_border();
        self.cached(PngKind::NinePatch, || {
            Ok(optimize::nine_patch(&picture, &nine_patch::describe(border, &picture), self.effort))
        })
    }

    fn cached(
        &self,
        kind: PngKind,
        encode: impl FnOnce() -> Result<Vec<u8>, Damage>,
    ) -> Result<Option<Vec<u8>>, Reported> {
        self.cache
            .get_or(("png", kind, self.effort), self.bytes, encode)
            .map(Some)
            .map_err(|damage| self.damaged(damage))
    }

    fn leave(&self, warning: Diagnostic) -> Option<Vec<u8>> {
        self.report.push(warning.at(self.file));
        None
    }

    fn fail(&self, error: Diagnostic) -> Reported {
        self.report.fail(error.at(self.file))
    }

    fn damaged(&self, damage: Damage) -> Reported {
        self.fail(faults::damaged(self.bytes, &damage))
    }
}
