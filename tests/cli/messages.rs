//! How diagnostics are printed, and that each is documented.

use serde_json::json;

use crate::support::project::BUILD;
use crate::support::{APKILN, Sandbox, run};

fn with_an_apostrophe() -> Sandbox {
    let sandbox = Sandbox::project();
    sandbox.values(r#"<string name="a">é's</string>"#);
    sandbox
}

#[test]
fn json_has_the_spans_the_edit_and_the_text() {
    let sandbox = with_an_apostrophe();
    let (file, start, end) =
        ("res/values/v.xml", json!({ "line": 2, "column": 19 }), json!({ "line": 2, "column": 20 }));
    let expected = json!({
        "severity": "error",
        "name": "unescaped-apostrophe",
        "message": "an apostrophe in a string must be escaped",
        "spans": [{ "file": file, "start": start, "end": end, "primary": true, "label": r"write `\'`" }],
        "notes": [],
        "help": ["or put the whole string in double quotes"],
        "edit": { "file": file, "start": start, "end": end, "replacement": r"\'" },
        "rendered": sandbox.build().stderr.trim_end(),
    });
    assert_eq!(sandbox.diagnostics(), [expected]);
}

#[test]
fn a_pipe_gets_colour_only_by_force_and_never_with_no_color() {
    let sandbox = with_an_apostrophe();
    let is_coloured = |variables: &[&str]| {
        let mut command = sandbox.command(APKILN);
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        run(command.args(BUILD.split(' '))).stderr.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn like_warnings_fold_into_a_few_and_a_count() {
    let sandbox = Sandbox::project();
    sandbox.values(&(0..300).map(|n| format!("<id name=\"i{n}\" />stray\n")).collect::<String>());
    let outcome = sandbox.build().succeeds().says("and 295 more like this");
    assert_eq!(outcome.stderr.matches("warning[stray-text]").count(), 6);
    assert_eq!(sandbox.diagnostics().len(), 300);
}

#[test]
fn a_file_on_one_line_is_shown_only_around_the_mistake() {
    let sandbox = Sandbox::project();
    let filler = |from| (from..from + 500).map(|n| format!(r#"<string name="s{n}">é</string>"#)).collect::<String>();
    let before = filler(0) + r#"<string name="a">it"#;
    sandbox.values(&format!("{before}'s</string>{}", filler(500)));
    let place = format!("--> res/values/v.xml:2:{}\n  |\n2 | ...", before.chars().count() + 1);
    let outcome = sandbox.build().fails_with("unescaped-apostrophe").says(&place);
    let column = |wanted| outcome.stderr.lines().find_map(|line| line.chars().position(|one| one == wanted));
    assert!(column('^').is_some() && column('^') == column('\''), "{}", outcome.stderr);
    assert!(outcome.stderr.len() < 1000, "{}", outcome.stderr);
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let sandbox = Sandbox::project();
    let status = |arguments: &str| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(APKILN);
        command.args(arguments.split(' ')).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().code()
    };
    for arguments in ["build --unsigned -o app.apk --timings", "manifest", "dump badging app.apk", "--help"] {
        assert_eq!(status(arguments), Some(0), "{arguments}");
    }
    sandbox.values("<broken");
    assert_eq!(status(BUILD), Some(1));
}

#[test]
fn every_way_to_ask_for_help_lists_the_commands_in_groups() {
    for arguments in ["--help", "-h", "help", ""] {
        let outcome = Sandbox::new().apkiln(arguments);
        let help = outcome.stdout + &outcome.stderr;
        let heading_of = |command: &str| {
            let group = help.split("\n\n").find(|group| group.contains(&format!("\n  {command} ")));
            group.and_then(|group| group.lines().next())
        };
        let headings = ["build", "diff", "keygen", "link", "help", "index-framework"].map(heading_of);
        let expected = ["Building:", "Inspecting:", "Signing:", "In aapt2's place:", "Other:"].map(Some);
        assert_eq!(headings[..], [&expected[..], &[None]].concat(), "{help}");
        assert!(help.contains("--message-format"), "{help}");
    }
}
