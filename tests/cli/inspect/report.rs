use super::{png, project};

#[test]
fn the_page_shows_coverage_gaps_permissions_guards_and_findings() {
    let manifest = r#"<uses-permission android:name="android.permission.CAMERA"/>
        <uses-permission android:name="android.permission.CAMREA"/>
        <application><service android:name=".Sync" android:exported="true" android:permission="android.permission.DUMP"/></application>"#;
    let strings =
        |names: &str| names.chars().map(|name| format!(r#"<string name="{name}">text</string>"#)).collect::<String>();
    let sandbox = project(manifest, &[]);
    for (folder, names) in [("", "abcz"), ("-de", "abc"), ("-de-rAT", "a"), ("-fr", "ab")] {
        sandbox.resource(&format!("values{folder}/a.xml"), &strings(names));
    }
    sandbox
        .write("app/res/drawable-hdpi/dot.png", png([[9; 4]; 2], png::Filter::NoFilter))
        .package("a.apk")
        .package("a.aab");
    for app in ["app", "a.apk", "a.aab"] {
        sandbox.apkiln(&format!("report {app} -o out/page.html")).succeeds();
        let page = sandbox.read_text("out/page.html");
        for expected in [
            r#"<i style="width:100.0%"></i><b style="width:33.3%">"#,
            "1 missing: string&#x2f;c",
            ">m</del><span>h</span><del",
            "src=\"data:image/png;base64,",
            r#"<span class="tag dangerous">"#,
            r#"<code>DUMP</code> <span class="tag signature">"#,
            "no permission <code>android.permission.CAMREA</code> <small>AndroidManifest.xml",
            "<code>org.example.app.Sync</code>",
        ] {
            assert!(page.contains(expected), "`{expected}` is not in the page for {app}");
        }
    }
}

#[test]
fn an_app_with_nothing_in_it_has_a_page() {
    let sandbox = project("", &[]);
    sandbox.apkiln("report app").succeeds();
    assert!(sandbox.read_text("report.html").contains("<h1>org.example.app</h1>"));
    assert!(!sandbox.path("app/build").exists());
}

#[test]
fn the_page_overwrites_nothing_but_a_page() {
    let sandbox = project("", &[]);
    sandbox.apkiln("report app -o app/AndroidManifest.xml").fails_with("output-exists");
    assert!(sandbox.read_text("app/AndroidManifest.xml").starts_with("<manifest"));
}
