//! Each mistake is named, placed and given its fix.

use crate::support::Sandbox;
use crate::support::project::{XMLNS, summary};

/// A mistake, what must be reported with `@` for the file, and words that the report must have.
type Case = (&'static str, &'static str, &'static [&'static str]);

#[track_caller]
fn check(cases: &[Case], file: &str, write: impl Fn(&Sandbox, &str)) {
    for (mistake, expected, words) in cases {
        let sandbox = Sandbox::project();
        write(&sandbox, mistake);
        sandbox.reports(&expected.replace(" @:", &format!(" {file}:")), words);
    }
}

#[track_caller]
fn in_values(cases: &[Case]) {
    check(cases, "res/values/v.xml", |sandbox, body| _ = sandbox.values(body));
}

#[track_caller]
fn in_layout(cases: &[Case]) {
    check(cases, "res/layout/l.xml", |sandbox, attributes| {
        sandbox.values(r#"<string name="app_name">a</string>"#).layout(attributes);
    });
}

#[test]
fn a_fault_in_a_string_is_pointed_at() {
    in_values(&[
        (r#"<string name="a">it's</string>"#, r"error[unescaped-apostrophe] @:2:20 => \'", &["double quotes"]),
        (r#"<string name="a">&lt;\'it's</string>"#, r"error[unescaped-apostrophe] @:2:26 => \'", &[]),
        (r#"<string name="a">C:\users</string>"#, "error[bad-escape] @:2:20", &[r"`\\`"]),
        (r#"<string name="a">\u12</string>"#, "error[bad-escape] @:2:18", &[]),
        (r#"<string name="a">\uD83D\uDE00</string>"#, "warning[lost-character] @:2:18 => 😀", &[]),
        (r#"<string name="a">%s of %s</string>"#, "warning[unnumbered-arguments] @:2:1", &["%1$s"]),
    ]);
}

#[test]
fn a_first_line_that_would_silently_spoil_the_file_is_pointed_out() {
    const FIX: &str = "warning[wrong-namespace] @:1:19 => http://schemas.android.com/apk/res/android";
    let cases: &[Case] = &[
        ("<a xmlns:android='https://schemas.android.com/apk/res/android' />", FIX, &[]),
        ("<?xml version='1.0' encoding='ISO-8859-1'?><a b='é' />", "warning[bad-encoding] @:1:31 => utf-8", &["`Ã©`"]),
    ];
    check(cases, "res/xml/a.xml", |sandbox, text| _ = sandbox.write("res/xml/a.xml", text));
}

#[test]
fn broken_xml_is_explained() {
    in_values(&[
        (r#"<string name="a">a & b</string>"#, "error[malformed-xml] @:2:20 => &amp;", &[]),
        (r#"<string name="a">a&nbsp;b</string>"#, "error[unknown-entity] @:2:19 => &#160;", &["HTML"]),
        (r#"<string name="a">1 < 2</string>"#, "error[malformed-xml] @:2:20 => &lt;", &[]),
        (r#"<string name="a">a"#, "error[malformed-xml] @:2:2 @:3:1", &["`</string>`"]),
        (r#"<string name="a">a</strong>"#, "error[malformed-xml] @:2:19 @:2:2 => </string>", &[]),
        ("<id name=\"a\"\n<id/>", "error[malformed-xml] @:3:1", &["a tag is not closed"]),
        ("<id name=“a”/>", "error[malformed-xml] @:2:10", &["curly quotes"]),
        ("<<<<<<< HEAD", "error[malformed-xml] @:2:1", &["merge conflict"]),
    ]);
    Sandbox::project()
        .write("res/layout/l.xml", "<View\nandroid:id=\"@+id/a\" />")
        .reports("error[unbound-prefix] res/layout/l.xml:2:1", &[XMLNS]);
}

#[test]
fn a_bad_folder_name_gets_the_right_one() {
    for (folder, name, words) in [
        ("values-zh-hant", "bad-qualifier", "`values-b+zh+Hant`"),
        ("values-en-US", "bad-qualifier", "`values-en-rUS`"),
        ("values-nokeys-mcc460", "bad-qualifier", "`values-mcc460-nokeys`"),
        ("values-sw600", "bad-qualifier", "`values-sw600dp`"),
        ("values-port-tablet", "bad-qualifier", "`tablet` is not a qualifier"),
        ("values-port-land", "bad-qualifier", "`port` and `land` both set the orientation"),
        ("layouts-land", "unknown-folder", "`layout-land`"),
    ] {
        let expected = format!("error[{name}] res/{folder}");
        Sandbox::project().write(&format!("res/{folder}/a.xml"), "<resources/>").reports(&expected, &[words]);
    }
}

#[test]
fn a_bad_name_gets_a_valid_one() {
    for (file, valid) in [("My-Icon.png", "`my_icon.png`"), ("new.xml", "`new_.xml`"), ("1.xml", "`res_1.xml`")] {
        let path = format!("res/drawable/{file}");
        Sandbox::project().write(&path, "<a/>").reports(&format!("error[bad-name] {path}"), &[valid]);
    }
    in_values(&[
        (r#"<string name="class">a</string>"#, "error[bad-name] @:2:15 => class_", &["Java keyword"]),
        (r#"<string name="my name">a</string>"#, "error[bad-name] @:2:15 => my_name", &[]),
        (r#"<strng name="a">a</strng>"#, "error[unknown-element] @:2:2 => string", &[]),
        (r#"<string nmae="a">a</string>"#, "error[missing-attribute] @:2:9 => name", &[]),
    ]);
}

#[test]
fn both_definitions_of_one_resource_are_shown() {
    in_values(&[(
        "<bool name=\"a\">true</bool>\n<bool name=\"a\">true</bool>",
        "error[duplicate-resource] @:3:1 @:2:1",
        &[],
    )]);
    Sandbox::project()
        .write("res/drawable/icon.jpg", "photo")
        .write("res/drawable/icon.xml", "<shape/>")
        .reports("error[duplicate-resource] res/drawable/icon.xml:1:1 res/drawable/icon.jpg", &[]);
}

#[test]
fn a_data_binding_layout_is_called_one() {
    Sandbox::project()
        .write("res/layout/l.xml", "<layout><data /><View /></layout>")
        .reports("error[data-binding] res/layout/l.xml:1:2", &["data-binding layout"]);
}

#[test]
fn a_truncated_png_is_called_one() {
    let png = std::fs::read(crate::support::testdata("corners/res/mipmap-mdpi/icon.png")).unwrap();
    Sandbox::project().write("res/drawable/a.png", &png[..50]).reports("error[truncated-png] res/drawable/a.png", &[]);
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    in_layout(&[
        (r#"android:text="@string/app_nmae""#, "error[unknown-resource] @:2:15 => @string/app_name", &[]),
        (r#"android:layout_hieght="1dp""#, "error[unknown-attribute] @:2:1 => android:layout_height", &[]),
        (r#"android:orientation="verticl""#, "error[bad-value] @:2:22 => vertical", &["`horizontal`"]),
        (r#"android:gravity="top|centre""#, "error[bad-value] @:2:22 => center", &[]),
        (r#"android:src="@drawable/app_name""#, "error[unknown-resource] @:2:14", &["`@string/app_name`"]),
        (r#"android:tag="@android:string/config_dozeComponent""#, "error[private-resource] @:2:30", &["private"]),
    ]);
}

#[test]
fn a_missing_library_is_named() {
    in_values(&[
        (
            r#"<style name="A" parent="Theme.AppCompat" />"#,
            "error[unknown-resource] @:2:25",
            &["appcompat", "`libraries`"],
        ),
        (
            r#"<style name="A" parent="Theme.Material3.Light" />"#,
            "error[unknown-resource] @:2:25",
            &["Material Components"],
        ),
        (r#"<style name="A.B" />"#, "error[unknown-resource] @:2:14", &["parent=\"\""]),
    ]);
}

#[test]
fn a_value_of_the_wrong_format_gets_the_formats_and_a_guess() {
    in_layout(&[
        (r#"android:layout_width="12""#, "error[bad-value] @:2:23 => 12dp", &["a dimension", "`wrap_content`"]),
        (r#"android:textColor="red""#, "error[bad-value] @:2:20", &["a colour (`#rrggbb`) or a reference"]),
        (r#"android:src="@drawble/a""#, "error[bad-value] @:2:14 => @drawable/a", &[]),
    ]);
    in_values(&[
        (r#"<color name="a">ff0000</color>"#, "error[bad-value] @:2:17 => #ff0000", &[]),
        (r#"<dimen name="a">1,5 DP</dimen>"#, "error[bad-value] @:2:17 => 1.5dp", &[]),
        (r#"<style name="A" parent="style/B" />"#, "error[bad-value] @:2:25 => @style/B", &[]),
    ]);
}

#[test]
fn a_cycle_shows_each_link() {
    in_values(&[
        (
            "<style name=\"A\" parent=\"B\" />\n<style name=\"B\" parent=\"A\" />",
            "error[cycle] @:2:1 @:3:1",
            &["ancestor"],
        ),
        ("<color name=\"a\">@color/b</color>\n<color name=\"b\">@color/a</color>", "error[cycle] @:2:1 @:3:1", &[]),
        ("<macro name=\"m\">@macro/m</macro>\n<bool name=\"b\">@macro/m</bool>", "error[cycle] @:3:16", &["macro"]),
    ]);
}

#[test]
fn a_bad_setting_is_placed() {
    let cases: [Case; 7] = [
        ("[app]\nminSdk = 21", "error[bad-setting] @:2:1 => min-sdk", &[]),
        ("[app]\nres = [\"src\\main\"]", "error[bad-setting] @:2:13", &["single quotes"]),
        ("[app]\nid = “a.b”", "error[bad-setting] @:2:6", &["curly quote"]),
        ("min-sdk = 21", "error[bad-setting] @:1:1", &["`[app]`"]),
        ("[app]\nres = \"res\"", "error[bad-setting] @:2:7", &["a list"]),
        ("[app]\nid = org.example.compass", "error[bad-setting] @:2:6", &["quoted"]),
        ("[app]\nlibraries = [\"a.aar\"]", "error[missing-input] @:2:14", &[]),
    ];
    check(&cases, "apkiln.toml", |sandbox, text| _ = sandbox.write("apkiln.toml", text));
}

#[test]
fn one_run_reports_the_faults_of_each_file_and_phase() {
    let sandbox = Sandbox::project();
    sandbox
        .values("<string name=\"a\">it's</string>\n<bool name=\"b\">yes</bool>")
        .layout(r#"android:text="@string/c""#);
    let names = || sandbox.diagnostics().iter().map(summary).collect::<Vec<_>>();
    let expected = [
        "error[unknown-resource] res/layout/l.xml:2:15",
        r"error[unescaped-apostrophe] res/values/v.xml:2:20 => \'",
        "error[bad-value] res/values/v.xml:3:16",
    ];
    assert_eq!(names(), expected);
    sandbox.values("<string name=\"c\">a & b & c&nbsp;</string>");
    assert_eq!(names().len(), 3);
}

#[test]
fn an_id_with_text_is_told_to_lose_it() {
    in_values(&[
        (r#"<item type="id" name="a">false</item>"#, "error[bad-value] @:2:26 => ", &["an id has no value"]),
        (r#"<id name="a">12</id>"#, "error[bad-value] @:2:14 => ", &["`<integer>`"]),
    ]);
}
