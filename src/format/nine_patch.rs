//! The chunks of a compiled nine-patch: `npTc` (`Res_png_9patch`), `npLb` and `npOl`.

use std::ops::Range;

use super::png::{ChunkName, Png};

const PATCH: &ChunkName = b"npTc";
const OPTICAL_BOUNDS: &ChunkName = b"npLb";
const OUTLINE: &ChunkName = b"npOl";

/// The size of `Res_png_9patch`, which its three arrays follow.
const PATCH_HEADER_SIZE: usize = 32;

/// The most regions that a nine-patch can have: old platforms read the count as a signed byte.
pub(crate) const MAX_REGIONS: usize = 127;
/// In [`NinePatch::colors`], a region of more than one colour.
pub(crate) const MIXED_REGION: u32 = 1;

/// Distances in pixels from each edge of an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Insets {
    pub(crate) left: u32,
    pub(crate) top: u32,
    pub(crate) right: u32,
    pub(crate) bottom: u32,
}

/// The rounded rectangle that casts a view's shadow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Outline {
    pub(crate) insets: Insets,
    pub(crate) radius: f32,
    pub(crate) alpha: u8,
}

/// How an image stretches. Positions are in the image without its border.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NinePatch {
    pub(crate) stretch_x: Vec<Range<u32>>,
    pub(crate) stretch_y: Vec<Range<u32>>,
    pub(crate) padding: Insets,
    /// The one ARGB colour of each region, row by row, which spares Android drawing its pixels.
    /// Zero stands for a region with nothing to see.
    pub(crate) colors: Vec<u32>,
    pub(crate) optical_bounds: Insets,
    pub(crate) outline: Outline,
}

impl NinePatch {
    /// The chunks, in the order that they must have: a platform may stop reading at `npTc`.
    ///
    /// Android swaps the bytes of the padding and the arrays as it loads them, and of nothing else.
    pub(crate) fn to_chunks(&self) -> Vec<(ChunkName, Vec<u8>)> {
        let sides = |Insets { left, top, right, bottom }| [left, top, right, bottom].into_iter();
        let Outline { insets, radius, alpha } = self.outline;
        let outline = sides(insets).chain([radius.to_bits(), alpha.into()]);
        let mut chunks = vec![(*OUTLINE, outline.flat_map(u32::to_le_bytes).collect())];
        if self.optical_bounds != Insets::default() {
            chunks.push((*OPTICAL_BOUNDS, sides(self.optical_bounds).flat_map(u32::to_le_bytes).collect()));
        }

        let (x_divs, y_divs) = (2 * self.stretch_x.len(), 2 * self.stretch_y.len());
        let offset_after = |words: usize| ((PATCH_HEADER_SIZE + 4 * words) as u32).to_le_bytes();
        let Insets { left, top, right, bottom } = self.padding;
        let mut patch = vec![0, x_divs as u8, y_divs as u8, self.colors.len() as u8];
        patch.extend(offset_after(0));
        patch.extend(offset_after(x_divs));
        patch.extend([left, right, top, bottom].into_iter().flat_map(u32::to_be_bytes));
        patch.extend(offset_after(x_divs + y_divs));
        let divs = self.stretch_x.iter().chain(&self.stretch_y).flat_map(|range| [range.start, range.end]);
        patch.extend(divs.chain(self.colors.iter().copied()).flat_map(u32::to_be_bytes));
        chunks.push((*PATCH, patch));
        chunks
    }

    /// `None` unless the file has a well-formed `npTc` chunk.
    pub(crate) fn read(png: &Png) -> Option<Self> {
        let patch = png.find(PATCH)?;
        let [_, x_divs, y_divs, colors] = patch.first_chunk()?.map(usize::from);
        let words = read_words(patch, u32::from_be_bytes)?;
        let (&[_, _, _, left, right, top, bottom, _], arrays) = words.split_first_chunk()?;
        if arrays.len() != x_divs + y_divs + colors || x_divs % 2 + y_divs % 2 > 0 {
            return None;
        }
        let ranges = |divs: &[u32]| divs.as_chunks().0.iter().map(|&[start, end]| start..end).collect();
        let optional = |name| png.find(name).and_then(|data| read_words(data, u32::from_le_bytes)).unwrap_or_default();
        Some(Self {
            stretch_x: ranges(&arrays[..x_divs]),
            stretch_y: ranges(&arrays[x_divs..x_divs + y_divs]),
            padding: Insets { left, top, right, bottom },
            colors: arrays[x_divs + y_divs..].to_vec(),
            optical_bounds: match optional(OPTICAL_BOUNDS)[..] {
                [left, top, right, bottom] => Insets { left, top, right, bottom },
                _ => Insets::default(),
            },
            outline: match optional(OUTLINE)[..] {
                [left, top, right, bottom, radius, alpha] => Outline {
                    insets: Insets { left, top, right, bottom },
                    radius: f32::from_bits(radius),
                    alpha: alpha as u8,
                },
                _ => Outline::default(),
            },
        })
    }
}

fn read_words(data: &[u8], word: fn([u8; 4]) -> u32) -> Option<Vec<u32>> {
    let (words, rest) = data.as_chunks();
    rest.is_empty().then(|| words.iter().copied().map(word).collect())
}
