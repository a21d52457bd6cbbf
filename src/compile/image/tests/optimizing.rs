use super::*;

/// Optimises a file, and requires that it looks the same and has not grown.
#[track_caller]
fn optimized(file: &[u8], effort: PngEffort) -> Vec<u8> {
    let output = accepted(file, PngKind::Plain, effort);
    assert!(output.len() <= file.len());
    assert!(pixels(&output) == pixels(file));
    output
}

fn format_of(file: &[u8]) -> (ColorType, u8) {
    let header = Png::read(file).unwrap().header;
    (header.color, header.depth)
}

fn gradient(width: usize, height: usize) -> Vec<u8> {
    paint(width, height, |x, y| [(x / 3) as u8, (y / 2) as u8, ((x + y) / 5) as u8, 255])
}

/// The same pixels from a compressor whose header says `flags`.
fn recompressed(file: &[u8], flags: u8) -> Vec<u8> {
    rewrite(file, |chunks| {
        let rows = fdeflate::decompress_to_vec(&chunks[0].1).unwrap();
        let mut stream = vec![0; rows.len() + 99];
        let size = libdeflater::Compressor::default().zlib_compress(&rows, &mut stream).unwrap();
        stream[1] = flags;
        chunks[0].1 = stream[..size].to_vec();
    })
}

#[test]
fn an_image_gets_no_more_samples_than_it_needs() {
    let format = |color: &dyn Fn(usize, usize) -> Pixel| format_of(&optimized(&paint(61, 40, color), PngEffort::Fast));
    let byte = |x, y| random(x, y) as u8;
    assert_eq!(format(&|x, y| [byte(x, y), byte(x, y), byte(x, y), 255]), (ColorType::Gray, 8));
    assert_eq!(format(&|x, y| [x as u8, x as u8, x as u8, y as u8]), (ColorType::GrayAlpha, 8));
    assert_eq!(format(&|x, y| [x as u8, y as u8, 0, 255]), (ColorType::Rgb, 8));
    assert_eq!(format(&|x, y| [x as u8, y as u8, 0, 254]), (ColorType::Rgba, 8));
    for (colors, depth) in [(2, 1), (3, 2), (16, 4), (17, 8)] {
        let speckles = |x, y| [byte(x, y) % colors * 15, byte(x, y) % colors * 7, 1, 255 - byte(x, y) % colors];
        assert_eq!(format(&speckles), (ColorType::Indexed, depth));
    }
}

#[test]
fn the_colours_of_invisible_pixels_cost_nothing() {
    let icon = |hidden: &dyn Fn(usize, usize) -> u8| {
        let file = paint(40, 40, |x, y| if x < y { [hidden(x, y), 1, 2, 0] } else { [9, 99, 199, (x + y + 1) as u8] });
        optimized(&file, PngEffort::Fast)
    };
    assert_eq!(icon(&|x, y| random(x, y) as u8), icon(&|_, _| 0));
}

#[test]
fn every_colour_type_and_depth_keeps_its_pixels_and_never_grows() {
    use ColorType::*;
    let palette: Vec<u8> = (0..768).map(|index| random(index, 0) as u8).collect();
    let depths: [(_, &[u8]); 5] =
        [(Gray, &[1, 2, 4, 8, 16]), (Indexed, &[1, 2, 4, 8]), (GrayAlpha, &[8, 16]), (Rgb, &[8, 16]), (Rgba, &[8, 16])];
    for (color, depth) in depths.into_iter().flat_map(|(color, depths)| depths.iter().map(move |&depth| (color, depth)))
    {
        for seed in 0..12 {
            let header = header(1 + random(seed, 0) % 40, 1 + random(seed, 1) % 20, color, depth);
            let values = [2, 5, 256][seed % 3];
            let row = |y| (0..header.row_size()).map(|x| (random(x / (1 + seed), y) % values * 255) as u8).collect();
            let chunks: &[(&ChunkName, &[u8])] = match color {
                Indexed => &[(b"PLTE", &palette[..3 << depth]), (b"tRNS", &[0, 128])],
                Gray | Rgb if seed % 2 == 0 => &[(b"tRNS", &[0; 6][..2 * color.samples()])],
                _ => &[],
            };
            let file = png(header, chunks, (0..header.height as usize).map(row));
            let fast = optimized(&file, PngEffort::Fast);
            assert!(seed > 1 || optimized(&file, PngEffort::Smallest).len() <= fast.len());
        }
    }
}

#[test]
fn an_interlaced_image_is_put_in_order() {
    let color = |x: usize, y: usize| [(7 * x) as u8, (5 * y) as u8, 3, 255];
    let passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];
    let rows = passes.into_iter().flat_map(|(left, top, across, down)| {
        (top..30).step_by(down).map(move |y| (left..30).step_by(across).flat_map(|x| color(x, y)).collect())
    });
    let file = png(Header { interlaced: true, ..header(30, 30, ColorType::Rgba, 8) }, &[], rows);
    assert_eq!(optimized(&file, PngEffort::Fast), optimized(&paint(30, 30, color), PngEffort::Fast));
}

#[test]
fn metadata_and_colour_profiles_are_dropped_as_by_aapt2() {
    let plain = optimized(&gradient(20, 20), PngEffort::Fast);
    for name in [b"tEXt", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"eXIf", b"npTc"] {
        assert_eq!(accepted(&with_chunk(&plain, name, b"data"), PngKind::Plain, PngEffort::Fast), plain);
    }
}

#[test]
fn transparency_that_android_ignores_is_dropped() {
    let (palette, clear) = ((b"PLTE", &[1, 2, 3][..]), (b"tRNS", &[0][..]));
    for chunks in [[clear, palette], [palette, (b"tRNS", &[0, 0])]] {
        let file = png(header(1, 1, ColorType::Indexed, 8), &chunks, [vec![0]]);
        assert_eq!(pixels(&accepted(&file, PngKind::Plain, PngEffort::Fast)).pixels, [[1, 2, 3, 255]]);
    }
}

#[test]
fn an_animation_is_left_whole() {
    let file = with_chunk(&gradient(20, 20), b"acTL", &[0, 0, 0, 2, 0, 0, 0, 0]);
    assert_eq!(accepted(&file, PngKind::Plain, PngEffort::Smallest), file);
}

#[test]
fn an_optimisers_work_is_only_redone_on_request() {
    let file = recompressed(&gradient(130, 130), 0xda);
    assert_eq!(optimized(&file, PngEffort::Fast), file);
    assert!(optimized(&file, PngEffort::Smallest).len() < file.len() / 2);
    for from_an_editor in [with_chunk(&file, b"tEXt", b"a\0b"), recompressed(&file, 0x9c)] {
        assert!(optimized(&from_an_editor, PngEffort::Fast).len() < file.len() / 2);
    }
}

#[test]
fn an_image_of_several_bands_is_the_same_on_any_number_of_threads() {
    let file = gradient(900, 500);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| optimized(&file, PngEffort::Fast))
    });
    assert!(one == three && one.len() < file.len() / 20);
}
