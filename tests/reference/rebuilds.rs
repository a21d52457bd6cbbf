//! What an edit does not have to run again.

use crate::gradle_project::{APPLICATION, LIBRARY, Project, online};
use crate::support::project::zipped;
use crate::support::repository::{Repository, file_of};
use crate::support::run;

#[test]
fn a_resource_that_no_source_names_comes_and_goes_without_java() {
    let project = Project::new(&[
        ("app", &[APPLICATION], "dependencies { implementation project(':ui') }"),
        ("ui", &[LIBRARY], ""),
    ]);
    let define = |module: &str, names: &[&str]| {
        let strings: String = names.iter().map(|name| format!("<string name='{name}'>text</string>")).collect();
        project.0.write(&format!("{module}/src/main/res/values/s.xml"), format!("<resources>{strings}</resources>"));
    };
    define("app", &["title"]);
    define("ui", &["label"]);
    project.source("app/Main.java", "class Main { int[] ids = { R.string.title, org.ui.R.string.label }; }");
    assert!(project.runs("java: "));

    define("app", &["added", "title"]);
    define("ui", &["early", "label"]);
    assert!(!project.runs("java: "));
    project.assert_is_as_a_cold_build();
    project.source("app/Main.java", "class Main { int[] ids = { R.string.added, org.ui.R.string.label }; }");
    project.build().succeeds();

    // The app as a whole still has the name.
    define("app", &["added", "label"]);
    define("ui", &["early"]);
    project.build().fails_with("javac").says("symbol: variable label");
}

#[test]
fn a_known_processor_runs_again_only_if_a_declaration_has_changed() {
    let script = "dependencies {
        compileOnly 'com.google.auto.service:auto-service-annotations:1.1.1'
        annotationProcessor 'com.google.auto.service:auto-service:1.1.1' }";
    let project = Project::new(&[("app", &[APPLICATION], script)]);
    // The annotation does not reach the class file.
    let service = |offered: &str, body: &str| {
        let class = format!("public class Job implements Runnable, Cloneable {{ public void run() {{ {body} }} }}");
        project.source("app/Job.java", &format!("@com.google.auto.service.AutoService({offered}.class) {class}"));
    };
    project.source("app/Aside.java", "class Aside {}");
    service("Runnable", "");
    project.build().succeeds();
    service("Runnable", "System.gc();");
    assert_eq!(project.recompiles(), ["Job"]);
    project.assert_is_as_a_cold_build();

    service("Cloneable", "System.gc();");
    project.build().succeeds();
    assert_eq!(project.0.paths_in("app.apk", "META-INF/services/"), ["META-INF/services/java.lang.Cloneable"]);
}

/// Gives the app a JAR whose dex is too large to be merged, with one class of each of these names.
fn large_library(project: &Project, jar: &str, classes: [&str; 2]) {
    let mut state = classes[1].len() as u32;
    let mut letter = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b'a' + (state >> 16) as u8 % 26)
    };
    let mut field = |number| format!("String f{number} = \"{}\";", String::from_iter((0..60_000).map(&mut letter)));
    let [first, second] =
        classes.map(|name| format!("class {name} {{ {} }}", String::from_iter((0..12).map(&mut field))));
    project.0.write("Large.java", first + &second);
    run(project.0.command("javac").args(["--release", "8", "-d", jar, "Large.java"])).succeeds();
    run(project.0.command("jar").args(["cf", &format!("app/{jar}.jar"), "-C", jar, "."])).succeeds();
}

#[test]
fn large_libraries_lie_unchanged_at_the_front_of_a_signed_apk_and_may_not_share_a_class() {
    let project = Project::new(&[("app", &[APPLICATION], "dependencies { implementation files('a.jar', 'b.jar') }")]);
    large_library(&project, "a", ["A", "One"]);
    large_library(&project, "b", ["B", "Other"]);
    let signed = |text: &str, build_dir: &str| {
        project.source("app/Main.java", &format!("class Main {{ String text = \"{text}\"; }}"));
        run(online(&project.0).args(["build", "-o", "app.apk", "--build-dir", build_dir])).succeeds();
        project.0.apkiln("verify app.apk").succeeds();
        project.0.read("app.apk")
    };
    let before = signed("before", "warm");
    let after = signed("and after", "warm");
    assert!(before != after && before[..1 << 20] == after[..1 << 20]);
    assert!(after == signed("and after", "cold"));

    large_library(&project, "b", ["A", "Other"]);
    project.build().fails_with("d8").says("the class `A` is both in").says("a.jar").says("b.jar");
}

#[test]
fn a_published_librarys_files_reach_every_rebuild_whatever_their_size() {
    let project = Project::new(&[("app", &[APPLICATION], "dependencies { implementation 'g:lib:1' }")]);
    let sandbox = &project.0;
    let noise =
        |len: u32| Vec::from_iter((0..len).map(|at| (at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 24) as u8));
    let files = [("assets/empty", Vec::new()), ("assets/large", noise(100_000)), ("res/raw/small", noise(100))];
    let manifest = ("AndroidManifest.xml", b"<manifest package='org.example.lib'/>".to_vec());
    let aar = zipped(files.iter().cloned().chain([manifest]));
    Repository(sandbox, "repo").pom("g:lib:1", "<packaging>aar</packaging>").file(&file_of("g:lib:1", ".aar"), aar);
    let settings =
        sandbox.read_text("settings.gradle").replace("mavenCentral()", "maven { url 'repo' }; mavenCentral()");
    sandbox.write("settings.gradle", settings);
    for name in ["first", "second", "third"] {
        sandbox.write("app/src/main/res/values/s.xml", format!("<resources><string name='{name}'/></resources>"));
        project.build().succeeds();
        files.iter().for_each(|(path, contents)| assert!(sandbox.file_in("app.apk", path) == *contents, "{path}"));
    }
}

#[test]
fn the_java_process_lets_go_of_jars_that_later_builds_have_removed() {
    let project = Project::new(&[("app", &[APPLICATION], "")]);
    // Each new name brings a new `R`, and javac's files are kept for fewer classpaths than this.
    for name in ["a", "b", "c", "d", "e", "f"] {
        project.0.write("app/src/main/res/values/s.xml", format!("<resources><string name='{name}'/></resources>"));
        for sign in ["+", "-"] {
            project.source("app/Main.java", &format!("class Main {{ int f() {{ return {sign}R.string.{name}; }} }}"));
            project.build().succeeds();
        }
    }
}
