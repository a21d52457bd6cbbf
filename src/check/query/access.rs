//! What another app needs in order to use a `content:` URI.

use std::fmt;

use crate::check::Subject;
use crate::check::findings::position;
use crate::check::guards::{Guards, Operation};
use crate::check::pattern::Pattern;
use crate::check::subject::Component;
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::format::uri::{self, Uri};
use crate::framework::permissions::Level;

#[derive(serde::Serialize)]
pub(crate) struct Access<'a> {
    provider: String,
    source: Option<String>,
    exported: bool,
    enabled: bool,
    read: Requirement<'a>,
    write: Requirement<'a>,
    /// Whether the app can let another use this URI for a while, whatever that one holds.
    grantable: bool,
}

#[derive(serde::Serialize)]
struct Requirement<'a> {
    /// Whether any other app can meet it.
    possible: bool,
    /// Any one of these will do. If there are none, none is needed.
    any_of: Vec<Guard<'a>>,
}

#[derive(serde::Serialize)]
struct Guard<'a> {
    permission: &'a str,
    level: Option<Level>,
}

pub(crate) fn access<'a>(subject: &Subject<'_, 'a>, text: &str) -> Result<Access<'a>, Diagnostic> {
    let Uri { scheme: Some("content"), host: Some(authority), path: Some(path), .. } = Uri::parse(text) else {
        let error = Diagnostic::error(Code::BadUri, format!("`{text}` is not the URI of a provider"));
        return Err(error.help("write it as `content://AUTHORITY/PATH`"));
    };
    let providers = || subject.components().filter(|component| component.element.is("provider"));
    let authorities =
        |it: &Component<'_, 'a>| subject.text(it.element, "authorities").into_iter().flat_map(|all| all.split(';'));
    let Some(provider) = providers().find(|provider| authorities(provider).any(|known| known == authority)) else {
        let known: Vec<&str> = providers().flat_map(|provider| authorities(&provider)).collect();
        let advice = match nearest(authority, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.is_empty() => "the app has no providers".to_owned(),
            None => format!("the app has {}", list(known.iter().map(|known| format!("`{known}`")), "and")),
        };
        return Err(
            Diagnostic::error(Code::BadUri, format!("no provider has the authority `{authority}`")).help(advice)
        );
    };
    let path = uri::decode(path);
    let requirement = |operation| {
        let Guards { whole, by_path } = Guards::of(subject, &provider, operation);
        let here = by_path.into_iter().filter(|(pattern, _)| pattern.matches(&path)).map(|(_, permission)| permission);
        let mut names: Vec<&str> = whole.into_iter().chain(here).filter(|_| provider.is_exported).collect();
        names.sort_unstable();
        names.dedup();
        let guard = |permission| Guard { permission, level: subject.protection(permission).map(|it| it.level()) };
        Requirement { possible: provider.is_exported, any_of: names.into_iter().map(guard).collect() }
    };
    // Once some paths are listed as grantable, no others are, whatever `grantUriPermissions` says.
    let grants = provider.element.named("grant-uri-permission").filter_map(|grant| Pattern::strongest(subject, grant));
    let listed = grants.map(|pattern| pattern.matches(&path)).reduce(|any, this| any || this);
    Ok(Access {
        source: position(provider.element.span),
        exported: provider.is_exported,
        enabled: provider.is_enabled,
        read: requirement(Operation::Read),
        write: requirement(Operation::Write),
        grantable: listed.or(subject.flag(provider.element, "grantUriPermissions")).unwrap_or(false),
        provider: provider.name.to_string(),
    })
}

impl fmt::Display for Access<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "provider  {}{}", self.provider, if self.enabled { "" } else { " (disabled)" })?;
        self.source.iter().try_for_each(|source| writeln!(f, "declared  {source}"))?;
        writeln!(f, "read      {}\nwrite     {}", self.read, self.write)?;
        match self.grantable {
            true => writeln!(f, "grant     yes: the app can let any other use this URI for a while"),
            false => writeln!(f, "grant     no"),
        }
    }
}

impl fmt::Display for Requirement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let guard = |it: &Guard| format!("{} ({})", it.permission, it.level.map_or("not declared here", Level::name));
        match &self.any_of[..] {
            _ if !self.possible => f.write_str("no other app: the provider is not exported"),
            [] => f.write_str("any app, with no permission"),
            guards => write!(f, "needs {}", list(guards.iter().map(guard), "or")),
        }
    }
}
