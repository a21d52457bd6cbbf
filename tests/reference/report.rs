//! The report in headless Chromium.

use serde_json::{Value, json};

use crate::support::{APKILN, Sandbox, run, testdata};

/// Opens `report.html` in a light frame and in a dark one, and says what it finds in each.
const PROBE: &str = r##"<!doctype html>
<iframe src="report.html" width="1200" height="800" style="color-scheme: light"></iframe>
<iframe src="report.html" width="400" height="800" style="color-scheme: dark"></iframe>
<script>
onload = async () => {
  const look = async ({ contentWindow: view, contentDocument: page }) => {
    const all = selector => [...page.querySelectorAll(selector)];
    const area = element => element.offsetWidth * element.offsetHeight;
    const loads = image => new Promise(done => Object.assign(new Image(), { onload: () => done(true), onerror: () => done(false), src: image.src }));
    const images = await Promise.all(all("img").map(loads));
    const filled = all("#by-type .group").reduce((sum, group) => sum + area(group), 0) / area(all("#by-type .map")[0]);
    page.querySelector("#libraries")?.click();
    return {
      dark: parseInt(view.getComputedStyle(page.body).backgroundColor.slice(4)) < 128,
      title: all("h1")[0].textContent,
      scripts: page.scripts.length,
      requests: view.performance.getEntriesByType("resource").length,
      images: images.length > 0 && images.every(Boolean),
      filled: Math.abs(filled - 1) < 0.03,
      overflows: page.documentElement.scrollWidth > view.innerWidth,
      languages: all("[data-locale]").map(label => label.textContent).sort(),
      groups: all(".legend .name").filter(area).map(name => name.textContent),
      injected: all("marquee").length,
    };
  };
  const found = await Promise.all([...document.querySelectorAll("iframe")].map(look));
  document.body.textContent = JSON.stringify(found);
};
</script>"##;

fn probe(sandbox: &Sandbox) -> [Value; 2] {
    let flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --disable-component-update \
        --allow-file-access-from-files --virtual-time-budget=10000 --user-data-dir=profile --dump-dom";
    sandbox.write("probe.html", PROBE);
    let dom = run(sandbox.command("chromium").args(flags.split_whitespace()).arg(sandbox.path("probe.html")))
        .succeeds()
        .stdout;
    let body = dom.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>")).unwrap().0;
    let text = body.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    serde_json::from_str(&text).unwrap_or_else(|error| panic!("{error}: {dom}"))
}

#[test]
fn the_samples_page_works_offline_in_light_and_dark_and_at_any_width() {
    let sandbox = Sandbox::new();
    run(sandbox.command(APKILN).arg("report").arg(testdata("notes"))).succeeds();
    for (found, dark) in probe(&sandbox).iter().zip([false, true]) {
        let expected = json!({ "dark": dark, "requests": 0, "images": true, "filled": true, "overflows": false });
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&found[key], value, "{key} in {found}");
        }
        assert!(found["languages"].as_array().unwrap().contains(&json!("German")), "{found}");
        assert_eq!(found["groups"], json!(["the app itself", "palette"]));
    }
}

#[test]
fn markup_from_the_app_stays_text() {
    const MARKUP: &str = "'><marquee></title><script></script>";
    let escaped = MARKUP.replace('<', "&lt;");
    let manifest = format!(
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.app" android:versionName="{escaped}">
        <uses-permission android:name="{escaped}"/>
        <application android:label="{escaped}">
            <service android:name=".A" android:exported="true" android:permission="{escaped}">
                <intent-filter><action android:name="&quot;{escaped}"/></intent-filter>
            </service>
        </application></manifest>"#
    );
    let vector = format!(
        r#"<vector xmlns:android="http://schemas.android.com/apk/res/android"><path android:pathData="&quot;{escaped}"/></vector>"#
    );
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", manifest).write("res/drawable/a.xml", vector);
    sandbox.write("assets/\"><marquee>", "large".repeat(9999)).apkiln("report").succeeds();
    let [found, _] = probe(&sandbox);
    assert_eq!(
        [&found["title"], &found["scripts"], &found["injected"], &found["images"]],
        [&json!(MARKUP), &json!(1), &json!(0), &json!(true)]
    );
}
