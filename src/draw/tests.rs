use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::format::xml;
use crate::source::Arena;

const RED: [u8; 4] = [255, 0, 0, 255];
const CLEAR: [u8; 4] = [0; 4];

/// Draws a vector of 10 by 10 units, with a pixel for each.
fn draw(attributes: &str, contents: &str) -> (Result<Pixmap, Diagnostic>, Vec<Diagnostic>) {
    let text = format!(
        "<vector xmlns:a='http://schemas.android.com/apk/res/android' xmlns:aapt='http://schemas.android.com/aapt'
            a:width='20dp' a:height='20dp' a:viewportWidth='10' a:viewportHeight='10' {attributes}>{contents}</vector>"
    );
    let (arena, report) = (Arena::default(), Diagnostics::default());
    let root = xml::parse(arena.source("v.xml", text), &arena, &report).unwrap();
    (Drawing::read(&root, &report).map(|drawing| drawing.draw(0.5).unwrap()), report.take())
}

fn pixels<const N: usize>(attributes: &str, contents: &str, places: [(u32, u32); N]) -> [[u8; 4]; N] {
    let image = draw(attributes, contents).0.unwrap();
    places.map(|(x, y)| image.pixel(x, y).unwrap().demultiply()).map(|it| [it.red(), it.green(), it.blue(), it.alpha()])
}

fn red(data: &str, more: &str) -> String {
    format!("<path a:pathData='{data}' a:fillColor='#f00' {more}/>")
}

#[test]
fn numbers_need_no_separators_and_repeat_their_command() {
    let path = |text| path_data::parse(text).map(tiny_skia::PathBuilder::finish);
    assert_eq!(path("m1.5.5 1-2e0,3 4zl1 1"), path("M1.5,0.5 L2.5,-1.5 L5.5,2.5 Z L2.5,1.5"));
    assert_eq!(path("M0 0C0 1 1 2 2 2s2 1 2 2"), path("M0 0C0 1 1 2 2 2C3 2 4 3 4 4"));
    assert_eq!(path("M0 0Q1 0 1 1t1 1H5v2"), path("M0 0Q1 0 1 1Q1 2 2 2L5 2L5 4"));
    for wrong in ["1 2", "M1", "M1 2X", "M1 2z3", "M1e9 0", "@string/path", "Mé"] {
        assert_eq!(path(wrong), None, "{wrong}");
    }
}

#[test]
fn an_arcs_flags_choose_among_its_four_courses() {
    let around = [(5, 1), (5, 4), (5, 5), (5, 8)];
    assert_eq!(pixels("", &red("M2,5a3.1,3.1 0 1,1 6,0z", ""), [(5, 2), (5, 6)]), [RED, CLEAR]);
    assert_eq!(pixels("", &red("M2,5a3.1,3.1 0 1,0 6,0z", ""), [(5, 3), (5, 7)]), [CLEAR, RED]);
    assert_eq!(pixels("", &red("M1,5a6,6 0 0,1 8,0z", ""), around), [CLEAR, RED, CLEAR, CLEAR]);
    assert_eq!(pixels("", &red("M1,5a6,6 0 0,0 8,0z", ""), around), [CLEAR, CLEAR, RED, CLEAR]);
}

#[test]
fn a_group_moves_its_paths_and_ends_its_clips() {
    let turned = format!("<group a:rotation='90' a:pivotX='5' a:pivotY='5'>{}</group>", red("M0,0h10v2H0z", ""));
    assert_eq!(pixels("", &turned, [(9, 5), (5, 0)]), [RED, CLEAR]);
    let whole = red("M0,0h10v10H0z", "");
    let clipped = format!("<group><clip-path a:pathData='M0,0h5v5H0z'/>{whole}</group>{}", red("M8,8h2v2H8z", ""));
    assert_eq!(pixels("", &clipped, [(1, 1), (6, 6), (9, 9)]), [RED, CLEAR, RED]);
}

#[test]
fn fill_rules_strokes_tint_and_alpha_show() {
    let frame = "M0,0h10v10H0zM3,3h4v4H3z";
    assert_eq!(pixels("", &red(frame, ""), [(5, 5)]), [RED]);
    assert_eq!(pixels("", &red(frame, "a:fillType='evenOdd'"), [(5, 5)]), [CLEAR]);
    let line = "<path a:pathData='M0,5h10' a:strokeColor='#f00' a:strokeWidth='2'/>";
    assert_eq!(pixels("", line, [(5, 4), (5, 6)]), [RED, CLEAR]);
    assert_eq!(pixels("a:tint='#00f' a:alpha='0.2'", line, [(5, 4), (5, 6)]), [[0, 0, 255, 51], CLEAR]);
}

#[test]
fn an_inline_gradient_is_drawn() {
    let path = "<path a:pathData='M0,0h10v10H0z'><aapt:attr name='a:fillColor'>
        <gradient a:startX='2' a:endX='8' a:startColor='#f00' a:endColor='#00f'/></aapt:attr></path>";
    assert_eq!(pixels("", path, [(0, 5), (9, 5)]), [RED, [0, 0, 255, 255]]);
}

#[test]
fn a_reference_is_pointed_out() {
    let (image, warnings) = draw("", "<path a:pathData='M0,0h10v10z' a:fillColor='@color/brand'/>");
    assert!(image.is_ok() && warnings[0].message().contains("black"));
    assert_eq!(draw("", &red("@string/outline", "")).0.unwrap_err().name(), "vector-png");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::with_cases(300) })]

    #[test]
    fn no_path_makes_drawing_panic(
        data in "M0 0([LT]( -?[09]{1,6}){2}|[SQ]( -?[09]{1,6}){4}|A( -?[019]{1,2}(e-?[0-4])?){7}|z){1,5}",
        width in "[019](e-?[0-5])?",
        scale in "-?[019](e-?[0-5])?",
    ) {
        let path = red(&data, &format!("a:strokeColor='#000' a:strokeWidth='{width}' a:strokeLineJoin='round'"));
        let group = format!("<group a:scaleX='{scale}' a:scaleY='{scale}'><clip-path a:pathData='{data}'/>{path}</group>{path}");
        prop_assert!(draw("", &group).0.is_ok());
    }
}
