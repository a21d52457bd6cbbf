//! The checks of code, on projects that the real compilers compile.

use std::fs;

use crate::gradle_project::online;
use crate::support::apk::find_all;
use crate::support::marks::IN_PROJECT;
use crate::support::{Outcome, Sandbox, run, testdata};
use crate::tools::reference;

fn apkiln(project: &Sandbox, arguments: &str) -> Outcome {
    run(online(project).args(arguments.split_whitespace()))
}

/// Checks a project, and requires a build to say nothing of its code.
fn is_as_marked(project: &Sandbox, language: &str) {
    apkiln(project, "check --message-format json").succeeds().is_as_marked(language, IN_PROJECT);
    let built = apkiln(project, "build --unsigned -o app.apk").succeeds();
    assert!(!built.stderr.contains("-leak]") && !built.stderr.contains("[missing-permission]"), "{}", built.stderr);

    if std::env::var_os("APKILN_RECORD").is_some() {
        let folder = testdata("code").join(language).join("dex");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir(&folder).unwrap();
        let all = project.paths_in("app.apk", "classes").into_iter().map(|path| project.file_in("app.apk", &path));
        // Kotlin's libraries are not ours to keep.
        let is_ours =
            |dex: &Vec<u8>| ["Lorg/app/", "Lcom/vendor/"].iter().any(|it| !find_all(dex, it.as_bytes()).is_empty());
        for (number, dex) in all.filter(is_ours).enumerate() {
            fs::write(folder.join(format!("{number}.dex")), dex).unwrap();
        }
    }
}

#[test]
fn java_has_its_marked_findings_and_no_others() {
    let project = Sandbox::holding("code/java");
    let platform = reference("android/sdk/platforms/android-36/android.jar");
    let javac = "--release 11 -d vendor library/com/vendor/Vendor.java -cp";
    run(project.command("javac").args(javac.split(' ')).arg(platform)).succeeds();
    run(project.command("jar").args("cf vendor.jar -C vendor .".split(' '))).succeeds();
    is_as_marked(&project, "java");

    let table = apkiln(&project, "permissions").succeeds().stdout;
    assert!(table.lines().any(|row| row.starts_with("RECORD_AUDIO") && row.ends_with("  vendor.jar")), "{table}");

    // A release is checked as it was written, not as R8 leaves it.
    let settings = project.read_text("apkiln.toml");
    project.write("apkiln.toml", settings + "[profile.release]\nminify = true\n");
    apkiln(&project, "check --release --message-format json").succeeds().is_as_marked("java", IN_PROJECT);

    // Once R8 has renamed what undoes a registration, that still counts.
    apkiln(&project, "build --release --unsigned -o release.apk").succeeds();
    let said = apkiln(&project, "check release.apk").succeeds().says("those that R8 renamed").stderr;
    assert!(said.matches("[receiver-leak]").count() <= 1 && said.contains("[blocked-main-thread]"), "{said}");

    project.write("src/org/app/Broken.java", "class Broken { int }");
    apkiln(&project, "check").succeeds().says("warning[unchecked-code]").says("Broken.java:1");
}

#[test]
fn kotlin_has_its_marked_findings_and_no_others() {
    is_as_marked(&Sandbox::holding("code/kotlin"), "kotlin");
}
