//! What aapt2's commands do that needs no aapt2 to tell. `tests/reference/aapt2.rs` holds each flag against it.

use std::fs::File;

use crate::support::apk::rezip;
use crate::support::project::unzipped;
use crate::support::{Sandbox, run};

const LINK: &str = "link --manifest AndroidManifest.xml";

/// Resources that need no platform, compiled to `res.zip`.
fn compiled() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", "<manifest package='org.example.a'/>");
    sandbox.write("res/values/v.xml", "<resources>\n<string name='title'>Title</string></resources>");
    sandbox.write("res/layout/main.xml", "<A id='@+id/a' text='@string/title'>a\\\\b</A>");
    sandbox.apkiln("compile --dir res -o res.zip").succeeds();
    sandbox
}

#[test]
fn an_apk_means_the_same_after_conversion_to_protobuf_and_back() {
    let sandbox = compiled();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk")).succeeds();
    sandbox.apkiln("convert --output-format proto a.apk -o b.apk").succeeds();
    assert!(sandbox.listing("b.apk").contains_key("resources.pb"));
    sandbox.apkiln("convert b.apk -o b.apk").succeeds();
    sandbox.apkiln("diff a.apk b.apk").succeeds();
}

#[test]
fn a_flag_that_is_missing_is_refused_by_name() {
    let sandbox = Sandbox::new();
    for flag in ["-d", "-x", "--keep-artifacts"] {
        let outcome = sandbox.apkiln(&format!("optimize {flag} a")).says(&format!("not implement aapt2's `{flag}`"));
        assert_eq!(outcome.code, Some(2));
    }
    sandbox.apkiln("build --split").says("unexpected argument");
}

#[test]
fn under_the_name_aapt2_an_error_is_in_its_form() {
    let sandbox = compiled();
    sandbox.write("res/layout/main.xml", "<A>\n\n<B b='@string/titel'/></A>");
    sandbox.apkiln("compile --dir res -o res.zip").succeeds();
    let outcome = run(sandbox.command(sandbox.stand_in()).args(LINK.split(' ')).args(["res.zip", "-o", "a.apk"]));
    assert!(outcome.stderr.starts_with("res/layout/main.xml:3: error: "), "{}", outcome.stderr);
    assert!(
        outcome.code == Some(1) && outcome.stderr.contains("did you mean `title`?") && !sandbox.path("a.apk").exists()
    );
}

#[test]
fn a_file_that_defines_a_resource_twice_does_not_compile() {
    let sandbox = compiled();
    sandbox.write("res/values/v.xml", "<resources><bool name='b'>true</bool><bool name='b'>true</bool></resources>");
    sandbox.apkiln("compile --dir res -o res.zip").fails_with("duplicate-resource");
}

#[test]
fn two_files_cannot_share_one_output() {
    let sandbox = compiled();
    sandbox.write("other/values/v.xml", "<resources/>");
    sandbox.apkiln("compile res/values/v.xml other/values/v.xml -o a.zip").fails_with("duplicate-resource");
}

#[test]
fn what_is_not_a_whole_flat_file_does_not_link() {
    let sandbox = compiled();
    sandbox.apkiln("compile res/values/v.xml -o .").succeeds();
    sandbox.write("cut.flat", &sandbox.read("values_v.arsc.flat")[..60]);
    let outcome = sandbox.apkiln(&format!("{LINK} cut.flat res/values/v.xml -o a.apk"));
    outcome.fails_with("damaged-file").fails_with("not-compiled");
}

#[test]
fn a_source_file_is_not_taken_for_the_output() {
    let sandbox = compiled();
    sandbox.apkiln("compile -o res/values/v.xml res/layout/main.xml").fails_with("output-is-input");
    sandbox.apkiln(&format!("{LINK} -o AndroidManifest.xml")).fails_with("output-is-input");
    assert!(sandbox.read_text("res/values/v.xml").contains("Title"));
}

#[test]
#[cfg(unix)]
fn an_output_that_is_a_pipe_is_written_to_and_stays_one() {
    let sandbox = compiled();
    run(sandbox.command("mkfifo").arg("pipe")).succeeds();
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| sandbox.read("pipe"));
        sandbox.apkiln("compile --dir res -o pipe").succeeds();
        assert_eq!(reader.join().unwrap(), sandbox.read("res.zip"));
    });
    assert!(!sandbox.path("pipe").is_file());
}

#[test]
fn a_daemon_outlives_a_failure_and_runs_only_whole_commands_of_aapt2() {
    let sandbox = compiled();
    sandbox.write("input", "c\r\n-o\r\n.\r\nres/raw/Done\r\n\r\nbuild\n\nm\n\nc\n-o\n.\nres/values/v.xml\n\nc\n-o\n.\nres/layout/main.xml\n");
    let outcome =
        run(sandbox.command(sandbox.stand_in()).arg("daemon").stdin(File::open(sandbox.path("input")).unwrap()));
    let marks: Vec<_> = outcome.stderr.lines().filter(|line| !line.contains("error: ")).collect();
    assert_eq!(marks.join(" "), "Error Done Error Done Error Done Done");
    assert_eq!(outcome.succeeds().stdout, "Ready\nExiting daemon\n");
    assert!(sandbox.path("values_v.arsc.flat").exists() && !sandbox.path("layout_main.xml.flat").exists());
}

#[test]
fn a_directive_that_is_not_one_is_pointed_at() {
    let sandbox = compiled();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk")).succeeds();
    let optimize = |text| sandbox.write("rules", text).apkiln("optimize a.apk -o b.apk --resources-config-path rules");
    optimize("string/title#no_colapse").succeeds().says("did you mean `no_collapse`?");
    optimize("title").fails_with("bad-directive");
}

#[test]
fn a_name_that_java_cannot_spell_is_refused_only_with_r_java() {
    let sandbox = compiled();
    sandbox.write("res/raw/1st.txt", "").apkiln("compile --dir res -o res.zip").succeeds();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk")).succeeds();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk --java java")).fails_with("bad-name").says("`raw/1st`");
}

#[test]
fn xml_without_its_extension_is_read_from_a_protobuf_apk() {
    let sandbox = compiled();
    sandbox.write("res/xml/bare", "<A b='c'/>").apkiln("compile --dir res -o res.zip").succeeds();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk")).succeeds();
    sandbox.apkiln("convert --output-format proto a.apk -o b.apk").succeeds();
    sandbox.apkiln("diff --ignore storage a.apk b.apk").succeeds();
}

#[test]
fn each_commands_help_opens_with_what_it_does() {
    let sandbox = Sandbox::new();
    for (command, start) in [("compile", "Compile"), ("link", "Link"), ("convert", "Convert"), ("optimize", "Make")] {
        let help = sandbox.apkiln(&format!("{command} --help")).succeeds().stdout;
        assert!(help.starts_with(start), "{help}");
    }
}

#[test]
fn a_file_in_the_xml_folder_that_was_never_compiled_is_converted_as_it_is() {
    const SCHEMA: &[u8] = b"\n<schema/>";
    let sandbox = compiled();
    sandbox.write("res/xml/rules.xsd", SCHEMA).apkiln("compile --dir res -o res.zip").succeeds();
    sandbox.apkiln(&format!("{LINK} res.zip -o a.apk")).succeeds();
    let as_under_gradle = rezip(&sandbox.read("a.apk"), 4, |entries| {
        entries.iter_mut().find(|entry| entry.0 == "res/xml/rules.xsd").unwrap().1 = SCHEMA.to_vec();
    });
    sandbox.write("a.apk", as_under_gradle);
    for format in ["proto", "binary"] {
        sandbox.apkiln(&format!("convert --output-format {format} a.apk -o a.apk")).succeeds();
        assert_eq!(unzipped(&sandbox.read("a.apk"), "res/xml/rules.xsd").unwrap(), SCHEMA);
    }
}
