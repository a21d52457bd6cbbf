//! The one program that scripts may run, and only to ask it questions.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::gradle::names::is_among;
use crate::source::limits;

#[derive(Clone)]
pub(super) struct Output {
    pub(super) text: String,
    pub(super) status: i32,
}

/// Whether git, given these arguments, changes nothing and starts no other program.
pub(super) fn only_reads(arguments: &[&str]) -> bool {
    let (command, rest) = match arguments {
        ["--version"] => return true,
        ["--no-pager", rest @ ..] | ["-C" | "--git-dir" | "--work-tree", _, rest @ ..] => return only_reads(rest),
        [place, rest @ ..] if place.starts_with("--git-dir=") || place.starts_with("--work-tree=") => {
            return only_reads(rest);
        }
        [command, rest @ ..] => (*command, rest),
        [] => return false,
    };
    // Git takes any prefix of a long option that is not ambiguous.
    let has_effects =
        |word: &&str| ["--ou", "--ext", "--textc", "--show-sig", "--help"].iter().any(|it| word.starts_with(it));
    let (options, operands): (Vec<&str>, Vec<&str>) = rest.iter().partition(|word| word.starts_with('-'));
    let has_only = |known| options.iter().all(|option| is_among(option.split('=').next().unwrap_or_default(), known));
    !rest.iter().any(has_effects)
        && match command {
            "branch" | "tag" => {
                const LISTING: &str = "-l --list --points-at --contains --merged --no-merged";
                let lists = options.iter().any(|option| is_among(option, LISTING));
                has_only(&format!("{LISTING} --show-current --sort --format --no-color -r --all"))
                    && (lists || operands.is_empty())
            }
            "symbolic-ref" | "config" => has_only("--short -q --quiet --get") && operands.len() == 1,
            "remote" => matches!(rest, [] | ["-v"] | ["get-url", _]),
            _ => is_among(
                command,
                "describe rev-parse rev-list log show status diff diff-index diff-files ls-files name-rev for-each-ref \
                 show-ref merge-base shortlog version",
            ),
        }
}

pub(super) fn run(folder: &Path, arguments: &[&str]) -> std::io::Result<Output> {
    let mut git = Command::new("git");
    git.args(["--no-pager", "-c", "core.fsmonitor=false", "-c", "safe.bareRepository=explicit"]).args(arguments);
    git.current_dir(folder).env("GIT_OPTIONAL_LOCKS", "0").env("GIT_NO_LAZY_FETCH", "1");
    let mut child = git.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let mut bytes = Vec::new();
    child.stdout.take().map(|output| output.take(limits::TEXT_FILE_SIZE).read_to_end(&mut bytes)).transpose()?;
    Ok(Output { text: String::from_utf8_lossy(&bytes).into_owned(), status: child.wait()?.code().unwrap_or(1) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn git_may_be_asked_and_not_told() {
        let reads = |line: &str| only_reads(&Vec::from_iter(line.split(' ')));
        for question in
            ["describe --tags", "-C .. rev-list --count HEAD", "tag", "tag --list v*", "branch --show-current"]
        {
            assert!(reads(question), "{question}");
        }
        for order in
            ["fetch", "tag v1", "branch -D main", "config a.b c", "log --output=x", "-c a=b log", "submodule update"]
        {
            assert!(!reads(order), "{order}");
        }
    }
}
