//! Draws a vector drawable as PNGs, for the versions of Android that cannot draw it.
//!
//! Like Android's Gradle plugin, it sees one file and no theme, and leaves `trimPath…` and `autoMirrored` out.

mod attributes;
mod paint;
mod path_data;
mod scene;
#[cfg(test)]
mod tests;

use tiny_skia::{BlendMode, Color, Paint, Pixmap, PixmapPaint, Rect, Transform};

use self::attributes::{color, dimension, number};
use self::scene::Group;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::config::density;
use crate::model::xml::Element;
use crate::source::limits;

/// A PNG of `vector` for each of `densities`, which are in dots per inch.
pub(crate) fn pngs(vector: &Element, densities: &[u16], report: &Diagnostics) -> Result<Vec<Vec<u8>>, Diagnostic> {
    let drawing = Drawing::read(vector, report)?;
    let png = |density: &u16| {
        let too_large = || {
            Diagnostic::error(Code::LimitExceeded, format!("at {density} dpi this vector is too large for a PNG"))
                .at(vector.name_span())
                .help("give it a smaller `android:width` and `android:height`; a view can still scale it")
        };
        drawing.draw(f32::from(*density) / f32::from(density::MEDIUM)).and_then(encode).ok_or_else(too_large)
    };
    densities.iter().map(png).collect()
}

/// A `<vector>`, with all its text read.
struct Drawing {
    /// The width and height in dp.
    size: [f32; 2],
    /// The same in the units of its paths.
    viewport: [f32; 2],
    alpha: f32,
    tint: Option<(Color, BlendMode)>,
    contents: Group,
}

impl Drawing {
    fn read(vector: &Element, report: &Diagnostics) -> Result<Self, Diagnostic> {
        let positive = |name: &str, value: Option<f32>| {
            value.filter(|value| *value > 0.0).ok_or_else(|| {
                Diagnostic::error(Code::VectorPng, format!("`<vector>` needs an `android:{name}` above zero"))
                    .at(vector.android(name).map_or(vector.name_span(), |attribute| attribute.span))
            })
        };
        let size = |name| positive(name, dimension(vector, name)?);
        let viewport = |name| positive(name, number(vector, name)?);
        let mode = match vector.android("tintMode").map(|mode| mode.value) {
            Some("src_over") => BlendMode::SourceOver,
            Some("src_atop") => BlendMode::SourceAtop,
            Some("multiply") => BlendMode::Modulate,
            Some("screen") => BlendMode::Screen,
            Some("add") => BlendMode::Plus,
            _ => BlendMode::SourceIn,
        };
        Ok(Self {
            size: [size("width")?, size("height")?],
            viewport: [viewport("viewportWidth")?, viewport("viewportHeight")?],
            alpha: number(vector, "alpha")?.unwrap_or(1.0),
            // Most icons have a tint from the theme, and are meant to be drawn without it here.
            tint: vector.android("tint").and_then(color).map(|tint| (tint, mode)),
            contents: Group::read(vector, report)?,
        })
    }

    /// `None` if the image would be too large.
    fn draw(&self, scale: f32) -> Option<Pixmap> {
        let [width, height] = self.size.map(|side| ((side * scale).round() as u32).max(1));
        let fits = u64::from(width) * u64::from(height) <= limits::DECODED_IMAGE_PIXELS;
        (fits && width.max(height) <= limits::IMAGE_SIDE).then_some(())?;
        let mut image = Pixmap::new(width, height)?;
        let to_pixels = Transform::from_scale(width as f32 / self.viewport[0], height as f32 / self.viewport[1]);
        self.contents.draw(&mut image, to_pixels, None);
        if let Some((tint, blend_mode)) = self.tint {
            let mut paint = Paint { blend_mode, ..Paint::default() };
            paint.set_color(tint);
            image.fill_rect(
                Rect::from_xywh(0.0, 0.0, width as f32, height as f32)?,
                &paint,
                Transform::identity(),
                None,
            );
        }
        if self.alpha >= 1.0 {
            return Some(image);
        }
        let mut faded = Pixmap::new(width, height)?;
        let paint = PixmapPaint { opacity: self.alpha.max(0.0), ..PixmapPaint::default() };
        faded.draw_pixmap(0, 0, image.as_ref(), &paint, Transform::identity(), None);
        Some(faded)
    }
}

fn encode(image: Pixmap) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, image.width(), image.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().ok()?;
    writer.write_image_data(&image.take_demultiplied()).ok()?;
    writer.finish().ok()?;
    Some(file)
}
