//! What apkiln cannot understand or build, and the ways out.

use serde_json::json;

use super::{app_in, folders, groovy, kotlin, plan, stops, version_name};

#[test]
fn one_run_lists_every_stop_and_following_its_advice_clears_them() {
    let sandbox = groovy(
        "apply plugin: 'com.example.weave'
         weave { depth 2 }
         android {
             dataBinding {
                 enabled true
             }
             viewBinding { enabled true }
             buildFeatures.aidl = true
             externalNativeBuild {
                 cmake { path 'CMakeLists.txt' }
             }
             dynamicFeatures = [':camera']
             defaultConfig.versionCode Server.buildNumber()
             shrinkHarder true
         }
         task generate(type: Exec)
         preBuild.dependsOn generate",
    );
    sandbox.write("app/src/main/aidl/IService.aidl", "");
    let mut lines =
        Vec::from_iter(stops(&sandbox).iter().map(|stop| stop.rsplit(':').next().unwrap().parse::<u8>().unwrap()));
    lines.sort();
    assert_eq!(lines, [2, 5, 9, 10, 13, 14, 15, 17]);

    let advice = sandbox.apkiln("build").fails_with("not-built").stderr;
    let mut table = "[gradle]\n".to_owned();
    for key in ["ignore-plugins", "ignore-statements", "ignore-tasks"] {
        let marker = format!("`{key} = [");
        let items = advice.split(&marker).skip(1).map(|rest| rest.split_once("]` under").unwrap().0);
        table += &format!("{key} = [{}]\n", Vec::from_iter(items).join(", "));
    }
    assert!(advice.contains(r#"`"Server.buildNumber()" = …` under [gradle.values]"#), "{advice}");
    table += "values = { 'Server.buildNumber()' = 12 }\noutputs.app = { sources = ['made/java'] }";
    sandbox
        .write("apkiln.toml", table)
        .apkiln("plan")
        .fails_with("bad-setting")
        .says("`made/java`, which is not a folder");

    let plan = plan(sandbox.write("made/java/IService.java", ""), "");
    assert_eq!(
        [&plan["app"]["version-code"], &plan["application"]["code"]["view-binding"]],
        [&json!(12), &json!(true)]
    );
    assert_eq!(folders(&plan["application"], "sources").last().unwrap(), "made/java");
}

#[test]
fn aidl_needs_no_switch_before_version_8() {
    let sandbox = app_in("build.gradle", "7.4.2", "");
    sandbox.write("app/src/main/aidl/IService.aidl", "").apkiln("plan").fails_with("not-built").says("[gradle.outputs");
    sandbox.write("made/IService.java", "").write("apkiln.toml", "[gradle.outputs.app]\nsources = ['made']");
    plan(&sandbox, "");
}

#[test]
fn a_convention_plugin_and_a_multiplatform_module_are_each_one_error() {
    let sandbox =
        kotlin("plugins { id(\"example.conventions\") }\ndependencies { implementation(project(\":shared\")) }");
    sandbox.write("settings.gradle", "include ':app', ':shared'");
    sandbox.write("buildSrc/src/main/kotlin/example.conventions.gradle.kts", "");
    sandbox
        .write("shared/build.gradle.kts", "plugins { kotlin(\"multiplatform\") }\nkotlin { jvm(); androidTarget() }");
    assert_eq!(stops(&sandbox), ["unknown-setting app/build.gradle.kts:2", "not-built shared/build.gradle.kts:1"]);
    sandbox.apkiln("plan").says("convention plugins");
}

#[test]
fn no_statement_that_could_change_the_app_is_passed_over() {
    let config = "android.defaultConfig";
    for statement in [
        format!("if (Server.isUp) {config}.versionCode = 2"),
        format!("Server.names.each {{ {config}.resValue 'string', it, 'text' }}"),
        format!("(Server.isUp ? {config} : android.buildTypes.debug).applicationIdSuffix = '.up'"),
        format!("def chosen = Server.isUp ? {config} : null; chosen.resValue('string', 'a', 'b')"),
        format!("def kept = Helper.adjust({config})"),
        format!("try {{ {config}.versionName = Server.name() }} catch (error) {{ {config}.versionName = 'none' }}"),
        format!("def all = []; task list {{ file('.').traverse {{ all << it }} }}; {config}.versionName = \"$all\""),
        "if (Server.isUp) dependencies.add('implementation', 'org.example:a:1')".into(),
        "if (Server.isUp) apply plugin: 'kotlin-parcelize'".into(),
        "def kept = new Adjuster().apply(project)".into(),
        "println 'python3 make.py'.execute().text".into(),
        "task make { doLast { def process = 'python3 make.py'.execute() } }; preBuild.dependsOn make".into(),
        "task make(type: Exec); afterEvaluate { tasks.each { if (it.name == 'preBuild') it.dependsOn make } }".into(),
        "task make(type: Exec); tasks.findAll { it.name.contains('compile') }*.dependsOn make".into(),
        "tasks.configureEach { if (name == 'mergeDebugAssets') enabled = false }".into(),
        format!("ext.release = 1.10; {config}.versionName = \"$release\""),
        "dependencies { implementation files('made.jar') { builtBy 'make' } }".into(),
        "dependencies { implementation files('src') }".into(),
        "android.sourceSets.main.res.exclude '**/old.xml'".into(),
        "preBuild.doLast { file('src/main/assets/a').text = 'made' }".into(),
        "android.applicationVariants.all { it.mergeAssetsProvider.get().doLast { delete 'a' } }".into(),
        "android.applicationVariants.all { it.registerJavaGeneratingTask(task('make'), file('made')) }".into(),
        "tasks.whenTaskAdded { if (it.name == 'generateDebugAssets') it.dependsOn task('make', type: Zip) }".into(),
        "androidComponents.onVariants(androidComponents.selector().all()) { it.instrumentation.excludes.add('a') }"
            .into(),
        "throw new GradleException('no')".into(),
    ] {
        let stops = stops(&groovy(&statement));
        assert!(stops.iter().all(|stop| stop.ends_with("app/build.gradle:2")), "{statement}: {stops:?}");
    }
}

#[test]
fn a_task_of_the_projects_own_class_is_not_taken_for_an_empty_one() {
    let sandbox = kotlin(
        r#"abstract class Make : DefaultTask() { companion object { val NAME = "make" } }
           tasks.preBuild { dependsOn(tasks.register(Make.NAME, Make::class)) }"#,
    );
    assert_eq!(stops(&sandbox), ["unknown-setting app/build.gradle.kts:3"]);
}

#[test]
fn what_the_variant_does_not_need_is_no_error() {
    let sandbox = groovy(
        "apply plugin: 'checkstyle'
         def unused = Server.name
         android.defaultConfig.versionName 'plain'
         android.buildTypes.release { shrinkHarder true }
         task deploy { doLast { exec { commandLine 'scp' } } }
         tasks.withType(Test) { testLogging { events 'failed' } }
         android.testOptions { animationsDisabled true }",
    );
    assert_eq!(version_name(&sandbox), "plain");
    let passed_over = json!(["apply plugin: 'checkstyle'", "android.testOptions { animationsDisabled true }"]);
    assert_eq!(plan(&sandbox, "")["passed-over"], passed_over);
    sandbox.apkiln("plan --release").fails_with("unknown-setting");
}
