use super::{png, project};
use crate::support::Sandbox;

const LAYOUT: &str = r#"<TextView ANDROID android:id="@+id/text" android:text="@string/title"/>"#;
const VALUES: &str =
    r#"<string name="title">Notes</string><string-array name="days"><item>a</item><item>b</item></string-array>"#;
const RED: [u8; 4] = [255, 0, 0, 255];

fn before() -> Sandbox {
    let sandbox = project("", &[("values/a.xml", VALUES), ("layout/main.xml", LAYOUT)]);
    sandbox.write("app/res/drawable/dot.png", png([RED, [0; 4]], png::Filter::NoFilter));
    sandbox.write("app/assets/a.txt", "one").package("a.apk");
    sandbox
}

/// The lines of the differences from `a.apk` to `b.apk`.
fn differences(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let text = sandbox.apkiln(&format!("diff a.apk b.apk {flags}")).fails_with("apps-differ").stdout;
    text.lines().filter(|line| !line.starts_with("  size of")).map(str::to_owned).collect()
}

#[test]
fn the_encoding_of_an_image_or_of_the_whole_app_is_no_difference() {
    let sandbox = before();
    sandbox
        .write("app/res/drawable/dot.png", png([RED, [9, 9, 9, 0]], png::Filter::Sub))
        .package("b.apk")
        .package("b.aab");
    assert_eq!(sandbox.apkiln("diff a.apk b.apk").succeeds().stdout, "");
    assert_eq!(sandbox.json("diff a.apk b.aab --json")["same"], true);
}

#[test]
fn each_kind_of_change_gets_one_line() {
    let sandbox = before();
    sandbox.manifest(r#"<uses-permission android:name="android.permission.INTERNET"/>"#);
    sandbox.resource("values/a.xml", &VALUES.replace("Notes", "<b>Notes</b>").replace(">b<", ">c<"));
    sandbox.resource("layout/main.xml", &format!("\n{}", LAYOUT.replace("@string/title", "Title")));
    sandbox.write("app/res/drawable/dot.png", png([RED, RED], png::Filter::NoFilter));
    sandbox.write("app/assets/b.txt", "two").package("b.apk");
    assert_eq!(
        differences(&sandbox, ""),
        [
            "+ uses-permission[android.permission.INTERNET]: listed",
            r#"~ array/days [default] 1: "b" → "c""#,
            r#"~ string/title [default]: "Notes" → "Notes" b:0,4"#,
            r#"~ res/layout/main.xml TextView android:text: @string/title → "Title""#,
            "~ res/layout/main.xml TextView: line 1 → line 2",
            "~ res/drawable/dot.png, 1 of 2 pixels, the first at 1,0: #00000000 → #ffff0000",
            "+ assets/b.txt: 3 B",
        ]
    );
}

#[test]
fn an_id_that_moves_is_told_once_and_not_at_each_use() {
    let sandbox = before();
    sandbox.resource("values/b.xml", r#"<string name="about">About</string>"#).package("b.apk");
    let added = r#"+ string/about: "About""#;
    assert_eq!(differences(&sandbox, ""), [added, "~ string/title id: 0x7f050000 → 0x7f050001"]);
    assert_eq!(differences(&sandbox, "--ignore-id-shift"), [added]);
}

#[test]
fn a_signer_is_a_difference_and_the_signature_is_not() {
    let sandbox = before();
    sandbox.apkiln("build app -o b.apk").succeeds();
    sandbox.apkiln("build app -o b.aab").succeeds();
    let [line] = &differences(&sandbox, "")[..] else { panic!("one line was expected") };
    assert!(line.starts_with("+ certificate ") && line.contains("Android Debug"), "{line}");
    sandbox.apkiln("diff a.apk b.apk --ignore certificates").succeeds();
    sandbox.apkiln("diff b.apk b.aab").succeeds();
}

#[test]
fn the_order_of_children_is_a_difference() {
    let sandbox = project("", &[("xml/a.xml", "<list><a/><b/></list>")]);
    sandbox.package("a.apk").resource("xml/a.xml", "<list><b/><a/></list>").package("b.apk");
    assert_eq!(differences(&sandbox, ""), [r#"~ res/xml/a.xml list order of children, at 1: "a" → "b""#]);
}

#[test]
fn what_android_reads_beside_the_values_is_compared_too() {
    let sandbox = before();
    let find = |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).position(|window| window == mark).unwrap();
    // A type spec's first flags, a spare byte of a configuration, the index of `android:id`, and an end tag's name.
    let (table, layout) = ("resources.arsc", "res/layout/main.xml");
    for (entry, mark, offset) in [
        (table, &[2, 2, 16, 0], 16),
        (table, &[1, 2, 84, 0], 83),
        (layout, &[20, 0, 20, 0], 6),
        (layout, &[3, 1, 16, 0], 20),
    ] {
        sandbox.tamper("a.apk", "b.apk", entry, |bytes| {
            let at = find(bytes, mark) + offset;
            bytes[at] ^= 4;
        });
        assert_eq!(differences(&sandbox, "").len(), 1, "{entry}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_grows_by_little_for_each_value_of_a_large_table() {
    use wait4::Wait4;

    const STRINGS: u64 = 2000;
    const ALTERNATIVES: u64 = 33;
    let sandbox = crate::support::Sandbox::new();
    sandbox.unsigned_apk("small.apk", 24, 34);
    let strings: String = (0..STRINGS).map(|index| format!("<string name='s{index}'>@@{index}</string>")).collect();
    for width in 0..ALTERNATIVES {
        let folder = if width == 0 { "values".to_owned() } else { format!("values-w{width}dp") };
        let strings = strings.replace("@@", &format!("{width} "));
        sandbox.write(&format!("app/res/{folder}/many.xml"), format!("<resources>{strings}</resources>"));
    }
    sandbox.apkiln("build app --unsigned -o large.apk").succeeds();
    let [small, large] = ["small.apk", "large.apk"].map(|apk| {
        let ended = sandbox.command(crate::support::APKILN).args(["diff", apk, apk]).spawn().unwrap().wait4().unwrap();
        assert!(ended.status.success());
        ended.rusage.maxrss
    });
    let for_each_value = large.saturating_sub(small) / (2 * STRINGS * ALTERNATIVES);
    assert!(for_each_value < 300, "{for_each_value} bytes");
}
