use serde_json::json;

use super::project;

#[test]
fn the_elimination_is_shown_step_by_step() {
    let sandbox = project("", &[]);
    for folder in ["", "-en", "-fr-rCA", "-en-port", "-en-notouch-12key", "-port-92dpi", "-port-notouch-12key"] {
        sandbox.resource(&format!("drawable{folder}/icon.xml"), "<shape/>");
    }
    let outcome = sandbox.apkiln("resolve app drawable/icon --device en-rGB-port-108dpi-notouch-12key --explain");
    assert_eq!(
        outcome.succeeds().stdout.replace('\\', "/"),
        "\
drawable/icon [en-port] = res/drawable-en-port/icon.xml  app/res/drawable-en-port/icon.xml:1
    1. locale contradicts the device's `en-rGB`
       removes fr-rCA
       leaves  default, port-notouch-12key, port-92dpi, en, en-port, en-notouch-12key
    2. density never excludes, since an image can be scaled
    3. locale: `en` suits the device best
       removes default, port-notouch-12key, port-92dpi
       leaves  en, en-port, en-notouch-12key
    4. orientation: `port` suits the device best
       removes en, en-notouch-12key
       leaves  en-port
"
    );
}

#[test]
fn an_alias_is_followed_to_its_value_and_its_line() {
    let values = "<string name=\"title\">@string/name</string>\n<string name=\"name\">Notes</string>";
    let sandbox =
        project("", &[("values/a.xml", values), ("values-fr/a.xml", r#"<string name="name">Carnet</string>"#)]);
    let answer = &sandbox.json("resolve app @string/title --device phone-fr-rCA --json")[0];
    assert_eq!([&answer["resource"], &answer["config"], &answer["value"]], ["string/title", "default", "Carnet"]);
    assert_eq!(answer["aliases"][0]["config"], "fr");
    assert!(answer["aliases"][0]["source"].as_str().unwrap().ends_with("a.xml:2"));
}

#[test]
fn a_style_has_the_items_of_its_parents_as_the_device_gets_them() {
    let base = |color| {
        format!(
            r#"<style name="Base"><item name="android:textColor">{color}</item><item name="android:gravity">top</item></style>"#
        )
    };
    let child = r##"<style name="Base.Title"><item name="android:gravity">top|left</item></style><color name="ink">#fff</color>"##;
    let sandbox =
        project("", &[("values/a.xml", &(base("#000") + child)), ("values-night/a.xml", &base("@color/ink"))]);
    let answer = &sandbox.package("a.apk").json("resolve a.apk style/Base.Title --device night --json")[0];
    assert_eq!(answer["parents"], json!([{ "resource": "style/Base", "config": "night" }]));
    let inherited = json!({ "name": "android:textColor", "value": "#fff", "from": "style/Base" });
    assert_eq!(answer["items"], json!([{ "name": "android:gravity", "value": "left|top" }, inherited]));
}

#[test]
fn with_no_name_every_resource_is_answered_even_if_the_device_gets_none() {
    let sandbox =
        project("", &[("values/a.xml", r#"<bool name="a">true</bool>"#), ("layout-sw600dp/wide.xml", "<View/>")]);
    sandbox.package("a.apk").package("a.aab");
    for (app, device, expected) in
        [("app", "phone", "none"), ("a.apk", "tablet", "sw600dp"), ("a.aab", "tablet", "sw600dp")]
    {
        let answers = sandbox.json(&format!("resolve {app} --device {device} --json"));
        assert_eq!([&answers[0]["config"], &answers[1]["config"]], ["default", expected]);
    }
}

#[test]
fn slips_in_names_and_qualifiers_get_suggestions() {
    let sandbox = project("", &[("values/a.xml", r#"<string name="title">Notes</string>"#)]);
    sandbox.apkiln("resolve app string/titel").fails_with("unknown-resource").says("did you mean `string/title`?");
    assert_eq!(sandbox.apkiln("resolve app --device en-US").says("did you mean `en-rUS`?").code, Some(2));
}
