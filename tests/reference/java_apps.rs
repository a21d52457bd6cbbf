//! `[java]` with the real javac and D8, and keep rules beside aapt2's.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::{APKILN, Outcome, Sandbox, run};
use crate::tools::reference;

const ANDROID: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;

/// A sandbox with an SDK, and a JDK that logs each start of its programs to `java.log`.
pub fn with_tools() -> Sandbox {
    let sandbox = Sandbox::new();
    for (path, tool) in [
        ("sdk/build-tools/36.0.0/lib/d8.jar", "bundletool.jar"),
        ("sdk/platforms/android-23/android.jar", "android-23.jar"),
    ] {
        std::fs::create_dir_all(sandbox.path(path).parent().unwrap()).unwrap();
        symlink(reference(tool), sandbox.path(path)).unwrap();
    }
    for name in ["java", "javac"] {
        sandbox
            .script(&format!("jdk/bin/{name}"), &format!("echo {name} $$ >> \"$HOME/java.log\"; exec {name} \"$@\""));
    }
    sandbox
}

pub fn apkiln(sandbox: &Sandbox) -> Command {
    let mut apkiln = sandbox.command(APKILN);
    apkiln.env("JAVA_HOME", sandbox.path("jdk")).env("ANDROID_HOME", sandbox.path("sdk"));
    apkiln.env("APKILN_HOME", sandbox.path("home"));
    apkiln
}

/// Builds `app.apk` with a Java process of its own, and says whether that had to be started.
fn build(sandbox: &Sandbox, folder: &str) -> (Outcome, bool) {
    sandbox.write("java.log", "");
    let outcome = run(apkiln(sandbox).args(["build", folder, "--unsigned", "--no-daemon", "-o", "app.apk"]));
    (outcome, sandbox.read_text("java.log").contains("java "))
}

fn dexdump(sandbox: &Sandbox) -> String {
    run(sandbox.command("dexdump").arg("app.apk")).succeeds().stdout
}

fn jar(sandbox: &Sandbox, name: &str, folder: &str) {
    run(sandbox.command("jar").args(["-J-XX:TieredStopAtLevel=1", "cfM", name, "-C", folder, "."])).succeeds();
}

#[test]
fn the_java_templates_build_with_no_warning() {
    for (template, class) in [("java", "MainActivity"), ("provider", "NotesProvider")] {
        let (sandbox, folder) = (with_tools(), "it's \"é\" \\ @x");
        run(sandbox.command(APKILN).args(["new", folder, "--template", template, "--id", "a.b"])).succeeds();
        let printed = build(&sandbox, folder).0.succeeds().stderr;
        assert!(!printed.contains("warning"), "{printed}");
        assert!(dexdump(&sandbox).contains(&format!("'La/b/{class};'")));
    }
}

#[test]
fn an_app_with_an_aar_and_a_jar_runs_only_the_steps_that_an_edit_needs() {
    let sandbox = with_tools();
    sandbox.write(
        "src/Badge.java",
        "package lib; public class Badge { public static int id() { return R.string.badge; } }",
    );
    sandbox.write("src/R.java", "package lib; class R { static class string { static int badge; } }");
    sandbox.write("src/Sum.java", "package plain; public interface Sum { default int one() { return 1; } }");
    run(sandbox.command("javac").args(["--release", "8", "-d", "out", "src/Badge.java", "src/R.java", "src/Sum.java"]))
        .succeeds();
    sandbox.write("lib/lib/Badge.class", sandbox.read("out/lib/Badge.class"));
    sandbox.write("plain/plain/Sum.class", sandbox.read("out/plain/Sum.class")).write("plain/plain/table.txt", "1");
    sandbox.write("plain/META-INF/proguard/plain.pro", "-keep class plain.Sum");
    sandbox
        .write("aar/AndroidManifest.xml", "<manifest package='lib'/>")
        .write("aar/proguard.txt", "-keep class lib.Badge");
    sandbox.write("aar/res/values/values.xml", "<resources><string name='badge'>B</string></resources>");
    for (name, folder) in [("aar/classes.jar", "lib"), ("lib.aar", "aar"), ("plain.jar", "plain")] {
        jar(&sandbox, name, folder);
    }

    let settings = r#"app = { id = "a.b", min-sdk = 21, version-name = "*/\"\n\\\\u0022", libraries = ["lib.aar"] }
        java = { sources = ["java"], jars = ["plain.jar"] }"#;
    let components = r#"<activity android:name=".Main"/><service android:name=".Mian"/>"#;
    let main = |body: &str| {
        format!("package a.b;\nclass Main extends android.app.Activity implements plain.Sum {{\n\tint x = {body};\n}}")
    };
    let strings = |strings: &str| format!("<resources>{strings}</resources>");
    sandbox.write("apkiln.toml", settings).write("res/values/s.xml", strings("<string name='title'>A</string>"));
    sandbox.write(
        "AndroidManifest.xml",
        format!("<manifest {ANDROID}><application>{components}</application></manifest>"),
    );
    sandbox.write("java/Main.java", main("lib.Badge.id() + R.string.title + BuildConfig.VERSION_NAME.length()"));

    let (outcome, started) = build(&sandbox, ".");
    let printed = outcome.succeeds().says("no class `a.b.Mian`").says("did you mean `a.b.Main`?").stderr;
    assert_eq!((started, printed.matches("missing-class").count()), (true, 1));
    let dump = dexdump(&sandbox);
    for class in ["a/b/Main", "a/b/BuildConfig", "a/b/R$string", "lib/Badge", "lib/R$string", "plain/Sum"] {
        assert!(dump.contains(&format!("Class descriptor  : 'L{class};'")), "{class}");
    }
    assert_eq!(sandbox.paths_in("app.apk", "plain/"), ["plain/table.txt"]);
    let rules = sandbox.read_text("build/debug/generated/keep-rules.pro");
    assert!(rules.contains("\n-keep class lib.Badge\n") && rules.contains("\n-keep class plain.Sum\n"), "{rules}");

    sandbox.write("res/values/s.xml", strings("<string name='title'>Another text</string>"));
    assert!(!build(&sandbox, ".").1, "a new text started Java");
    sandbox.write("res/values/s.xml", strings("<string name='title'>A</string><string name='added'>B</string>"));
    assert!(build(&sandbox, ".").1, "a new name did not reach javac");

    sandbox.write("java/Main.java", main("String.format(\"\", (String[]) null).length()"));
    build(&sandbox, ".").0.succeeds().says("warning[javac]: non-varargs call").says("java/Main.java:3:");
    let (outcome, started) = build(&sandbox, ".");
    outcome.succeeds().says("warning[javac]: non-varargs call").says("java/Main.java:3:");
    assert!(!started);

    sandbox.write("java/Main.java", main("R.string.titel"));
    build(&sandbox, ".").0.fails_with("javac").says("java/Main.java:3:19").says("symbol: variable titel");
}

#[test]
fn code_that_one_dex_cannot_hold_is_split_with_the_application_in_the_first() {
    let sandbox = with_tools();
    for class in 0..3 {
        let fields: String = (0..22_000).map(|field| format!("int f{field};")).collect();
        sandbox.write(&format!("java/Big{class}.java"), format!("package a.b; class Big{class} {{ {fields} }}"));
    }
    sandbox.write("java/Zed.java", "package a.b; public class Zed extends android.app.Application {}");
    sandbox
        .write("AndroidManifest.xml", format!(r#"<manifest {ANDROID}><application android:name=".Zed"/></manifest>"#));
    sandbox.write("apkiln.toml", "app = { id = 'a.b', min-sdk = 19 }\njava.sources = ['java']");
    assert!(!build(&sandbox, ".").0.succeeds().stderr.contains("missing-class"));
    assert_eq!(sandbox.paths_in("app.apk", "classes")[..2], ["classes.dex", "classes2.dex"]);
    assert!(sandbox.file_in("app.apk", "classes.dex").windows(9).any(|bytes| bytes == b"La/b/Zed;"));
}

#[test]
fn no_command_line_grows_with_the_project() {
    let sandbox = with_tools();
    sandbox.script("jdk/bin/java", "echo \"$*\" > \"$HOME/arguments\"; exec java \"$@\"");
    // Windows allows 32K, and both the sources' paths and the JARs' are longer than that.
    let folder = "long".repeat(60);
    let jars: Vec<_> = (0..140).map(|number| format!("java/{folder}/{number}.jar")).collect();
    for (number, jar) in jars.iter().enumerate() {
        sandbox.write(&format!("java/{folder}/A{number}.java"), format!("package a.b; class A{number} {{}}"));
        let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path(jar)).unwrap());
        archive.start_file(format!("{number}.txt"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.finish().unwrap();
    }
    sandbox.write("apkiln.toml", format!("app.id = 'a.b'\njava = {{ sources = ['java'], jars = {jars:?} }}"));
    sandbox.write("AndroidManifest.xml", "<manifest><application/></manifest>");
    build(&sandbox, ".").0.succeeds();
    assert!(dexdump(&sandbox).contains("'La/b/A139;'") && sandbox.read("arguments").len() < 2000);
}

#[test]
fn the_keep_rules_are_aapt2s() {
    let sandbox = Sandbox::new();
    let files = [
        (
            "AndroidManifest.xml",
            "manifest",
            r#"package="a.b"><instrumentation android:name=".Test" android:targetPackage="a.b"/>
            <application android:name=".App" android:backupAgent="Backup"><service android:name="x.Outer$Inner"/></application>"#,
        ),
        (
            "res/layout/l.xml",
            "x.Root",
            r#"android:onClick="tap"><view class="x.View"/><fragment android:name="x.Part"/>"#,
        ),
        ("res/menu/m.xml", "menu", r#"><item android:actionViewClass="x.Action" android:onClick="pick"/>"#),
        ("res/xml/x.xml", "PreferenceScreen", r#"><x.Choice/><header android:fragment="x.Header"/>"#),
        ("res/navigation/n.xml", "navigation", r#"><fragment android:name=".Screen"/>"#),
        ("res/transition/t.xml", "transitionSet", r#"><pathMotion class="x.Motion"/>"#),
    ];
    for (path, root, rest) in files {
        sandbox.write(path, format!("<{root} {ANDROID} {rest}</{root}>"));
    }
    sandbox.aapt2("compile --dir res -o res.zip").succeeds();
    sandbox
        .aapt2("link -I FRAMEWORK --manifest AndroidManifest.xml res.zip -o theirs.apk --proguard theirs.pro")
        .succeeds();
    sandbox.apkiln("build --unsigned").succeeds();
    let rules = |path| {
        sandbox.read_text(path).lines().filter(|it| it.starts_with('-')).map(str::to_owned).collect::<BTreeSet<_>>()
    };
    assert_eq!(rules("build/debug/generated/keep-rules.pro"), rules("theirs.pro"));
    assert_eq!(rules("theirs.pro").len(), 14);
}
