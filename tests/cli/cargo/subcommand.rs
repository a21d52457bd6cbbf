//! `cargo apkiln`. A stand-in records the cross-compiling command, and has the real Cargo compile for the host.

use std::process::Command;

use super::{lock_versions, shared_target, with_cargo};
use crate::support::repository::Repository;
use crate::support::server::Server;
use crate::support::{APKILN, Outcome, Sandbox, run};

const IS_X86: bool = cfg!(target_arch = "x86_64");
const ABI: &str = if IS_X86 { "x86_64" } else { "arm64-v8a" };
const TRIPLE: &str = if IS_X86 { "x86_64-linux-android" } else { "aarch64-linux-android" };
const TOOLCHAIN: &str = "sdk/ndk/27.10.1/toolchains/llvm/prebuilt/host";

fn toolchain() -> Sandbox {
    let sandbox = Sandbox::new();
    let cargo = r#"if [ "$1" = rustc ]; then
        { echo "$*"; env | grep -E '^(CARGO_TARGET_.*_LINKER|CC_|AR_)'; } >> "$HOME/cargo.log"
        for word; do
            shift
            [ "$word" = --target ] || [ "$last" = --target ] || set -- "$@" "$word"
            last=$word
        done
    fi"#;
    sandbox.script("cargo", &format!("{cargo}\nexec '{}' \"$@\"", env!("CARGO")));
    sandbox.write("sdk/ndk/27.9.1/toolchains/llvm/prebuilt/host/bin/clang", "");
    for compiler in
        [TRIPLE, "armv7a-linux-androideabi"].iter().flat_map(|it| [21, 24, 26].map(|level| format!("{it}{level}")))
    {
        sandbox.write(&format!("{TOOLCHAIN}/bin/{compiler}-clang"), "");
    }
    // What a library of the host needs is made to look like part of Android.
    for stub in ["libc.so.6", "libgcc_s.so.1", "ld-linux-x86-64.so.2", "ld-linux-aarch64.so.1"] {
        sandbox.write(&format!("{TOOLCHAIN}/sysroot/usr/lib/{TRIPLE}/24/{stub}"), "");
    }
    sandbox
}

/// A package in `folder` whose library is built for the host's ABI.
fn package(sandbox: &Sandbox, folder: &str, name: &str, rest: &str) {
    let head =
        format!("[package]\nname = '{name}'\nversion = '1.0.0'\nedition = '2024'\n[lib]\ncrate-type = ['cdylib']");
    let android = format!("[package.metadata.android]\nbuild_targets = ['{TRIPLE}']");
    sandbox
        .write(&format!("{folder}/Cargo.toml"), format!("{head}\n{android}\n{rest}"))
        .write(&format!("{folder}/src/lib.rs"), "");
}

fn command(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = with_cargo(sandbox, env!("CARGO_BIN_EXE_cargo-apkiln"));
    for variable in
        ["ANDROID_NDK_ROOT", "ANDROID_NDK_HOME", "ANDROID_NDK_PATH", "ANDROID_NDK", "NDK_HOME", "ANDROID_SERIAL"]
    {
        command.env_remove(variable);
    }
    command.env("CARGO", sandbox.path("cargo")).env("ANDROID_HOME", sandbox.path("sdk"));
    command.arg("apkiln").args(arguments.split_whitespace());
    command
}

fn cargo_apkiln(sandbox: &Sandbox, arguments: &str) -> Outcome {
    run(&mut command(sandbox, arguments))
}

/// Compiles a shared library that has one function, `name`, which calls that of the library `needs`.
fn shared_library(sandbox: &Sandbox, path: &str, name: &str, needs: Option<(&str, &str, &str)>) {
    let (declaration, call) =
        needs.map_or_else(Default::default, |(_, _, it)| (format!("void {it}(void);"), format!("{it}();")));
    sandbox.write("library.c", format!("{declaration} void {name}(void) {{ {call} }}")).write(path, "");
    let mut cc = sandbox.command("cc");
    cc.args(["-shared", "-fPIC", "library.c", "-o", path]);
    run(cc.args(needs.iter().flat_map(|(folder, library, _)| [format!("-L{folder}"), format!("-l{library}")])))
        .succeeds();
}

#[test]
fn the_rust_template_is_compiled_with_the_ndk_and_has_the_ids_of_its_apk() {
    let (sandbox, draft) = (toolchain(), Sandbox::new());
    draft.apkiln("new notes --template rust").succeeds();
    run(draft.command("cp").args(["-r", "notes/."]).arg(sandbox.path(""))).succeeds();
    lock_versions(&sandbox);
    let mut build = command(&sandbox, &format!("build --unsigned --target {ABI} -o app.apk"));
    let printed = run(build.env("CARGO_TARGET_DIR", shared_target())).succeeds().stderr;
    assert!(!printed.contains("`notes`") && !printed.contains("warning["), "{printed}");
    assert_eq!(sandbox.paths_in("app.apk", "lib/"), [format!("lib/{ABI}/libnotes.so")]);

    let (log, bin) = (sandbox.read_text("cargo.log"), sandbox.path(TOOLCHAIN).join("bin"));
    let linker =
        format!("CARGO_TARGET_{}_LINKER={}/{TRIPLE}24-clang\n", TRIPLE.to_uppercase().replace('-', "_"), bin.display());
    assert!(log.contains(&linker) && log.contains(&format!("--target {TRIPLE} --lib")), "{log}");
    assert!(log.contains("-- -Clink-arg=-Wl,-z,max-page-size=16384\n"), "{log}");

    let packaged = std::fs::read(shared_target().join("debug/apk/build/notes/debug/generated/r.rs")).unwrap();
    let scripts = shared_target().join("debug/build").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert!(
        scripts.filter_map(|folder| std::fs::read(folder.join("out/r.rs")).ok()).any(|compiled| compiled == packaged)
    );
}

#[test]
fn a_workspace_member_is_built_with_its_example_features_and_profile() {
    let sandbox = toolchain();
    sandbox.write(
        "Cargo.toml",
        "[workspace]\nmembers = ['a', 'b']\nresolver = '3'\n[profile.small]\ninherits = 'release'",
    );
    package(&sandbox, "a", "first", "");
    package(&sandbox, "b", "second", "[features]\nneeded = []\n[[example]]\nname = 'my-demo'\ncrate-type = ['cdylib']");
    sandbox.write("b/examples/my-demo.rs", "#[cfg(not(feature = \"needed\"))] compile_error!(\"no feature\");");
    cargo_apkiln(&sandbox, "build --unsigned").fails_with("cargo").says("`first` or `second`");
    cargo_apkiln(&sandbox, "build -p secnd").fails_with("cargo").says("try `second`");

    let mut build = command(&sandbox, "build --unsigned -p second --example my-demo -F needed --profile small");
    run(build.env("CARGO_TARGET_DIR", sandbox.path("out"))).succeeds();
    let apk = "out/small/apk/examples/my-demo.apk";
    assert_eq!(sandbox.paths_in(apk, "lib/"), [format!("lib/{ABI}/libmy_demo.so")]);
    assert!(sandbox.apkiln(&format!("dump badging {apk}")).stdout.contains("name='rust.example.my_demo'"));

    run(command(&sandbox, "build --unsigned").current_dir(sandbox.path("a"))).succeeds();
    assert!(sandbox.path("target/debug/apk/first.apk").exists());
    cargo_apkiln(&sandbox, "build --unsigned -p first -v --config build.target-dir='set'").succeeds().says("Running");
    assert!(sandbox.path("set/debug/apk/first.apk").exists());
}

#[test]
fn what_a_library_needs_is_packaged_or_reported() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "runtime_libs = 'libs'\napk_name = 'Named'\nstrip = 'split'");
    let ndk = format!("{TOOLCHAIN}/sysroot/usr/lib/{TRIPLE}");
    shared_library(&sandbox, &format!("{ndk}/libc++_shared.so"), "runtime", None);
    shared_library(&sandbox, "vendor/libengine.so", "engine", Some((&ndk, "c++_shared", "runtime")));
    shared_library(&sandbox, &format!("libs/{ABI}/libplugin.so"), "plugin", None);
    sandbox.write("libs/x86/libplugin.so", "for an ABI that is not built");
    sandbox.write(
        "build.rs",
        r#"fn main() { println!("cargo::rustc-link-search=native=vendor\ncargo::rustc-link-lib=engine"); }"#,
    );
    sandbox.write(
        "src/lib.rs",
        r#"unsafe extern "C" { safe fn engine(); } #[unsafe(no_mangle)] extern "C" fn start() { engine() }"#,
    );
    sandbox.script(&format!("{TOOLCHAIN}/bin/llvm-objcopy"), r#"for last; do :; done; echo "$1" > "$last""#);

    cargo_apkiln(&sandbox, "build --unsigned").succeeds();
    let apk = "target/debug/apk/Named.apk";
    assert_eq!(
        sandbox.paths_in(apk, "lib/"),
        ["app", "c++_shared", "engine", "plugin"].map(|it| format!("lib/{ABI}/lib{it}.so"))
    );
    assert_eq!(sandbox.file_in(apk, &format!("lib/{ABI}/libapp.so")), b"--strip-debug\n");
    assert_eq!(sandbox.read_text(&format!("target/debug/apk/lib/{ABI}/libapp.dwarf")), "--only-keep-debug\n");

    std::fs::remove_file(sandbox.path(&format!("{ndk}/libc++_shared.so"))).unwrap();
    cargo_apkiln(&sandbox, "build --unsigned")
        .fails_with("missing-library")
        .says("libc++_shared.so")
        .says("libengine.so");
}

#[test]
fn a_library_goes_where_its_header_says() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "");
    cargo_apkiln(&sandbox, "build --unsigned --target armv7-linux-androideabi").succeeds().says("warning[wrong-abi]");
    assert!(sandbox.read_text("cargo.log").contains("bin/armv7a-linux-androideabi21-clang\n"));
    assert_eq!(sandbox.paths_in("target/debug/apk/app.apk", "lib/"), [format!("lib/{ABI}/libapp.so")]);
}

#[test]
fn the_key_is_the_variables_or_else_the_packages_and_never_the_debug_key_for_a_release() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "");
    cargo_apkiln(&sandbox, "build --release").fails_with("no-key").says("CARGO_APK_RELEASE_KEYSTORE_PASSWORD");
    // This makes a keystore, whose password is `android`.
    cargo_apkiln(&sandbox, "build").succeeds();
    std::fs::rename(sandbox.path(".android/debug.keystore"), sandbox.path("key.p12")).unwrap();

    package(&sandbox, ".", "app", "signing.release = { path = 'key.p12', keystore_password = 'android' }");
    cargo_apkiln(&sandbox, "build --release").succeeds();
    let mut build = command(&sandbox, "build --release");
    build.env("CARGO_APK_RELEASE_KEYSTORE", "key.p12");
    assert_eq!(run(build.env("CARGO_APK_RELEASE_KEYSTORE_PASSWORD", "wrong")).code, Some(1));
    run(build.env("CARGO_APK_RELEASE_KEYSTORE_PASSWORD", "android")).succeeds();
    run(command(&sandbox, "build").env("CARGO_APK_DEV_KEYSTORE", "key.p12")).succeeds();
    assert!(!sandbox.path(".android/debug.keystore").exists());
}

#[test]
fn whatever_is_missing_comes_with_the_way_to_get_it() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "");
    let mut build = command(&sandbox, "build --unsigned");
    run(build.env("ANDROID_HOME", sandbox.path("gone"))).fails_with("missing-tool").says("sdkmanager \"ndk;");

    sandbox.script("rustc", "echo /no/such/folder");
    sandbox.script("failing", &format!("[ $1 = metadata ] && unset RUSTC && exec '{}' \"$@\"", env!("CARGO")));
    let mut build = command(&sandbox, "build --unsigned");
    build.env("CARGO", sandbox.path("failing")).env("RUSTC", sandbox.path("rustc"));
    run(&mut build).fails_with("missing-target").says(&format!("rustup target add {TRIPLE}"));

    sandbox.write("Cargo.toml", sandbox.read_text("Cargo.toml").replace("cdylib", "lib"));
    cargo_apkiln(&sandbox, "build").fails_with("no-cdylib").says("crate-type");
    run(sandbox.command(APKILN).arg("run")).fails_with("cargo").says("cargo apkiln run");
}

#[test]
fn run_builds_for_the_device_forwards_ports_and_follows_the_apps_log() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "reverse_port_forward = { 'tcp:80' = 'tcp:8080' }");
    sandbox.write("Cargo.toml", sandbox.read_text("Cargo.toml").replace("build_targets", "# build_targets"));
    sandbox.write(&format!("{TOOLCHAIN}/bin/x86_64-linux-android21-clang"), "").adb("one\tdevice", "Success");
    cargo_apkiln(&sandbox, "run").succeeds();
    assert!(sandbox.read_text("cargo.log").contains("--target x86_64-linux-android "));
    let log = sandbox.read_text("adb.log");
    assert!(
        log.contains("reverse tcp:80 tcp:8080\n") && log.contains("-n rust.app/android.app.NativeActivity\n"),
        "{log}"
    );
    assert!(log.ends_with("logcat -v color --uid 10002\n"), "{log}");
}

#[test]
fn a_log_that_cannot_be_selected_by_user_is_by_process_and_a_failure_is_reported() {
    let sandbox = toolchain();
    package(&sandbox, ".", "app", "");
    sandbox.adb("one\tdevice", "Success");
    for (unknown, call) in [("--uid", "logcat -v color --pid 4321"), ("--uid\n--pid\ncolor", "logcat")] {
        cargo_apkiln(sandbox.write("unknown", unknown), "run").succeeds();
        assert_eq!(sandbox.read_text("adb.log").lines().last(), Some(format!("-s one {call}").as_str()));
    }
    cargo_apkiln(sandbox.write("unknown", "logcat"), "run").fails_with("adb").says("cannot follow the log");
}

#[test]
fn an_apk_is_named_as_its_crate_is_and_also_as_its_library() {
    let sandbox = toolchain();
    package(&sandbox, ".", "my-game", "");
    for version in ["1.0.0", "2.0.0"] {
        sandbox.write("Cargo.toml", sandbox.read_text("Cargo.toml").replace("1.0.0", version));
        cargo_apkiln(&sandbox, "build --unsigned").succeeds().says("my-game.apk");
        assert!(sandbox.read("target/debug/apk/my-game.apk") == sandbox.read("target/debug/apk/my_game.apk"));
    }
    assert_eq!(sandbox.paths_in("target/debug/apk/my-game.apk", "lib/"), [format!("lib/{ABI}/libmy_game.so")]);
    let badging = sandbox.apkiln("dump badging target/debug/apk/my-game.apk").stdout;
    assert!(badging.contains("name='rust.my_game'") && badging.contains("label='my-game'"), "{badging}");
}

#[test]
fn the_subcommand_has_its_own_help_version_and_exit_status() {
    let sandbox = Sandbox::new();
    assert!(cargo_apkiln(&sandbox, "build --help").succeeds().stdout.contains("Usage: cargo apkiln build"));
    assert!(cargo_apkiln(&sandbox, "--version").succeeds().stdout.starts_with("cargo-apkiln "));
    assert_eq!(cargo_apkiln(&sandbox, "sign").code, Some(2));
    run(sandbox.command(env!("CARGO_BIN_EXE_cargo-apkiln")).args(["run", "--help"])).succeeds();
}

#[test]
fn cargos_flags_hold_for_the_libraries_too() {
    let sandbox = toolchain();
    Repository(&sandbox, "repo").aar("g:near:1", &[]);
    let server = Server::of(sandbox.path("repo"));
    let repositories = format!("repositories = {{ own = '{}', google = false, maven-central = false }}", server.url);
    package(&sandbox, ".", "app", &format!("dependencies = {{ 'g:near' = '1' }}\n{repositories}"));
    run(with_cargo(&sandbox, env!("CARGO")).arg("generate-lockfile")).succeeds();
    cargo_apkiln(&sandbox, "build --unsigned --frozen").fails_with("offline");
    assert_eq!(server.take_paths(), [""; 0]);
    cargo_apkiln(&sandbox, "build --unsigned --locked").fails_with("outdated-lock");
}
