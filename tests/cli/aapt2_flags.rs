//! Libraries, splits, feature flags and the framework, as far as no aapt2 is needed to tell.

use std::fs::File;

use crate::support::apk::{find_all, rezip};
use crate::support::project::{files_in, resources, unzipped};
use crate::support::{Sandbox, run};

const LINK: &str = "link --manifest app.xml -o app.apk";
const LIBRARY: &str = "link --manifest library.xml -o library.apk library.zip";
const ANDROID: &str = "xmlns:android='http://schemas.android.com/apk/res/android'";

/// Compiles `body` as the values of the folder `name`, to `name.zip`.
fn compile(sandbox: &Sandbox, name: &str, body: &str, flags: &str) {
    sandbox.write(&format!("{name}/values/v.xml"), resources(body));
    sandbox.apkiln(&format!("compile --dir {name} -o {name}.zip {flags}")).succeeds();
}

/// A library and an app that uses it, both compiled. Neither needs a platform.
fn with_library() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app.xml", "<manifest package='org.app'/>").write("library.xml", "<manifest package='org.library'/>");
    sandbox.write("library/layout/row.xml", "<A text='@string/name' size='@macro/gap'/>");
    let library =
        "<string name='name'>library</string><public type='string' name='name'/><macro name='gap'>4dp</macro>";
    compile(&sandbox, "library", library, "");
    compile(&sandbox, "app", "<string name='name'>@org.library:string/name</string>", "");
    sandbox
}

fn table(sandbox: &Sandbox, apk: &str) -> String {
    sandbox.apkiln(&format!("dump resources {apk}")).succeeds().stdout
}

#[test]
fn a_static_librarys_names_stay_apart_from_the_apps() {
    let sandbox = with_library();
    sandbox.apkiln(&format!("{LIBRARY} --static-lib")).succeeds();
    sandbox.apkiln(&format!("{LINK} app.zip library.apk --java java")).succeeds();
    assert!(table(&sandbox, "app.apk").contains("@string/org.library$name"));
    let row = sandbox.apkiln("dump xml --file res/layout/org.library$row.xml app.apk").succeeds().stdout;
    assert!(row.contains("@string/org.library$name") && row.contains("4dp"), "{row}");
    assert!(sandbox.read_text("java/org/library/R.java").contains(" row="));
    assert!(!sandbox.read_text("java/org/app/R.java").contains(" row="));
    sandbox.apkiln(&format!("{LINK} app.zip library.apk --no-static-lib-packages")).fails_with("duplicate-resource");
}

#[test]
fn merging_alone_leaves_a_missing_name_for_the_app_to_find() {
    let sandbox = with_library();
    compile(&sandbox, "library", "<macro name='gap'>4dp</macro>", "");
    sandbox.apkiln(&format!("{LIBRARY} --static-lib")).fails_with("unknown-resource");
    sandbox.apkiln(&format!("{LIBRARY} --static-lib --merge-only")).succeeds();
    let outcome = sandbox.apkiln(&format!("{LINK} library.apk --no-static-lib-packages"));
    outcome.fails_with("unknown-resource").says("library/layout/row.xml:1");
    assert_eq!(sandbox.apkiln(&format!("{LIBRARY} --merge-only")).code, Some(2));
}

#[test]
fn what_is_not_a_whole_static_library_is_refused() {
    let sandbox = with_library();
    sandbox.apkiln(LIBRARY).succeeds();
    sandbox.apkiln(&format!("{LINK} library.apk")).fails_with("unsupported-input");
    sandbox.apkiln(&format!("{LIBRARY} --static-lib")).succeeds();
    let cut = rezip(&sandbox.read("library.apk"), 4, |entries| entries.retain(|entry| !entry.0.starts_with("res/")));
    sandbox.write("library.apk", cut).apkiln(&format!("{LINK} library.apk")).fails_with("damaged-file").says("row.xml");
}

#[test]
fn a_shared_library_has_package_id_0_and_stands_as_2_in_an_app() {
    let sandbox = with_library();
    sandbox.apkiln(&format!("{LIBRARY} --shared-lib --java java")).succeeds();
    assert!(sandbox.read_text("java/org/library/R.java").contains("void onResourcesLoaded(int p)"));
    assert!(table(&sandbox, "library.apk").contains("0x00030000 string/name"));
    sandbox.apkiln(&format!("{LINK} app.zip -I library.apk")).succeeds();
    let encoded = unzipped(&sandbox.read("app.apk"), "resources.arsc").unwrap();
    let dynamic_reference = [8, 0, 0, 7, 0, 0, 3, 2];
    assert!(table(&sandbox, "app.apk").contains("0x02 -> org.library"));
    assert_eq!(find_all(&encoded, &dynamic_reference).len(), 1);
}

#[test]
fn the_framework_lists_its_private_symbols_apart() {
    let sandbox = Sandbox::holding("aapt2/framework");
    sandbox.apkiln("compile --dir res -o res.zip").succeeds();
    let link = "link -x --manifest AndroidManifest.xml res.zip -o a.apk --java java --private-symbols com.internal";
    sandbox.apkiln(&format!("{link} --add-javadoc-annotation a*/b\\u002a")).succeeds();
    let [public, private] = ["android", "com/internal"].map(|path| sandbox.read_text(&format!("java/{path}/R.java")));
    assert!(
        !public.contains(" internal=") && private.contains(" internal=0x01020001") && !private.contains(" hidden=")
    );
    assert!(public.contains(" staged; static { staged=0x01ff0000; }") && public.contains(" * @a*&#47;b&#92;u002a\n"));
    assert!(table(&sandbox, "a.apk").contains("0x01020000 ^attr-private/hidden"));
}

#[test]
fn the_framework_links_as_apktool_decodes_it() {
    let sandbox = Sandbox::new();
    let body = "<attr name='open'/><public type='attr' name='open' id='0x01010000'/>\
        <attr name='hidden'/><public type='^attr-private' name='hidden' id='0x01120005'/>\
        <style name='Theme'><item name='open'>?^attr-private/hidden</item></style>\
        <item type='layout' name='absent' format='string'>res/layout/absent.xml</item>";
    compile(&sandbox, "res", body, "--legacy");
    sandbox.write("app.xml", "<manifest package='android'/>").apkiln(&format!("{LINK} res.zip")).succeeds();
    let table = table(&sandbox, "app.apk");
    assert!(table.contains("0x01120005 ^attr-private/hidden\n") && table.contains("=?^attr-private/hidden"), "{table}");
    sandbox.apkiln("compile --dir res -o res.zip").fails_with("bad-value");
}

#[test]
fn a_split_takes_its_alternatives_out_of_the_app() {
    let sandbox = with_library();
    sandbox.write("library/layout-fr/row.xml", "<B/>").apkiln("compile --dir library -o library.zip").succeeds();
    sandbox.apkiln(LIBRARY).succeeds();
    let separator = if cfg!(windows) { ';' } else { ':' };
    for command in [format!("{LINK} library.zip"), "optimize library.apk -o app.apk".to_owned()] {
        let split = |name: &str, configs: &str| format!("--split {name}.apk{separator}{configs}");
        sandbox.apkiln(&format!("{command} {}", split("fr", "fr"))).succeeds();
        assert_eq!(sandbox.paths_in("fr.apk", "res/"), ["res/layout-fr/row.xml"]);
        assert_eq!(sandbox.paths_in("app.apk", "res/"), ["res/layout/row.xml"]);
        assert!(sandbox.apkiln("dump badging fr.apk").stdout.contains("split='config.fr'"));
        sandbox.apkiln(&format!("{command} {} {}", split("a", "fr"), split("b", "de,fr"))).fails_with("bad-split");
        sandbox.apkiln(&format!("{command} {}", split("app", "fr"))).fails_with("bad-split");
        assert!(!sandbox.path("a.apk").exists());
    }
}

#[test]
fn a_resource_that_is_turned_off_keeps_its_id_and_is_not_packaged() {
    let sandbox = with_library();
    let body = format!("<bool {ANDROID} name='a' android:featureFlag='!fresh'>true</bool><bool name='b'>true</bool>");
    compile(&sandbox, "app", &body, "--feature-flags fresh:ro=true");
    sandbox.apkiln(&format!("{LINK} app.zip --output-text-symbols R.txt")).succeeds();
    assert_eq!(sandbox.read_text("R.txt"), "int bool a 0x7f010000\nint bool b 0x7f010001\n");
    assert!(!table(&sandbox, "app.apk").contains("bool/a"));
    let with = |flags| sandbox.apkiln(&format!("compile --dir app -o app.zip --feature-flags {flags}"));
    with("fersh:ro=true").fails_with("bad-feature-flag").says("did you mean `fersh`?");
    with("fresh=true").fails_with("bad-feature-flag").says("read-only");
    with("fresh=yes").fails_with("bad-feature-flag").says("`fresh=yes`");
}

#[test]
fn a_ratio_gives_genders_to_about_that_share_of_strings_and_always_to_the_same() {
    let sandbox = with_library();
    let body: String = (0..200).map(|index| format!("<string name='s{index}'>a</string>")).collect();
    let [first, second] = [(); 2].map(|()| {
        compile(&sandbox, "app", &body, "--pseudo-localize --pseudo-localize-gender-ratio 0.25");
        sandbox.read("app.zip")
    });
    sandbox.apkiln(&format!("{LINK} app.zip")).succeeds();
    let gendered = table(&sandbox, "app.apk").matches("(en-rXA-feminine").count();
    assert!(first == second && (35..65).contains(&gendered), "{gendered}");
}

#[test]
fn each_command_that_a_daemon_traces_has_a_file_of_its_steps() {
    let sandbox = with_library();
    sandbox.write("input", format!("c --dir app -o app.zip  {LIBRARY}  ").replace(' ', "\n"));
    let mut daemon = sandbox.command(sandbox.stand_in());
    run(daemon.args(["daemon", "--trace_folder", "traces"]).stdin(File::open(sandbox.path("input")).unwrap()))
        .succeeds();
    sandbox.apkiln(&format!("{LIBRARY} --trace-folder own")).succeeds();
    let steps = |(_, text): (String, Vec<u8>)| {
        let events: Vec<serde_json::Value> = serde_json::from_slice(&text).unwrap();
        assert!(events.iter().all(|event| event["ph"] == "X" && event["ts"].is_u64() && event["dur"].is_u64()));
        events.iter().map(|event| event["name"].as_str().unwrap()).collect::<Vec<_>>().join(",")
    };
    let traces: Vec<_> = ["traces", "own"].iter().flat_map(|name| files_in(&sandbox.path(name))).map(steps).collect();
    let link = "read,link,generate,write,aapt2 link";
    assert_eq!(traces, ["find,compile,write,aapt2 compile", link, link]);
}

#[test]
fn apkinfo_begins_with_the_package_and_spares_its_input() {
    let sandbox = with_library();
    sandbox.apkiln(LIBRARY).succeeds();
    sandbox.apkiln("apkinfo library.apk -o info").succeeds();
    assert!(sandbox.read("info").windows(15).any(|bytes| bytes == b"\x0a\x0d\x0a\x0borg.library"));
    sandbox.apkiln("apkinfo library.apk -o info --include-xml res/none.xml").fails_with("no-such-file");
    sandbox.apkiln("apkinfo library.apk -o ./library.apk").fails_with("output-is-input");
}
