//! Runs aapt2 and apkiln with the same arguments, and compares what each made as aapt2 itself dumps it.

use std::fs::{self, File};
use std::path::PathBuf;

use crate::support::{Sandbox, run};
use crate::tools::reference;

/// Two copies of `testdata/aapt2`: one for aapt2 to work in, and one for apkiln under that name.
pub struct Twins(pub [(Sandbox, PathBuf); 2]);

pub const LINK: &str = "link -I android.jar --manifest AndroidManifest.xml -o out.apk";

impl Twins {
    /// Each has compiled the three folders to `res.zip`, `overlay.zip` and `addition.zip`.
    pub fn new() -> Self {
        let [theirs, ours] = [(); 2].map(|()| Sandbox::holding("aapt2"));
        let stand_in = ours.stand_in();
        let twins = Self([(theirs, reference("aapt2")), (ours, stand_in)]);
        for (sandbox, _) in &twins.0 {
            fs::hard_link(reference("android-framework.jar"), sandbox.path("android.jar"))
                .or_else(|_| fs::copy(reference("android-framework.jar"), sandbox.path("android.jar")).map(drop))
                .unwrap();
        }
        for folder in ["res", "overlay", "addition"] {
            twins.run(&format!("compile --dir {folder} -o {folder}.zip"));
        }
        twins
    }

    pub fn write(&self, path: &str, text: &str) -> &Self {
        self.0.iter().for_each(|(sandbox, _)| _ = sandbox.write(path, text));
        self
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> &Self {
        for (sandbox, program) in &self.0 {
            run(sandbox.command(program).args(arguments.split_whitespace())).succeeds();
        }
        self
    }

    /// Gives each the file that the other made.
    pub fn swap(&self, path: &str) -> &Self {
        let [theirs, ours] = self.0.each_ref().map(|(sandbox, _)| sandbox.read(path));
        self.0[0].0.write(path, ours);
        self.0[1].0.write(path, theirs);
        self
    }

    /// Requires that both fail, and that their first errors begin alike.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, start: &str) {
        for (sandbox, program) in &self.0 {
            let outcome = run(sandbox.command(program).args(arguments.split_whitespace()));
            assert_eq!(outcome.code, Some(1), "{arguments}: {}", outcome.stderr);
            let first = outcome.stderr.lines().find(|line| line.contains("error: ")).unwrap_or_default();
            assert!(first.starts_with(start), "{arguments}: {}", outcome.stderr);
        }
    }

    /// Requires that both give the same lines, and returns them.
    #[track_caller]
    pub fn agree(&self, case: &str, observe: impl Fn(&Sandbox) -> String) -> String {
        let [theirs, ours] = self.0.each_ref().map(|(sandbox, _)| observe(sandbox));
        let only = |a: &str, b: &str| a.lines().filter(|line| !b.contains(line)).collect::<Vec<_>>().join("\n");
        assert!(
            ours == theirs,
            "{case}\nonly ours:\n{}\nonly aapt2's:\n{}",
            only(&ours, &theirs),
            only(&theirs, &ours)
        );
        ours
    }

    #[track_caller]
    pub fn link(&self, flags: &str) -> String {
        self.run(&format!("{LINK} {flags}")).agree(flags, |sandbox| meaning(sandbox, "out.apk"))
    }

    /// Requires of each case that both agree, and that it changes what `base` alone gives.
    #[track_caller]
    pub fn each_changes(&self, base: &str, cases: &[&str]) {
        let plain = self.link(base);
        for flags in cases {
            assert!(self.link(&format!("{base} {flags}")) != plain, "{flags} changes nothing");
        }
    }
}

/// An APK's files, table and XML.
pub fn meaning(sandbox: &Sandbox, apk: &str) -> String {
    let files = sandbox.listing(apk);
    let is_compiled =
        |path: &&String| path.ends_with(".xml") && !path.starts_with("res/raw") && !path.contains("plain");
    let xml: String = files.keys().filter(is_compiled).map(|path| format!(" --file {path}")).collect();
    // Whether a tiny file shrinks enough to be stored compressed depends on the compressor.
    let files = files.iter().map(|(path, deflated)| format!("{path} {}\n", *deflated || path.contains("more")));
    let dumps = ["resources", &format!("xmltree{xml}")].map(|what| sandbox.aapt2(&format!("dump {what} {apk}")).stdout);
    // Nothing reads the line of a namespace's declaration.
    let lines = dumps.iter().flat_map(|dump| dump.lines());
    let lines = lines.map(|line| if line.contains("N: ") { line.split(" (line").next().unwrap() } else { line });
    files.chain(lines.map(|line| format!("{line}\n"))).collect()
}

pub fn sorted(text: &str) -> String {
    let mut lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.sort_unstable();
    lines.join("\n")
}

/// The flags of each chunk of entries, which tell a sparse or compact table from a plain one.
fn layouts(sandbox: &Sandbox, apk: &str) -> String {
    let dump = sandbox.aapt2(&format!("dump chunks {apk}")).stdout;
    let flags = dump.lines().filter(|line| line.contains("[ResTable_type]"));
    flags.filter_map(|line| line.split("flags: ").nth(1)?.split(' ').next()).collect()
}

#[test]
fn each_links_what_the_other_compiled() {
    let twins = Twins::new();
    let expected = twins.link("res.zip");
    twins.agree("names", |sandbox| format!("{:#?}", sandbox.listing("res.zip")));
    assert_eq!(twins.swap("res.zip").link("res.zip"), expected);
}

#[test]
fn compile_takes_files_and_archives_and_writes_to_a_folder() {
    let twins = Twins::new();
    twins.write("flat/.keep", "").run("compile -o flat res/layout/row.xml res/values/donottranslate.xml");
    twins.write("list", "flat/layout_row.xml.flat\n  flat/values_donottranslate.arsc.flat");
    twins.write("AndroidManifest.xml", "<manifest package='org.example.bare'/>");
    assert!(twins.link("@list").contains("layout/row"));
    for (sandbox, _) in &twins.0 {
        let mut archive = zip::ZipWriter::new(File::create(sandbox.path("sources.zip")).unwrap());
        archive.start_file("raw/empty.txt", zip::write::SimpleFileOptions::default()).unwrap();
        archive.finish().unwrap();
    }
    twins.run("compile --zip sources.zip -o zipped.zip");
    assert!(
        twins.agree("--zip", |sandbox| format!("{:?}", sandbox.listing("zipped.zip"))).contains("raw_empty.txt.flat")
    );
}

#[test]
fn compile_flags_change_what_is_linked() {
    let twins = Twins::new();
    let plain = twins.link("res.zip");
    for flags in ["--pseudo-localize", "--pseudo-localize --pseudo-localize-gender-values f,m", "--visibility public"] {
        assert_ne!(twins.run(&format!("compile --dir res -o res.zip {flags}")).link("res.zip"), plain);
    }
    twins.write("flat/.keep", "").run("compile --no-crunch -o flat res/drawable-hdpi/dot.png");
    for (sandbox, _) in &twins.0 {
        let (flat, image) =
            (sandbox.read("flat/drawable-hdpi_dot.png.flat"), sandbox.read("res/drawable-hdpi/dot.png"));
        assert!(flat.windows(image.len()).any(|part| part == image));
    }
}

#[test]
fn legacy_turns_errors_into_warnings() {
    let twins = Twins::new();
    twins.write("old/values/v.xml", "<resources>\n<string name='two'>%s %s</string></resources>");
    twins.refuse("compile --dir old -o old.zip", "old/values/v.xml:2: error: ");
    twins.run("compile --legacy --dir old -o old.zip");
}

#[test]
fn compile_lists_the_symbols_of_a_file() {
    let twins = Twins::new();
    let cases =
        ["res/values/others.xml", "res/values/others.xml --preserve-visibility-of-styleables", "res/layout/row.xml"];
    for case in cases {
        twins.run(&format!("compile -o one.zip --output-text-symbols R.txt {case}"));
        twins.agree(case, |sandbox| sorted(&sandbox.read_text("R.txt")));
    }
}

#[test]
fn link_errors_name_the_source_path_and_line() {
    let twins = Twins::new();
    twins.write("bad/layout/bad.xml", "<A>\n<B b='@string/missing'/></A>");
    twins.run("compile -o bad.zip --source-path app:/layout/bad.xml bad/layout/bad.xml");
    twins.refuse(&format!("{LINK} res.zip bad.zip"), "app:/layout/bad.xml:2: error: ");
    twins.refuse(&format!("{LINK} res.zip -R addition.zip"), "addition");
    twins.refuse(&format!("{LINK} res.zip --package-id 0x70"), "error: ");
}

#[test]
fn names_may_have_a_dollar_sign() {
    let twins = Twins::new();
    twins.write("res/drawable/$mark__0.xml", "<shape/>").write("res/xml/uses.xml", "<a b='@drawable/$mark__0'/>");
    twins.run("compile --legacy --dir res -o res.zip");
    assert!(twins.link("res.zip").contains("drawable/$mark__0"));
}

#[test]
fn overlays_merge_as_their_flags_say() {
    let cases = [
        "-R overlay.zip",
        "-R overlay.zip --override-styles-instead-of-overlaying",
        "-R addition.zip --auto-add-overlay",
        "-R @overlays",
    ];
    Twins::new().write("overlays", "overlay.zip").each_changes("res.zip", &cases);
}

#[test]
fn filters_keep_the_same_alternatives() {
    let configs = ["-c fr", "-c fr_CA,b+sr+Latn", "-c sr-rRS -c sw720dp,hdpi", "-c sw320dp,port,notnight"];
    let others = ["--preferred-density xhdpi", "--preferred-density ldpi", "--product tv"];
    Twins::new().each_changes("res.zip", &[&configs[..], &others].concat());
}

#[test]
fn passes_can_be_turned_off() {
    let cases = [
        "--no-auto-version",
        "--no-version-vectors",
        "--no-version-transitions",
        "--no-resource-deduping",
        "--no-resource-removal",
        "--keep-raw-values",
    ];
    Twins::new().each_changes("res.zip", &cases);
}

#[test]
fn the_manifest_is_edited_alike() {
    Twins::new().each_changes(
        "res.zip",
        &[
            "--min-sdk-version 21 --target-sdk-version 30",
            "--version-code 9 --version-name 1.0 --version-code-major 2 --revision-code 4",
            "--version-code 9 --replace-version",
            "--compile-sdk-version-code 12 --compile-sdk-version-name Twelve",
            "--no-compile-sdk-metadata",
            "--rename-manifest-package org.example.other",
            "--rename-resources-package org.example.other",
            "--rename-instrumentation-target-package org.example.other",
            "--rename-overlay-target-package org.example.other --rename-overlay-category theme",
            "--debug-mode",
            "--fingerprint-prefix a --fingerprint-prefix b",
        ],
    );
}

#[test]
fn a_bare_manifest_gets_what_it_lacks() {
    let twins = Twins::new();
    twins.write("AndroidManifest.xml", "<manifest package='org.example.bare'/>");
    twins.each_changes(
        "-z --no-static-lib-packages -v",
        &["--non-updatable-system", "--version-code 1 --min-sdk-version Preview"],
    );
    twins.write("AndroidManifest.xml", "<manifest package='org.example.bare'>\n<unknown/></manifest>");
    twins.refuse(LINK, "AndroidManifest.xml:2: error: ");
    assert!(twins.link("--warn-manifest-validation").contains("E: unknown"));
}

#[test]
fn a_manifest_that_lacks_what_android_needs_is_refused() {
    let twins = Twins::new();
    let cases = [
        "<uses-feature/>",
        "<uses-feature android:name='a' android:glEsVersion='0x20000'/>",
        "<uses-split/>",
        "<queries><package android:name='a b'/></queries>",
        "<queries><provider/></queries>",
        "<queries><intent><action android:name=''/></intent></queries>",
        "<application android:name='a-b'/>",
        "<application><service/></application>",
        "<application><uses-library/></application>",
        "<application><property android:name='a'/></application>",
    ];
    let start = "<manifest xmlns:android='http://schemas.android.com/apk/res/android' package='org.example.a'>";
    for case in cases {
        twins.write("AndroidManifest.xml", &format!("{start}\n{case}</manifest>"));
        twins.refuse(LINK, "AndroidManifest.xml:2: error: ");
    }
    twins.write("AndroidManifest.xml", &format!("{start}<application android:featureFlag='a'/></manifest>"));
    twins.refuse(LINK, "");
}

#[test]
fn any_file_name_and_any_uncrunched_image_is_taken() {
    let twins = Twins::new();
    twins.write("odd/raw/1st.txt", "").write("odd/layout/2nd.xml", "<A/>").write("odd/drawable/sealed.png", "text");
    twins.run("compile --no-crunch --dir odd -o odd.zip");
    assert!(twins.link("res.zip odd.zip").contains("raw/1st"));
}

#[test]
fn xml_without_its_extension_is_converted_too() {
    let twins = Twins::new();
    twins.write("odd/xml/bare", "<A b='c'/>").run("compile --dir odd -o odd.zip");
    twins.run(&format!("{LINK} res.zip odd.zip --proto-format")).run("optimize out.apk -o small.apk");
    twins.run("convert small.apk -o new.apk");
    let tree = twins.agree("tree", |sandbox| sandbox.aapt2("dump xmltree --file res/xml/bare new.apk").stdout);
    assert!(tree.contains("b=\"c\""), "{tree}");
}

#[test]
fn the_same_files_are_stored() {
    let cases = ["-0 txt -0 .xml", "--no-compress", "--no-compress-fonts", r"--no-compress-regex (t|T)xt$|\.csv$"];
    Twins::new().each_changes("res.zip -A assets", &cases);
}

#[test]
fn the_first_folder_of_assets_wins_in_an_output_folder() {
    let twins = Twins::new();
    twins.write("first/tune.ogg", "first").write("first/.hidden", "").write("out/.keep", "");
    twins.run(&format!("{LINK} res.zip -A first -A assets --output-to-dir -o out"));
    twins.agree("files", |sandbox| {
        let files = walkdir::WalkDir::new(sandbox.path("out")).sort_by_file_name().into_iter().flatten();
        files
            .map(|file| format!("{:?}\n", file.file_name()))
            .chain([sandbox.read_text("out/assets/tune.ogg")])
            .collect()
    });
}

#[test]
fn tables_are_sparse_and_compact_from_the_same_versions() {
    let twins = Twins::new();
    let mut seen = Vec::new();
    for flags in [
        "31 --enable-sparse-encoding",
        "32 --enable-sparse-encoding",
        "33 --enable-compact-entries",
        "34 --enable-compact-entries",
    ] {
        twins.link(&format!("res.zip --min-sdk-version {flags}"));
        seen.push(twins.agree(flags, |sandbox| layouts(sandbox, "out.apk")));
    }
    assert!(seen[0] == seen[2] && seen[0] != seen[1] && seen[2] != seen[3]);
}

#[test]
fn ids_are_listed_and_kept_alike() {
    let twins = Twins::new();
    twins.write("stable", "org.example.flags:string/title = 0x7f020005\norg.example.flags:string/gone = 0x7f020000\n");
    for flags in [
        "",
        "--stable-ids stable",
        "--package-id 0x80 --min-sdk-version 26",
        "--package-id 0x7e --allow-reserved-package-id",
    ] {
        twins.link(&format!("res.zip --no-resource-removal --emit-ids ids {flags}"));
        twins.agree(flags, |sandbox| sorted(&sandbox.read_text("ids")));
    }
}

#[test]
fn a_feature_links_against_its_base() {
    let twins = Twins::new();
    twins.run(&format!("{LINK} res.zip -o base.apk"));
    twins.write("feature/layout/more.xml", "<A a='@string/title' b='@+id/own' c='@org.example.flags:dimen/gap'/>");
    twins.write(
        "AndroidManifest.xml",
        "<manifest xmlns:android='http://schemas.android.com/apk/res/android' package='org.example.flags' \
         featureSplit='extra' android:isFeatureSplit='true'/>",
    );
    twins.run("compile --dir feature -o feature.zip");
    for flags in ["0x7e --allow-reserved-package-id", "0x80 --min-sdk-version 26", "0x80"] {
        let meaning = twins.link(&format!("feature.zip -I base.apk --output-text-symbols R.txt --package-id {flags}"));
        assert!(meaning.contains("name=org.example.flags.extra"));
        twins.agree(flags, |sandbox| sorted(&sandbox.read_text("R.txt")));
    }
}

#[test]
fn r_has_the_same_fields_in_the_same_packages() {
    let twins = Twins::new();
    let cases = [
        ("--rename-manifest-package org.example.other", "org/example/flags"),
        ("--custom-package org.custom --non-final-ids", "org/custom"),
        ("--extra-packages org.one:org.two", "org/two"),
        ("--rename-resources-package org.renamed", "org/example/flags"),
    ];
    for (flags, package) in cases {
        twins.run(&format!("{LINK} res.zip --java java --output-text-symbols R.txt {flags}"));
        twins.agree(flags, |sandbox| sorted(&sandbox.read_text("R.txt")));
        twins.agree(flags, |sandbox| {
            let java = sandbox.read_text(&format!("java/{package}/R.java"));
            let is_kept = |line: &&str| line.starts_with("package ") || line.contains(" int ") && line.contains('=');
            sorted(&java.lines().filter(is_kept).collect::<Vec<_>>().join("\n"))
        });
    }
}

#[test]
fn keep_rules_are_the_same() {
    let twins = Twins::new();
    for flags in [
        "",
        "--proguard-minimal-keep-rules",
        "--proguard-conditional-keep-rules",
        "--no-proguard-location-reference",
        "--rename-manifest-package org.other",
    ] {
        twins.run(&format!("{LINK} res.zip --proguard rules --proguard-main-dex main-rules {flags}"));
        for file in ["rules", "main-rules"] {
            assert!(twins.agree(flags, |sandbox| sorted(&sandbox.read_text(file))).contains("-keep class"));
        }
    }
}

#[test]
fn protobuf_apks_convert_both_ways() {
    let twins = Twins::new();
    let binary = twins.link("res.zip -A assets");
    twins.run(&format!("{LINK} res.zip -A assets --proto-format -o proto.apk"));
    twins.swap("proto.apk");
    let converted =
        |flags: &str| twins.run(&format!("convert -v -o new.apk {flags}")).agree(flags, |it| meaning(it, "new.apk"));
    assert_eq!(converted("proto.apk"), binary);
    assert_ne!(converted("proto.apk --keep-raw-values"), binary);
    twins.run("convert --output-format proto -o back.apk out.apk");
    assert_eq!(twins.0[1].0.aapt2("convert -o again.apk back.apk").succeeds().stderr, "");
    assert_eq!(meaning(&twins.0[1].0, "again.apk"), binary);

    twins.write("directives", "string/title#no_collapse\n");
    let collapsed =
        converted("proto.apk --collapse-resource-names --deduplicate-entry-values --resources-config-path directives");
    assert!(collapsed.contains("string/title") && !collapsed.contains("string/greeting"));
    for flags in ["--enable-sparse-encoding", "--force-sparse-encoding", "--enable-compact-entries"] {
        converted(&format!("proto.apk {flags}"));
        twins.agree(flags, |sandbox| layouts(sandbox, "new.apk"));
    }
}

#[test]
fn sources_can_be_left_out_of_a_protobuf_table() {
    let twins = Twins::new();
    for (flags, expected) in [("", "true"), ("--exclude-sources", "false")] {
        twins.write("out/.keep", "").run(&format!("{LINK} res.zip --proto-format --output-to-dir -o out {flags}"));
        let names_a_source =
            |it: &Sandbox| String::from_utf8_lossy(&it.read("out/resources.pb")).contains("others.xml");
        assert_eq!(twins.agree(flags, |sandbox| names_a_source(sandbox).to_string()), expected);
    }
}

#[test]
fn optimize_removes_and_renames_the_same_resources() {
    let twins = Twins::new();
    twins.link("res.zip -A assets --no-resource-deduping --min-sdk-version 34");
    twins.write("directives", "raw/words#remove\nstring/title#no_obfuscate\n");
    for flags in [
        "-v",
        "-c fr --target-densities mdpi,xxhdpi",
        "--collapse-resource-names --deduplicate-entry-values --resources-config-path directives",
        "--enable-sparse-encoding",
        "--force-sparse-encoding --enable-compact-entries",
    ] {
        twins.run(&format!("optimize -o small.apk out.apk {flags}"));
        twins.agree(flags, |sandbox| meaning(sandbox, "small.apk") + &layouts(sandbox, "small.apk"));
    }
}

#[test]
fn optimize_shortens_the_same_paths() {
    let twins = Twins::new();
    twins.link("res.zip");
    twins.write("directives", "raw/plain#no_path_shorten\n").run(
        "optimize -o small.apk out.apk --shorten-resource-paths --resources-config-path directives \
         --resource-path-shortening-map paths --save-obfuscation-map paths.pb",
    );
    // The short names are each program's own, so they are compared through its map.
    twins.agree("paths", |sandbox| {
        let (paths, encoded) = (sandbox.read_text("paths"), sandbox.read("paths.pb"));
        let moves = paths.lines().map(|line| line.split_once(" -> ").unwrap());
        let restored = moves.fold(meaning(sandbox, "small.apk"), |text, (old, new)| {
            assert!(new.len() <= 12 && String::from_utf8_lossy(&encoded).contains(&format!("{new}\x12")));
            text.replace(new, old)
        });
        sorted(&restored)
    });
}

#[test]
fn a_daemon_conversation_goes_alike() {
    let twins = Twins::new();
    twins.write("flat/.keep", "").write("bad one/values/v.xml", "<resources>\n<color name='c'>red</color></resources>");
    let link = format!("{LINK} res.zip --no-resource-removal").replacen("link", "l", 1).replace(' ', "\n");
    let commands = [
        "c\n--legacy\n-o\nflat\nres/layout/row.xml",
        "c\n-o\nflat\nbad one/values/v.xml",
        "",
        "l\n-o",
        &link,
        "version",
        "quit",
        "c\n-o\nflat\nres/layout/main.xml",
    ];
    twins.write("conversation", &(commands.join("\n\n") + "\n\n"));
    let [theirs, ours] = twins.0.each_ref().map(|(sandbox, program)| {
        let outcome = run(sandbox.command(program).arg("m").stdin(File::open(sandbox.path("conversation")).unwrap()));
        let outcome =
            outcome.succeeds().says("bad one/values/v.xml:2: error: ").says("Android Asset Packaging Tool (aapt) 2.");
        let marks: Vec<_> = outcome.stderr.lines().filter(|line| ["Done", "Error"].contains(line)).collect();
        (outcome.stdout.clone(), marks.join(" "), fs::read_dir(sandbox.path("flat")).unwrap().count())
    });
    assert_eq!(ours, theirs);
    assert_eq!(ours, ("Ready\nExiting daemon\n".into(), "Done Error Done Error Done Done Done".into(), 2));
    twins.agree("the link", |sandbox| meaning(sandbox, "out.apk"));
}
