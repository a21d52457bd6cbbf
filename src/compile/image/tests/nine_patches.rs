use super::*;
use crate::format::nine_patch::{Insets, MIXED_REGION};

pub(super) const BUTTON: &str = "
    ...##.#..
    .,,hhh,,r
    ..hbbbh.r
    #hbbbbbh.
    #hbbbbbh#
    ..hbbbh..
    ...hhh..r
    .rr.##.r.";

fn compile(rows: &str) -> NinePatch {
    let file = accepted(&sketch(rows), PngKind::NinePatch, PngEffort::Off);
    NinePatch::read(&Png::read(&file).unwrap()).unwrap()
}

fn faults(rows: &str) -> Vec<String> {
    refused(&sketch(rows), PngKind::NinePatch, PngEffort::Off)
}

#[test]
fn the_chunks_are_those_that_aapt2_writes_at_every_effort() {
    let expected = [
        "npOl 0100000001000000010000000100000041825a40ff000000",
        "npLb 02000000020000000100000001000000",
        "npTc 0004020f2000000030000000000000030000000200000003000000023800000000000002000000040000000500000006\
         0000000200000004000000010000000100000001000000010000000000000001ff1020f0ff1020f0ff1020f0801020f0\
         0000000100000001000000010000000100000000",
    ];
    for effort in EFFORTS {
        let file = accepted(&sketch(BUTTON), PngKind::NinePatch, effort);
        let png = Png::read(&file).unwrap();
        let hex = |data: &[u8]| data.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
        let before_pixels = png.chunks().skip(1).take_while(|chunk| &chunk.name != b"IDAT");
        let chunks: Vec<_> =
            before_pixels.map(|chunk| format!("{} {}", chunk.name.escape_ascii(), hex(chunk.data))).collect();
        assert_eq!(chunks, expected);
        assert_eq!(pixels(&file), pixels(&sketch(BUTTON)).without_border());
    }
}

#[test]
fn the_chunks_read_back_as_they_were_written() {
    let image = pixels(&sketch(BUTTON));
    let border = Border::read(&image).unwrap();
    assert_eq!(compile(BUTTON), nine_patch::describe(border, &image.without_border()));
}

#[test]
fn padding_follows_the_stretch_marks_where_it_has_none_of_its_own() {
    let patch = compile("..#.#... .bbbbbb. #bbbbbb. ........");
    assert_eq!(patch.padding, Insets { left: 1, top: 1, right: 2, bottom: 0 });
}

#[test]
fn a_region_is_clear_plain_or_mixed() {
    assert_eq!(compile("...##... #,.hhbh. ........").colors, [0, 0x8010_20f0, MIXED_REGION]);
}

#[test]
fn a_white_border_means_the_same_as_a_clear_one() {
    assert_eq!(compile("ww#ww #bhbw wr#ww"), compile("..#.. #bhb. .r#.."));
}

#[test]
fn a_stray_pixel_is_named_with_its_colour_on_every_edge() {
    assert_eq!(
        faults("..?.. #bbb. .bbbw ....."),
        [
            "nine-patch-border: the pixel at x=2, y=0 in the top edge of this nine-patch is \
             #FE000001 (alpha 254, red 0, green 0, blue 1)",
            "nine-patch-border: the pixel at x=4, y=2 in the right edge of this nine-patch is \
             #FFFFFFFF (alpha 255, red 255, green 255, blue 255)",
        ]
    );
}

#[test]
fn marks_that_mean_nothing_are_refused() {
    let stripes = format!(".{}. #{}. .{}.", "#.".repeat(64), "b".repeat(128), ".".repeat(128));
    for (rows, says) in [
        (".. ..", "nine-patch-too-small: a nine-patch needs at least 3×3 pixels, and this has 2×2"),
        ("bbb bbb bbb", "the corner pixel at x=0, y=0"),
        ("w#w .bw www", "x=0, y=1 in the left edge of this nine-patch is fully transparent"),
        (".#r. #bb. ....", "the top edge of this nine-patch has a red mark at x=2, y=0"),
        (".#... #bbb. .#.#.", "a second black line at x=3, y=2"),
        (".#... #bbb. ..r..", "the red line at x=2, y=2 is not at an end"),
        (".#..... #bbbbb. .r.r.r.", "the red line at x=3, y=2 is not at an end"),
        (&stripes, "into 128×1 regions; the most is 127"),
    ] {
        let faults = faults(rows);
        assert!(faults.len() == 1 && faults[0].contains(says), "{faults:?}");
    }
}

#[test]
fn a_compiled_nine_patch_is_passed_on_with_a_warning() {
    // The second picture has clear edges, which could pass for a border.
    for source in [BUTTON, "..#.. ..... #.b.. ..... ....."] {
        let compiled = accepted(&sketch(source), PngKind::NinePatch, PngEffort::Off);
        let (output, reported) = run(&compiled, PngKind::NinePatch, PngEffort::Fast);
        assert_eq!((output, reported[0].name()), (Some(compiled), "compiled-nine-patch"));
    }
}

#[test]
fn a_marked_border_wins_over_a_stale_chunk() {
    let (name, stale) = NinePatch::default().to_chunks().pop().unwrap();
    let [with, without] = [with_chunk(&sketch(BUTTON), &name, &stale), sketch(BUTTON)];
    assert_eq!(
        accepted(&with, PngKind::NinePatch, PngEffort::Off),
        accepted(&without, PngKind::NinePatch, PngEffort::Off)
    );
}
