//! Random nine-patches and PNGs must come out as they do from aapt2, or be refused by both.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use crate::support::Sandbox;

type Pixel = [u8; 4];

const MANIFEST: &str = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.images">
    <uses-sdk android:minSdkVersion="24" android:targetSdkVersion="36"/>
    <application android:hasCode="false"/>
</manifest>"#;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pixel(&mut self) -> Pixel {
        let [red, green, blue, alpha] = [(); 4].map(|()| self.below(256) as u8);
        [red, green, blue, [0, 255, alpha][self.below(3)]]
    }

    /// A soft rounded shape, or blocks of a few colours.
    fn picture(&mut self, width: usize, height: usize) -> Vec<Pixel> {
        let colors: Vec<Pixel> = (0..1 + self.below(4)).map(|_| self.pixel()).collect();
        let (is_shape, block, margin, softness) =
            (self.below(2) == 0, 1 + self.below(9), self.below(4), self.below(200));
        let pixel = |x: usize, y: usize| {
            let [red, green, blue, alpha] = colors[(x / block + 2 * (y / block)) % colors.len()];
            let depth = ((x + 1).min(width - x) * (y + 1).min(height - y)).saturating_sub(margin);
            [red, green, blue, if is_shape { (depth * softness).min(alpha.into()) as u8 } else { alpha }]
        };
        (0..width * height).map(|index| pixel(index % width, index / width)).collect()
    }

    /// One side of a border, which now and then breaks a rule.
    fn edge(&mut self, length: usize, lines: usize, has_bounds: bool, background: Pixel) -> Vec<Pixel> {
        let mut edge = vec![background; length];
        for _ in 0..self.below(lines + 1) + usize::from(self.below(20) == 0) {
            let start = self.below(length);
            edge[start..(start + 1 + self.below(5)).min(length)].fill([0, 0, 0, 255]);
        }
        if has_bounds {
            edge[..self.below(3).min(length)].fill([255, 0, 0, 255]);
            edge[length.saturating_sub(self.below(3))..].fill([255, 0, 0, 255]);
        }
        if self.below(30) == 0 {
            edge[self.below(length)] = [self.pixel(), [255, 0, 0, 255], [255; 4], [0, 0, 0, 254]][self.below(4)];
        }
        edge
    }

    fn nine_patch(&mut self) -> Vec<u8> {
        let [width, height] = [(); 2].map(|()| {
            let most = [4, 12, 60][self.below(3)];
            1 + self.below(most)
        });
        let background = [[0; 4], [255, 255, 255, 0], [255; 4]][self.below(3)];
        let (lines, has_bounds) = ([1, 3, 14][self.below(3)], self.below(3) == 0);
        let [top, left] = [width, height].map(|length| self.edge(length, lines, false, background));
        let [bottom, right] = [width, height].map(|length| self.edge(length, 1, has_bounds, background));
        let mut pixels = [&[background][..], &top, &[self.pixel()]].concat();
        for (y, row) in self.picture(width, height).chunks(width).enumerate() {
            pixels.extend([&[left[y]][..], row, &[right[y]]].concat());
        }
        pixels.extend([&[self.pixel()][..], &bottom, &[self.pixel()]].concat());
        encode(width + 2, height + 2, png::ColorType::Rgba, png::BitDepth::Eight, pixels.as_flattened())
    }

    /// Any colour type and depth.
    fn plain(&mut self) -> Vec<u8> {
        use png::BitDepth::*;
        use png::ColorType::*;
        let color = [Grayscale, Indexed, GrayscaleAlpha, Rgb, Rgba][self.below(5)];
        let depth = match color {
            Grayscale => [One, Two, Four, Eight, Sixteen][self.below(5)],
            Indexed => [One, Two, Four, Eight][self.below(4)],
            _ => [Eight, Sixteen][self.below(2)],
        };
        let (width, height) = (1 + self.below(70), 1 + self.below(70));
        let row_size = (width * color.samples() * depth as usize).div_ceil(8);
        let picture = self.picture(row_size.div_ceil(4), height);
        let rows = picture.chunks(row_size.div_ceil(4)).flat_map(|row| &row.as_flattened()[..row_size]);
        encode(width, height, color, depth, &rows.copied().collect::<Vec<_>>())
    }
}

fn encode(width: usize, height: usize, color: png::ColorType, depth: png::BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_source_gamma(png::ScaledFloat::new(1.0));
    if color == png::ColorType::Indexed {
        encoder.set_palette((0..3 << depth as u8).map(|index: u32| (index * 37) as u8).collect::<Vec<_>>());
        encoder.set_trns(vec![0, 99]);
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    file
}

/// What Android can tell of a PNG.
#[derive(Debug, PartialEq)]
struct Meaning {
    /// All but those that hold the pixels.
    chunks: Vec<(String, Vec<u8>)>,
    size: (u32, u32),
    pixels: Vec<Pixel>,
}

fn meaning(file: &[u8]) -> Meaning {
    let (mut chunks, mut rest) = (Vec::new(), &file[8..]);
    while let Some(&length) = rest.first_chunk() {
        let (name, length) = (rest[4..8].escape_ascii().to_string(), u32::from_be_bytes(length) as usize);
        if !["IHDR", "PLTE", "tRNS", "IDAT", "IEND"].contains(&name.as_str()) {
            chunks.push((name, rest[8..8 + length].to_vec()));
        }
        rest = &rest[length + 12..];
    }
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
    let mut reader = decoder.read_info().unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut samples).unwrap();
    let pixels = samples.chunks(frame.color_type.samples()).map(|pixel| match *pixel {
        [.., 0] => [0; 4],
        [gray, alpha] => [gray, gray, gray, alpha],
        _ => pixel.try_into().unwrap(),
    });
    Meaning { chunks, size: (frame.width, frame.height), pixels: pixels.collect() }
}

fn images(apk: Vec<u8>) -> BTreeMap<String, Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(apk)).unwrap();
    let entries = (0..archive.len()).map(|index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (entry.name_raw().escape_ascii().to_string(), bytes)
    });
    entries.filter(|(name, _)| name.ends_with(".png")).collect()
}

/// Builds `app` with aapt2, and with apkiln for each set of flags. Gives the size of the images from
/// aapt2 and from the last build.
fn compare(sandbox: &Sandbox, builds: &[&str]) -> (usize, usize) {
    sandbox.aapt2("compile --dir app/res -o flat.zip").succeeds();
    sandbox.aapt2("link -I FRAMEWORK --manifest app/AndroidManifest.xml flat.zip -o theirs.apk").succeeds();
    let (theirs, mut ours) = (images(sandbox.read("theirs.apk")), BTreeMap::new());
    for flags in builds {
        sandbox.apkiln(&format!("build app --unsigned -o ours.apk {flags}")).succeeds();
        ours = images(sandbox.read("ours.apk"));
        assert!(ours.keys().eq(theirs.keys()));
        for (name, file) in &theirs {
            assert_eq!(meaning(&ours[name]), meaning(file), "{name}");
        }
    }
    (theirs.values().map(Vec::len).sum(), ours.values().map(Vec::len).sum())
}

#[test]
fn random_nine_patches_compile_as_with_aapt2_or_are_refused_by_both() {
    let (sandbox, mut random) = (Sandbox::new(), Random(9));
    sandbox.write("app/AndroidManifest.xml", MANIFEST);
    let names: Vec<String> = (0..1500).map(|index| format!("n{index:04}.9.png")).collect();
    for name in &names {
        sandbox.write(&format!("app/res/drawable/{name}"), random.nine_patch());
    }

    // aapt2 stops naming files after twenty errors, so what it refused is told by what it left out.
    std::fs::create_dir(sandbox.path("flat")).unwrap();
    sandbox.aapt2("compile --dir app/res -o flat");
    let refused: Vec<_> =
        names.iter().filter(|name| !sandbox.path(&format!("flat/drawable_{name}.flat")).exists()).collect();
    let errors = sandbox.apkiln("build app --unsigned --message-format json").stderr;
    assert_eq!(names.iter().filter(|name| errors.contains(*name)).collect::<Vec<_>>(), refused);
    assert!((100..750).contains(&refused.len()));

    for name in refused {
        std::fs::remove_file(sandbox.path(&format!("app/res/drawable/{name}"))).unwrap();
    }
    compare(&sandbox, &["", "--release"]);
}

#[test]
fn random_pngs_look_as_they_do_from_aapt2_and_are_no_larger_in_all() {
    let (sandbox, mut random) = (Sandbox::new(), Random(1));
    sandbox.write("app/AndroidManifest.xml", MANIFEST);
    for index in 0..300 {
        sandbox.write(&format!("app/res/drawable/p{index}.png"), random.plain());
    }
    let (theirs, ours) = compare(&sandbox, &["--release"]);
    assert!(ours <= theirs, "{ours} bytes against {theirs}");
}
