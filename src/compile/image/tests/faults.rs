use super::nine_patches::BUTTON;
use super::*;

#[test]
fn with_no_effort_a_whole_png_is_passed_on_undecoded() {
    let garbled = rewrite(&with_chunk(&sketch(BUTTON), b"tEXt", b"a\0b"), |chunks| chunks[1].1.fill(7));
    assert_eq!(accepted(&garbled, PngKind::Plain, PngEffort::Off), garbled);
}

#[test]
#[cfg(not(feature = "optimize-png"))]
fn without_the_optimiser_a_plain_png_is_untouched() {
    let file = with_chunk(&sketch(BUTTON), b"tEXt", b"a\0b");
    assert_eq!(accepted(&file, PngKind::Plain, PngEffort::Smallest), file);
}

#[test]
fn a_png_that_is_cut_off_anywhere_is_refused() {
    let file = sketch(BUTTON);
    for size in 1..file.len() {
        let expected = format!("truncated-png: this PNG is cut off after {size} bytes");
        assert_eq!(refused(&file[..size], PngKind::Plain, PngEffort::Off), [expected]);
    }
}

#[test]
fn another_format_is_passed_on_and_named_but_is_no_nine_patch() {
    let formats: [(&[u8], _); 3] = [
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0", "JPEG"),
        (b"RIFF\x1a\0\0\0WEBPVP8L", "WebP"),
        (b"GIF89a\x01\0\x01\0", "GIF"),
    ];
    for (bytes, name) in formats {
        let (output, reported) = run(bytes, PngKind::Plain, PngEffort::Fast);
        assert_eq!((output.as_deref(), reported[0].name()), (Some(bytes), "misnamed-image"));
        assert!(reported[0].message().ends_with(name));
        assert!(refused(bytes, PngKind::NinePatch, PngEffort::Off)[0].ends_with(name));
    }
}

#[test]
fn what_is_no_image_is_called_what_it_is() {
    let file = sketch(BUTTON);
    let cases: [(&[u8], _); 7] = [
        (b"", "not-a-png: this file is empty"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"\n<svg/>", "markup such as SVG"),
        (b"hello", "not a PNG"),
        (&[&file[..4], &file[5..]].concat(), "took it for text"),
        (&[&file[..8], b"\0\0\0\0CgBI\0\0\0\0", &file[8..]].concat(), "Apple's `CgBI` variant"),
        (&png(header(1, 1, ColorType::Indexed, 8), &[], [vec![0]]), "no `PLTE` chunk"),
    ];
    for (bytes, says) in cases {
        let errors = refused(bytes, PngKind::Plain, PngEffort::Off);
        assert!(errors[0].contains(says), "{errors:?}");
    }
}

#[test]
fn a_flipped_bit_in_the_pixels_is_found() {
    let mut file = sketch(BUTTON);
    file[50] ^= 1;
    let expected = "damaged-png: this PNG cannot be read: the checksum of its `IDAT` chunk is wrong";
    assert_eq!(refused(&file, PngKind::NinePatch, PngEffort::Off), [expected]);
}

#[test]
fn huge_dimensions_are_refused_from_the_header() {
    let most = u32::MAX as usize;
    for (width, height, kind) in [
        (most, most, PngKind::Plain),
        (65_536, 1, PngKind::Plain),
        (8193, 8192, PngKind::Plain),
        (4097, 4096, PngKind::NinePatch),
    ] {
        let errors = refused(&png(header(width, height, ColorType::Rgba, 16), &[], []), kind, PngEffort::Fast);
        assert!(errors[0].starts_with("limit-exceeded") && errors[0].contains(&format!("{width}×{height}")));
    }
}

/// Checksums are put right after most edits, so that the damage reaches the decoder.
#[test]
fn a_mutated_file_gives_an_error_or_a_png_and_never_a_panic() {
    let palette: [(&ChunkName, &[u8]); 2] = [(b"PLTE", &[0, 0, 0, 0, 0, 0, 9, 9, 9]), (b"tRNS", &[0])];
    let originals = [
        sketch(BUTTON),
        accepted(&sketch(BUTTON), PngKind::NinePatch, PngEffort::Fast),
        png(header(4, 3, ColorType::Indexed, 2), &palette, [vec![0x10], vec![0x68], vec![0]]),
        png(header(3, 3, ColorType::Gray, 16), &[(b"tRNS", &[0, 0])], vec![vec![0; 6]; 3]),
    ];
    for seed in 0..6000 {
        let pick = |step, choices: usize| random(seed, step) % choices;
        let mut file = originals[pick(0, originals.len())].clone();
        match pick(1, 4) {
            0 => {
                let place = pick(2, file.len());
                file[place] = pick(3, 256) as u8;
            }
            // The low bytes of the dimensions, the depth, the colour type or the interlacing.
            1 => {
                file[[19, 23, 24, 25, 28][pick(2, 5)]] = pick(3, 17) as u8;
                let crc = crc32fast::hash(&file[12..29]);
                file[29..33].copy_from_slice(&crc.to_be_bytes());
            }
            how => {
                file = rewrite(&file, |chunks| {
                    let index = pick(2, chunks.len());
                    let data = &mut chunks[index].1;
                    let place = pick(3, data.len());
                    if how == 2 { data[place] ^= 1 << pick(4, 8) } else { data.truncate(place) }
                });
            }
        }
        let kind = [PngKind::Plain, PngKind::NinePatch][pick(5, 2)];
        if let (Some(output), _) = run(&file, kind, PngEffort::Fast) {
            assert!(Png::read(&output).is_ok(), "seed {seed}");
        }
    }
}
