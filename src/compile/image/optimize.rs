//! Decides which images are worth recompressing, and recompresses them.

use super::PngEffort;
use super::bitmap::Bitmap;
use super::encode::Encoding;
use super::filter::Filtering;
use super::layout::Layout;
use super::palette::Palette;
use crate::format::nine_patch::NinePatch;
use crate::format::png::{ColorType, Damage, Header, Png};
use crate::source::limits;

/// Decoding takes time for each pixel, so a file with more pixels than this to a byte cannot repay it.
const PIXELS_PER_BYTE: u64 = 200;
/// Up to this many pixels, it costs next to nothing to see whether an image could have fewer samples.
const ICON_PIXELS: u64 = 128 * 128;

/// The smallest encoding of a plain PNG that `effort` finds. It is never larger than `file_size`.
pub(super) fn plain(png: &Png, file_size: usize, effort: PngEffort) -> Result<Vec<u8>, Damage> {
    let stripped = png.stripped()?;
    let prospect = match effort {
        _ if png.header.pixels() > limits::DECODED_IMAGE_PIXELS => Prospect::None,
        PngEffort::Off => Prospect::None,
        PngEffort::Fast => Prospect::of(png, stripped.len(), file_size),
        PngEffort::Smallest => Prospect::Good,
    };
    if prospect == Prospect::None {
        return Ok(stripped);
    }

    let image = Bitmap::decode(&stripped)?;
    let (direct, indexed) = (Layout::direct(&image), Palette::of(&image.pixels).map(Layout::Indexed));
    if let Prospect::IfReducible { palette_counts } = prospect
        && direct.header(&image).color == png.header.color
        && !(palette_counts && indexed.is_some())
    {
        return Ok(stripped);
    }
    let encoding = Encoding::choose(&image, &direct, indexed.as_ref());
    if prospect == Prospect::IfSampleShrinks && encoding.forecast().is_some_and(|size| size > stripped.len()) {
        return Ok(stripped);
    }
    let mut best = smaller(stripped, encoding.write(&[]));
    // Dithering fools the estimate. A palette that shrinks the rows by much is cheap to try in earnest.
    if let Some(indexed) = indexed.as_ref().filter(|layout| 2 * layout.header(&image).row_size() < encoding.row_size())
    {
        best = smaller(best, Encoding::new(&image, indexed, Filtering::None).write(&[]));
    }
    Ok(if effort == PngEffort::Smallest { search(best, true) } else { best })
}

/// Encodes a nine-patch. Like aapt2, it never uses a palette for one.
pub(super) fn nine_patch(picture: &Bitmap, patch: &NinePatch, effort: PngEffort) -> Vec<u8> {
    let (layout, chunks) = (Layout::direct(picture), patch.to_chunks());
    match effort {
        PngEffort::Off => Encoding::write_hastily(picture, &layout, &chunks),
        PngEffort::Fast => Encoding::choose(picture, &layout, None).write(&chunks),
        PngEffort::Smallest => search(Encoding::choose(picture, &layout, None).write(&chunks), false),
    }
}

/// What can be gained from a file, going by the traces of the program that wrote it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Prospect {
    None,
    /// It is well compressed, but perhaps in more samples than it needs.
    IfReducible {
        palette_counts: bool,
    },
    /// An editor compressed it as best it could, which may or may not be well.
    IfSampleShrinks,
    Good,
}

impl Prospect {
    fn of(png: &Png, stripped_size: usize, file_size: usize) -> Self {
        let Header { color, depth, interlaced, .. } = png.header;
        let pixels = png.header.pixels();
        // Editors leave metadata or split the image data. Optimisers do neither.
        let is_bare = stripped_size == file_size;
        match Compressor::of(png.find(b"IDAT").unwrap_or_default()) {
            _ if pixels > PIXELS_PER_BYTE * stripped_size as u64 => Self::None,
            _ if depth == 16 || interlaced => Self::Good,
            // Older Android tools chose a palette wherever they could, even one that outweighs the pixels.
            Compressor::Best if png.find(b"PLTE").is_some_and(|palette| palette.len() > stripped_size / 5) => {
                Self::Good
            }
            compressor @ (Compressor::Best | Compressor::Unstated) if is_bare => match color {
                ColorType::Rgb | ColorType::Rgba if pixels <= ICON_PIXELS => {
                    // The tools that use Zopfli have tried a palette.
                    Self::IfReducible { palette_counts: compressor == Compressor::Best }
                }
                _ => Self::None,
            },
            Compressor::Best if color == ColorType::Indexed => Self::None,
            Compressor::Best => Self::IfSampleShrinks,
            Compressor::Unstated | Compressor::Hasty => Self::Good,
        }
    }
}

/// How hard the writer of a zlib stream tried.
#[derive(Clone, Copy, PartialEq)]
enum Compressor {
    Best,
    /// The level is zero, which means the fastest in zlib but is also what Zopfli writes.
    Unstated,
    Hasty,
}

impl Compressor {
    /// Reads the level in a zlib stream's header, and the start of its first block.
    fn of(stream: &[u8]) -> Self {
        const STORED: u8 = 0;
        const DYNAMIC: u8 = 2;
        let &[_, flags, block, distances, ..] = stream else { return Self::Hasty };
        match (flags >> 6, block >> 1 & 3, (distances & 0x1f) + 1) {
            // With so few distance codes, it looked for nothing but runs.
            (_, STORED, _) | (0, DYNAMIC, ..=4) => Self::Hasty,
            (0, ..) => Self::Unstated,
            (3, ..) => Self::Best,
            _ => Self::Hasty,
        }
    }
}

fn smaller(first: Vec<u8>, second: Vec<u8>) -> Vec<u8> {
    if second.len() < first.len() { second } else { first }
}

/// Has oxipng try every filter with its slowest deflate. It keeps the chunks of a nine-patch.
#[cfg(feature = "optimize-png")]
fn search(file: Vec<u8>, may_change_layout: bool) -> Vec<u8> {
    let options = oxipng::Options {
        optimize_alpha: true,
        bit_depth_reduction: may_change_layout,
        color_type_reduction: may_change_layout,
        ..oxipng::Options::from_preset(4)
    };
    match oxipng::optimize_from_memory(&file, &options) {
        Ok(found) => smaller(file, found),
        Err(_) => file,
    }
}

#[cfg(not(feature = "optimize-png"))]
fn search(file: Vec<u8>, _may_change_layout: bool) -> Vec<u8> {
    file
}
