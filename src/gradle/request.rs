//! What the user asks of a Gradle project, on the command line and under `[gradle]` in `apkiln.toml`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;

use super::eval::Value;
use super::names;
use crate::plan::Profile;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// The folder with the settings script. It is empty for the working folder.
    pub(crate) root: PathBuf,
    /// The folder that the user named, which may be that of the module that is meant.
    pub(crate) folder: PathBuf,
    pub(crate) module: Option<String>,
    pub(crate) variant: Option<String>,
    /// Chooses the build type if no variant is named.
    pub(crate) profile: Profile,
    /// What `-P` gives.
    pub(crate) properties: Vec<(String, String)>,
    pub(crate) environment: BTreeMap<String, String>,
    pub(crate) adjustments: Adjustments,
    /// Where the paths among the adjustments start.
    pub(crate) adjustments_folder: PathBuf,
    pub(crate) build_dir: Option<PathBuf>,
    /// The kinds of build for which the scripts' key is wanted: the app will be signed, and no other key is given.
    pub(crate) needs_key_for: Vec<Profile>,
    /// The plan is given even if errors were reported, as far as it goes.
    pub(crate) takes_partial_plan: bool,
}

/// The `[gradle]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Adjustments {
    pub(crate) module: Option<String>,
    pub(crate) ignore_plugins: Vec<String>,
    /// Each is the first line of a statement.
    ignore_statements: Vec<String>,
    pub(crate) ignore_tasks: Vec<String>,
    /// By the text of an expression.
    values: BTreeMap<String, Given>,
    /// Folders that something else has filled, by module.
    pub(crate) outputs: BTreeMap<String, Outputs>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "a string, a whole number or a boolean")]
pub(super) enum Given {
    Bool(bool),
    Integer(i64),
    Text(String),
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Outputs {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) res: Vec<PathBuf>,
    pub(crate) assets: Vec<PathBuf>,
    pub(crate) native_libraries: Vec<PathBuf>,
    pub(crate) java_resources: Vec<PathBuf>,
}

impl Outputs {
    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.sources, &self.res, &self.assets, &self.native_libraries, &self.java_resources].into_iter().flatten()
    }
}

impl Request {
    /// The task that the user would have given to Gradle.
    pub(super) fn task_name(&self) -> String {
        names::joined("assemble", self.variant.as_deref().unwrap_or(self.profile.name()))
    }
}

impl Adjustments {
    pub(super) fn ignores_statement(&self, first_line: Span) -> bool {
        self.ignore_statements.iter().any(|ignored| is_same_code(ignored, first_line.text()))
    }

    pub(super) fn value_of(&self, expression: &str) -> Option<&Given> {
        self.values.iter().find(|(written, _)| is_same_code(written, expression)).map(|(_, given)| given)
    }
}

impl Given {
    pub(super) fn value(&self) -> Value<'_> {
        match self {
            Self::Bool(value) => Value::Bool(*value),
            Self::Integer(number) => Value::Integer(*number),
            Self::Text(text) => Value::Text(text),
        }
    }
}

fn is_same_code(first: &str, second: &str) -> bool {
    let letters = |code| str::bytes(code).filter(|byte| !byte.is_ascii_whitespace());
    letters(first).eq(letters(second))
}
