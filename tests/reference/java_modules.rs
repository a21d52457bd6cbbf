//! The code of Gradle projects, with the real compilers and the current D8.

use std::fs;

use crate::support::{APKILN, Outcome, Sandbox, run, testdata};
use crate::tools::reference;

/// A project whose modules each have a folder of their name, and whose first is the application.
struct Project(Sandbox);

impl Project {
    /// Each module has a name, its plugins and the rest of its script.
    fn new(modules: &[(&str, &[&str], &str)]) -> Self {
        let sandbox = Sandbox::new();
        let mut settings = String::from("dependencyResolutionManagement { repositories { mavenCentral() } }\n");
        for (name, plugins, rest) in modules {
            settings += &format!("include ':{name}'\n");
            let mut script: String = plugins.iter().map(|plugin| format!("apply plugin: '{plugin}'\n")).collect();
            if plugins[0].starts_with("com.android.") {
                script += &format!("android {{ namespace 'org.{name}'; compileSdk 36; defaultConfig.minSdk 21 }}\n");
                sandbox.write(&format!("{name}/src/main/AndroidManifest.xml"), "<manifest><application/></manifest>");
            }
            sandbox.write(&format!("{name}/build.gradle"), script + rest);
        }
        let plugins = "plugins {
            id 'com.android.application' version '8.13.2' apply false
            id 'org.jetbrains.kotlin.android' version '2.3.21' apply false
            id 'com.google.devtools.ksp' version '2.3.6' apply false
        }";
        sandbox.write("settings.gradle", settings).write("build.gradle", plugins);
        Self(sandbox)
    }

    /// Writes a file such as `app/Main.java`, in the module's package.
    fn source(&self, path: &str, body: &str) -> &Self {
        let (module, file) = path.split_once('/').unwrap();
        self.0.write(&format!("{module}/src/main/java/org/{module}/{file}"), format!("package org.{module};\n{body}"));
        self
    }

    fn build_with(&self, flags: &[&str], variables: &[(&str, &str)]) -> Outcome {
        let mut apkiln = self.0.command(APKILN);
        apkiln.env("APKILN_MIRROR", fs::read_to_string(reference("android/central")).unwrap());
        apkiln
            .env("APKILN_HOME", reference("android").join("apkiln-home"))
            .env("ANDROID_HOME", reference("android/sdk"));
        // The home is shared, so these options give the tests a process of their own, which soon ends.
        apkiln.env("APKILN_JAVA_OPTIONS", "-XX:+UseSerialGC").env("APKILN_JAVA_IDLE", "5");
        run(apkiln.args(["build", "--unsigned", "-o", "app.apk"]).args(flags).envs(variables.iter().copied()))
    }

    fn build(&self) -> Outcome {
        self.build_with(&[], &[])
    }

    /// dexdump also verifies each file.
    fn code(&self) -> String {
        run(self.0.command("dexdump").args(["-d", "app.apk"])).succeeds().stdout
    }

    #[track_caller]
    fn assert_is_as_a_cold_build(&self) {
        let rebuilt = self.0.read("app.apk");
        let cold = tempfile::tempdir().unwrap();
        self.build_with(&["--build-dir", cold.path().to_str().unwrap()], &[]).succeeds();
        assert!(rebuilt == self.0.read("app.apk"), "a rebuild differs from a cold build");
    }
}

fn processor(name: &str) -> String {
    fs::read_to_string(testdata("processors").join(name)).unwrap()
}

fn defines(code: &str, class: &str) -> usize {
    code.matches(&format!("Class descriptor  : 'L{class};'")).count()
}

const APPLICATION: &str = "com.android.application";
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
        ("ui", &["com.android.library"], &format!("{features}dependencies {{ api project(':core') }}")),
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
    fs::remove_file(project.0.path("core/src/main/java/org/core/Gone.java")).unwrap();
    project.build().succeeds();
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
fn kotlin_and_java_see_each_other_and_what_ksp_generates() {
    let api = "dependencies { compileOnly 'com.google.devtools.ksp:symbol-processing-api:2.3.6' }";
    let project = Project::new(&[
        (
            "app",
            &[APPLICATION, "org.jetbrains.kotlin.android", "com.google.devtools.ksp"],
            "
            ksp { arg('act', findProperty('act') ?: '') }
            dependencies { ksp project(':maker') }",
        ),
        ("maker", &["java-library"], api),
    ]);
    let services =
        "maker/src/main/resources/META-INF/services/com.google.devtools.ksp.processing.SymbolProcessorProvider";
    project.0.write(services, "org.maker.SymbolMaker");
    project.source("maker/SymbolMaker.java", &processor("SymbolMaker.java"));
    project.source("app/InJava.java", "class InJava { static int one() { return new InKotlin().two$app_debug(); } }");
    let kotlin = |body: &str| format!("class InKotlin {{ internal fun two(): Int = {body} }}");

    project.source("app/InKotlin.kt", &kotlin("InJava.one() + made()!!"));
    project.build_with(&["-Pact=throw"], &[]).fails_with("ksp").says("processor `org.maker.SymbolMaker` threw");
    project.build().succeeds().says("warning[kotlin]").says("InKotlin.kt:2:65");
    assert_eq!(["org/app/MadeKt", "org/app/InKotlin", "kotlin/Unit"].map(|it| defines(&project.code(), it)), [1; 3]);
    project.build().succeeds().says("warning[kotlin]");

    project.source("app/InKotlin.kt", &kotlin("\"é\".lenght")).build().fails_with("kotlin").says("InKotlin.kt:2:48");
}
