//! Compares two PNGs by what they draw.

use super::{Aspect, Findings};
use crate::compile::image::Bitmap;
use crate::format::png::Png;
use crate::source::limits;

const NINE_PATCH_CHUNKS: [(&[u8; 4], &str); 3] =
    [(b"npTc", "stretching and padding"), (b"npLb", "optical bounds"), (b"npOl", "outline")];

/// `None` unless both files are PNGs that can be decoded.
pub(super) fn compare(path: &str, files: [&[u8]; 2], found: &mut Findings) -> Option<()> {
    let open = |bytes| {
        let png = Png::read(bytes).ok().filter(|png| png.header.pixels() <= limits::IMAGE_PIXELS)?;
        Some((png, Bitmap::decode(&png.stripped().ok()?).ok()?))
    };
    let (png_a, a) = open(files[0])?;
    let (png_b, b) = open(files[1])?;
    for (name, what) in NINE_PATCH_CHUNKS {
        let hex = |data: &[u8]| data.iter().map(|byte| format!("{byte:02x}")).collect();
        found.compare(Aspect::Pixels, format_args!("{path} {what}"), [png_a, png_b].map(|png| png.find(name).map(hex)));
    }
    if (a.width, a.height) != (b.width, b.height) {
        found.compare(Aspect::Pixels, path, [a, b].map(|image| Some(format!("{}×{}", image.width, image.height))));
        return Some(());
    }
    let mut changed = a.pixels.iter().zip(&b.pixels).enumerate().filter(|(_, (a, b))| a != b);
    if let Some((index, first)) = changed.next() {
        let count = changed.count() + 1;
        let x = index % a.width;
        let y = index / a.width;
        let color = |&[r, g, b, a]: &[u8; 4]| Some(format!("#{:08x}", u32::from_be_bytes([a, r, g, b])));
        let subject = format_args!("{path}, {count} of {} pixels, the first at {x},{y}", a.pixels.len());
        found.compare(Aspect::Pixels, subject, <[_; 2]>::from(first).map(color));
    }
    Some(())
}
