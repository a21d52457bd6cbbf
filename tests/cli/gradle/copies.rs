//! Tasks that copy files into source sets.

use super::{folders, groovy, kotlin, plan, stops};

const COPIED: &str = "build/apkiln/debug/copied/_app/main";

#[test]
fn copies_are_made_in_the_build_folder_and_follow_their_sources() {
    let sandbox = groovy(
        "task copyNotes(type: Copy) {
             from('../docs') { include '*.md'; into 'notes' }
             into 'src/main/assets'
             rename '(.*).md', '$1.txt'
         }
         preBuild.dependsOn copyNotes",
    );
    sandbox.write("docs/a.md", "first").write("docs/b.md", "").write("docs/c.png", "");
    sandbox.apkiln("check").succeeds();
    assert_eq!(sandbox.read_text(&format!("{COPIED}/assets/notes/a.txt")), "first");
    assert!(
        !sandbox.path("app/src/main/assets").exists()
            && !sandbox.path(&format!("{COPIED}/assets/notes/c.png")).exists()
    );

    std::fs::remove_file(sandbox.path("docs/b.md")).unwrap();
    sandbox.write("docs/a.md", "second").apkiln("check").succeeds();
    assert_eq!(sandbox.read_text(&format!("{COPIED}/assets/notes/a.txt")), "second");
    assert!(!sandbox.path(&format!("{COPIED}/assets/notes/b.txt")).exists());
}

#[test]
fn a_copy_takes_the_place_of_one_that_gradle_has_left() {
    let sandbox = groovy(
        "task place(type: Copy) { from 'more'; into 'src/main' }
         preBuild.dependsOn place",
    );
    for file in ["res/raw/notes.txt", "java/Made.java"] {
        sandbox.write(&format!("app/more/{file}"), "").write(&format!("app/src/main/{file}"), "");
    }
    sandbox.apkiln("check").succeeds();
    assert_eq!(plan(&sandbox, "")["application"]["excluded-files"][0], "app/src/main/java/Made.java");
}

#[test]
fn filters_change_the_text_of_copies() {
    let sandbox = groovy(
        "task fill(type: Copy) {
             from('a.txt') { filter(ReplaceTokens, tokens: [version: '1.2']) }
             from('b.txt') { expand(name: 'App', year: 2026) }
             into 'src/main/assets'
             filter { it.startsWith('#') ? null : it }
         }
         preBuild.dependsOn fill",
    );
    sandbox.write("app/a.txt", "# note\nme@example.org has @version@\n").write("app/b.txt", "${name}s of $year.");
    sandbox.apkiln("check").succeeds();
    assert_eq!(sandbox.read_text(&format!("{COPIED}/assets/a.txt")), "me@example.org has 1.2\n");
    assert_eq!(sandbox.read_text(&format!("{COPIED}/assets/b.txt")), "Apps of 2026.");
    sandbox.write("app/b.txt", "${name.size()}").apkiln("check").fails_with("unknown-value");
}

#[test]
fn a_task_can_stand_for_the_folder_that_it_fills() {
    for folder in ["sync", "sync.map { it.destinationDir }"] {
        let sandbox = kotlin(&format!(
            r#"val sync by tasks.registering(Sync::class) {{ from("../docs"); into(layout.buildDirectory.dir("made")) }}
               android.sourceSets["main"].assets.srcDir({folder})"#
        ));
        let plan = plan(sandbox.write("docs/a.md", ""), "");
        assert_eq!(plan["copies"][0]["to"], format!("{COPIED}/assets/a.md"));
        // Gradle would empty its own folder first, so what it left there is not read.
        let assets = ["app/src/main/assets", &format!("{COPIED}/assets"), "app/src/debug/assets"];
        assert_eq!(folders(&plan["application"], "assets"), assets);
    }
}

#[test]
fn a_copy_that_apkiln_cannot_follow_is_an_error_if_the_build_runs_it() {
    for (body, is_followed) in [
        ("into '../.git/hooks'", true),
        ("into 'elsewhere'", false),
        ("into 'src/main/assets'; eachFile { it.exclude() }", false),
    ] {
        let task = format!("task place(type: Copy) {{ from 'build.gradle'; {body} }}");
        plan(&groovy(&task), "");
        let sandbox = groovy(&format!("{task}\npreBuild.dependsOn place"));
        match is_followed {
            true => assert_eq!(plan(&sandbox, "")["copies"].as_array().unwrap().len(), 0),
            false => assert_eq!(stops(&sandbox), ["unknown-setting app/build.gradle:2"], "{body}"),
        }
    }
}
