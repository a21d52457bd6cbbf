//! The Java of Gradle projects.

use crate::gradle_project::{APPLICATION, LIBRARY, Project, defines, processor};
use crate::support::run;

const JAVA_17: &str = "android.compileOptions { sourceCompatibility 17; targetCompatibility 17 }\n";

#[test]
fn modules_have_their_own_r_and_build_config_and_edits_reach_their_users() {
    let features = "android.buildFeatures.buildConfig true\n";
    let field = r#"android.defaultConfig.buildConfigField 'int', 'PAGE', '1 + 2'"#;
    let project = Project::new(&[
        (
            "app",
            &[APPLICATION],
            &format!("{JAVA_17}{features}{field}\ndependencies {{ implementation project(':ui') }}"),
        ),
        ("ui", &[LIBRARY], &format!("{features}dependencies {{ api project(':core') }}")),
        ("core", &["java-library"], ""),
    ]);
    project.0.write("ui/src/main/res/values/s.xml", "<resources><string name='label'>L</string></resources>");
    project.0.write("app/src/main/res/values/s.xml", "<resources><string name='title'>T</string></resources>");
    project.source("core/Words.java", r#"public interface Words { String WORD = "first"; default void say() {} }"#);
    project.source("core/Gone.java", "class Gone {}");
    project.source("ui/Ui.java", "class Ui { String s = BuildConfig.LIBRARY_PACKAGE_NAME + R.string.label; }");
    let main = "record Main(int x) implements org.core.Words {
        static String all() { return WORD + R.string.title + org.ui.R.string.label + BuildConfig.PAGE; } }";
    project.source("app/Main.java", main).build().succeeds();
    let code = project.code();
    for class in ["org/app/BuildConfig", "org/ui/BuildConfig", "org/ui/R$string", "org/core/Words$-CC", "org/core/Gone"]
    {
        assert_eq!(defines(&code, class), 1, "{class}");
    }
    assert!(code.contains("sget v1, Lorg/app/R$string;.title:I") && code.contains("org.app.Main.say:()V"), "{code}");

    project.source("core/Words.java", r#"public interface Words { String WORD = "second"; }"#);
    project.remove("core/Gone.java").build().succeeds();
    let code = project.code();
    assert!(code.contains("second") && !code.contains("first") && defines(&code, "org/core/Gone") == 0);
    project.assert_is_as_a_cold_build();

    let wrong = "class Wrong { int a = R.string.label; java.lang.management.ThreadInfo b; }";
    project.source("app/Wrong.java", wrong).build().fails_with("javac").says("java.lang.management does not exist");
    project.source("app/Wrong.java", "class Wrong { int a = R.string.label; }");
    project.build().fails_with("javac").says("Wrong.java:2:32").says("symbol: variable label");
}

#[test]
fn records_in_a_library_and_in_the_app_share_one_superclass() {
    let project =
        Project::new(&[("app", &[APPLICATION], &format!("{JAVA_17}dependencies {{ implementation files('p.jar') }}"))]);
    project.0.write("Point.java", "package lib; public record Point(int x) {}");
    run(project.0.command("javac").args(["--release", "17", "-d", "out", "Point.java"])).succeeds();
    run(project.0.command("jar").args(["cf", "app/p.jar", "-C", "out", "."])).succeeds();
    project.source("app/Line.java", "record Line(lib.Point from) {}");
    for flags in [&[][..], &["--release"]] {
        let printed = project.build_with(flags, &[]).succeeds().stderr;
        assert!(!printed.contains("[d8]"), "{printed}");
        let code = project.code();
        assert_eq!(["lib/Point", "com/android/tools/r8/RecordTag"].map(|class| defines(&code, class)), [1, 1]);
    }
}

#[test]
fn a_processor_generates_code_and_its_failures_are_named() {
    let options = "android.defaultConfig.javaCompileOptions.annotationProcessorOptions.arguments =
        [act: findProperty('act') ?: '', 'room.schemaLocation': 'schemas']";
    let project = Project::new(&[
        ("app", &[APPLICATION], &format!("{options}\ndependencies {{ annotationProcessor project(':maker') }}")),
        ("maker", &["java-library"], ""),
    ]);
    project
        .0
        .write("maker/src/main/resources/META-INF/services/javax.annotation.processing.Processor", "org.maker.Maker");
    project.source("maker/Maker.java", &processor("Maker.java"));
    project.source("app/Main.java", "class Main extends Made {}");

    project
        .build_with(&["-Pact=throw"], &[])
        .fails_with("javac")
        .says("processor `org.maker.Maker` threw")
        .says("on purpose");
    project.build_with(&["-Pact=object"], &[]).fails_with("javac").says("I object").says("Main.java:2:1");
    project.build_with(&["-Pact=exit", "--no-daemon"], &[]).fails_with("java-process").says("ended while it ran javac");
    let late = project.build_with(&["-Pact=hang", "--no-daemon"], &[("APKILN_JAVA_TIMEOUT", "8")]);
    late.fails_with("java-process").says("javac did not finish in 8 seconds");

    project.build_with(&["--build-dir", "elsewhere"], &[]).succeeds();
    assert!(!project.0.path("app/schemas").exists());
    project.build().succeeds();
    assert_eq!(project.0.read_text("app/schemas/1.json"), "{}");
    assert_eq!(["org/app/Made", "org/maker/Maker"].map(|class| defines(&project.code(), class)), [1, 0]);
    assert_eq!(project.0.file_in("app.apk", "made.txt"), b"made");
}

#[test]
fn an_edit_to_a_body_compiles_one_file_and_any_other_its_users_too() {
    let project = Project::new(&[
        ("app", &[APPLICATION], "dependencies { implementation project(':core') }"),
        ("core", &["java-library"], ""),
    ]);
    let sum = |limit, body| {
        format!("public class Sum {{ public static final long LIMIT = {limit}; Object f() {{ {body} }} }}")
    };
    project.source("core/Sum.java", &sum(1, "return new Object() {};"));
    project.source("core/Near.java", r#"class Near { String s = Sum.LIMIT + String.format("", (String[]) null); }"#);
    project.source("app/Far.java", "class Far { long limit = org.core.Sum.LIMIT; }");
    assert_eq!(project.recompiles(), ["Far", "Near", "Sum", "Sum$1"]);

    project.source("core/Sum.java", &sum(1, "return;")).build().fails_with("javac");
    project.source("core/Sum.java", &sum(1, "Runnable r = () -> {}; return r;"));
    assert_eq!(project.recompiles(), ["Sum"]);
    project.build().succeeds().says("non-varargs call").says("Near.java:2:");
    project.assert_is_as_a_cold_build();

    project.source("core/Sum.java", &sum(2, "return null;"));
    assert_eq!(project.recompiles(), ["Far", "Near", "Sum"]);
    project.assert_is_as_a_cold_build();
}

#[test]
fn an_edit_to_a_large_module_leaves_most_of_its_dex_as_it_was() {
    let project = Project::new(&[("app", &[APPLICATION], JAVA_17)]);
    let class = |number: usize, text: &str| {
        format!("class C{number} {{ private String s = \"{text}\"; class In {{ String t = s; }} }}")
    };
    for number in 0..40 {
        project.source(&format!("app/C{number}.java"), &class(number, &"x".repeat(15_000)));
    }
    let dex = || {
        project.build().succeeds();
        let paths = project.0.paths_in("app.apk", "classes");
        paths.iter().map(|path| project.0.file_in("app.apk", path)).collect::<Vec<_>>()
    };
    let before = dex();
    project.source("app/C7.java", &class(7, "y"));
    assert_eq!((before.len(), dex().iter().filter(|file| !before.contains(file)).count()), (5, 1));
    project.assert_is_as_a_cold_build();
}

#[test]
#[ignore = "downloads and dexes several libraries"]
fn dagger_and_glide_generate_code_in_an_app_with_legacy_multidex() {
    let script = "android.defaultConfig { minSdk 19; multiDexEnabled true }
        dependencies {
            implementation 'com.google.dagger:dagger:2.51.1', 'com.github.bumptech.glide:glide:4.16.0'
            implementation 'androidx.multidex:multidex:2.0.1'
            annotationProcessor 'com.google.dagger:dagger-compiler:2.51.1', 'com.github.bumptech.glide:compiler:4.16.0'
        }";
    let project = Project::new(&[("app", &[APPLICATION], script)]);
    let glide = "@com.bumptech.glide.annotation.GlideModule
        public class Images extends com.bumptech.glide.module.AppGlideModule { Class<?> made = GlideApp.class; }";
    let dagger = "@dagger.Component interface Graph { Part part(); Graph ONE = DaggerGraph.create();
        class Part { @javax.inject.Inject Part() {} } }";
    project.source("app/Images.java", glide).source("app/Graph.java", dagger);
    for number in 0..3 {
        let fields: String = (0..22_000).map(|field| format!("int f{field};")).collect();
        project.source(&format!("app/Big{number}.java"), &format!("class Big{number} {{ {fields} }}"));
    }
    assert!(!project.build().succeeds().stderr.contains("[d8]"));
    let code = project.code();
    for class in ["org/app/DaggerGraph", "com/bumptech/glide/GeneratedAppGlideModuleImpl"] {
        assert_eq!(defines(&code, class), 1, "{class}");
    }
    let (first, _) = code.split_once("classes2.dex").expect("one file holds it all");
    assert_eq!(defines(first, "androidx/multidex/MultiDex"), 1);
}
