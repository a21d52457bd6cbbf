//! Decoded pixels.

use std::io::Cursor;

use crate::format::png::Damage;

/// Red, green, blue and alpha, not premultiplied.
pub(crate) type Pixel = [u8; 4];

/// The one value that a bitmap gives to every pixel that cannot be seen.
pub(super) const CLEAR: Pixel = [0; 4];

/// An image of at least one pixel, with eight bits in each sample.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bitmap {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<Pixel>,
}

impl Bitmap {
    /// Decodes a file whose dimensions are within the limits. Like aapt2, it keeps the high byte of
    /// a 16-bit sample and applies no gamma or colour profile.
    pub(crate) fn decode(file: &[u8]) -> Result<Self, Damage> {
        Self::try_decode(file).map_err(|error| Damage::BadPixels(error.to_string().trim_end_matches('.').to_owned()))
    }

    fn try_decode(file: &[u8]) -> Result<Self, png::DecodingError> {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.ignore_checksums(false);
        decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
        let mut reader = decoder.read_info()?;
        let (width, height) = (reader.info().width as usize, reader.info().height as usize);
        let mut pixels = vec![CLEAR; width * height];
        if reader.output_color_type().0 == png::ColorType::GrayscaleAlpha {
            let mut pairs = vec![[0; 2]; width * height];
            reader.next_frame(pairs.as_flattened_mut())?;
            pixels.iter_mut().zip(pairs).for_each(|(pixel, [gray, alpha])| *pixel = [gray, gray, gray, alpha]);
        } else {
            reader.next_frame(pixels.as_flattened_mut())?;
        }
        for pixel in &mut pixels {
            let word = u32::from_le_bytes(*pixel);
            *pixel = if word >> 24 == 0 { 0 } else { word }.to_le_bytes();
        }
        Ok(Self { width, height, pixels })
    }

    pub(super) fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[y * self.width + x]
    }

    pub(super) fn row(&self, y: usize) -> &[Pixel] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// Drops the outermost pixels of an image that is at least three wide and high.
    pub(super) fn without_border(mut self) -> Self {
        let (width, height) = (self.width - 2, self.height - 2);
        for y in 0..height {
            let start = (y + 1) * self.width + 1;
            self.pixels.copy_within(start..start + width, y * width);
        }
        self.pixels.truncate(width * height);
        Self { width, height, pixels: self.pixels }
    }
}
