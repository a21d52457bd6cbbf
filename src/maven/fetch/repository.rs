//! Where each repository is, what it is asked for, and how apkiln logs in.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use base64ct::{Base64, Encoding};
use regex_lite::Regex;

use crate::diagnostic::{Code, Diagnostic};
use crate::maven::id::ModuleId;
use crate::maven::metadata::local_repository;
use crate::maven::version::is_snapshot;
use crate::network::{Header, Url};
use crate::plan::{self, ContentPattern, Credentials, PasswordSource, RepositoryAddress, Secret, Setting};
use crate::source::{Digest, io_error};

const GOOGLE: &str = "https://dl.google.com/dl/android/maven2";

/// What this machine adds to a project's settings.
#[derive(Clone, Debug, Default, Hash)]
pub(in crate::maven) struct Surroundings {
    /// It is asked in place of every remote repository.
    pub(in crate::maven) mirror: Option<Secret>,
    pub(in crate::maven) user_home: Option<PathBuf>,
    pub(in crate::maven) gradle_home: Option<PathBuf>,
}

impl Surroundings {
    pub(in crate::maven) fn of_this_process() -> Self {
        let user_home = env::home_dir();
        let gradle_home = env::var_os("GRADLE_USER_HOME").map(PathBuf::from);
        Self {
            mirror: env::var("APKILN_MIRROR").ok().filter(|mirror| !mirror.trim().is_empty()).map(Secret),
            gradle_home: gradle_home.or_else(|| Some(user_home.as_ref()?.join(".gradle"))),
            user_home,
        }
    }

    pub(super) fn maven_local(&self) -> Option<PathBuf> {
        let home = self.user_home.as_ref()?;
        let moved = fs::read(home.join(".m2/settings.xml")).ok().and_then(|settings| local_repository(&settings));
        let moved = moved.map(|path| PathBuf::from(path.replace("${user.home}", &home.to_string_lossy())));
        Some(moved.unwrap_or_else(|| home.join(".m2").join("repository")))
    }
}

pub(in crate::maven) struct Repository {
    pub(in crate::maven) site: Site,
    pub(in crate::maven) is_maven_local: bool,
    include: Vec<Pattern>,
    exclude: Vec<Pattern>,
    content: plan::Content,
}

pub(in crate::maven) enum Site {
    /// Its files are used where they are.
    Folder(PathBuf),
    Remote(Box<Remote>),
}

pub(in crate::maven) struct Remote {
    pub(super) url: Url,
    /// The name of its folder among the downloads.
    pub(super) key: String,
    pub(super) allow_http: bool,
    pub(super) allow_missing_checksums: bool,
    pub(super) credentials: Option<Credentials>,
    header: OnceLock<Result<Header, Diagnostic>>,
}

impl Repository {
    pub(super) fn new(setting: &Setting<plan::Repository>, surroundings: &Surroundings) -> Result<Self, Diagnostic> {
        let patterns = |written: &[ContentPattern]| {
            written.iter().map(Pattern::new).collect::<Result<_, _>>().map_err(|error| error.at(setting))
        };
        let site = match (&setting.address, &surroundings.mirror) {
            (RepositoryAddress::Folder(folder), _) => Site::Folder(folder.clone()),
            (RepositoryAddress::MavenLocal, _) => Site::Folder(surroundings.maven_local().unwrap_or(".m2".into())),
            (RepositoryAddress::Url(url), _) if url.starts_with("file:") => Site::Folder(folder_of(url)),
            (_, Some(Secret(mirror))) => Site::of_mirror(mirror, setting)?,
            (RepositoryAddress::Google, None) => Site::remote(GOOGLE, setting)?,
            (RepositoryAddress::MavenCentral, None) => {
                Site::remote(&maven_toolbox::Resolver::default().repository.base_url, setting)?
            }
            (RepositoryAddress::Url(url), None) => Site::remote(url, setting).map_err(|error| error.at(setting))?,
        };
        Ok(Self {
            site,
            is_maven_local: setting.address == RepositoryAddress::MavenLocal,
            include: patterns(&setting.content.include)?,
            exclude: patterns(&setting.content.exclude)?,
            content: setting.content.clone(),
        })
    }

    /// With no version, whether it may have any.
    pub(super) fn may_have(&self, module: &ModuleId, version: Option<&str>) -> bool {
        let is_barred =
            |version| if is_snapshot(version) { self.content.no_snapshots } else { self.content.no_releases };
        let excludes = |it: &Pattern| (version.is_some() || it.version.is_none()) && it.matches(module, version);
        (self.include.is_empty() || self.include.iter().any(|pattern| pattern.matches(module, version)))
            && !self.exclude.iter().any(excludes)
            && !version.is_some_and(is_barred)
    }

    pub(super) fn claims(&self, module: &ModuleId, version: Option<&str>) -> bool {
        self.content.exclusive && self.include.iter().any(|pattern| pattern.matches(module, version))
    }

    /// What messages call it.
    pub(in crate::maven) fn label(&self) -> String {
        match &self.site {
            Site::Folder(folder) => folder.display().to_string(),
            Site::Remote(remote) => remote.url.to_string(),
        }
    }
}

impl Site {
    fn remote(address: &str, settings: &plan::Repository) -> Result<Self, Diagnostic> {
        Remote::new(address, settings).map(Box::new).map(Self::Remote)
    }

    /// A repository's credentials are not the mirror's to see. All mirrors share a folder, being copies of one thing.
    fn of_mirror(mirror: &str, replaced: &plan::Repository) -> Result<Self, Diagnostic> {
        if mirror.starts_with("file:") || Path::new(mirror).is_absolute() {
            return Ok(Self::Folder(folder_of(mirror)));
        }
        let settings = plan::Repository {
            credentials: None,
            allow_http: env::var_os("APKILN_MIRROR_ALLOW_HTTP").is_some(),
            ..replaced.clone()
        };
        let remote = Remote::new(mirror, &settings).map_err(|error| {
            Diagnostic::error(error.code(), format!("`APKILN_MIRROR` cannot be used: {}", error.message()))
                .help("it takes an HTTPS address or a folder's whole path; `APKILN_MIRROR_ALLOW_HTTP=1` allows HTTP")
        })?;
        Ok(Self::Remote(Box::new(Remote { key: "mirror".to_owned(), ..remote })))
    }
}

fn folder_of(address: &str) -> PathBuf {
    let Some(path) = address.strip_prefix("file:") else { return address.into() };
    let path = Url::decode(path.strip_prefix("//").unwrap_or(path));
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    path.strip_prefix('/').filter(|_| has_drive).unwrap_or(&path).into()
}

impl Remote {
    fn new(address: &str, settings: &plan::Repository) -> Result<Self, Diagnostic> {
        // The address is not quoted, since it may hold a password.
        let (url, login) = Url::parse(address).filter(|(url, _)| !url.has_query()).ok_or_else(|| {
            Diagnostic::error(Code::BadSetting, "a repository's address must look like `https://host/path`")
        })?;
        if !url.is_https && !url.is_loopback() && !settings.allow_http {
            return Err(Diagnostic::error(Code::InsecureRepository, format!("`{url}` is plain HTTP"))
                .note("anyone on the way could change the code that it serves")
                .help("use HTTPS, or set `allow-http = true`; in Gradle's files that is `allowInsecureProtocol`"));
        }
        let given = |text: &str| PasswordSource::Given(Secret(text.to_owned()));
        let login = login.map(|login| {
            let (username, password) = login.split_once(':').unwrap_or((&login, ""));
            Credentials::Basic { username: given(username), password: given(password) }
        });
        let host: String = url.host().chars().filter(|it| !"[:]".contains(*it)).take(64).collect();
        Ok(Self {
            key: format!("{host}-{:.16}", Digest::of(url.below("").to_string()).to_string()),
            url,
            allow_http: settings.allow_http,
            allow_missing_checksums: settings.allow_missing_checksums,
            credentials: settings.credentials.clone().or(login),
            header: OnceLock::new(),
        })
    }

    /// Credentials are read only when a request needs them.
    pub(super) fn header(&self) -> Result<Option<&Header>, Diagnostic> {
        let header = self.credentials.as_ref().map(|credentials| self.header.get_or_init(|| header(credentials)));
        header.map(|header| header.as_ref().map_err(Clone::clone)).transpose()
    }
}

fn header(credentials: &Credentials) -> Result<Header, Diagnostic> {
    let (name, value) = match credentials {
        Credentials::Basic { username, password } => {
            let login = format!("{}:{}", reveal(username)?, reveal(password)?);
            ("Authorization", format!("Basic {}", Base64::encode_string(login.as_bytes())))
        }
        Credentials::Token(token) => ("Authorization", format!("Bearer {}", reveal(token)?)),
        Credentials::Header { name, value } => (name.as_str(), reveal(value)?),
    };
    Ok(Header { name: name.to_owned(), value })
}

fn reveal(source: &PasswordSource) -> Result<String, Diagnostic> {
    let missing = |message: String| Diagnostic::error(Code::BadCredentials, message);
    match source {
        PasswordSource::Given(Secret(text)) => Ok(text.clone()),
        PasswordSource::Env(name) => {
            env::var(name).map_err(|_| missing(format!("a repository's credentials are in `{name}`, which is not set")))
        }
        PasswordSource::File(path) => {
            let text = fs::read_to_string(path).map_err(|error| io_error("read", path, &error))?;
            Ok(text.lines().next().unwrap_or_default().to_owned())
        }
        PasswordSource::Stdin => Err(missing("a repository's credentials cannot come from standard input".to_owned())),
    }
}

struct Pattern {
    group: Regex,
    name: Option<Regex>,
    version: Option<Regex>,
}

impl Pattern {
    fn new(written: &ContentPattern) -> Result<Self, Diagnostic> {
        let whole = |pattern: &String| {
            Regex::new(&format!("^(?:{pattern})$"))
                .map_err(|error| Diagnostic::error(Code::BadSetting, format!("cannot read `{pattern}`: {error}")))
        };
        Ok(Self {
            group: whole(&written.group)?,
            name: written.name.as_ref().map(whole).transpose()?,
            version: written.version.as_ref().map(whole).transpose()?,
        })
    }

    fn matches(&self, module: &ModuleId, version: Option<&str>) -> bool {
        self.group.is_match(&module.group)
            && self.name.as_ref().is_none_or(|name| name.is_match(&module.name))
            && self.version.as_ref().zip(version).is_none_or(|(pattern, version)| pattern.is_match(version))
    }
}
