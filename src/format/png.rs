//! The chunks of a PNG file. What is inside the image data is not looked at here.

use std::fmt;

pub(crate) const SIGNATURE: &[u8; 8] = b"\x89PNG\r\n\x1a\n";
/// The bytes around a chunk's data: its length, name and CRC.
pub(crate) const CHUNK_OVERHEAD: usize = 12;

pub(crate) type ChunkName = [u8; 4];

/// What the samples of a pixel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorType {
    Gray = 0,
    Rgb = 2,
    Indexed = 3,
    GrayAlpha = 4,
    Rgba = 6,
}

impl ColorType {
    pub(crate) fn samples(self) -> usize {
        match self {
            Self::Gray | Self::Indexed => 1,
            Self::GrayAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }
}

/// `IHDR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Bits in each sample.
    pub(crate) depth: u8,
    pub(crate) color: ColorType,
    pub(crate) interlaced: bool,
}

impl Header {
    fn read(data: &[u8]) -> Option<Self> {
        let (width, data) = data.split_first_chunk()?;
        let (height, data) = data.split_first_chunk()?;
        let &[depth, color, 0, 0, interlace @ (0 | 1)] = data else { return None };
        let color = match (color, depth) {
            (0, 1 | 2 | 4 | 8 | 16) => ColorType::Gray,
            (2, 8 | 16) => ColorType::Rgb,
            (3, 1 | 2 | 4 | 8) => ColorType::Indexed,
            (4, 8 | 16) => ColorType::GrayAlpha,
            (6, 8 | 16) => ColorType::Rgba,
            _ => return None,
        };
        let (width, height) = (u32::from_be_bytes(*width), u32::from_be_bytes(*height));
        (width > 0 && height > 0).then_some(Self { width, height, depth, color, interlaced: interlace == 1 })
    }

    pub(crate) fn pixels(&self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// The bytes in a row, without the one that names its filter.
    pub(crate) fn row_size(&self) -> usize {
        (self.width as usize * self.color.samples() * usize::from(self.depth)).div_ceil(8)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk<'a> {
    pub(crate) name: ChunkName,
    pub(crate) data: &'a [u8],
    crc: u32,
}

impl<'a> Chunk<'a> {
    /// The chunk at the start of `bytes`, and what follows it.
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (length, bytes) = bytes.split_first_chunk()?;
        let (&name, bytes) = bytes.split_first_chunk()?;
        let (data, bytes) = bytes.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        let (crc, bytes) = bytes.split_first_chunk()?;
        Some((Self { name, data, crc: u32::from_be_bytes(*crc) }, bytes))
    }

    fn is_intact(&self) -> bool {
        let mut crc = crc32fast::Hasher::new();
        crc.update(&self.name);
        crc.update(self.data);
        crc.finalize() == self.crc
    }
}

/// Why bytes are not a PNG that can be drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Damage {
    NoSignature,
    /// The file ends before its `IEND` chunk does.
    Truncated,
    /// Xcode's variant, which starts with a `CgBI` chunk.
    AppleVariant,
    Invalid(ChunkName),
    Missing(ChunkName),
    BadChecksum(ChunkName),
    /// A decoder's own words on the image data.
    BadPixels(String),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoSignature => f.write_str("it does not start with the PNG signature"),
            Self::Truncated => f.write_str("it ends before its `IEND` chunk"),
            Self::AppleVariant => f.write_str("it is in Apple's `CgBI` variant, which only iOS reads"),
            Self::Invalid(name) => write!(f, "its `{}` chunk is not valid", name.escape_ascii()),
            Self::Missing(name) => write!(f, "it has no `{}` chunk", name.escape_ascii()),
            Self::BadChecksum(name) => write!(f, "the checksum of its `{}` chunk is wrong", name.escape_ascii()),
            Self::BadPixels(reason) => write!(f, "its pixels cannot be decoded ({reason})"),
        }
    }
}

/// A file with a valid header and whole chunks up to `IEND`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Png<'a> {
    pub(crate) header: Header,
    /// From `IHDR` up to, and without, `IEND`.
    chunks: &'a [u8],
}

impl<'a> Png<'a> {
    /// Steps from chunk to chunk without touching their data. Bytes after `IEND` are ignored.
    pub(crate) fn read(bytes: &'a [u8]) -> Result<Self, Damage> {
        let Some(body) = bytes.strip_prefix(SIGNATURE) else {
            let begun = !bytes.is_empty() && SIGNATURE.starts_with(bytes);
            return Err(if begun { Damage::Truncated } else { Damage::NoSignature });
        };
        let (first, mut rest) = Chunk::split(body).ok_or(Damage::Truncated)?;
        let header = match &first.name {
            b"IHDR" => Header::read(first.data).ok_or(Damage::Invalid(first.name))?,
            b"CgBI" => return Err(Damage::AppleVariant),
            _ => return Err(Damage::Missing(*b"IHDR")),
        };
        let png = loop {
            match Chunk::split(rest).ok_or(Damage::Truncated)? {
                (chunk, _) if &chunk.name == b"IEND" => {
                    break Self { header, chunks: &body[..body.len() - rest.len()] };
                }
                (_, after) => rest = after,
            }
        };
        png.find(b"IDAT").ok_or(Damage::Missing(*b"IDAT"))?;
        if header.color == ColorType::Indexed {
            let size = png.find(b"PLTE").ok_or(Damage::Missing(*b"PLTE"))?.len();
            if size % 3 != 0 || !(1..=256).contains(&(size / 3)) {
                return Err(Damage::Invalid(*b"PLTE"));
            }
        }
        Ok(png)
    }

    pub(crate) fn chunks(&self) -> impl Iterator<Item = Chunk<'a>> + use<'a> {
        std::iter::successors(Chunk::split(self.chunks), |(_, rest)| Chunk::split(rest)).map(|(chunk, _)| chunk)
    }

    /// The data of the first chunk of this name.
    pub(crate) fn find(&self, name: &ChunkName) -> Option<&'a [u8]> {
        self.chunks().find(|chunk| chunk.name == *name).map(|chunk| chunk.data)
    }

    /// The same image with only the chunks that hold its pixels, whose checksums are verified, and
    /// with its image data in one chunk.
    pub(crate) fn stripped(&self) -> Result<Vec<u8>, Damage> {
        let essential = |chunk: &Chunk| matches!(&chunk.name, b"IHDR" | b"PLTE" | b"IDAT");
        if let Some(chunk) = self.chunks().find(|chunk| essential(chunk) && !chunk.is_intact()) {
            return Err(Damage::BadChecksum(chunk.name));
        }
        let mut writer = Writer::new(self.header, self.chunks.len());
        let mut colors = 0;
        if let (ColorType::Indexed, Some(palette)) = (self.header.color, self.find(b"PLTE")) {
            writer.chunk(b"PLTE", palette);
            colors = palette.len() / 3;
        }
        // Android's decoder, libpng, ignores a `tRNS` chunk that is misplaced, damaged or of the wrong size.
        let fits = |size| match self.header.color {
            ColorType::Indexed => (1..=colors).contains(&size),
            ColorType::Gray | ColorType::Rgb => size == 2 * self.header.color.samples(),
            ColorType::GrayAlpha | ColorType::Rgba => false,
        };
        let after_palette = self.chunks().skip_while(|chunk| colors > 0 && &chunk.name != b"PLTE");
        let mut in_place = after_palette.take_while(|chunk| &chunk.name != b"IDAT");
        if let Some(chunk) =
            in_place.find(|chunk| &chunk.name == b"tRNS" && fits(chunk.data.len()) && chunk.is_intact())
        {
            writer.chunk(b"tRNS", chunk.data);
        }
        Ok(writer.finish(self.chunks().filter(|chunk| &chunk.name == b"IDAT").map(|chunk| chunk.data)))
    }
}

/// Writes a file: the header, any chunks that come before the image data, and then that data.
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    /// `capacity` is a guess at the size of the chunks to come.
    pub(crate) fn new(header: Header, capacity: usize) -> Self {
        let mut writer = Self(Vec::with_capacity(capacity + 64));
        writer.0.extend(SIGNATURE);
        let format = [header.depth, header.color as u8, 0, 0, header.interlaced.into()];
        writer.chunk_of(b"IHDR", [&header.width.to_be_bytes()[..], &header.height.to_be_bytes(), &format]);
        writer
    }

    pub(crate) fn chunk(&mut self, name: &ChunkName, data: &[u8]) {
        self.chunk_of(name, [data]);
    }

    /// Ends the file with a zlib stream, given in any number of pieces.
    pub(crate) fn finish<'a>(mut self, image_data: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
        self.chunk_of(b"IDAT", image_data);
        self.chunk(b"IEND", &[]);
        self.0
    }

    fn chunk_of<'a>(&mut self, name: &ChunkName, pieces: impl IntoIterator<Item = &'a [u8]>) {
        let start = self.0.len();
        self.0.extend([0; 4]);
        self.0.extend(name);
        pieces.into_iter().for_each(|piece| self.0.extend_from_slice(piece));
        let length = (self.0.len() - start - 8) as u32;
        self.0[start..start + 4].copy_from_slice(&length.to_be_bytes());
        let crc = crc32fast::hash(&self.0[start + 4..]);
        self.0.extend(crc.to_be_bytes());
    }
}
