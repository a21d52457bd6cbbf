//! The colours of an image that has few enough for a palette.

use super::bitmap::Pixel;

const MAX_COLORS: usize = 256;
/// Slots in the hash table, which is never more than a quarter full.
const SLOTS: usize = 4 * MAX_COLORS;

pub(super) struct Palette {
    /// Translucent colours come first, so that `tRNS` can stop after them.
    colors: Vec<Pixel>,
    /// One more than an index into `colors`, or zero for a free slot.
    slots: Box<[u16; SLOTS]>,
}

impl Palette {
    /// Gives up as soon as there are too many colours.
    pub(super) fn of(pixels: &[Pixel]) -> Option<Self> {
        let mut palette = Self { colors: Vec::with_capacity(MAX_COLORS), slots: Box::new([0; SLOTS]) };
        for run in pixels.chunk_by(|a, b| a == b) {
            let slot = palette.slot(run[0]);
            if palette.slots[slot] == 0 {
                if palette.colors.len() == MAX_COLORS {
                    return None;
                }
                palette.colors.push(run[0]);
                palette.slots[slot] = palette.colors.len() as u16;
            }
        }
        // Like colours get near indices, which keeps the differences of filtered rows small.
        let brightness = |[red, green, blue, _]: Pixel| 3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue);
        let key = |color: Pixel| u64::from(color[3]) << 56 | u64::from(brightness(color)) << 32;
        palette.colors.sort_unstable_by_key(|&color| key(color) | u64::from(u32::from_le_bytes(color)));
        palette.slots.fill(0);
        for index in 0..palette.colors.len() {
            palette.slots[palette.slot(palette.colors[index])] = index as u16 + 1;
        }
        Some(palette)
    }

    /// The slot that holds `color`, or the free one where it belongs.
    fn slot(&self, color: Pixel) -> usize {
        let mut slot = (u32::from_le_bytes(color).wrapping_mul(0x9e37_79b1) >> (32 - SLOTS.ilog2())) as usize;
        while self.slots[slot] != 0 && self.colors[usize::from(self.slots[slot] - 1)] != color {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }

    pub(super) fn len(&self) -> usize {
        self.colors.len()
    }

    /// How many of the colours are not opaque.
    pub(super) fn translucent(&self) -> usize {
        self.colors.partition_point(|&[.., alpha]| alpha < u8::MAX)
    }

    /// The bits that an index needs, of the depths that PNG has.
    pub(super) fn depth(&self) -> u8 {
        match self.len() {
            ..=2 => 1,
            3..=4 => 2,
            5..=16 => 4,
            _ => 8,
        }
    }

    /// Appends the packed indices of pixels that the palette was made from.
    pub(super) fn pack(&self, row: &[Pixel], out: &mut Vec<u8>) {
        let mut last = (self.colors[0], 0);
        let mut index = |&pixel: &Pixel| {
            if pixel != last.0 {
                last = (pixel, (self.slots[self.slot(pixel)] - 1) as u8);
            }
            last.1
        };
        match usize::from(self.depth()) {
            8 => out.extend(row.iter().map(index)),
            depth => out.extend(row.chunks(8 / depth).map(|pixels| {
                pixels.iter().fold(0, |byte, pixel| byte << depth | index(pixel)) << (8 - depth * pixels.len())
            })),
        }
    }

    /// The data of `PLTE`.
    pub(super) fn rgb(&self) -> Vec<u8> {
        self.colors.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()
    }

    /// The data of `tRNS`, which is empty if every colour is opaque.
    pub(super) fn alphas(&self) -> Vec<u8> {
        self.colors[..self.translucent()].iter().map(|&[.., alpha]| alpha).collect()
    }
}
