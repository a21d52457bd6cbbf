//! `apkiln new`, and shell completions.

use crate::support::Sandbox;

#[test]
fn the_templates_that_need_no_jdk_build_with_no_warning_but_of_rust_left_out() {
    for (template, warnings) in [("basic", &[][..]), ("rust", &["warning[no-code]"])] {
        let sandbox = Sandbox::new();
        sandbox.apkiln(&format!("new app --template {template} --id org.example.notes")).succeeds();
        let built = sandbox.apkiln("build app --unsigned").succeeds().says("org.example.notes.apk");
        let found = built.stderr.lines().filter(|line| line.starts_with("warning"));
        assert_eq!(Vec::from_iter(found.filter_map(|line| line.split(':').next())), warnings, "{}", built.stderr);
    }
}

#[test]
fn every_template_passes_the_checks_and_has_an_adaptive_icon_and_a_night_theme() {
    for template in ["basic", "java", "provider", "rust"] {
        let sandbox = Sandbox::new();
        sandbox.apkiln(&format!("new app --template {template}")).succeeds();
        let checked = sandbox.apkiln("check app --no-code").succeeds();
        assert!(!checked.stderr.contains("warning"), "{}", checked.stderr);
        assert!(sandbox.read_text("app/res/mipmap-anydpi-v26/ic_launcher.xml").contains("<adaptive-icon"));
        assert!(sandbox.path("app/res/values-night/themes.xml").exists());
    }
}

#[test]
fn a_folder_that_has_files_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("app/.hidden", "").write("file", "text");
    sandbox.apkiln("new app").fails_with("not-empty");
    sandbox.apkiln("new file").fails_with("not-empty");
    sandbox.apkiln("new absent/../app").fails_with("not-empty");
    assert_eq!(sandbox.path("app").read_dir().unwrap().count(), 1);
}

#[test]
fn an_id_that_android_or_java_would_refuse_writes_nothing() {
    let sandbox = Sandbox::new();
    for id in ["notes", "org.1st", "org.example.class", "org/../x.y"] {
        sandbox.apkiln(&format!("new app --id {id}")).fails_with("bad-package");
    }
    assert!(!sandbox.path("app").exists());
}

#[cfg(unix)]
#[test]
fn any_folder_name_becomes_the_label_as_it_is() {
    let (sandbox, name) = (Sandbox::new(), r#"@1<Tom's&"{{id}}">%s%d\n"#);
    sandbox.apkiln(&format!("new {name}")).succeeds().says("org.example.app_1_tom_s_id_s_d_n");
    sandbox.apkiln(&format!("build {name} --unsigned -o app.apk")).succeeds();
    assert!(sandbox.apkiln("dump strings app.apk").succeeds().stdout.contains(name));
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Sandbox::new().apkiln(&format!("completions {shell}")).succeeds().stdout;
        assert!(script.contains("merge-manifest") && script.contains("build-dir"), "{shell}");
    }
}
