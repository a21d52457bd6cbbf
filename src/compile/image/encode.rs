//! Chooses how to encode an image, by a sample of its rows, and writes the PNG.

use std::ops::Range;

use rayon::prelude::*;

use super::bitmap::Bitmap;
use super::deflate::{self, Piece, Runs};
use super::filter::Filtering;
use super::layout::Layout;
use crate::format::png::{CHUNK_OVERHEAD, ChunkName, Header, Writer};

/// The bytes of rows that one thread compresses at a time. Each further band costs about 1 % of one.
const BAND_SIZE: usize = 1 << 20;
/// An image of no more pixels than this is its own sample.
const SMALL_IMAGE: usize = 1 << 16;
/// The sample of a larger image is this many strips, which cover one row in `SAMPLE_SHARE`.
const SAMPLE_STRIPS: usize = 6;
const SAMPLE_SHARE: usize = 16;

/// One way to encode an image.
pub(super) struct Encoding<'a> {
    image: &'a Bitmap,
    layout: &'a Layout,
    header: Header,
    filtering: Filtering,
    /// Some or all of the rows, filtered.
    sample: Vec<u8>,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(image: &'a Bitmap, layout: &'a Layout, filtering: Filtering) -> Self {
        let mut encoding = Self { image, layout, header: layout.header(image), filtering, sample: Vec::new() };
        encoding.sample = encoding.filter(&sample_strips(image));
        encoding
    }

    /// The encoding that looks smallest, with `direct` samples or with a palette.
    pub(super) fn choose(image: &'a Bitmap, direct: &'a Layout, indexed: Option<&'a Layout>) -> Self {
        let scored = |layout, filtering| {
            let encoding = Self::new(image, layout, filtering);
            let size = encoding.scale(deflate::estimate(&encoding.sample, encoding.runs()));
            (size + layout.description_size(), encoding)
        };
        let others = [Some(scored(direct, Filtering::None)), indexed.map(|layout| scored(layout, Filtering::None))];
        let smaller = |best: (usize, Self), other: (usize, Self)| if other.0 < best.0 { other } else { best };
        others.into_iter().flatten().fold(scored(direct, Filtering::Adaptive), smaller).1
    }

    pub(super) fn row_size(&self) -> usize {
        self.header.row_size()
    }

    /// About how large the image data will be, if compressing the sample is a cheap way to tell.
    pub(super) fn forecast(&self) -> Option<usize> {
        (!self.samples_all()).then(|| self.scale(self.compress(&self.sample, true).size()))
    }

    /// The file, with `chunks` before the image data.
    pub(super) fn write(&self, chunks: &[(ChunkName, Vec<u8>)]) -> Vec<u8> {
        let stream = if self.samples_all() {
            deflate::join(&[self.compress(&self.sample, true)])
        } else {
            let height = self.image.height;
            let bands = (height * self.stride()).div_ceil(BAND_SIZE).min(height);
            let band = |index| {
                let rows = index * height / bands..(index + 1) * height / bands;
                self.compress(&self.filter(&[rows]), index + 1 == bands)
            };
            deflate::join(&(0..bands).into_par_iter().with_max_len(1).map(band).collect::<Vec<_>>())
        };
        self.file(chunks, &stream)
    }

    /// A file that is about twice as large as it could be, in a fraction of the time.
    pub(super) fn write_hastily(image: &'a Bitmap, layout: &'a Layout, chunks: &[(ChunkName, Vec<u8>)]) -> Vec<u8> {
        let encoding =
            Self { image, layout, header: layout.header(image), filtering: Filtering::Up, sample: Vec::new() };
        encoding.file(chunks, &fdeflate::compress_to_vec(&encoding.filter(&all_rows(image))))
    }

    fn file(&self, chunks: &[(ChunkName, Vec<u8>)], stream: &[u8]) -> Vec<u8> {
        let chunks_size: usize = chunks.iter().map(|(_, data)| CHUNK_OVERHEAD + data.len()).sum();
        let mut writer = Writer::new(self.header, self.layout.description_size() + chunks_size + stream.len());
        self.layout.describe(&mut writer);
        chunks.iter().for_each(|(name, data)| writer.chunk(name, data));
        writer.finish([stream])
    }

    fn filter(&self, strips: &[Range<usize>]) -> Vec<u8> {
        let rows: usize = strips.iter().map(Range::len).sum();
        // An adaptive filter needs room for one more row to make its trials in.
        let mut filtered = Vec::with_capacity((rows + 1) * self.stride());
        let (mut row, mut above) = (Vec::new(), Vec::new());
        for strip in strips {
            match strip.start.checked_sub(1) {
                Some(y) => self.layout.pack(self.image.row(y), &mut above),
                None => above = vec![0; self.row_size()],
            }
            for y in strip.clone() {
                self.layout.pack(self.image.row(y), &mut row);
                self.filtering.apply(&row, &above, self.header.color.samples(), &mut filtered);
                std::mem::swap(&mut row, &mut above);
            }
        }
        filtered
    }

    fn compress(&self, filtered: &[u8], is_last: bool) -> Piece {
        Piece::new(filtered, self.runs(), is_last)
    }

    fn runs(&self) -> Runs {
        match self.filtering {
            Filtering::None => Runs::Pixels(self.header.color.samples()),
            Filtering::Up | Filtering::Adaptive => Runs::Zeros,
        }
    }

    /// The bytes in a filtered row.
    fn stride(&self) -> usize {
        self.row_size() + 1
    }

    fn samples_all(&self) -> bool {
        self.sample.len() == self.image.height * self.stride()
    }

    /// From a size for the sample to one for the image.
    fn scale(&self, size: usize) -> usize {
        (size as u64 * self.image.height as u64 / (self.sample.len() / self.stride()) as u64) as usize
    }
}

fn all_rows(image: &Bitmap) -> Vec<Range<usize>> {
    std::iter::once(0..image.height).collect()
}

fn sample_strips(image: &Bitmap) -> Vec<Range<usize>> {
    /// A shorter strip says nothing of how much its rows have in common.
    const LEAST_ROWS: usize = 6;
    let spacing = image.height / SAMPLE_STRIPS;
    if image.pixels.len() <= SMALL_IMAGE || spacing <= LEAST_ROWS {
        return all_rows(image);
    }
    let rows = (spacing / SAMPLE_SHARE).max(LEAST_ROWS);
    (0..SAMPLE_STRIPS).map(|strip| strip * spacing + (spacing - rows) / 2).map(|start| start..start + rows).collect()
}
