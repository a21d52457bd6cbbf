//! The example crate, built by the real Cargo.

use std::path::Path;

use super::{ROOT, lock_versions, shared_target, with_cargo};
use crate::support::repository::Repository;
use crate::support::server::Server;
use crate::support::{Sandbox, run};

/// One test, since each step needs the build before it.
#[test]
fn a_crate_follows_its_resources() {
    let sandbox = Sandbox::new();
    for file in ["Cargo.toml", "build.rs", "src/lib.rs", "examples/ids.rs", "res/values/values.xml"] {
        let text = std::fs::read_to_string(Path::new(ROOT).join("examples/build-script").join(file)).unwrap();
        sandbox.write(file, text.replace("\"../..\"", &format!("{ROOT:?}")));
    }
    lock_versions(&sandbox);
    let cargo_run = || {
        run(with_cargo(&sandbox, env!("CARGO"))
            .args(["run", "--example", "ids"])
            .env("CARGO_TARGET_DIR", shared_target()))
    };
    let first = cargo_run().succeeds();
    assert!(first.stdout.contains("string/greeting = 0x7f020000\n"), "{}", first.stdout);
    assert!(first.stdout.contains("attr/radius = 0x7f010000\n"), "{}", first.stdout);
    assert!(!first.stderr.contains("`greeter`"), "it has warnings:\n{}", first.stderr);
    assert!(!cargo_run().succeeds().stderr.contains("Compiling greeter"));

    sandbox.write("res/values/more.xml", r#"<resources><string name="farewell">Bye</string></resources>"#);
    sandbox.write("res/stray.txt", "");
    let second = cargo_run().succeeds().says("warning: greeter@0.1.0: [misplaced-file]");
    assert!(second.stdout.contains("string/greeting = 0x7f020001\n"), "{}", second.stdout);
    sandbox.apkiln("build --unsigned -o app.apk").succeeds();
    assert!(sandbox.apkiln("dump resources app.apk").stdout.contains("0x7f020001 string/greeting"));

    sandbox.write("res/values/more.xml", "<resources>\n<string name=\"a\">@string/greting</string></resources>");
    let broken = cargo_run().says("error: greeter@0.1.0: [unknown-resource]").says("more.xml:2:18");
    assert_eq!(broken.code, Some(101));

    let script = "fn main() {
        apkiln::BuildScript::new().apk().run();
        assert!(std::fs::read(std::env::var(\"OUT_DIR\").unwrap() + \"/app.apk\").unwrap().starts_with(b\"PK\"));
    }";
    std::fs::remove_dir_all(sandbox.path("build")).unwrap();
    sandbox.write("build.rs", script).write("res/values/more.xml", "<resources/>");
    assert_eq!(cargo_run().succeeds().stdout, first.stdout);
    assert!(!sandbox.path("build").exists() && !sandbox.path(".android").exists());

    // The script cannot download, and takes what the program has.
    sandbox.write("build.rs", "fn main() { apkiln::BuildScript::new().run(); }");
    Repository(&sandbox, "repo").aar("g:near:1", &[]);
    sandbox.depend_on("'g:near' = '1'", &format!("own = '{}'", Server::of(sandbox.path("repo")).url));
    cargo_run().says("[download]").says("run `apkiln fetch` first");
    sandbox.apkiln("lock").succeeds();
    assert!(cargo_run().succeeds().stdout.contains("string/greeting = 0x7f020001\n"), "`from` comes before it");
}

#[test]
fn awkward_names_compile_with_no_warning() {
    let sandbox = Sandbox::new();
    let names = ["a.b", "a_b", "a-b", "type", "self", "Self", "crate", "gen", "größe", "a½", "None", "StringId", "i32"];
    let strings: String = names.map(|name| format!("<string name='{name}'>x</string>")).concat();
    let rest = "<bool name='bool'>true</bool><declare-styleable name='Empty'/><declare-styleable name='A_b'/>
        <declare-styleable name='A'><attr name='b' format='string'/></declare-styleable>";
    sandbox.write("res/values/values.xml", format!("<resources>{strings}{rest}</resources>"));
    sandbox.write("AndroidManifest.xml", "<manifest package='org.example.app'/>").apkiln("build --unsigned").succeeds();
    sandbox.write(
        "lib.rs",
        "mod r { include!(\"build/debug/generated/r.rs\"); }
        const _: () = assert!(r::string::a_b.0 != r::string::a_b_2.0 && r::styleable::A_b.is_empty());
        const _: [r::StringId; 3] = [r::string::r#type, r::string::self_, r::string::a_b_3];",
    );
    let flags = ["--crate-type=lib", "--edition=2024", "--emit=metadata", "-Dwarnings", "lib.rs"];
    run(with_cargo(&sandbox, "rustc").args(flags)).succeeds();
}
