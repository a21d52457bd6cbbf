//! The ways to store an image's pixels without loss.

use super::bitmap::{Bitmap, CLEAR, Pixel};
use super::palette::Palette;
use crate::format::png::{CHUNK_OVERHEAD, ColorType, Header, Writer};

pub(super) enum Layout {
    Indexed(Palette),
    /// Eight bits for each sample. Pixels that cannot be seen are written as `hidden`.
    Direct {
        color: ColorType,
        hidden: Pixel,
    },
}

impl Layout {
    /// The direct layout with the fewest samples.
    pub(super) fn direct(image: &Bitmap) -> Self {
        const ALPHA: u32 = 0xff00_0000;
        // Bits that are set in any pixel, in all pixels, in all visible ones, and that tell samples apart.
        let (mut any, mut all, mut all_visible, mut tint) = (0, u32::MAX, u32::MAX, 0);
        for &pixel in &image.pixels {
            let word = u32::from_le_bytes(pixel);
            any |= word;
            all &= word;
            all_visible &= if word == 0 { u32::MAX } else { word };
            tint |= word ^ word >> 8;
        }
        let color = match (tint & 0xffff == 0, all & ALPHA == ALPHA) {
            (true, true) => ColorType::Gray,
            (true, false) => ColorType::GrayAlpha,
            (false, true) => ColorType::Rgb,
            (false, false) => ColorType::Rgba,
        };
        // Where an icon of one colour keeps it all over, only its alpha is left to compress.
        let hidden = if (any ^ all_visible) & !ALPHA == 0 { (any & !ALPHA).to_le_bytes() } else { CLEAR };
        Self::Direct { color, hidden }
    }

    pub(super) fn header(&self, image: &Bitmap) -> Header {
        let (color, depth) = match self {
            Self::Indexed(palette) => (ColorType::Indexed, palette.depth()),
            Self::Direct { color, .. } => (*color, 8),
        };
        Header { width: image.width as u32, height: image.height as u32, depth, color, interlaced: false }
    }

    /// The bytes that [`Self::describe`] writes.
    pub(super) fn description_size(&self) -> usize {
        let Self::Indexed(palette) = self else { return 0 };
        [3 * palette.len(), palette.translucent()]
            .iter()
            .filter(|&&size| size > 0)
            .map(|size| CHUNK_OVERHEAD + size)
            .sum()
    }

    /// Writes the chunks that give the samples their meaning.
    pub(super) fn describe(&self, writer: &mut Writer) {
        if let Self::Indexed(palette) = self {
            writer.chunk(b"PLTE", &palette.rgb());
            let alphas = palette.alphas();
            if !alphas.is_empty() {
                writer.chunk(b"tRNS", &alphas);
            }
        }
    }

    /// Replaces `out` by the samples of a row.
    pub(super) fn pack(&self, row: &[Pixel], out: &mut Vec<u8>) {
        match *self {
            Self::Indexed(ref palette) => {
                out.clear();
                palette.pack(row, out);
            }
            Self::Direct { color, hidden } => {
                let hidden = u32::from_le_bytes(hidden);
                match color {
                    ColorType::Gray | ColorType::Indexed => fill(out, row, |word| [word as u8]),
                    ColorType::GrayAlpha => fill(out, row, |word| (((word | hidden) >> 16) as u16).to_le_bytes()),
                    ColorType::Rgb => fill(out, row, |word| [word as u8, (word >> 8) as u8, (word >> 16) as u8]),
                    ColorType::Rgba => fill(out, row, |word| (word | hidden).to_le_bytes()),
                }
            }
        }
    }
}

fn fill<const N: usize>(out: &mut Vec<u8>, row: &[Pixel], samples: impl Fn(u32) -> [u8; N]) {
    out.resize(N * row.len(), 0);
    for (place, &pixel) in out.as_chunks_mut().0.iter_mut().zip(row) {
        *place = samples(u32::from_le_bytes(pixel));
    }
}
