//! Writes pixels as a PNG.

use std::cell::RefCell;

use libdeflater::Compressor;

use super::bitmap::Bitmap;
use crate::format::png::{ChunkName, ColorType, Header, Writer};

pub(super) fn encode(image: &Bitmap, chunks: &[(ChunkName, Vec<u8>)]) -> Vec<u8> {
    thread_local! {
        static COMPRESSOR: RefCell<Compressor> = RefCell::default();
    }
    let (width, height) = (image.width as u32, image.height as u32);
    let header = Header { width, height, depth: 8, color: ColorType::Rgba, interlaced: false };
    let mut rows = Vec::with_capacity((header.row_size() + 1) * image.height);
    for y in 0..image.height {
        rows.push(0);
        rows.extend_from_slice(image.row(y).as_flattened());
    }
    let stream = COMPRESSOR.with_borrow_mut(|compressor| {
        let mut stream = vec![0; compressor.zlib_compress_bound(rows.len())];
        let size = compressor.zlib_compress(&rows, &mut stream).expect("the buffer has the size of the bound");
        stream.truncate(size);
        stream
    });
    let mut writer = Writer::new(header, stream.len());
    chunks.iter().for_each(|(name, data)| writer.chunk(name, data));
    writer.finish([&stream[..]])
}
