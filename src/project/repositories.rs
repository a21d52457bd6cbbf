//! `[repositories]`, in `apkiln.toml` and under `[package.metadata.android]`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::dependencies::{Entry, Table, one_or_more};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::network::Url;
use crate::plan::{
    Content, ContentPattern, Credentials, PasswordSource, Repository, RepositoryAddress, Secret, Setting,
};
use crate::source::{Source, Span};

/// The names that need no address, and whether each is asked when it is not mentioned.
const KNOWN: [(&str, RepositoryAddress, bool); 3] = [
    ("google", RepositoryAddress::Google, true),
    ("maven-central", RepositoryAddress::MavenCentral, true),
    ("maven-local", RepositoryAddress::MavenLocal, false),
];

#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Repositories(Table<Detailed>);

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Detailed {
    #[serde(skip)]
    is_off: bool,
    url: Option<String>,
    path: Option<PathBuf>,
    username: Option<String>,
    password: Option<String>,
    token: Option<String>,
    allow_http: bool,
    allow_missing_checksums: bool,
    #[serde(deserialize_with = "one_or_more")]
    include: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    exclude: Vec<String>,
    exclusive: bool,
}

impl Entry for Detailed {
    const EXPECTED: &str = "an address in quotes, `true`, `false`, or a table such as `{ url = \"https://…\" }`";

    fn of_text(url: &str) -> Self {
        Self { url: Some(url.to_owned()), ..Self::default() }
    }

    fn of_flag(is_on: bool) -> Option<Self> {
        Some(Self { is_off: !is_on, ..Self::default() })
    }
}

/// Those of all `tables` as they are written, and then the usual ones that none mentions.
pub(super) fn read(tables: &[(&Repositories, &Source)], root: &Path) -> Result<Vec<Setting<Repository>>, Diagnostic> {
    let mut repositories = Vec::new();
    let mut mentioned = Vec::new();
    for (table, source) in tables {
        for (name, written) in table.0.in_order() {
            // A line that may hold a secret is named by its number, and nothing of it is shown.
            let place = source.line(source.span(name.span()).line());
            mentioned.push(name.get_ref().as_str());
            let repository = written.read(name.get_ref(), root, place)?;
            repositories.extend((!written.is_off).then(|| Setting::at(repository, place)));
        }
    }
    let usual = KNOWN.into_iter().filter(|(name, _, is_usual)| *is_usual && !mentioned.contains(name));
    repositories.extend(usual.map(|(_, address, _)| Setting::by_default(address.into())));
    Ok(repositories)
}

impl Detailed {
    fn read(&self, name: &str, root: &Path, place: Span) -> Result<Repository, Diagnostic> {
        let located = |error: Diagnostic| error.at(place).note(format!("this is the repository `{name}`"));
        if self.exclusive && self.include.is_empty() {
            return Err(located(bad("`exclusive` needs an `include` list, of what no other repository is asked for")));
        }
        let patterns = |written: &[String]| written.iter().map(|it| pattern(it)).collect::<Result<_, _>>();
        let content = Content {
            include: patterns(&self.include).map_err(located)?,
            exclude: patterns(&self.exclude).map_err(located)?,
            exclusive: self.exclusive,
            ..Content::default()
        };
        Ok(Repository {
            address: self.address(name, root).map_err(located)?,
            credentials: self.credentials(root).map_err(located)?,
            allow_http: self.allow_http,
            allow_missing_checksums: self.allow_missing_checksums,
            content,
        })
    }

    fn address(&self, name: &str, root: &Path) -> Result<RepositoryAddress, Diagnostic> {
        match (&self.url, &self.path) {
            (Some(_), Some(_)) => Err(bad("a repository has a `url` or a `path`, and not both")),
            (None, Some(path)) if root.join(path).is_dir() => Ok(RepositoryAddress::Folder(root.join(path))),
            (None, Some(path)) => Err(Diagnostic::error(
                Code::MissingInput,
                format!("there is no folder `{}`", root.join(path).display()),
            )),
            (Some(url), None) => match Url::parse(url) {
                Some((_, Some(_))) => {
                    Err(bad("keep the login out of the address").help("use `username` and `password`"))
                }
                None if !url.starts_with("file:") => {
                    Err(bad("a repository's address must look like `https://host/path`")
                        .help("a folder is written `{ path = \"…\" }`"))
                }
                _ => Ok(RepositoryAddress::Url(url.clone())),
            },
            (None, None) => KNOWN.into_iter().find(|known| known.0 == name).map(|known| known.1).ok_or_else(|| {
                let error = bad("a repository needs a `url` or a `path`");
                match nearest(name, KNOWN.map(|known| known.0)) {
                    Some(meant) => error.help(format!("did you mean `{meant}`?")),
                    None => error.note("only `google`, `maven-central` and `maven-local` are known by name"),
                }
            }),
        }
    }

    fn credentials(&self, root: &Path) -> Result<Option<Credentials>, Diagnostic> {
        let source = |text: &str| match text.split_once(':') {
            Some(("env", name)) => Ok(PasswordSource::Env(name.to_owned())),
            Some(("file", path)) => Ok(PasswordSource::File(root.join(path))),
            _ => Err(bad("say where the secret is, with `env:NAME` or `file:PATH`, and keep it out of this file")),
        };
        match (&self.username, &self.password, &self.token) {
            (None, None, None) => Ok(None),
            (None, None, Some(token)) => Ok(Some(Credentials::Token(source(token)?))),
            (Some(username), Some(password), None) => {
                let given = || PasswordSource::Given(Secret(username.clone()));
                let username = source(username).unwrap_or_else(|_| given());
                Ok(Some(Credentials::Basic { username, password: source(password)? }))
            }
            _ => Err(bad("a repository takes a `username` with a `password`, or else a `token`")),
        }
    }
}

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::BadSetting, message)
}

/// Reads `group`, `group:name` or `group:name:version`, in which `*` stands for any text.
fn pattern(written: &str) -> Result<ContentPattern, Diagnostic> {
    let regex = |part: &str| part.split('*').map(regex_lite::escape).collect::<Vec<_>>().join(".*");
    let parts: Vec<_> = written.split(':').collect();
    if parts.len() > 3 || parts.iter().any(|part| part.is_empty() || part.contains(['\\', ' '])) {
        return Err(bad(format!("`{}` is not a pattern of libraries", written.escape_debug()))
            .help("write `group`, `group:name` or `group:name:version`, with `*` for any text"));
    }
    let part = |index| parts.get(index).copied().map(regex);
    Ok(ContentPattern { group: regex(parts[0]), name: part(1), version: part(2) })
}
