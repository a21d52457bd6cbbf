//! The commands of `apkiln --help`, in groups. clap lists them all under one heading.

use std::fmt::Write;

/// Each heading, and the first command under it. The rest follow in the order in which they are declared.
const GROUPS: [(&str, &str); 6] = [
    ("Building", "new"),
    ("Libraries", "add"),
    ("Inspecting", "check"),
    ("Signing", "sign"),
    ("In aapt2's place", "compile"),
    ("Other", "completions"),
];

pub(super) fn grouped(program: clap::Command) -> clap::Command {
    let heading_style = program.get_styles().get_header();
    let name_style = program.get_styles().get_literal();
    let shown = program.get_subcommands().filter(|command| !command.is_hide_set());
    let mut rows: Vec<_> = shown.map(|it| (it.get_name(), it.get_about().unwrap_or_default().to_string())).collect();
    rows.push(("help", "Print this message, or the help of a command".into()));
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();

    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (name, about) in rows {
        if let Some((heading, _)) = GROUPS.iter().find(|(_, first)| *first == name) {
            let _ = writeln!(template, "\n{heading_style}{heading}:{heading_style:#}");
        }
        let _ = writeln!(template, "  {name_style}{name:width$}{name_style:#}  {about}");
    }
    let _ = write!(template, "\n{heading_style}Options:{heading_style:#}\n{{options}}");
    program.help_template(template)
}
