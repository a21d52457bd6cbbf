//! Finds and runs other programs.

use std::env;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use super::io_error;
use crate::diagnostic::{Code, Diagnostic};

/// The path in a variable, unless that is empty.
pub(crate) fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The folder of the Android SDK.
pub(crate) fn android_home() -> Option<PathBuf> {
    ["ANDROID_HOME", "ANDROID_SDK_ROOT"].into_iter().find_map(path_variable)
}

/// `file` in the folder under `parent` that has it and has the highest numbers in its name, such as `35.0.1`.
pub(crate) fn newest(parent: &Path, file: &str) -> Option<PathBuf> {
    let version = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let numbers = name.split(|character: char| !character.is_ascii_digit()).filter_map(|part| part.parse().ok());
        (numbers.collect::<Vec<u64>>(), folder.clone())
    };
    let folders = parent.read_dir().ok()?.flatten().map(|entry| entry.path());
    folders.filter(|folder| folder.join(file).exists()).max_by_key(version).map(|folder| folder.join(file))
}

/// A program in `folder`, with the system's ending.
pub(crate) fn executable(folder: &Path, name: &str) -> PathBuf {
    folder.join([name, env::consts::EXE_SUFFIX].concat())
}

/// Runs a program to its end. `remedy` says how to get it, if it is not there.
pub(crate) fn output(command: &mut Command, remedy: &str) -> Result<Output, Diagnostic> {
    command.stdin(Stdio::null()).output().map_err(|error| {
        let program = Path::new(command.get_program());
        match error.kind() {
            ErrorKind::NotFound => missing(&format!("`{}`", program.display()), remedy),
            _ => io_error("run", program, &error),
        }
    })
}

pub(crate) fn missing(what: &str, remedy: &str) -> Diagnostic {
    Diagnostic::error(Code::MissingTool, format!("cannot find {what}")).help(remedy)
}

/// All that a program printed.
pub(crate) fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).trim().replace("\r\n", "\n")
}
