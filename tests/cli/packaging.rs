//! What a build packages beside resources and code, and what it says of files that cannot work.

use std::io::Write;

use crate::support::Sandbox;
use crate::support::project::{BUILD, XMLNS, zipped};

/// A project with a library for each list of files, the first of which ranks highest.
fn with_libraries(libraries: &[&[(&str, &str)]], settings: &str) -> Sandbox {
    let sandbox = Sandbox::project();
    let mut names = Vec::new();
    for (number, files) in (1..).zip(libraries) {
        let manifest = format!("<manifest package='org.lib{number}'/>");
        let files = files.iter().copied().chain([("AndroidManifest.xml", manifest.as_str())]);
        sandbox.write(&format!("lib{number}.aar"), zipped(files));
        names.push(format!("lib{number}.aar"));
    }
    sandbox.write("apkiln.toml", format!("app.libraries = {names:?}\n{settings}"));
    sandbox
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// The headers of a 64-bit library with one segment.
fn library_aligned_to(alignment: u64) -> Vec<u8> {
    let mut elf = vec![0; 120];
    elf[..6].copy_from_slice(b"\x7fELF\x02\x01");
    [elf[32], elf[54], elf[56], elf[64]] = [64, 56, 1, 1];
    elf[112..].copy_from_slice(&alignment.to_le_bytes());
    elf
}

#[test]
fn two_libraries_with_different_files_for_one_path_are_named() {
    let differing: [&[_]; 2] = [&[("jni/x86/libc++_shared.so", "one")], &[("jni/x86/libc++_shared.so", "two")]];
    let sandbox = with_libraries(&differing, "");
    let both = "lib1.aar!/jni/x86/libc++_shared.so lib2.aar!/jni/x86/libc++_shared.so";
    sandbox.reports(&format!("warning[duplicate-file] {both}"), &["pick-first"]);
    assert_eq!(sandbox.file_in("app.apk", "lib/x86/libc++_shared.so"), b"one");

    assert!(with_libraries(&differing, "package.pick-first = ['**/libc++_shared.so']").diagnostics().is_empty());
    assert!(with_libraries(&[differing[0], differing[0]], "").diagnostics().is_empty());
    assert!(sandbox.write("jniLibs/x86/libc++_shared.so", "own").diagnostics().is_empty());
    assert_eq!(sandbox.file_in("app.apk", "lib/x86/libc++_shared.so"), b"own");
}

#[test]
fn a_native_library_that_android_would_not_load_is_pointed_out() {
    Sandbox::project()
        .write("jniLibs/x86/libz.so.1", "z")
        .reports("warning[misplaced-file] jniLibs/x86/libz.so.1", &["`libz.so`"]);
    with_libraries(&[&[("jni/x86/libz.so.1.2", "z")]], "")
        .reports("warning[misplaced-file] lib1.aar!/jni/x86/libz.so.1.2", &["`libz.so`"]);
    Sandbox::project()
        .write("jniLibs/arm64/libz.so", "z")
        .reports("warning[misplaced-file] jniLibs/arm64/libz.so", &["`arm64-v8a/`"]);
}

#[test]
fn the_manifest_says_that_libraries_stay_in_the_apk_where_android_can_load_them_there() {
    for (min_sdk, has_library, stays) in [(23, true, true), (22, true, false), (23, false, false)] {
        let sandbox = if has_library { with_libraries(&[&[("jni/x86/liba.so", "a")]], "") } else { Sandbox::project() };
        sandbox.manifest_for(min_sdk).built();
        let manifest = sandbox.apkiln("dump xmltree --file AndroidManifest.xml app.apk").stdout;
        assert_eq!(manifest.contains("extractNativeLibs(0x010104ea)=false"), stays, "{manifest}");
    }
}

#[test]
fn java_resources_are_packaged_but_for_what_gradle_excludes() {
    let sandbox = Sandbox::new();
    sandbox.write("src/main/AndroidManifest.xml", Sandbox::project().read("AndroidManifest.xml"));
    for path in ["org/a.properties", "org/b.txt", "org/package.html", "org/A.class"] {
        sandbox.write(&format!("src/main/resources/{path}"), "main");
    }
    sandbox.write("src/debug/resources/org/a.properties", "debug");
    sandbox.write("apkiln.toml", "package.exclude = ['**/*.txt']").built();
    assert_eq!(sandbox.paths_in("app.apk", "org/"), ["org/a.properties"]);
    assert_eq!(sandbox.file_in("app.apk", "org/a.properties"), b"debug");

    sandbox.write("src/main/resources/classes.dex", "no code");
    sandbox.reports("warning[duplicate-file] src/main/resources/classes.dex", &["left out"]);
}

#[test]
fn a_gzipped_asset_is_packaged_unpacked_as_gradle_does() {
    let sandbox = Sandbox::project();
    sandbox.write("assets/words.txt.gz", gzipped("words")).built();
    assert_eq!(sandbox.paths_in("app.apk", "assets/"), ["assets/words.txt"]);
    assert_eq!(sandbox.file_in("app.apk", "assets/words.txt"), b"words");

    sandbox.write("assets/words.txt.gz", "plain").reports("warning[bad-archive] assets/words.txt.gz", &["not gzip"]);
    assert_eq!(sandbox.paths_in("app.apk", "assets/"), ["assets/words.txt.gz"]);
}

#[test]
fn a_folder_inside_a_resource_folder_is_left_out_with_a_warning() {
    let sandbox = Sandbox::project();
    sandbox.write("res/raw/now.txt", "").write("res/raw/old/then.txt", "");
    sandbox.reports("warning[nested-folder] res/raw/old", &["do not nest"]);
    assert_eq!(sandbox.paths_in("app.apk", "res/"), ["res/raw/now.txt"]);

    with_libraries(&[&[("res/raw/old/then.txt", "")]], "").reports("warning[nested-folder] lib1.aar!/res/raw/old", &[]);
}

#[test]
fn what_a_library_needs_of_the_build_is_held_against_it() {
    const METADATA: &str = "META-INF/com/android/build/gradle/aar-metadata.properties";
    let says = |metadata| with_libraries(&[&[(METADATA, metadata)]], "").build().succeeds();
    says("minCompileSdk=99").says("warning[library-needs-more]").says("lib1.aar needs the platform of API 99");
    says("aarFormatVersion=2.0").says("format 2");
    assert!(!says("aarFormatVersion=1.0\nminCompileSdk=36").stderr.contains("warning"));
}

#[test]
fn an_app_whose_components_have_no_code_is_pointed_out_at_every_build() {
    let sandbox = Sandbox::project();
    let manifest = |class: &str| {
        let sdk = "<uses-sdk android:minSdkVersion='21' android:targetSdkVersion='36'/>";
        let activity = format!("<activity android:name='{class}'/>");
        format!("<manifest {XMLNS} package='a.b'>{sdk}<application>{activity}</application></manifest>")
    };
    for _ in 0..2 {
        sandbox.write("AndroidManifest.xml", manifest(".Main"));
        sandbox.reports("warning[no-code] AndroidManifest.xml", &["`a.b.Main`"]);
    }
    assert!(sandbox.write("AndroidManifest.xml", manifest("android.app.NativeActivity")).diagnostics().is_empty());
}

#[test]
fn a_missing_class_is_pointed_out_again_with_no_work_done_again() {
    let sandbox = Sandbox::new();
    let body = "<application><activity android:name='.Main'/></application>";
    sandbox.write("AndroidManifest.xml", format!("<manifest {XMLNS} package='a.b'>{body}</manifest>"));
    let mut empty_dex = vec![0; 112];
    empty_dex[..8].copy_from_slice(b"dex\n035\0");
    sandbox.write("empty.dex", empty_dex);
    let build = || sandbox.apkiln(&format!("{BUILD} --dex empty.dex --timings")).succeeds().says("[missing-class]");
    assert!(build().stdout.contains("compile"));
    assert!(!build().stdout.contains("compile"));
}

#[test]
fn a_namespace_that_java_cannot_spell_is_pointed_out_where_it_is_written() {
    let manifest = |package: &str| {
        let sdk = "<uses-sdk android:minSdkVersion='21' android:targetSdkVersion='36'/>";
        format!("<!-- {package} -->\n<manifest {XMLNS}\npackage='{package}'>{sdk}</manifest>")
    };
    Sandbox::project()
        .write("AndroidManifest.xml", manifest("org.new.notes"))
        .reports("warning[bad-package] AndroidManifest.xml:3:10", &["`new` is a keyword"]);
    Sandbox::project()
        .write("apkiln.toml", "# a.1b\napp.namespace = 'a.1b'")
        .reports("error[bad-package] apkiln.toml:2:17", &["starts with a letter"]);
}

#[test]
fn a_release_bundle_that_a_store_would_refuse_is_pointed_out() {
    let sandbox = Sandbox::project();
    sandbox.write("apkiln.toml", "app.version-code = 1");
    let build = |flags: &str| sandbox.apkiln(&format!("build --unsigned -o app.aab {flags}")).succeeds();
    sandbox.write("jniLibs/arm64-v8a/liba.so", library_aligned_to(16 << 10));
    assert!(!build("--release").stderr.contains("warning"));

    sandbox.write("jniLibs/arm64-v8a/liba.so", library_aligned_to(4 << 10));
    let debuggable = "<application android:debuggable='true'";
    sandbox.write("AndroidManifest.xml", sandbox.read_text("AndroidManifest.xml").replace("<application", debuggable));
    build("--release").says("aligned to 4 KB").says("that is debuggable");
    assert!(!build("").stderr.contains("Google Play"));
}
