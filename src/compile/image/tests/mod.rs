//! Tests of [`process`] on images that are drawn here.

mod faults;
mod nine_patches;
#[cfg(feature = "optimize-png")]
mod optimizing;

use super::bitmap::Pixel;
use super::*;
use crate::format::png::{ChunkName, ColorType, Header, Writer};

const EFFORTS: [PngEffort; 3] = [PngEffort::Off, PngEffort::Fast, PngEffort::Smallest];

/// The file to package if there is one, and what was reported.
fn run(bytes: &[u8], kind: PngKind, effort: PngEffort) -> (Option<Vec<u8>>, Vec<Diagnostic>) {
    let (arena, report) = (Arena::default(), Diagnostics::default());
    let file = InputFile { name: "res/drawable/a.png", blob: Blob::Memory(bytes) };
    let output = process(file, kind, effort, &crate::store::Memo::default(), &arena, &report)
        .ok()
        .map(|file| file.read().unwrap().into_owned());
    assert_eq!(output.is_some(), report.check().is_ok());
    (output, report.take())
}

#[track_caller]
fn accepted(bytes: &[u8], kind: PngKind, effort: PngEffort) -> Vec<u8> {
    let (output, reported) = run(bytes, kind, effort);
    assert!(reported.is_empty(), "{reported:?}");
    output.unwrap()
}

/// Each error as its name and message.
#[track_caller]
fn refused(bytes: &[u8], kind: PngKind, effort: PngEffort) -> Vec<String> {
    let (output, reported) = run(bytes, kind, effort);
    assert!(output.is_none());
    assert!(reported.iter().all(|error| error.location().unwrap().file() == "res/drawable/a.png"));
    reported.iter().map(|error| format!("{}: {}", error.name(), error.message())).collect()
}

fn header(width: usize, height: usize, color: ColorType, depth: u8) -> Header {
    Header { width: width as u32, height: height as u32, depth, color, interlaced: false }
}

/// A PNG of unfiltered rows, hardly compressed.
fn png(header: Header, chunks: &[(&ChunkName, &[u8])], rows: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let filtered: Vec<u8> = rows.into_iter().flat_map(|row| [vec![0], row].concat()).collect();
    let mut writer = Writer::new(header, 0);
    chunks.iter().for_each(|(name, data)| writer.chunk(name, data));
    writer.finish([&fdeflate::compress_to_vec(&filtered)[..]])
}

fn paint(width: usize, height: usize, color: impl Fn(usize, usize) -> Pixel) -> Vec<u8> {
    let rows = (0..height).map(|y| (0..width).flat_map(|x| color(x, y)).collect());
    png(header(width, height, ColorType::Rgba, 8), &[], rows)
}

/// An image from a letter for each pixel, with spaces between rows.
fn sketch(rows: &str) -> Vec<u8> {
    let rows: Vec<&[u8]> = rows.split_whitespace().map(str::as_bytes).collect();
    paint(rows[0].len(), rows.len(), |x, y| match rows[y][x] {
        b'.' => [0; 4],
        b',' => [9, 8, 7, 0],
        b'#' => [0, 0, 0, 255],
        b'?' => [0, 0, 1, 254],
        b'r' => [255, 0, 0, 255],
        b'w' => [255; 4],
        b'b' => [0x10, 0x20, 0xf0, 0xff],
        b'h' => [0x10, 0x20, 0xf0, 0x80],
        letter => panic!("no colour for {letter}"),
    })
}

fn with_chunk(file: &[u8], name: &ChunkName, data: &[u8]) -> Vec<u8> {
    rewrite(file, |chunks| chunks.insert(0, (*name, data.to_vec())))
}

/// Edits the chunks between the header and the end, and gives them right checksums.
fn rewrite(file: &[u8], edit: impl FnOnce(&mut Vec<(ChunkName, Vec<u8>)>)) -> Vec<u8> {
    let png = Png::read(file).unwrap();
    let mut chunks: Vec<_> = png.chunks().skip(1).map(|chunk| (chunk.name, chunk.data.to_vec())).collect();
    edit(&mut chunks);
    let (image_data, others): (Vec<_>, Vec<_>) = chunks.iter().partition(|(name, _)| name == b"IDAT");
    let mut writer = Writer::new(png.header, 0);
    others.iter().for_each(|(name, data)| writer.chunk(name, data));
    writer.finish(image_data.iter().map(|(_, data)| &data[..]))
}

fn pixels(file: &[u8]) -> Bitmap {
    Bitmap::decode(file).unwrap()
}

/// The same arbitrary number for the same arguments.
fn random(a: usize, b: usize) -> usize {
    let mixed = (a as u64 * 1_000_003 + b as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as usize
}
