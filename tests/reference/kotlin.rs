//! Kotlin, its plugins and its processors.

use crate::gradle_project::{APPLICATION, LIBRARY, Project, defines, online, processor};
use crate::support::{Sandbox, run};

const KOTLIN: &str = "org.jetbrains.kotlin.android";
const KSP: &str = "com.google.devtools.ksp";

#[test]
fn kotlin_and_java_see_each_other_and_what_ksp_generates() {
    let api = "dependencies { compileOnly 'com.google.devtools.ksp:symbol-processing-api:2.3.6' }";
    let project = Project::new(&[
        (
            "app",
            &[APPLICATION, KOTLIN, KSP],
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

/// `is_precise` is whether the compiler follows changes from one module to another.
fn edits_give_what_a_cold_build_does(version: &str, is_precise: bool) {
    let project = Project::new(&[
        ("app", &[APPLICATION, KOTLIN], "dependencies { implementation project(':core') }"),
        ("core", &[LIBRARY, KOTLIN], ""),
    ]);
    let project = project.with_kotlin(version, "2.3.6");
    let words = |constant, inlined, body| {
        format!(
            r#"const val WORD = "{constant}"
            inline fun boxed(crossinline f: () -> Any) = object {{ override fun toString() = "{inlined}" + f() }}.toString()
            fun plain() = "{body}""#
        )
    };
    let java =
        |constant, more| format!(r#"public class Old {{ public static final String K = "{constant}"; {more} }}"#);
    project.source("core/Words.kt", &words("c-1", "i-1", "b-1")).source("core/Gone.kt", "class Gone");
    project
        .source("app/Constant.kt", "val constant = org.core.WORD")
        .source("app/Inline.kt", "val inline = org.core.boxed { 1 }");
    project
        .source("app/Mixed.kt", "val mixed = Old.K + Old.m()")
        .source("app/Aside.kt", "@Deprecated(\"\") fun old() {}\nfun aside() = old()");
    project.source("app/Old.java", &java("j-1", "static int m() { return 1; }"));
    project.build().succeeds();
    let holds = |new: &str, old: &str| {
        let code = project.own_code();
        assert!(code.contains(new) && !code.contains(old), "`{new}` did not replace `{old}`");
    };

    project.source("core/Words.kt", &words("c-1", "i-1", "b-2"));
    let recompiled = project.recompiles();
    assert!(!is_precise || recompiled == ["WordsKt", "WordsKt$boxed$1"], "{recompiled:?}");
    project.source("core/Words.kt", &words("c-2", "i-1", "b-2"));
    assert_eq!(project.recompiles().contains(&"AsideKt".into()), !is_precise);
    holds("c-2", "c-1");
    project.source("core/Words.kt", &words("c-2", "i-2", "b-2")).build().succeeds().says("Aside.kt:3:15");
    holds("i-2", "i-1");
    project.source("app/Old.java", &java("j-2", "static int m() { return 1; }")).build().succeeds();
    holds("j-2", "j-1");
    project.assert_is_as_a_cold_build();

    project.source("app/Old.java", &java("j-2", "")).build().fails_with("kotlin").says("Mixed.kt:2:25");
    project.source("app/Old.java", &java("j-2", "static long m() { return 1; }")).build().succeeds();
    project.source("app/Aside.kt", "class Aside(").build().fails_with("kotlin");
    project.source("app/Aside.kt", "class Renamed");
    assert_eq!(project.recompiles(), ["Old", "Renamed"]);
    assert!(!project.remove("core/Gone.kt").build().succeeds().stderr.contains("Aside.kt"));
    holds("Lorg/app/Renamed;", "Lorg/app/AsideKt;");
    holds("Lorg/app/Old;.m:()J", "Lorg/core/Gone;");
    project.assert_is_as_a_cold_build();
}

#[test]
fn a_sequence_of_edits_gives_what_a_cold_build_does() {
    edits_give_what_a_cold_build_does("2.3.21", true);
}

#[test]
#[ignore = "downloads and starts four compilers"]
fn so_it_does_with_other_versions_in_the_same_process() {
    for (version, is_precise) in [("1.9.24", false), ("2.0.21", false), ("2.2.21", true), ("2.4.10", true)] {
        edits_give_what_a_cold_build_does(version, is_precise);
    }
}

const ROOM: &str = "import androidx.room.*
    @Entity class Note(@PrimaryKey val id: Long)
    @Dao interface Notes { @Query(\"select * from Note\") suspend fun all(): List<Note>; @Insert suspend fun add(note: Note) }
    @Database(entities = [Note::class], version = 1) abstract class Store : RoomDatabase() { abstract fun notes(): Notes }";

#[test]
#[ignore = "downloads and dexes many libraries"]
fn ksp_follows_edits_with_room_moshi_dagger_and_glide() {
    let script = "room { schemaDirectory \"$projectDir/schemas\" }
        dependencies {
            implementation 'androidx.room:room-ktx:2.6.1', 'com.squareup.moshi:moshi:1.15.2'
            implementation 'com.google.dagger:dagger:2.59.2', 'com.github.bumptech.glide:glide:4.16.0'
            ksp 'androidx.room:room-compiler:2.6.1', 'com.squareup.moshi:moshi-kotlin-codegen:1.15.2'
            ksp 'com.google.dagger:dagger-compiler:2.59.2', 'com.github.bumptech.glide:ksp:4.16.0'
        }";
    let project = Project::new(&[("app", &[APPLICATION, KOTLIN, KSP, "androidx.room"], script)]);
    let project = project.with_kotlin("2.0.21", "2.0.21-1.0.28");
    let json = |class: &str| format!("@com.squareup.moshi.JsonClass(generateAdapter = true) class {class}");
    project.source("app/Store.kt", ROOM).source("app/A.kt", &json("A(val one: Int)")).source("app/B.kt", &json("B"));
    project.source("app/Graph.kt", "@dagger.Component interface Graph\nval graph = DaggerGraph.create()");
    let glide = "@com.bumptech.glide.annotation.GlideModule class Images : com.bumptech.glide.module.AppGlideModule()";
    project.source("app/Images.kt", glide).build().succeeds().says("runs in place of 2.0.21-1.0.28");
    assert!(project.0.read_text("app/schemas/org.app.Store/1.json").contains("CREATE TABLE"));

    let two = |body: &str| json(&format!("A(val one: Int, val two: Int) {{ fun sum(): Int = {body} }}"));
    assert!(project.source("app/A.kt", &two("one")).runs("java: KSP"));
    assert!(!project.source("app/A.kt", &two("one + two")).runs("java: KSP"));
    project.remove("app/B.kt").source("app/C.kt", &json("C")).build().succeeds();
    let code = project.own_code();
    let classes = ["Store_Impl", "DaggerGraph", "AJsonAdapter", "BJsonAdapter", "CJsonAdapter"];
    assert_eq!(classes.map(|class| defines(&code, &format!("org/app/{class}"))), [1, 1, 1, 0, 1]);
    assert!(code.contains("\"two\"") && code.contains("GeneratedAppGlideModuleImpl"));
    project.assert_is_as_a_cold_build();

    project.source("app/Store.kt", &ROOM.replace("from Note", "from Nope"));
    project.build().fails_with("ksp").says("no such table: Nope").says("Store.kt:4");
}

#[test]
#[ignore = "downloads and dexes many libraries"]
fn kapt_runs_room_and_hilt_over_modules() {
    const HILT: &str = "com.google.dagger.hilt.android";
    for (version, hilt, room) in [("1.9.24", "2.51.1", "2.6.1"), ("2.3.21", "2.59.2", "2.8.4")] {
        let hilt = format!(
            "implementation 'com.google.dagger:hilt-android:{hilt}'; kapt 'com.google.dagger:hilt-compiler:{hilt}'"
        );
        let room = format!("implementation 'androidx.room:room-ktx:{room}'; kapt 'androidx.room:room-compiler:{room}'");
        let project = Project::new(&[
            (
                "app",
                &[APPLICATION, KOTLIN, "kotlin-kapt", HILT],
                &format!("dependencies {{ {hilt}; implementation project(':ui') }}"),
            ),
            ("ui", &[LIBRARY, KOTLIN], "dependencies { implementation project(':data') }"),
            ("data", &[LIBRARY, KOTLIN, "kotlin-kapt", HILT], &format!("dependencies {{ {hilt}; {room} }}")),
        ]);
        let project = project.with_kotlin(version, "2.3.6");
        project
            .0
            .write("app/build.gradle", project.0.read_text("app/build.gradle") + "\nandroid.defaultConfig.minSdk 26");
        let module = "@dagger.Module @dagger.hilt.InstallIn(dagger.hilt.components.SingletonComponent::class)
            object Names { @dagger.Provides fun name() = \"n\" }";
        let app = "@dagger.hilt.android.HiltAndroidApp
            class App : android.app.Application() { @javax.inject.Inject lateinit var name: String }";
        project.source("data/Names.kt", module).source("data/Store.kt", ROOM).source("app/App.kt", app);
        project.build().succeeds();
        let code = project.own_code();
        assert!(
            code.contains("Superclass        : 'Lorg/app/Hilt_App;'") && defines(&code, "org/data/Store_Impl") == 1
        );
        assert!(!project.source("data/Names.kt", &module.replace("\"n\"", "\"m\"")).runs("java: javac"));
        project.assert_is_as_a_cold_build();

        project.source("data/Store.kt", &ROOM.replace("from Note", "from Nope"));
        project.build().fails_with("kapt").says("no such table: Nope").says("Store.kt:4");
    }
}

#[test]
#[ignore = "downloads and dexes all of Compose"]
fn the_compose_template_builds_with_no_warning() {
    let sandbox = Sandbox::new();
    sandbox.apkiln("new app --template compose --id in.example.notes").succeeds();
    let printed = run(online(&sandbox).args(["build", "app", "--unsigned", "-o", "app.apk"])).succeeds().stderr;
    assert!(!printed.contains("warning"), "{printed}");
    let name = b"Lin/example/notes/ComposableSingletons$MainActivityKt;";
    assert!(sandbox.file_in("app.apk", "classes.dex").windows(name.len()).any(|bytes| bytes == name));
}
