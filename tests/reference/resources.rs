//! The resource compiler and linker against aapt2, and the `R` classes against javac.

use crate::support::project::{corners, files_in, zipped};
use crate::support::{Sandbox, run, testdata};
use crate::tools::reference;

impl Sandbox {
    /// Builds the project here with aapt2, by Gradle's overlay rules, into `aapt2.apk` and `aapt2.txt`.
    fn build_with_aapt2(&self, layers: &[&str], flags: &str) {
        self.write("merged.xml", self.apkiln("manifest").succeeds().stdout);
        let mut link = format!("link --manifest merged.xml -o aapt2.apk --output-text-symbols aapt2.txt {flags}");
        for (index, res) in layers.iter().enumerate() {
            self.aapt2(&format!("compile --legacy --no-crunch --dir {res} -o {index}.zip")).succeeds();
            link += &format!(" -R {index}.zip");
        }
        link += " --auto-add-overlay --override-styles-instead-of-overlaying --no-version-vectors";
        self.aapt2(&link).succeeds();
    }

    #[track_caller]
    fn matches_aapt2(&self) {
        self.apkiln("diff app.apk aapt2.apk").succeeds();
        assert_eq!(sorted(&self.read_text("build/debug/generated/R.txt")), sorted(&self.read_text("aapt2.txt")));
    }

    fn compile_r_classes(&self, user: &str) {
        let classes = files_in(&self.path("build/debug/generated/java"));
        let classes = classes.iter().map(|(path, _)| format!("build/debug/generated/java/{path}"));
        self.write("User.java", format!("class User {{ {user} }}"));
        let flags = ["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-d", "classes", "User.java"];
        run(self.command("javac").args(flags).args(classes)).succeeds();
    }
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

fn corners_at(min_sdk: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let settings = sandbox.write_all(".", corners()).read_text("apkiln.toml");
    sandbox.write("apkiln.toml", settings.replace("min-sdk = 4", &format!("min-sdk = {min_sdk}"))).built();
    sandbox.build_with_aapt2(&["library/res", "res", "overlay"], "-I FRAMEWORK -A assets -A library/assets");
    sandbox
}

#[test]
fn the_corners_mean_what_aapt2_makes_of_them_at_each_minimum_sdk() {
    [4, 17, 21, 26, 34].into_iter().for_each(|min_sdk| corners_at(min_sdk).matches_aapt2());
}

/// With `APKILN_RECORD` set, this writes the files instead.
#[test]
fn the_recorded_texts_of_the_corners_are_aapt2s() {
    let sandbox = corners_at(4);
    let dump = |what| sandbox.aapt2(&format!("dump {what} aapt2.apk")).succeeds().stdout;
    for (name, text) in [
        ("resources.txt", dump("resources")),
        ("layout.txt", dump("xmltree --file res/layout/main.xml --file res/layout-v22/main.xml")),
        ("R.txt", sandbox.read_text("aapt2.txt")),
    ] {
        let path = testdata("corners/expected").join(name);
        if std::env::var_os("APKILN_RECORD").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), text, "{name}");
    }
}

#[test]
fn an_older_platform_links_as_in_aapt2_and_lacks_what_came_later() {
    let sandbox = Sandbox::project();
    sandbox.write("android.jar", std::fs::read(reference("android-23.jar")).unwrap());
    sandbox
        .values(r#"<style name="T" parent="android:Theme.Material"><item name="android:elevation">1dp</item></style>"#);
    sandbox.layout(r#"android:gravity="top|end" android:text="@android:string/ok""#);
    sandbox.apkiln("build --unsigned -o app.apk --android-jar android.jar").succeeds();
    sandbox.build_with_aapt2(&["res"], "-I android.jar");
    sandbox.matches_aapt2();
    sandbox.layout(r#"android:tooltipText="new in 26""#);
    sandbox.apkiln("build --unsigned --android-jar android.jar").fails_with("unknown-attribute");
}

#[test]
fn a_platform_is_read_in_each_encoding_of_aapt2s() {
    let sandbox = Sandbox::project();
    let strings: String =
        (0..9).map(|n| format!(r#"<string name="s{n}">{n}</string><public type="string" name="s{n}" />"#)).collect();
    let attrs = [("minSdkVersion", 0x20c), ("targetSdkVersion", 0x270), ("hasCode", 0xc), ("debuggable", 0xf)]
        .into_iter()
        .chain([("compileSdkVersion", 0x572), ("compileSdkVersionCodename", 0x573), ("extractNativeLibs", 0x4ea)])
        .map(|(name, id)| format!(r#"<attr name="{name}" /><public type="attr" name="{name}" id="0x0101{id:04x}" />"#));
    let manifest = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="android">
        <uses-sdk android:minSdkVersion="34" /></manifest>"#;
    sandbox
        .write("platform/values/v.xml", format!("<resources>{strings}{}</resources>", attrs.collect::<String>()))
        .write("platform/values-de/v.xml", r#"<resources><string name="s7">sieben</string></resources>"#)
        .write("platform.xml", manifest)
        .values(r#"<string name="seven">@android:string/s7</string>"#);
    sandbox.aapt2("compile --dir platform -o platform.zip").succeeds();
    let mut platforms = Vec::new();
    for encoding in ["", "--enable-sparse-encoding", "--enable-compact-entries"] {
        sandbox.aapt2(&format!("link --manifest platform.xml platform.zip -o android.jar {encoding}")).succeeds();
        assert!(!platforms.contains(&sandbox.read("android.jar")), "`{encoding}` had no effect");
        platforms.push(sandbox.read("android.jar"));
        sandbox.apkiln("build --unsigned -o app.apk --android-jar android.jar").succeeds();
        sandbox.build_with_aapt2(&["res"], "-I android.jar");
        sandbox.matches_aapt2();
    }
}

#[test]
fn javac_finds_the_apps_ids_through_a_librarys_r_class() {
    let sandbox = Sandbox::new();
    sandbox.write_all(".", corners()).built();
    sandbox.compile_r_classes(
        "int[] shelf = org.example.shelf.R.styleable.Shelf;
         int f(int id) { switch (id) {
             case org.example.corners.R.string.dotted_name_too: return org.example.shelf.R.string.shelf;
             default: return org.example.corners.R.styleable.Dial_android_text;
         } }",
    );
}

#[test]
fn javac_takes_more_resources_than_one_class_file_holds() {
    let sandbox = Sandbox::project();
    let ids = (0..40_000).map(|n| format!(r#"<id name="i{n}" />"#));
    let members: String = (0..100).map(|n| format!(r#"<attr name="a{n}" format="string" />"#)).collect();
    let styleables = (0..150).map(|n| format!(r#"<declare-styleable name="S{n}">{members}</declare-styleable>"#));
    sandbox
        .values(&ids.chain(styleables).collect::<String>())
        .write("shelf.aar", zipped([("AndroidManifest.xml", r#"<manifest package="org.example.shelf" />"#)]))
        .write("apkiln.toml", "app.libraries = ['shelf.aar']")
        .built();
    sandbox.compile_r_classes(
        "int ids = org.example.app.R.id.i0 + org.example.shelf.R.id.i39999 + org.example.app.R.styleable.S0_a99;
         int[] last = org.example.shelf.R.styleable.S99;",
    );
}

#[test]
fn javac_takes_a_librarys_r_class_in_an_app_whose_package_starts_like_a_type() {
    let sandbox = Sandbox::project();
    let library = [
        ("AndroidManifest.xml", "<manifest package='org.shelf' />"),
        ("res/values/v.xml", "<resources><id name='own' /></resources>"),
        ("R.txt", "int id own 0x0"),
    ];
    sandbox.values("<id name='apps' /><bool name='on'>true</bool>").write("shelf.aar", zipped(library));
    sandbox.write("apkiln.toml", "[app]\nnamespace = 'id.co.example'\nlibraries = ['shelf.aar']").built();
    sandbox.compile_r_classes(
        "int f(int n) { switch (n) {
             case org.shelf.R.id.own: case org.shelf.R.id.apps: return org.shelf.R.bool.on;
             default: return id.co.example.R.id.own;
         } }",
    );
}

#[test]
fn a_tables_shared_libraries_outlive_each_rewriting_and_dump_as_in_aapt2() {
    let sandbox = Sandbox::new();
    sandbox.write("res/values/v.xml", "<resources><bool name='b'>true</bool></resources>");
    sandbox.write("lib.xml", "<manifest package='org.lib'/>").write("app.xml", "<manifest package='org.app'/>");
    sandbox.aapt2("compile --dir res -o res.zip").succeeds();
    sandbox.aapt2("link --shared-lib --manifest lib.xml res.zip -o lib.apk").succeeds();
    sandbox.aapt2("link -I lib.apk --manifest app.xml res.zip -o app.apk").succeeds();
    for apk in ["lib.apk", "app.apk"] {
        let expected = sandbox.aapt2(&format!("dump resources {apk}")).succeeds().stdout;
        assert!(expected.contains("-> org.lib"), "{expected}");
        assert_eq!(sandbox.apkiln(&format!("dump resources {apk}")).stdout, expected);
        sandbox.apkiln(&format!("convert --output-format proto {apk} -o proto.apk")).succeeds();
        assert!(sandbox.aapt2("dump resources proto.apk").stdout.contains("-> org.lib"));
        for command in ["convert proto.apk".to_owned(), format!("optimize {apk}")] {
            sandbox.apkiln(&format!("{command} -o out.apk")).succeeds();
            assert_eq!(sandbox.aapt2("dump resources out.apk").stdout, expected, "{command}");
        }
    }
}
