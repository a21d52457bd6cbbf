//! The code in scripts, beyond what the recorded projects have.

use serde_json::json;

use super::{groovy, kotlin, libraries, plan, stops, values, version_name};
use crate::support::run;

#[test]
fn the_environment_and_the_date_come_from_the_caller() {
    let sandbox =
        groovy("android.defaultConfig.versionName = System.getenv('STAGE') + new Date().format('-yyyy.MM.dd')");
    let outcome = sandbox.apkiln_with("plan --json", &[("STAGE", "beta"), ("SOURCE_DATE_EPOCH", "1709210096")]);
    let plan = values(serde_json::from_str(&outcome.succeeds().stdout).unwrap());
    assert_eq!(plan["app"]["version-name"], "beta-2024.02.29");
}

#[test]
fn each_class_of_date_prints_in_its_own_way() {
    let dates = "${LocalDate.now()} ${Instant.now()} ${new Date()} ${Calendar.instance.get(Calendar.MONTH)}";
    let sandbox = groovy(&format!("android.defaultConfig.versionName = \"{dates}\""));
    let plan = sandbox.apkiln_with("plan", &[("SOURCE_DATE_EPOCH", "1709210096")]).succeeds().stdout;
    assert!(plan.contains("\"2024-02-29 2024-02-29T12:34:56Z Thu Feb 29 12:34:56 UTC 2024 1\""), "{plan}");
}

#[test]
fn properties_override_one_another_in_gradles_order() {
    let sandbox = groovy(r#"android.defaultConfig.versionName = "$a $b $c $d""#);
    sandbox.write("gradle.properties", "a=root\nb=root\nc=root\nd=root");
    sandbox.write("app/gradle.properties", "b=module\nc=module\nd=module");
    sandbox.write(".gradle/gradle.properties", "c=user\nd=user");
    assert_eq!(plan(&sandbox, "-P d=given")["app"]["version-name"], "root module user given");
}

#[test]
fn git_is_asked_in_each_way_that_scripts_ask_it() {
    let source = r#"
        abstract class Count : ValueSource<String, ValueSourceParameters.None> {
            @get:Inject abstract val operations: ExecOperations
            override fun obtain(): String {
                val output = ByteArrayOutputStream()
                operations.exec { commandLine("git", "rev-list", "--count", "HEAD"); standardOutput = output }
                return output.toString().trim()
            }
        }
        val tag = providers.exec { commandLine("git", "describe", "--tags") }.standardOutput.asText.get().trim()
        android.defaultConfig.versionName = tag + providers.of(Count::class) {}.get()"#;
    let executed = "android.defaultConfig.versionName = 'git describe --tags'.execute().text.trim() + 1";
    for sandbox in [kotlin(source), groovy(executed)] {
        for arguments in ["init", "-c user.name=A -c user.email=a@example.org commit --allow-empty -m first", "tag v2-"]
        {
            run(sandbox.command("git").args(arguments.split(' '))).succeeds();
        }
        assert_eq!(version_name(&sandbox), "v2-1");
    }
}

#[test]
fn no_script_runs_another_program_or_changes_a_file() {
    for statement in [
        "'touch made'.execute()",
        "exec { commandLine 'sh', '-c', 'echo > made' }",
        "['git', 'log', '--output=made'].execute()",
        "rootProject.file('made').text = 'text'",
        "def written = new File(rootDir, 'made') << 'text'",
        "new Generator().write(rootProject.file('made'))",
    ] {
        let sandbox = groovy(statement);
        assert_eq!(stops(&sandbox), ["unknown-setting app/build.gradle:2"], "{statement}");
        assert!(!sandbox.path("made").exists() && !sandbox.path("app/made").exists(), "{statement}");
    }
}

#[test]
fn loops_depth_and_size_are_bounded() {
    let brackets = format!("def x = {}1{}", "(".repeat(5000), ")".repeat(5000));
    let doubling = "def text = 'x'; while (true) text += text";
    for script in [
        "while (true) {}",
        "def f() { f() }; f()",
        doubling,
        "'x' * 9999999999",
        "apply from: 'build.gradle'",
        &brackets,
    ] {
        groovy(script).apkiln("plan").fails_with("limit-exceeded").says("build.gradle:");
    }
}

#[test]
fn a_syntax_error_is_shown_at_its_place() {
    assert_eq!(stops(&groovy("\nandroid { versionName 'one }")), ["script-syntax app/build.gradle:3"]);
    let sandbox = groovy("apply from: 'more.gradle'\nandroid.defaultConfig.versionCode code");
    assert_eq!(stops(sandbox.write("app/more.gradle", "ext.code = = 1")), ["script-syntax app/more.gradle:1"]);
    assert_eq!(stops(&kotlin("\nval = 1")), ["script-syntax app/build.gradle.kts:3"]);
}

#[test]
fn the_rarer_forms_of_each_language_are_read() {
    let in_groovy = groovy(
        r#"static <T> T same(T value) { value }
           ext.same = this.&same
           android.defaultConfig.versionName = "\$a ${project.same(0xffffffffffffffffL)}""#,
    );
    let in_kotlin = kotlin(r#"val a = -1; android.defaultConfig.versionName = $$"$a $$a""#);
    assert_eq!([version_name(&in_groovy), version_name(&in_kotlin)], ["$a -1", "$a -1"]);
}

#[test]
fn a_default_may_come_before_a_parameter_that_has_none() {
    let script =
        "def tag(a = 'a', b, c = 'c') { a + b + c }\nandroid.defaultConfig.versionName tag('1') + tag('2', '3')";
    assert_eq!(version_name(&groovy(script)), "a1c23c");
}

#[test]
fn a_hash_set_has_javas_order() {
    let sandbox =
        groovy("android.defaultConfig.versionName = new HashSet(['fr', 'en', 'zh-rCN', 'de', 'ar']).join(' ')");
    assert_eq!(version_name(&sandbox), "zh-rCN de ar en fr");
}

#[test]
fn classes_and_objects_come_from_build_src() {
    let sandbox = kotlin(r#"android.defaultConfig.versionName = "${current.name} ${current.code} ${Version.STEP}""#);
    sandbox.write(
        "buildSrc/src/main/kotlin/Version.kt",
        r#"sealed class Version(val major: Int, val minor: Int = 0) {
               abstract val name: String
               open fun offset() = 0
               val code get() = major * STEP + minor + offset()
               class Beta(major: Int, private val build: Int) : Version(major + 1) {
                   override val name get() = "$major.$minor-beta$build"
                   override fun offset() = build
               }
               companion object { const val STEP = 100 }
           }
           val current = Version.Beta(1, build = 7)"#,
    );
    assert_eq!(version_name(&sandbox), "2.0-beta7 207 100");
}

#[test]
fn files_are_read_listed_and_visited() {
    let in_kotlin = kotlin(
        r#"val properties = Properties().apply { file("src/main/res/a.properties").inputStream().use(::load) }
           val folders = file("src/main/res").list { _, name -> name.startsWith("values") }!!.map(String::uppercase)
           android.defaultConfig.versionName = "${properties["a"]} ${folders.joinToString(",")}""#,
    );
    let in_groovy = groovy(
        r#"def folders = []
           fileTree('src/main/res').visit { if (it.directory) folders << it.name.toUpperCase() }
           android.defaultConfig.versionName = "${new JsonSlurper().parse(file('a.json')).a[0]} ${folders.join(',')}""#,
    );
    for sandbox in [in_kotlin, in_groovy] {
        sandbox.write("app/src/main/res/a.properties", "a=1").write("app/a.json", r#"{"a": [1]}"#);
        sandbox.write("app/src/main/res/values/a.xml", "").write("app/src/main/res/values-fr/a.xml", "");
        assert_eq!(version_name(&sandbox), "1 VALUES,VALUES-FR");
    }
}

#[test]
fn a_catalog_can_be_written_in_the_settings() {
    let sandbox = groovy("dependencies { implementation libs.bundles.both }");
    sandbox.write(
        "settings.gradle",
        "include ':app'
         dependencyResolutionManagement.versionCatalogs {
             libs {
                 bundle('both', ['first', 'second-one'])
                 version('shared', '1.2')
                 library('first', 'org.example', 'first').versionRef('shared')
                 library('second-one', 'org.example:second:3')
             }
         }",
    );
    let module = plan(&sandbox, "")["application"].take();
    assert_eq!(
        json!(libraries(&module, &["implementation"])),
        json!(["org.example:first:1.2", "org.example:second:3"])
    );
}
