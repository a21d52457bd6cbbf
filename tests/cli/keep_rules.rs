//! `generated/keep-rules.pro`, and what `[java]` does with no tools.

use crate::support::{APKILN, Sandbox, run};

const ANDROID: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;

#[test]
fn what_xml_names_is_kept_and_no_text_becomes_a_rule() {
    let sandbox = Sandbox::new();
    let manifest = format!(r#"<manifest {ANDROID} package="a.b"><application android:name=".App"/></manifest>"#);
    let layout = format!(
        r#"<x.Chart {ANDROID} android:onClick="tap"><view class="x.**"/><View android:onClick="a();}}&#10;-dontshrink"/></x.Chart>"#
    );
    sandbox
        .write("AndroidManifest.xml", manifest)
        .write("res/layout/main.xml", layout)
        .apkiln("build --unsigned")
        .succeeds();
    let text = sandbox.read_text("build/debug/generated/keep-rules.pro");
    assert_eq!(
        text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect::<Vec<_>>(),
        [
            "-keep class a.b.App { <init>(); }",
            "-keep class x.Chart { <init>(...); }",
            "-keepclassmembers class * { *** tap(android.view.View); }",
        ]
    );
}

#[test]
fn a_namespace_that_is_no_package_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("AndroidManifest.xml", "<manifest/>")
        .write("apkiln.toml", "[app]\nid = 'a.b'\nnamespace = 'a;class B{}'");
    sandbox.apkiln("build --unsigned").fails_with("bad-package");
}

#[cfg(unix)]
#[test]
fn a_jdk_that_is_too_old_for_the_language_gives_way_to_the_next_installed_one() {
    let sandbox = Sandbox::new();
    for (home, version) in [("jdk", 17), (".jdks/next", 98), (".jdks/last", 99)] {
        sandbox.write(&format!("{home}/release"), format!("JAVA_VERSION=\"{version}\""));
        sandbox.script(&format!("{home}/bin/javac"), &format!("echo javac {version} >&2; exit 1"));
    }
    let java = "{ sources = ['java'], release = 97, d8 = 'tool.jar', android-jar = 'tool.jar' }";
    sandbox.write("apkiln.toml", format!("app.id = 'a.b'\njava = {java}")).write("tool.jar", "");
    sandbox.write("AndroidManifest.xml", "<manifest/>").write("java/A.java", "");
    let home = sandbox.path("jdk");
    sandbox
        .apkiln_with("build --unsigned", &[("JAVA_HOME", home.to_str().unwrap())])
        .fails_with("java-process")
        .says("javac 98");
}

#[test]
fn a_missing_jdk_is_named_before_anything_is_downloaded() {
    let sandbox = Sandbox::new();
    sandbox.apkiln("new app --template java").succeeds();
    let mut apkiln = sandbox.command(APKILN);
    apkiln.args(["build", "app", "--unsigned", "--offline"]).env("JAVA_HOME", sandbox.path("jdk"));
    let failed = run(&mut apkiln).fails_with("missing-tool").says("cannot find javac").says("set `JAVA_HOME`");
    assert_eq!(failed.stderr.matches("error[").count(), 1, "{}", failed.stderr);
}
