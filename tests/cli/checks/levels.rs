//! How findings are raised, silenced and summarised.

use super::*;

const OPEN: &str = "<service android:name='.S' android:exported='true' />";

#[test]
fn a_build_reports_findings_and_fails_on_a_denied_one_with_no_apk() {
    let app = components(OPEN);
    app.apkiln("build --unsigned -o warned.apk").succeeds().says("warning[unguarded-component]");
    let app = app.with("apkiln.toml", "[checks]\nunguarded-component = 'deny'\n");
    app.apkiln("build --unsigned -o denied.apk").fails_with("unguarded-component");
    assert!(!app.path("denied.apk").exists());
    app.apkiln("check --allow unguarded-component").succeeds();
}

#[test]
fn a_misspelt_check_or_level_is_refused_with_the_nearest() {
    let with = |line: &str| project("").with("apkiln.toml", &format!("[checks]\n{line}\n")).apkiln("check");
    with("overdrwa = 'deny'").fails_with("bad-setting").says("apkiln.toml:2:1").says("did you mean `overdraw`?");
    with("overdraw = 'dney'").fails_with("bad-setting").says("did you mean `deny`?");
}

#[test]
fn tools_ignore_takes_a_checks_name_or_lints_on_the_element_or_above_it() {
    for names in ["unguarded-component", "Other, ExportedService", "all"] {
        is_clean(components(&OPEN.replace("/>", &format!("tools:ignore='{names}' />"))));
        is_clean(project(&format!("<application tools:ignore='{names}'>{OPEN}</application>")));
    }
    fires_in_project("unguarded-component", &components(&OPEN.replace("/>", "tools:ignore='overdraw' />")));
}

#[test]
fn tools_ignore_works_in_layouts_and_on_the_original_of_a_string() {
    is_clean(project("").resource(
        "layout/main",
        &format!("<FrameLayout tools:ignore='TooManyViews'>{}</FrameLayout>", "<View />".repeat(90)),
    ));
    let translated = project("").values("values-de", "<string name='s'>%d</string>");
    is_clean(translated.values("values", "<string name='s' tools:ignore='format-arguments'>%s</string>"));
}

#[test]
fn tools_ignore_survives_an_overlay_and_a_library_cannot_use_it_on_the_app() {
    let overlay = format!("<manifest {NAMESPACES}><application><service android:name='.S' /></application></manifest>");
    let app = components(&OPEN.replace("/>", "tools:ignore='all' />")).with("debug.xml", &overlay);
    is_clean(app.with("apkiln.toml", "[app]\ntarget-sdk = 34\nmanifest-overlays = ['debug.xml']\n"));
    let app =
        components(OPEN).library("ads", "<application tools:ignore='all' />", &[]).with("apkiln.toml", WITH_LIBRARY);
    fires_in_project("unguarded-component", &app);
}

#[test]
fn findings_in_libraries_are_summarised() {
    let services = format!("<application>{OPEN}{}</application>", OPEN.replace(".S", ".T"));
    let app = project("").library("ads", &services, &[]).with("apkiln.toml", WITH_LIBRARY);
    let outcome = fires_in_project("unguarded-component", &app).says("2 in ads.aar");
    assert_eq!(outcome.stderr.matches("warning[").count(), 1);
    assert_eq!(app.apkiln("check --deny unguarded-component").stderr.matches("error[").count(), 2);
}

#[test]
fn a_librarys_resources_are_examined_by_check_and_not_by_a_build() {
    let large = format!("<FrameLayout>{}</FrameLayout>", "<View />".repeat(90));
    let app = project("").library("ads", "", &[("res/layout/ad.xml", &large)]).with("apkiln.toml", WITH_LIBRARY);
    fires_in_project("large-layout", &app).says("from the library ads.aar");
    assert!(!app.apkiln("build --unsigned").succeeds().stderr.contains("warning"));
}

#[test]
fn every_check_is_documented() {
    let help = Sandbox::new().apkiln("check -h").succeeds().stdout;
    let page = [include_str!("../../../docs/checks.md"), include_str!("../../../docs/code-checks.md")].concat();
    let names = help.split_once("[possible values: ").unwrap().1.split_once(']').unwrap().0;
    let missing: Vec<_> =
        names.split(',').map(str::trim).filter(|name| !page.contains(&format!("| `{name}` |"))).collect();
    assert_eq!(missing, [""; 0]);
}
