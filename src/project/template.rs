//! Lays out a new project from `templates/`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::is_java_keyword;
use crate::source::io_error;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Template {
    Basic,
    Compose,
    Java,
    Provider,
    Rust,
}

/// The path and text of each of these files in a folder of `templates/`.
macro_rules! files {
    ($folder:literal: $($path:literal)*) => {
        &[$(($path, include_str!(concat!("../../templates/", $folder, "/", $path)))),*]
    };
}

type Files = &'static [(&'static str, &'static str)];

const COMMON: Files = files!("common":
    "gitignore.in" "res/drawable/ic_launcher_foreground.xml" "res/mipmap-anydpi/ic_launcher.xml"
    "res/mipmap-anydpi-v26/ic_launcher.xml" "res/values/colors.xml" "res/values/themes.xml"
    "res/values-night/themes.xml"
);

impl Template {
    fn files(self) -> Files {
        match self {
            Self::Basic => files!("basic": "apkiln.toml" "AndroidManifest.xml" "res/values/strings.xml"),
            Self::Compose => files!("compose":
                "apkiln.toml" "AndroidManifest.xml" "res/values/strings.xml" "kotlin/MainActivity.kt"
            ),
            Self::Java => files!("java":
                "apkiln.toml" "AndroidManifest.xml" "res/values/strings.xml" "res/layout/main.xml"
                "java/MainActivity.java"
            ),
            Self::Provider => files!("provider":
                "apkiln.toml" "AndroidManifest.xml" "res/values/strings.xml" "res/xml/authenticator.xml"
                "res/xml/sync_adapter.xml" "java/AuthenticatorService.java" "java/MainActivity.java"
                "java/NotesProvider.java" "java/SyncService.java"
            ),
            // `cargo package` leaves out any folder that has a `Cargo.toml`.
            Self::Rust => files!("rust": "Cargo.toml.in" "build.rs" "src/lib.rs" "res/values/strings.xml"),
        }
    }
}

/// A project that is about to be written.
pub(crate) struct NewProject {
    folder: PathBuf,
    template: Template,
    pub(crate) id: String,
    /// The folder's own name, which becomes the app's label.
    name: String,
}

impl NewProject {
    pub(crate) fn plan(folder: &Path, template: Template, id: Option<String>) -> Result<Self, Diagnostic> {
        require_empty(folder)?;
        let full = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let name = full.file_name().map_or("app".into(), |name| name.to_string_lossy().into_owned());
        let id = id.unwrap_or_else(|| format!("org.example.{}", identifier(&name)));
        let is_part = |part: &str| {
            part.starts_with(|first: char| first.is_ascii_alphabetic())
                && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                && !is_java_keyword(part)
        };
        if !id.contains('.') || !id.split('.').all(is_part) {
            return Err(Diagnostic::error(Code::BadPackage, format!("`{id}` cannot be an application id")).help(
                "write two or more parts, as in `org.example.notes`; each starts with a letter, has only letters, \
                 digits and `_`, and is no Java keyword",
            ));
        }
        Ok(Self { folder: folder.to_owned(), template, id, name })
    }

    pub(crate) fn write(&self, report: &Diagnostics) -> Result<(), Diagnostic> {
        // Where a path such as `new/../old` leads is known only once its folders exist.
        fs::create_dir_all(&self.folder).map_err(|error| io_error("write", &self.folder, &error))?;
        require_empty(&self.folder)?;
        let is_rust = self.template == Template::Rust;
        let values = [
            ("id", self.id.clone()),
            ("package", kotlin_package(&self.id)),
            ("label", string_resource(&self.name)),
            ("crate", identifier(&self.name)),
            ("output", if is_rust { "target" } else { "build" }.to_owned()),
            ("apkiln", if is_rust { toml_string(own_source(report)) } else { String::new() }),
        ];
        for (path, text) in COMMON.iter().chain(self.template.files()) {
            let path = self.folder.join(match path.split_once('/') {
                Some((root @ ("java" | "kotlin"), class)) => format!("{root}/{}/{class}", self.id.replace('.', "/")),
                _ => path.trim_end_matches(".in").replace("gitignore", ".gitignore"),
            });
            let create = || File::create_new(&path)?.write_all(fill(text, &values).as_bytes());
            let parent = path.parent().unwrap_or(&self.folder);
            fs::create_dir_all(parent).and_then(|()| create()).map_err(|error| io_error("write", &path, &error))?;
        }
        Ok(())
    }
}

fn require_empty(folder: &Path) -> Result<(), Diagnostic> {
    match folder.read_dir().map(|mut entries| entries.next()) {
        Ok(None) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) if !folder.exists() || folder.is_dir() => Err(io_error("open", folder, &error)),
        _ => {
            let message = format!("`{}` exists, and is not an empty folder", folder.display());
            Err(Diagnostic::error(Code::NotEmpty, message).help("name a new folder"))
        }
    }
}

/// Replaces each `{{name}}`. What is put in is not looked at again.
fn fill(text: &str, values: &[(&str, String)]) -> String {
    let mut pieces = text.split("{{");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |filled, piece| {
        let known =
            values.iter().find_map(|(name, value)| Some((value, piece.strip_prefix(name)?.strip_prefix("}}")?)));
        known.map_or(filled.clone() + "{{" + piece, |(value, rest)| filled + value + rest)
    })
}

/// A name that Java takes for a package and Cargo for a crate.
fn identifier(name: &str) -> String {
    let words = name.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    let is_taken = is_java_keyword(&name) || ["apkiln", "std", "core", "self", "crate"].contains(&name.as_str());
    match name.starts_with(|first: char| first.is_ascii_alphabetic()) && !is_taken {
        true => name,
        false => format!("app_{name}").trim_end_matches('_').to_owned(),
    }
}

/// An id such as `in.example.notes` is no Java keyword, but is one of Kotlin's.
fn kotlin_package(id: &str) -> String {
    const KEYWORDS: [&str; 10] = ["as", "fun", "in", "is", "object", "typealias", "typeof", "val", "var", "when"];
    let quoted = |part| if KEYWORDS.contains(&part) { format!("`{part}`") } else { part.to_owned() };
    id.split('.').map(quoted).collect::<Vec<_>>().join(".")
}

/// Text as a `<string>` holds it.
fn string_resource(text: &str) -> String {
    let escaped = |character: char| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '\\' | '\'' | '"' | '@' | '?' => format!("\\{character}"),
        // Two of these would be taken for the arguments of a format.
        '%' => "\\u0025".to_owned(),
        _ if character.is_control() => " ".to_owned(),
        _ => character.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// JSON's escapes are all TOML's too.
fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// apkiln is on no registry, so a new crate depends on the source that this program was compiled from.
fn own_source(report: &Diagnostics) -> &'static str {
    let source = env!("CARGO_MANIFEST_DIR");
    if !Path::new(source).join("Cargo.toml").is_file() {
        let warning = Diagnostic::warning(Code::MissingInput, format!("apkiln's source is no longer in `{source}`"));
        report.push(warning.help("in the new `Cargo.toml`, point the build dependency `apkiln` at a copy of it"));
    }
    source
}
