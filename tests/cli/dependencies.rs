//! `add`, `tree`, `fetch` and `lock`, and what a build does with the lock.

use std::fs;

use crate::support::project::zipped;
use crate::support::repository::{Repository, dependencies, file_of, ids, sha256};
use crate::support::server::Server;
use crate::support::{STORE, Sandbox, testdata};

const FOLDER: &str = "own = { path = 'repo' }";

/// `top` needs `left` and `right`, which disagree on `base`.
fn diamond() -> Sandbox {
    let sandbox = Sandbox::project();
    Repository(&sandbox, "repo")
        .library("g:top:1", &dependencies(&["g:left:1", "g:right:1 <scope>runtime</scope>"]))
        .library("g:left:1", &dependencies(&["g:base:1"]))
        .library("g:right:1", &dependencies(&["g:base:2"]))
        .library("g:base:1", &dependencies(&["g:old:1"]))
        .library("g:base:2", "")
        .library("g:old:1", "")
        .versions("g:base", &["1", "2", "3-alpha01"]);
    sandbox
}

/// `g:bom:1`, which holds `base` to 1.
fn publish_platform(sandbox: &Sandbox) {
    let managed = format!("<dependencyManagement>{}</dependencyManagement>", dependencies(&["g:base:1"]));
    Repository(sandbox, "repo").pom("g:bom:1", &format!("<packaging>pom</packaging>{managed}"));
}

impl Sandbox {
    fn classpath(&self, name: &str) -> String {
        ids(&serde_json::from_str(&self.apkiln("tree --json").succeeds().stdout).unwrap(), name).join(" ")
    }
}

#[test]
fn the_highest_version_wins_takes_the_losers_edges_and_holds_for_compiling() {
    let sandbox = diamond();
    sandbox.depend_on("'g:top' = '1'", FOLDER);
    assert_eq!(sandbox.classpath("runtime"), "g:top:1 g:left:1 g:right:1 g:base:2");
    assert_eq!(sandbox.classpath("compile"), "g:top:1 g:left:1 g:base:2");
}

#[test]
fn the_project_can_overrule_and_prune_the_graph() {
    let sandbox = diamond();
    let managed = format!(
        "<packaging>pom</packaging><dependencyManagement>{}</dependencyManagement>",
        dependencies(&["g:base:1"])
    );
    Repository(&sandbox, "repo").pom("g:bom:1", &managed);
    let lowered = "g:top:1 g:left:1 g:right:1 g:base:1 g:old:1";
    for (lines, expected) in [
        ("'g:top' = '1'\n'g:base' = { strictly = '1' }", lowered),
        ("'g:top' = '1'\n'g:base' = { version = '1', force = true, constraint = true }", lowered),
        ("'g:top' = '1'\n'g:bom' = { version = '1', platform = true, force = true }", lowered),
        ("'g:top' = { version = '1', exclude = '*:right' }", "g:top:1 g:left:1 g:base:1 g:old:1"),
        ("'g:top' = { version = '1', transitive = false }", "g:top:1"),
        ("'g:base' = {}\n'g:bom' = { version = '1', platform = true }", "g:base:1 g:old:1"),
        ("'g:base' = '[1,3)'", "g:base:2"),
        ("'g:base' = { version = '[1,3)', reject = '2' }", "g:base:1 g:old:1"),
        ("'g:base' = { version = '[1,3)', prefer = '1' }", "g:base:1 g:old:1"),
        ("'g:old' = { version = '1', constraint = true }\n'g:top' = { version = '1', use = 'compile-only' }", ""),
    ] {
        assert_eq!(sandbox.depend_on(lines, FOLDER).classpath("runtime"), expected, "{lines}");
    }
}

#[test]
fn the_tree_shows_what_was_asked_for_and_why_it_lost() {
    let sandbox = diamond();
    sandbox.depend_on("'g:top' = '1'", FOLDER);
    let tree = "\
runtime
└── g:top:1
    ├── g:left:1
    │   └── g:base:1 -> 2
    └── g:right:1
        └── g:base:2
";
    assert_eq!(sandbox.apkiln("tree").succeeds().stdout, tree);
    let why = "\
g:base:2 (runtime: the highest version asked for)
├── g:left:1 asks for 1
│   └── g:top:1
│       └── the app
└── g:right:1 asks for 2
    └── g:top:1 (*)
";
    assert_eq!(sandbox.apkiln("tree --why g:base").succeeds().stdout, why);
    sandbox.apkiln("tree --why g:rigt").fails_with("library-not-found").says("did you mean `g:right`?");
}

#[test]
fn a_fault_in_the_graph_names_the_chain_and_the_line() {
    let sandbox = diamond();
    sandbox.depend_on("'g:base' = { version = '1', reject = '2' }\n'g:top' = '1'", FOLDER);
    sandbox.apkiln("tree").fails_with("version-conflict").says("the app → g:top:1 → g:right:1 asks for 2");
    sandbox.depend_on("'g:base' = {}", FOLDER).apkiln("tree").fails_with("missing-version");
    sandbox.depend_on("'g:base' = {}\n'g:bom' = { version = '9', platform = true }", FOLDER);
    assert!(!sandbox.apkiln("tree").fails_with("library-not-found").stderr.contains("missing-version"));
    fs::remove_file(sandbox.path("repo").join(file_of("g:base:2", ".jar"))).unwrap();
    sandbox.depend_on("'g:right' = '1'", FOLDER).apkiln("lock").fails_with("library-not-found").says("`base-2.jar`");
    fs::remove_dir_all(sandbox.path("repo/g/base/2")).unwrap();
    let missing = sandbox.depend_on("'g:top' = '1'", FOLDER).apkiln("tree").fails_with("library-not-found");
    missing.says("`g:base:2`").says("apkiln.toml:2:1").says("looked in repo").says("the app → g:top:1 → g:left:1");
}

#[test]
fn mistakes_in_the_table_are_explained() {
    let sandbox = diamond();
    for (line, advice) in [
        ("'g:top:1' = {}", "write `\"g:top\" = \"1\"`"),
        ("top = '1'", "is not a library's `group:name`"),
        ("'g:top' = 1.0", "a version in quotes"),
        ("'g:top' = '^1.0'", "a range like `[1.2,2.0)`"),
        ("'g:top' = { verison = '1' }", "did you mean `version`?"),
        ("'g:top' = { version = '1', use = 'kps' }", "`ksp`"),
        ("'g:top' = { version = '1', exclude = ['left'] }", "`group:*`"),
    ] {
        sandbox.depend_on(line, FOLDER).apkiln("tree").fails_with("bad-setting").says(advice).says("apkiln.toml:2");
    }
}

#[test]
fn add_keeps_comments_and_takes_the_latest_stable_version() {
    let sandbox = diamond();
    let start =
        format!("# Mine.\n[repositories]\n{FOLDER}  # near\ngoogle = false\nmaven-central = false\n# The end.\n");
    sandbox.write("apkiln.toml", &start).apkiln("add g:base").succeeds().says("Added g:base:2 to apkiln.toml");
    assert_eq!(sandbox.read_text("apkiln.toml"), format!("{start}\n[dependencies]\n\"g:base\" = \"2\"\n"));
    assert!(sandbox.read_text("apkiln.lock").contains("g:base:2"));

    sandbox.write(
        "apkiln.toml",
        format!("\u{feff}{start}[dependencies]\n# Why.\n'g:base' = '2' # pinned\n").replace('\n', "\r\n"),
    );
    sandbox.apkiln("add g:base:1 g:old:1 --use compile-only").succeeds();
    let entry = "{ version = \"1\", use = \"compile-only\" }";
    let edited = format!("\u{feff}{start}[dependencies]\n# Why.\n'g:base' = {entry} # pinned\n\"g:old\" = {entry}\n");
    assert_eq!(sandbox.read_text("apkiln.toml"), edited.replace('\n', "\r\n"));
}

#[test]
fn add_knows_a_platform_and_leaves_versions_to_it() {
    let sandbox = diamond();
    let managed = format!(
        "<packaging>pom</packaging><dependencyManagement>{}</dependencyManagement>",
        dependencies(&["g:base:1"])
    );
    Repository(&sandbox, "repo").pom("g:bom:1", &managed);
    sandbox.depend_on("", FOLDER).apkiln("add g:bom g:base").succeeds();
    assert!(
        sandbox
            .read_text("apkiln.toml")
            .contains("\"g:bom\" = { version = \"1\", platform = true }\n\"g:base\" = {}\n")
    );
}

#[test]
fn an_add_that_fails_changes_nothing() {
    let sandbox = diamond();
    Repository(&sandbox, "repo").library("g:broken:1", &dependencies(&["g:absent:1"]));
    let before = sandbox.depend_on("", FOLDER).read_text("apkiln.toml");
    sandbox.apkiln("add g:base:9").fails_with("library-not-found").says("the latest versions are 3-alpha01, 2 and 1");
    sandbox.apkiln("add g:old g:broken").fails_with("library-not-found").says("`g:absent:1`");
    assert_eq!(sandbox.read_text("apkiln.toml"), before);
    assert!(!sandbox.path("apkiln.lock").exists());
    sandbox.apkiln("add g:old --dir repo").fails_with("not-a-project");
    sandbox.apkiln("lock repo").fails_with("not-a-project");
}

#[test]
fn a_cargo_package_has_its_dependencies_in_its_metadata() {
    let sandbox = diamond();
    let android = format!("[package.metadata.android.repositories]\n{FOLDER}\ngoogle = false\nmaven-central = false\n");
    sandbox.write(
        "Cargo.toml",
        format!("[package]\nname = 'app'\nversion = '1.0.0'\n\n{android}\n[dependencies]\nlog = '0.4'\n"),
    );
    let _ = fs::remove_file(sandbox.path("apkiln.toml"));
    sandbox.apkiln("add g:left").succeeds();
    assert!(sandbox.read_text("Cargo.toml").contains("[package.metadata.android.dependencies]\n\"g:left\" = \"1\"\n"));
    assert_eq!(sandbox.classpath("runtime"), "g:left:1 g:base:1 g:old:1");
}

#[test]
fn the_lock_holds_a_range_until_it_is_updated() {
    let sandbox = diamond();
    let server = Server::of(sandbox.path("repo"));
    sandbox.depend_on("'g:base' = '[2,)'", &format!("own = '{}'", server.url));
    Repository(&sandbox, "repo").versions("g:base", &["1", "2"]);
    sandbox.apkiln("lock").succeeds();
    let expected = format!(
        "# Written by apkiln. Commit it, and change it with `apkiln lock`.\nformat = 1\n\n[dynamic]\n\
         \"g:base:[2,)\" = [\"2\"]\n\n[[library]]\nid = \"g:base:2\"\nsha256.\"base-2.jar\" = \"{}\"\n",
        sha256("g:base:2")
    );
    assert_eq!(sandbox.read_text("apkiln.lock"), expected);

    Repository(&sandbox, "repo").library("g:base:3", "").versions("g:base", &["1", "2", "3"]);
    fs::remove_dir_all(sandbox.path(STORE)).unwrap();
    assert_eq!(sandbox.classpath("runtime"), "g:base:2");
    sandbox.apkiln("lock --update --locked").fails_with("outdated-lock");
    sandbox.apkiln("lock --update").succeeds().says("Removed g:base:2").says("Added g:base:3");
}

#[test]
fn the_lock_holds_a_snapshot_to_its_build() {
    let sandbox = Sandbox::project();
    let publish = |build: u8| {
        let folder = "g/s/1-SNAPSHOT";
        let latest = format!("<timestamp>20250131.120000</timestamp><buildNumber>{build}</buildNumber>");
        Repository(&sandbox, "repo")
            .file(
                &format!("{folder}/maven-metadata.xml"),
                format!("<metadata><versioning><snapshot>{latest}</snapshot></versioning></metadata>"),
            )
            .file(&format!("{folder}/s-1-20250131.120000-{build}.pom"), "<project/>")
            .file(&format!("{folder}/s-1-20250131.120000-{build}.jar"), [build]);
    };
    let server = Server::of(sandbox.path("repo"));
    sandbox.depend_on("'g:s' = '1-SNAPSHOT'", &format!("own = '{}'", server.url));
    for (build, command, locked) in [(1, "lock", 1), (2, "lock", 1), (2, "lock --update", 2)] {
        publish(build);
        sandbox.apkiln(command).succeeds();
        assert!(sandbox.read_text("apkiln.lock").contains(&format!("-{locked}.jar\" = \"{}\"", sha256([locked]))));
    }
}

#[test]
fn a_file_that_changed_since_it_was_locked_is_refused_and_a_damaged_copy_replaced() {
    let sandbox = diamond();
    let server = Server::of(sandbox.path("repo"));
    sandbox.depend_on("'g:old' = '1'", &format!("own = '{}'", server.url)).apkiln("lock").succeeds();
    let stored =
        || walkdir::WalkDir::new(sandbox.path(STORE)).into_iter().flatten().find(|it| it.file_name() == "old-1.jar");
    fs::write(stored().unwrap().path(), "damaged").unwrap();
    sandbox.apkiln("lock --offline").fails_with("checksum-mismatch");
    sandbox.apkiln("lock").succeeds();

    fs::remove_file(stored().unwrap().path()).unwrap();
    Repository(&sandbox, "repo").file(&file_of("g:old:1", ".jar"), "published again");
    sandbox.apkiln("lock --update").fails_with("checksum-mismatch").says("apkiln.lock");
    assert!(stored().is_none());
}

#[test]
fn a_damaged_or_later_lock_is_an_error_and_is_left_alone() {
    let sandbox = diamond();
    sandbox.depend_on("'g:old' = '1'", FOLDER);
    for (text, words) in
        [("format = 1\n<<<<<<< HEAD\n", "apkiln.lock:2"), ("format = 2\nlibrary = 3\n", "update apkiln")]
    {
        sandbox.write("apkiln.lock", text).apkiln("lock").fails_with("bad-lock-file").says(words);
        assert_eq!(sandbox.read_text("apkiln.lock"), text);
    }
}

#[test]
fn a_build_keeps_the_lock_and_asks_the_network_only_once() {
    let sandbox = Sandbox::project();
    Repository(&sandbox, "repo").aar("g:near:1", &["g:far:1"]);
    Repository(&sandbox, "repo").aar("g:far:1", &[]);
    let server = Server::of(sandbox.path("repo"));
    let repository = format!("own = '{}'", server.url);
    sandbox.depend_on("'g:far' = '1'\n'g:near' = '1'", &repository);
    sandbox.apkiln("check --offline").fails_with("offline");
    sandbox.apkiln("check --locked").fails_with("outdated-lock").says("is missing");
    assert!(!server.take_paths().is_empty() && !sandbox.path("apkiln.lock").exists());

    sandbox.apkiln("check --no-code").succeeds();
    assert!(sandbox.read_text("apkiln.lock").contains("near-1.aar"));
    assert!(sandbox.apkiln("resolve . string/from --locked").succeeds().stdout.contains("near"));
    assert!(sandbox.apkiln("permissions --offline").succeeds().stdout.contains("g:near:1"));
    sandbox.depend_on("'g:far' = '1'", &repository);
    sandbox.apkiln("check --locked").fails_with("outdated-lock").says("no longer needs g:near:1");
    assert_eq!(server.take_paths(), [""; 0]);
}

#[test]
fn a_lock_of_format_1_is_read_and_written_as_it_always_was() {
    let sandbox = diamond();
    let pinned = fs::read_to_string(testdata("maven/samples/apkiln.lock")).unwrap().replace('\r', "");
    publish_platform(&sandbox);
    sandbox.depend_on("'g:bom' = { version = '1', platform = true }\n'g:base' = '[1,3)'", FOLDER);
    assert_eq!(sandbox.write("apkiln.lock", &pinned).classpath("runtime"), "g:base:1 g:old:1");
    sandbox.apkiln("lock --locked").succeeds();
    sandbox.apkiln("lock").succeeds();
    assert_eq!(sandbox.read_text("apkiln.lock"), pinned);
}

#[test]
fn a_report_names_a_library_by_its_coordinates() {
    let sandbox = Sandbox::project();
    Repository(&sandbox, "repo").aar("g:near:1", &[]);
    sandbox.depend_on("'g:near' = '1'", FOLDER).apkiln("report -o report.html").succeeds();
    let report = sandbox.read_text("report.html");
    assert!(report.contains("g:near:1") && !report.contains("near-1.aar"));
}

#[test]
fn no_entry_of_a_library_can_name_a_path_outside_it() {
    let sandbox = Sandbox::project();
    let aar = zipped([("AndroidManifest.xml", "<manifest package='a.b' />"), ("assets/../../../up", "")]);
    Repository(&sandbox, "repo").pom("g:bad:1", "<packaging>aar</packaging>").file(&file_of("g:bad:1", ".aar"), aar);
    sandbox.depend_on("'g:bad' = '1'", FOLDER).apkiln("check").fails_with("unsafe-entry-name").says("g:bad:1");
}

#[test]
fn an_app_that_had_no_code_loads_that_of_its_libraries() {
    let sandbox = Sandbox::project();
    Repository(&sandbox, "repo").aar("g:near:1", &[]);
    let manifest = |libraries| sandbox.depend_on(libraries, FOLDER).apkiln("manifest").succeeds().stdout;
    assert!(manifest("").contains(r#"android:hasCode="false""#));
    assert!(manifest("'g:near' = '1'").contains(r#"android:hasCode="true""#));
}

#[test]
fn a_gradle_project_gets_a_lock_only_on_request_and_is_then_held_to_it() {
    let sandbox = Sandbox::new();
    Repository(&sandbox, "repo").aar("g:near:1", &[]);
    Repository(&sandbox, "repo").aar("g:far:1", &[]);
    sandbox.write("settings.gradle", "").write("src/main/AndroidManifest.xml", "<manifest><application /></manifest>");
    let script = "plugins { id 'com.android.application' version '8.13.2' }
        repositories { maven { url = uri('repo') } }
        android { namespace = 'org.example.app'; compileSdk = 36; defaultConfig { minSdk = 24 } }
        dependencies { releaseImplementation 'g:near:1' }\n";
    sandbox.write("build.gradle", script).apkiln("manifest --release").succeeds();
    sandbox.apkiln("add g:far").fails_with("bad-setting").says("dependencies { … }");
    assert!(!sandbox.path("apkiln.lock").exists() && !sandbox.path("apkiln.toml").exists());

    sandbox.apkiln("lock").succeeds().says("Locked 1 library");
    sandbox.apkiln("manifest --locked").succeeds();
    sandbox.write("build.gradle", format!("{script}dependencies {{ implementation 'g:far:1' }}"));
    sandbox.apkiln("manifest --locked").fails_with("outdated-lock").says("lacks g:far:1");
    sandbox.apkiln("manifest").succeeds().says("warning[outdated-lock]");
    assert!(!sandbox.read_text("apkiln.lock").contains("g:far"));
}

#[test]
fn kotlin_brings_its_library_and_gives_its_version_to_the_others() {
    let sandbox = Sandbox::project();
    let [stdlib, reflect] = ["stdlib", "reflect"].map(|name| format!("org.jetbrains.kotlin:kotlin-{name}:2.1.0"));
    Repository(&sandbox, "repo").library(&stdlib, "").library(&reflect, "");
    sandbox.depend_on("'org.jetbrains.kotlin:kotlin-reflect' = {}\n[kotlin]\nversion = '2.1.0'", FOLDER);
    assert_eq!(sandbox.classpath("runtime"), format!("{reflect} {stdlib}"));
    sandbox
        .depend_on("[kotlin]\nversion = '2.+'", FOLDER)
        .apkiln("tree")
        .fails_with("bad-setting")
        .says("whole version");
    sandbox
        .depend_on("'g:n' = { version = '1', use = 'ksp' }", FOLDER)
        .apkiln("tree")
        .fails_with("bad-setting")
        .says("[kotlin]");
}

#[test]
fn gradles_configurations_count_in_the_order_of_their_names() {
    let sandbox = Sandbox::new();
    let mut script = "plugins { id 'com.android.application' version '8.13.2' }
        repositories { maven { url = uri('repo') } }
        android { namespace = 'org.example.app'; compileSdk = 36; flavorDimensions = ['side']; productFlavors { north {} } }
        ".to_owned();
    let in_order = ["api", "debugImplementation", "implementation", "northApi", "runtimeOnly"];
    for name in in_order.iter().rev() {
        Repository(&sandbox, "repo").library(&format!("g:{name}:1"), "");
        script += &format!("dependencies {{ {name} 'g:{name}:1' }}\n");
    }
    sandbox.write("settings.gradle", "").write("build.gradle", script);
    assert_eq!(sandbox.classpath("runtime"), in_order.map(|name| format!("g:{name}:1")).join(" "));
}
