//! Reads the marks that are drawn in the one-pixel border of a nine-patch.

use std::ops::Range;

use super::bitmap::{Bitmap, CLEAR, Pixel};
use crate::diagnostic::{Code, Diagnostic};
use crate::format::nine_patch::{Insets, MAX_REGIONS};

const BLACK: Pixel = [0, 0, 0, 255];
const RED: Pixel = [255, 0, 0, 255];
const WHITE: Pixel = [255; 4];

/// What a border says, in the coordinates of the image inside it.
pub(super) struct Border {
    pub(super) stretch_x: Vec<Range<u32>>,
    pub(super) stretch_y: Vec<Range<u32>>,
    pub(super) padding: Insets,
    pub(super) optical_bounds: Insets,
}

impl Border {
    /// Fails with the faults of every edge. The caller says which file they are in.
    pub(super) fn read(image: &Bitmap) -> Result<Self, Vec<Diagnostic>> {
        let background = background(image).map_err(|fault| vec![fault])?;
        let mut faults = Vec::new();
        let [top, left, bottom, right] = [Side::Top, Side::Left, Side::Bottom, Side::Right].map(|side| {
            let edge = Edge::read(image, side, background);
            faults.extend(edge.fault(image, background));
            edge
        });
        if faults.is_empty() {
            faults.extend(too_many_regions(&top, &left));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let insets = |(left, right), (top, bottom)| Insets { left, top, right, bottom };
        Ok(Self {
            padding: insets(bottom.padding(&top), right.padding(&left)),
            optical_bounds: insets(bottom.optical_bounds(), right.optical_bounds()),
            stretch_x: top.black,
            stretch_y: left.black,
        })
    }
}

/// The stretched and the fixed parts of an axis, in order.
pub(super) fn segments(stretch: &[Range<u32>], length: usize) -> Vec<Range<usize>> {
    let cuts = stretch.iter().flat_map(|range| [range.start as usize, range.end as usize]).chain([length]);
    cuts.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).filter(|part| !part.is_empty()).collect()
}

/// The colour of unmarked border pixels, which the top left corner sets.
fn background(image: &Bitmap) -> Result<Pixel, Diagnostic> {
    let Bitmap { width, height, .. } = *image;
    if width < 3 || height < 3 {
        let message = format!("a nine-patch needs at least 3×3 pixels, and this has {width}×{height}");
        return Err(Diagnostic::error(Code::NinePatchTooSmall, message).help(NO_BORDER_HELP));
    }
    match image.at(0, 0) {
        corner @ (CLEAR | WHITE) => Ok(corner),
        corner => {
            let message = format!("the corner pixel at x=0, y=0 of this nine-patch is {}", describe(corner));
            Err(Diagnostic::error(Code::NinePatchBorder, message)
                .note("the top left corner must be fully transparent, or opaque white if the whole border is white")
                .help(NO_BORDER_HELP))
        }
    }
}

const NO_BORDER_HELP: &str =
    "a nine-patch has a one-pixel border around the picture; if this is an ordinary image, take `.9` out of its name";

fn too_many_regions(top: &Edge, left: &Edge) -> Option<Diagnostic> {
    let [columns, rows] = [top, left].map(|edge| segments(&edge.black, edge.length as usize).len());
    (columns * rows > MAX_REGIONS).then(|| {
        let message = format!("the marks cut this nine-patch into {columns}×{rows} regions; the most is {MAX_REGIONS}");
        Diagnostic::error(Code::NinePatchMarks, message).help("join some of the black lines on the top or left edge")
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Top,
    Left,
    Bottom,
    Right,
}

impl Side {
    fn name(self) -> &'static str {
        match self {
            Self::Top => "top",
            Self::Left => "left",
            Self::Bottom => "bottom",
            Self::Right => "right",
        }
    }

    /// Where in the file the mark for this position of the inner image is.
    fn locate(self, image: &Bitmap, position: u32) -> (usize, usize) {
        let along = position as usize + 1;
        match self {
            Self::Top => (along, 0),
            Self::Left => (0, along),
            Self::Bottom => (along, image.height - 1),
            Self::Right => (image.width - 1, along),
        }
    }
}

/// One side of the border without its corners, as runs of each colour.
struct Edge {
    side: Side,
    length: u32,
    black: Vec<Range<u32>>,
    red: Vec<Range<u32>>,
    /// Pixels that are neither a mark nor the background.
    stray: Vec<Range<u32>>,
}

impl Edge {
    fn read(image: &Bitmap, side: Side, background: Pixel) -> Self {
        let length = if matches!(side, Side::Top | Side::Bottom) { image.width } else { image.height } as u32 - 2;
        let mut edge = Self { side, length, black: Vec::new(), red: Vec::new(), stray: Vec::new() };
        for position in 0..length {
            let (x, y) = side.locate(image, position);
            let runs = match image.at(x, y) {
                BLACK => &mut edge.black,
                RED => &mut edge.red,
                pixel if pixel == background => continue,
                _ => &mut edge.stray,
            };
            match runs.last_mut() {
                Some(run) if run.end == position => run.end += 1,
                _ => runs.push(position..position + 1),
            }
        }
        edge
    }

    fn fault(&self, image: &Bitmap, background: Pixel) -> Option<Diagnostic> {
        let side = self.side.name();
        let place = |run: &Range<u32>| {
            let (x, y) = self.side.locate(image, run.start);
            format!("x={x}, y={y}")
        };
        if let Some(run) = self.stray.first() {
            let (x, y) = self.side.locate(image, run.start);
            let (place, color) = (place(run), describe(image.at(x, y)));
            let unmarked = if background == CLEAR { "fully transparent" } else { "opaque white, like the corner" };
            let message = format!("the pixel at {place} in the {side} edge of this nine-patch is {color}");
            let mut fault = Diagnostic::error(Code::NinePatchBorder, message);
            if let count @ 2.. = self.stray.iter().map(Range::len).sum::<usize>() {
                fault = fault.note(format!("{count} pixels of this edge are wrong: was the image scaled or smoothed?"));
            }
            return Some(fault.help(format!("make it opaque black (#FF000000) to mark it, or else {unmarked}")));
        }
        let (message, help) = match (self.side, &self.black[..], &self.red[..]) {
            (Side::Top | Side::Left, _, []) => return None,
            (Side::Top | Side::Left, _, [red, ..]) => (
                format!("the {side} edge of this nine-patch has a red mark at {}", place(red)),
                "red marks optical bounds, on the bottom and right edges only; mark what stretches in black",
            ),
            (_, [_, second, ..], _) => (
                format!("the {side} edge of this nine-patch has a second black line at {}", place(second)),
                "this edge marks where the content goes, with one unbroken line",
            ),
            _ => (
                format!("the red line at {} is not at an end of the {side} edge", place(self.misplaced_red()?)),
                "optical bounds are marked by at most two red lines, which run inwards from the ends of the edge",
            ),
        };
        Some(Diagnostic::error(Code::NinePatchMarks, message).help(help))
    }

    fn misplaced_red(&self) -> Option<&Range<u32>> {
        match &self.red[..] {
            [first, ..] if first.start != 0 && first.end != self.length => Some(first),
            [_, second, ..] if second.end != self.length => Some(second),
            _ => None,
        }
    }

    /// With no line of its own, the content covers all that stretches on the opposite edge.
    fn padding(&self, opposite: &Self) -> (u32, u32) {
        let marks = if self.black.is_empty() { &opposite.black } else { &self.black };
        marks.first().zip(marks.last()).map_or((0, 0), |(first, last)| (first.start, self.length - last.end))
    }

    /// aapt2 takes a lone line for the leading one even if it is at the far end, and layouts that
    /// were tuned against its output depend on that.
    fn optical_bounds(&self) -> (u32, u32) {
        (self.red.first().map_or(0, |run| run.end), self.red.get(1).map_or(0, |run| self.length - run.start))
    }
}

fn describe(pixel: Pixel) -> String {
    match pixel {
        CLEAR => "fully transparent".to_owned(),
        [red, green, blue, alpha] => {
            let argb = u32::from_be_bytes([alpha, red, green, blue]);
            format!("#{argb:08X} (alpha {alpha}, red {red}, green {green}, blue {blue})")
        }
    }
}
