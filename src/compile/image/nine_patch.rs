//! Works out what Android wants to know of a nine-patch's picture: plain regions and the outline.

use std::ops::Range;

use super::bitmap::{Bitmap, Pixel};
use super::border::{Border, segments};
use crate::format::nine_patch::{Insets, MIXED_REGION, NinePatch, Outline};

/// Describes `picture`, the image that was inside `border`.
pub(super) fn describe(border: Border, picture: &Bitmap) -> NinePatch {
    let Border { stretch_x, stretch_y, padding, optical_bounds } = border;
    let columns = segments(&stretch_x, picture.width);
    let colors = segments(&stretch_y, picture.height)
        .iter()
        .flat_map(|rows| columns.iter().map(|columns| region_color(picture, columns.clone(), rows.clone())))
        .collect();
    NinePatch { stretch_x, stretch_y, padding, colors, optical_bounds, outline: outline(picture) }
}

/// A region with nothing to see comes out as zero, which is how the format marks one.
fn region_color(picture: &Bitmap, columns: Range<usize>, mut rows: Range<usize>) -> u32 {
    let first @ [red, green, blue, alpha] = picture.at(columns.start, rows.start);
    let plain = rows.all(|y| picture.row(y)[columns.clone()].iter().all(|&pixel| pixel == first));
    if plain { u32::from_be_bytes([alpha, red, green, blue]) } else { MIXED_REGION }
}

/// Fits a rounded rectangle to the most opaque part, along the middle row, middle column and diagonal.
fn outline(picture: &Bitmap) -> Outline {
    /// A corner of radius `r` starts `r·(1 − 1/√2)` along the diagonal. aapt2 rounds the inverse so.
    const RADIUS_PER_INSET: f32 = 3.4142;

    let alpha_at = |x, y| {
        let [.., alpha]: Pixel = picture.at(x, y);
        alpha
    };
    let (left, right) = opaque_insets(picture.width, |x| alpha_at(x, picture.height / 2));
    let (top, bottom) = opaque_insets(picture.height, |y| alpha_at(picture.width / 2, y));
    let (width, height) = (picture.width - left - right, picture.height - top - bottom);
    let across = (left..left + width).map(|x| alpha_at(x, top + height / 2));
    let down = (top..top + height).map(|y| alpha_at(left + width / 2, y));
    let (corner, _) = opaque_insets(width.min(height), |step| alpha_at(left + step, top + step));
    Outline {
        insets: Insets { left: left as u32, top: top as u32, right: right as u32, bottom: bottom as u32 },
        radius: RADIUS_PER_INSET * corner as f32,
        alpha: across.chain(down).max().unwrap_or(0),
    }
}

/// How far in from each end of a line its half first reaches its highest opacity.
fn opaque_insets(length: usize, alpha_at: impl Fn(usize) -> u8) -> (usize, usize) {
    if length < 3 {
        return (0, 0);
    }
    // Of equal values `max_by_key` gives the last, so the search runs outwards from the middle.
    let inwards = || (0..length.div_ceil(2)).rev();
    let start = inwards().max_by_key(|&inset| alpha_at(inset));
    let end = inwards().max_by_key(|&inset| alpha_at(length - 1 - inset));
    (start.unwrap_or(0), end.unwrap_or(0))
}
