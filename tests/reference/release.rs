//! Release builds: R8, shrunk resources and baseline profiles.

use crate::gradle_project::{APPLICATION, LIBRARY, Project, defines, online};
use crate::support::project::{XMLNS, resources, zipped};
use crate::support::{Outcome, Sandbox, run};
use crate::tools::reference;

const SHRUNK: &str = "android.defaultConfig.versionCode 1
android.buildTypes.release {
    minifyEnabled true
    shrinkResources true
    proguardFiles android.getDefaultProguardFile('proguard-android-optimize.txt'), 'rules.pro'
}\n";

/// An app with a library module, whose activity has this body in `onCreate`.
fn project(on_create: &str, script: &str) -> Project {
    let project = Project::new(&[
        ("app", &[APPLICATION], &format!("{SHRUNK}dependencies {{ implementation project(':ui') }}\n{script}")),
        ("ui", &[LIBRARY], "android.defaultConfig.consumerProguardFiles 'consumer.pro'"),
    ]);
    let application = "<application android:label='@string/label'><activity android:name='.Main'/></application>";
    project.0.write("app/src/main/AndroidManifest.xml", format!("<manifest {XMLNS}>{application}</manifest>"));
    project.0.write("app/src/main/res/values/label.xml", resources("<string name='label'>App</string>"));
    project.0.write("app/rules.pro", "-printusage usage.txt").write("ui/consumer.pro", "-keep class org.ui.Asked");
    project.source("ui/Asked.java", "public class Asked {}").source("ui/Unused.java", "public class Unused {}");
    let main = format!(
        "public class Main extends android.app.Activity {{
            @Override protected void onCreate(android.os.Bundle state) {{ {on_create} }}
        }}"
    );
    project.source("app/Main.java", &main);
    project
}

fn release(project: &Project) -> Outcome {
    project.build_with(&["--release"], &[])
}

fn names(project: &Project) -> Vec<String> {
    let table = project.0.apkiln("dump resources app.apk").succeeds().stdout;
    table
        .lines()
        .filter_map(|line| Some(line.trim().strip_prefix("resource ")?.split(' ').nth(1)?.to_owned()))
        .collect()
}

#[test]
fn r8_is_given_every_kind_of_rule_and_services_follow_its_renaming() {
    let on_create = "setContentView(R.layout.main);
        for (Port port : java.util.ServiceLoader.load(Port.class)) setTitle(port.name());";
    let project = project(on_create, "dependencies { implementation files('rules.jar') }");
    project.0.write("app/src/main/res/layout/main.xml", "<org.app.Dial/>");
    let dial = "public class Dial extends android.view.View {
        public Dial(android.content.Context c, android.util.AttributeSet a) { super(c, a); } }";
    project.source("app/Dial.java", dial).source("app/Port.java", "public interface Port { String name(); }");
    project.source("app/Oslo.java", "public class Oslo implements Port { public String name() { return \"Oslo\"; } }");
    project.source("app/New.java", "class New {}").source("app/Old.java", "class Old {}");
    project.0.write("app/src/main/resources/META-INF/services/org.app.Port", "org.app.Oslo");
    let rules = [
        ("META-INF/com.android.tools/r8-from-1.6.0/a.pro", "-keep class org.app.New"),
        ("META-INF/com.android.tools/r8-upto-1.6.0/a.pro", "-keep class org.app.Old"),
        ("META-INF/proguard/a.pro", "-keep class org.app.Old"),
    ];
    project.0.write("app/rules.pro", "-printusage usage.txt\n-keep,allowobfuscation class org.app.Port, org.app.Oslo");
    project.0.write("app/rules.jar", zipped(rules));
    release(&project).succeeds();

    let code = project.code();
    let kept = ["app/Main", "app/Dial", "ui/Asked", "app/New", "app/Old", "ui/Unused", "app/Oslo", "app/R$layout"];
    assert_eq!(kept.map(|class| defines(&code, &format!("org/{class}"))), [1, 1, 1, 1, 0, 0, 0, 0]);
    let mapping = project.0.read_text("mapping.txt");
    let renamed =
        |class: &str| mapping.lines().find_map(|line| line.strip_prefix(&format!("{class} -> "))?.strip_suffix(':'));
    let service = project.0.file_in("app.apk", &format!("META-INF/services/{}", renamed("org.app.Port").unwrap()));
    assert_eq!(String::from_utf8(service).unwrap().trim(), renamed("org.app.Oslo").unwrap());
    assert!(!project.0.path("app/usage.txt").exists());

    let first = project.0.read("app.apk");
    let elsewhere = Project(Sandbox::new());
    let sources = crate::support::project::files_in(&project.0.path("")).into_iter();
    elsewhere.0.write_all(".", sources.filter(|(path, _)| !path.starts_with("build/")));
    release(&elsewhere).succeeds();
    assert!(first == elsewhere.0.read("app.apk"));
}

#[test]
fn a_missing_class_and_a_bad_rule_are_explained() {
    let project = project("setTitle(lib.Client.greet());", "dependencies { implementation files('client.jar') }");
    project.0.write(
        "Client.java",
        "package lib; public class Client { public static String greet() { return Gone.text(); } }",
    );
    project.0.write("Gone.java", "package lib; class Gone { static String text() { return null; } }");
    run(project.0.command("javac").args(["--release", "8", "-d", "out", "Client.java", "Gone.java"])).succeeds();
    project.0.write("app/client.jar", zipped([("lib/Client.class", project.0.read("out/lib/Client.class"))]));
    release(&project).fails_with("missing-class").says("client.jar").says("`-dontwarn lib.Gone`");

    project.0.write("app/rules.pro", "-dontwarn lib.Gone\n-kep class A");
    release(&project).fails_with("r8").says("app/rules.pro:2:1");
    project
        .0
        .write("app/rules.pro", "-include more.pro")
        .write("app/more.pro", "-dontwarn lib.Gone -printusage usage.txt");
    project.0.write("mapping.txt", "the user's own");
    release(&project).succeeds().says("warning[output-exists]");
    assert_eq!(project.0.read_text("mapping.txt"), "the user's own");
    assert!(!project.0.path("app/usage.txt").exists());
    project.0.write("app/more.pro", "-include rules.pro");
    release(&project).fails_with("missing-class");
}

#[test]
fn only_resources_that_nothing_reaches_are_left_out_and_why_says_what_keeps_the_others() {
    let on_create = r#"setContentView(R.layout.main);
        setTitle(getResources().getIdentifier("day_" + hashCode(), "string", getPackageName()));"#;
    let project = project(on_create, "");
    let strings =
        ["day_1", "in_style", "unused", "wished", "discarded"].map(|it| format!("<string name='{it}'>x</string>"));
    let styles =
        "<attr name='note' format='string'/><style name='Base'><item name='note'>@string/in_style</item></style>
        <style name='Base.Big'/><style name='Unused'/>";
    project.0.write("app/src/main/res/values/v.xml", resources(&(strings.concat() + styles)));
    let view = format!("<View {XMLNS} style='@style/Base.Big' android:tag='@string/discarded'/>");
    project.0.write("app/src/main/res/layout/main.xml", view).write("app/src/main/res/layout/spare.xml", "<View/>");
    project
        .0
        .write("app/src/main/res/raw/logo.txt", "")
        .write("app/src/main/assets/a.html", "file:///android_res/raw/logo.txt");
    let keep = |more: &str| {
        let wishes = "tools:keep='@string/wish*' tools:discard='@string/discarded'";
        format!("<resources xmlns:tools='http://schemas.android.com/tools' {wishes} {more}/>")
    };
    project.0.write("app/src/main/res/raw/keep.xml", keep(""));
    release(&project).succeeds();
    let kept = "attr/note layout/main raw/logo string/day_1 string/in_style string/label string/wished style/Base style/Base.Big";
    assert_eq!(names(&project).join(" "), kept);
    assert_eq!(project.0.paths_in("app.apk", "res/").iter().map(String::len).collect::<Vec<_>>(), [11, 11]);
    project.0.aapt2("dump resources app.apk").succeeds();

    let ask = |words: &str| run(online(&project.0).args(words.split(' ')).arg("--release"));
    let expected = "@string/in_style is used by @style/Base\n@style/Base is used by @style/Base.Big\n\
                    @style/Base.Big is used by @layout/main\n@layout/main has its id in the code that R8 kept\n";
    assert_eq!(ask("why string/in_style").succeeds().stdout, expected);
    assert!(ask("why @string/day_1").succeeds().stdout.contains("\"day_\""));
    ask("why string/unsed").fails_with("unknown-resource").says("`@string/unused`");
    ask("report").succeeds();
    assert!(project.0.read_text("report.html").contains("discarded, unused"));

    project.0.write("app/src/main/res/raw/keep.xml", keep("tools:shrinkMode='strict'"));
    release(&project).succeeds();
    assert_eq!(names(&project).join(" "), kept.replace("string/day_1 ", ""));
    project.0.write("app/src/main/res/raw/keep.xml", keep("<"));
    release(&project).fails_with("malformed-xml").says("keep.xml");
}

#[test]
fn the_plugins_reader_finds_the_profiles_methods_under_their_new_names() {
    let project = project(
        "Work.first(this); Work.second(this); setTitle(java.time.LocalDate.now().toString());",
        "
        android.compileOptions.coreLibraryDesugaringEnabled true
        dependencies { coreLibraryDesugaring 'com.android.tools:desugar_jdk_libs:2.1.5' }",
    );
    let method = |name| format!("static void {name}(android.app.Activity a) {{ a.setTitle(\"{name}\"); }}");
    project.source("app/Work.java", &format!("class Work {{ {} {} }}", method("first"), method("second")));
    project.0.write("app/rules.pro", "-keep,allowobfuscation class org.app.Work { static *; }");
    project.0.write("app/src/main/baseline-prof.txt", "Lorg/app/Work;\nHSLorg/app/W*;->fir*(**)**\n");
    project.0.write("ui/src/main/baselineProfiles/more.txt", "PLorg/app/Main;->onCreate(Landroid/os/Bundle;)V");
    release(&project).succeeds();
    assert!(!project.0.listing("app.apk")["assets/dexopt/baseline.prof"]);
    let code = project.code();
    // The whole desugared library is over 2 MB.
    assert!(defines(&code, "j$/time/LocalDate") == 1 && project.0.file_in("app.apk", "classes2.dex").len() < 1 << 20);

    let plugin = Sandbox::project();
    plugin.write(
        "apkiln.toml",
        "[dependencies]\n'com.android.tools.build:gradle' = { version = '8.13.2', transitive = false }",
    );
    run(online(&plugin).arg("fetch")).succeeds();
    let jar = |folder, name: &str| {
        let mut files = walkdir::WalkDir::new(reference(folder)).into_iter().flatten();
        files
            .find(|file| {
                file.file_name().to_string_lossy().starts_with(name)
                    && file.path().extension().is_some_and(|it| it == "jar")
            })
            .unwrap()
            .into_path()
    };
    let jars = [jar("android/apkiln-home/downloads", "gradle-8.13.2"), jar("android/gradle/share", "kotlin-stdlib-2")];
    let mut java = project.0.command("java");
    java.arg("-cp").arg(std::env::join_paths(jars).unwrap());
    let reader = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference/ReadProfile.java");
    let read = run(java.args(["-XX:TieredStopAtLevel=1", reader, "app.apk", "mapping.txt"])).succeeds().stdout;
    let mut rules: Vec<_> = read.lines().collect();
    rules.sort_unstable();
    let expected = [
        "HSLorg/app/Work;->first(Landroid/app/Activity;)V",
        // R8 adds the class of each method.
        "Lorg/app/Main;",
        "Lorg/app/Work;",
        "PLorg/app/Main;->onCreate(Landroid/os/Bundle;)V",
    ];
    assert_eq!(rules, expected);

    run(online(&project.0).args(["build", "--release", "--unsigned", "-o", "app.aab"])).succeeds();
    assert_eq!(project.0.paths_in("app.aab", "BUNDLE-METADATA/").len(), 3);
    project.0.jar("bundletool.jar", "validate --bundle app.aab").succeeds();

    project.0.write("app/src/main/baseline-prof.txt", "\norg.app.Work");
    release(&project).fails_with("bad-profile").says("baseline-prof.txt:2:1");
}

#[test]
fn a_project_file_asks_for_the_same_under_its_release_profile() {
    let project = Project(Sandbox::new());
    project.0.apkiln("new . --template java --id a.b").succeeds();
    project
        .0
        .write("java/Spare.java", "package a.b; class Spare {}")
        .write("java/Asked.java", "package a.b; class Asked {}");
    project.0.write("res/raw/spare.txt", "").write("keep.pro", "-keep class a.b.Asked");
    let settings = project.0.read_text("apkiln.toml") + "\n[profile.release]\nshrink-resources = true\n";
    project.0.write("apkiln.toml", &settings);
    release(&project).fails_with("bad-setting").says("only if the code is");
    project.0.write("apkiln.toml", settings + "minify = true\nkeep-rules = ['keep.pro']");
    release(&project).succeeds();
    let code = project.code();
    assert_eq!(["MainActivity", "Asked", "Spare"].map(|class| defines(&code, &format!("a/b/{class}"))), [1, 1, 0]);
    assert!(names(&project).contains(&"layout/main".into()) && !names(&project).contains(&"raw/spare".into()));
}
