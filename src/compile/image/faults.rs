//! Says what is wrong with a file that is named `.png`. The caller says which file it is.

use super::PngKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::format::png::{Damage, Header};
use crate::source::limits;

/// Another image format that Android decodes, whatever the file is called.
pub(super) struct OtherFormat {
    name: &'static str,
    extension: &'static str,
}

impl OtherFormat {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        let (name, extension) = match (bytes.first_chunk()?, bytes.get(4..12).unwrap_or_default()) {
            ([0xff, 0xd8, 0xff, _], _) => ("JPEG", "jpg"),
            (b"RIFF", [.., b'W', b'E', b'B', b'P']) => ("WebP", "webp"),
            (b"GIF8", _) => ("GIF", "gif"),
            ([b'B', b'M', ..], _) => ("BMP", "bmp"),
            (_, b"ftypavif") => ("AVIF", "avif"),
            _ => return None,
        };
        Some(Self { name, extension })
    }

    pub(super) fn misnamed(&self) -> Diagnostic {
        Diagnostic::warning(Code::MisnamedImage, format!("this file is named `.png`, but its format is {}", self.name))
            .note("it is packaged as it is")
            .help(format!("change its extension to `.{}`", self.extension))
    }

    pub(super) fn not_a_nine_patch(&self) -> Diagnostic {
        Diagnostic::error(Code::NotAPng, format!("a nine-patch must be a PNG, but this file's format is {}", self.name))
            .help(format!("export it as a PNG, or change `.9.png` to `.{}` if it has no border", self.extension))
    }
}

pub(super) fn damaged(bytes: &[u8], damage: &Damage) -> Diagnostic {
    const RESTORE: &str = "restore the file from version control, or export the image again";
    let not_a_png = |what: &str| Diagnostic::error(Code::NotAPng, format!("this file is {what}"));
    let text = bytes.trim_ascii_start();
    match damage {
        Damage::Truncated => {
            Diagnostic::error(Code::TruncatedPng, format!("this PNG is cut off after {} bytes", bytes.len()))
                .help(RESTORE)
        }
        Damage::NoSignature if bytes.is_empty() => not_a_png("empty").help(RESTORE),
        Damage::NoSignature if bytes.starts_with(b"version https://git-lfs") => {
            not_a_png("a Git LFS pointer, not a PNG").help("run `git lfs pull` to fetch the image")
        }
        Damage::NoSignature if bytes.starts_with(b"\x89PNG") || bytes.starts_with("\u{fffd}PNG".as_bytes()) => {
            Diagnostic::error(Code::DamagedPng, "this PNG was damaged by a program that took it for text")
                .help(format!("{RESTORE}; `*.png binary` in `.gitattributes` stops Git from changing line ends"))
        }
        Damage::NoSignature if text.starts_with(b"<") => not_a_png("markup such as SVG or HTML, not a PNG")
            .help("export the image as a PNG, or convert it to a vector drawable and name it `.xml`"),
        Damage::NoSignature => not_a_png("not a PNG, nor any other image that Android reads").help(RESTORE),
        _ => Diagnostic::error(Code::DamagedPng, format!("this PNG cannot be read: {damage}")).help(RESTORE),
    }
}

/// Refuses an image by its header alone, before any memory is set aside for it.
pub(super) fn check_limits(header: &Header, file_size: usize, kind: PngKind) -> Result<(), Diagnostic> {
    const MOVE_IT: &str = "scale it down, or move it to `res/raw/` or `assets/`";
    if file_size as u64 > limits::IMAGE_FILE_SIZE {
        let message = format!("this PNG is larger than the limit of {} MiB", limits::IMAGE_FILE_SIZE >> 20);
        return Err(Diagnostic::error(Code::LimitExceeded, message).help(MOVE_IT));
    }
    let Header { width, height, .. } = *header;
    let (what, pixels, help) = match kind {
        PngKind::Plain => ("image", limits::IMAGE_PIXELS, MOVE_IT),
        PngKind::NinePatch => ("nine-patch", limits::DECODED_IMAGE_PIXELS, "make the parts that stretch smaller"),
    };
    if width.max(height) <= limits::IMAGE_SIDE && header.pixels() <= pixels {
        return Ok(());
    }
    Err(Diagnostic::error(Code::LimitExceeded, format!("this {what} of {width}×{height} pixels is too large"))
        .note(format!("the limits are {} pixels a side and {pixels} in all", limits::IMAGE_SIDE))
        .help(help))
}

pub(super) fn already_compiled() -> Diagnostic {
    Diagnostic::warning(Code::CompiledNinePatch, "this nine-patch is compiled already: it has lost its border")
        .note("it is packaged as it is")
        .help("to be able to edit it, replace it with the file that it was compiled from")
}
