//! Which components would receive an intent, by Android's action, category and data tests.

use std::fmt;

use crate::check::Subject;
use crate::check::findings::position;
use crate::check::pattern::Pattern;
use crate::check::subject::Component;
use crate::diagnostic::{list, nearest};
use crate::format::uri::{self, Uri};
use crate::model::xml::Element;

const DEFAULT: &str = "android.intent.category.DEFAULT";

pub(crate) struct Intent<'i> {
    pub(crate) action: Option<&'i str>,
    pub(crate) categories: Vec<&'i str>,
    pub(crate) data: Option<&'i str>,
    pub(crate) mime_type: Option<&'i str>,
}

#[derive(Default, serde::Serialize)]
pub(crate) struct Resolution<'a> {
    matches: Vec<Receiver<'a>>,
    /// Components with a filter that fails just one of the three tests.
    near_misses: Vec<Receiver<'a>>,
}

#[derive(serde::Serialize)]
struct Receiver<'a> {
    kind: &'a str,
    name: String,
    /// Where the filter is.
    source: Option<String>,
    exported: bool,
    enabled: bool,
    permission: Option<&'a str>,
    #[serde(flatten)]
    failure: Option<Failure>,
}

#[derive(serde::Serialize)]
struct Failure {
    failed_test: &'static str,
    reason: String,
    #[serde(skip)]
    progress: Progress,
}

/// How far an intent got before it failed, from the least promising up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// The filter is for something else altogether.
    Unrelated,
    Scheme,
    Host,
    Action,
    Port,
    Type,
    Path,
    Category,
}

fn fail(progress: Progress, reason: String) -> Result<(), Failure> {
    let failed_test = match progress {
        Progress::Action => "action",
        Progress::Category => "category",
        _ => "data",
    };
    Err(Failure { failed_test, reason, progress })
}

/// A list for a message, cut short if it is long.
fn some_of(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const SHOWN: usize = 4;
    let mut items: Vec<String> = items.into_iter().map(|item| format!("`{item}`")).collect();
    if items.len() > SHOWN + 1 {
        let more = items.drain(SHOWN..).count();
        items.push(format!("{more} more"));
    }
    list(items, "or")
}

pub(crate) fn resolve<'a>(subject: &Subject<'_, 'a>, intent: &Intent) -> Resolution<'a> {
    let mut resolution = Resolution::default();
    for component in subject.components() {
        let outcomes = component.element.named("intent-filter").filter_map(|element| {
            let filter = Filter { subject, element };
            let tests = [filter.action(intent), filter.categories(intent, &component), filter.data(intent)];
            let mut failures = tests.into_iter().filter_map(Result::err);
            let failure = failures.next();
            let is_near =
                failure.as_ref().is_none_or(|it| it.progress != Progress::Unrelated) && failures.next().is_none();
            is_near.then_some((element, failure))
        });
        let best = outcomes.min_by_key(|(_, failure)| failure.as_ref().map(|it| std::cmp::Reverse(it.progress)));
        let Some((filter, failure)) = best else { continue };
        let list = if failure.is_none() { &mut resolution.matches } else { &mut resolution.near_misses };
        list.push(Receiver {
            kind: component.element.name,
            name: component.name.to_string(),
            source: position(filter.span),
            exported: component.is_exported,
            enabled: component.is_enabled,
            permission: component.guard,
            failure,
        });
    }
    resolution.near_misses.sort_by_key(|miss| std::cmp::Reverse(miss.failure.as_ref().map(|it| it.progress)));
    resolution
}

struct Filter<'f, 's, 'a> {
    subject: &'f Subject<'s, 'a>,
    element: &'f Element<'a>,
}

impl<'a> Filter<'_, '_, 'a> {
    fn action(&self, intent: &Intent) -> Result<(), Failure> {
        let actions: Vec<&str> = self.subject.names(self.element, "action").collect();
        let has_data = intent.data.is_some() || intent.mime_type.is_some();
        let reason = match intent.action {
            _ if actions.is_empty() => "the filter has no action".to_owned(),
            Some(action) if !actions.contains(&action) => format!("the filter takes {}", some_of(&actions)),
            _ => return Ok(()),
        };
        // With no data to go by, every filter would be a near miss.
        let is_near = has_data || intent.action.is_some_and(|action| nearest(action, actions).is_some());
        fail(if is_near { Progress::Action } else { Progress::Unrelated }, reason)
    }

    fn categories(&self, intent: &Intent, component: &Component) -> Result<(), Failure> {
        let lacks = |wanted: &str| self.subject.names(self.element, "category").all(|category| category != wanted);
        // A launcher looks for `MAIN` activities itself, and starts them by name.
        let needs_default = component.is_activity() && intent.action != Some("android.intent.action.MAIN");
        match intent.categories.iter().find(|category| lacks(category)) {
            Some(category) => fail(Progress::Category, format!("the filter lacks `{category}`")),
            None if needs_default && lacks(DEFAULT) => {
                fail(Progress::Category, format!("the filter lacks `{DEFAULT}`, which `startActivity` adds"))
            }
            None => Ok(()),
        }
    }

    /// The values of one attribute over all of the filter's `<data>`, which Android pools.
    fn pooled(&self, name: &str) -> Vec<&'a str> {
        self.element.named("data").filter_map(|data| self.subject.item(data.android(name)?)?.text()).collect()
    }

    fn patterns(&self, part: &str) -> Vec<Pattern<'a>> {
        self.element.named("data").flat_map(|data| Pattern::all(self.subject, data, part)).collect()
    }

    fn data(&self, intent: &Intent) -> Result<(), Failure> {
        let (schemes, types) = (self.pooled("scheme"), self.pooled("mimeType"));
        let uri = intent.data.map(Uri::parse);
        let scheme = uri.and_then(|uri| uri.scheme).unwrap_or_default();
        match uri {
            _ if schemes.is_empty() && types.is_empty() && (uri.is_some() || intent.mime_type.is_some()) => {
                return fail(Progress::Scheme, "the filter takes no URI and no type".to_owned());
            }
            // A filter with only types is for data that can be opened to find its type.
            _ if schemes.is_empty() && matches!(scheme, "" | "content" | "file") => {}
            _ if schemes.is_empty() => {
                return fail(Progress::Scheme, "a filter with no scheme takes only `content:` and `file:`".to_owned());
            }
            _ if !schemes.contains(&scheme) => {
                return fail(Progress::Scheme, format!("the scheme must be {}", some_of(schemes)));
            }
            uri => self.location(&uri.unwrap_or_default())?,
        }
        match intent.mime_type {
            None if types.is_empty() => Ok(()),
            Some(given) if types.iter().any(|known| types_match(known, given)) => Ok(()),
            Some(_) if types.is_empty() => {
                fail(Progress::Type, "the filter takes only intents with no type".to_owned())
            }
            _ => fail(Progress::Type, format!("the type must be {}", some_of(types))),
        }
    }

    /// Tests all of a URI after its scheme.
    fn location(&self, uri: &Uri) -> Result<(), Failure> {
        let specific_parts = self.patterns("ssp");
        if specific_parts.iter().any(|pattern| pattern.matches(&uri::decode(uri.specific_part))) {
            return Ok(());
        }
        let authorities = self.element.named("data").filter_map(|data| Some((self.subject.text(data, "host")?, data)));
        let authorities: Vec<_> = authorities.map(|(host, data)| (host, self.subject.number(data, "port"))).collect();
        if authorities.is_empty() {
            let reason = || format!("what follows the scheme must match {}", some_of(&specific_parts));
            return if specific_parts.is_empty() { Ok(()) } else { fail(Progress::Host, reason()) };
        }
        let host = uri.host.map(|host| uri::decode(host).to_lowercase());
        let is_this_host = |pattern: &str| match (&host, pattern.to_lowercase()) {
            (Some(host), pattern) => pattern.strip_prefix('*').map_or(*host == pattern, |end| host.ends_with(end)),
            (None, _) => false,
        };
        let ports: Vec<_> = authorities.iter().filter(|(host, _)| is_this_host(host)).map(|(_, port)| *port).collect();
        if ports.is_empty() {
            return fail(
                Progress::Host,
                format!("the host must be {}", some_of(authorities.iter().map(|(host, _)| host))),
            );
        }
        if !ports.contains(&None) && !ports.contains(&uri.port.and_then(|port| port.parse().ok())) {
            return fail(Progress::Port, format!("the port must be {}", some_of(ports.iter().flatten())));
        }
        self.path(uri)
    }

    fn path(&self, uri: &Uri) -> Result<(), Failure> {
        let path = uri::decode(uri.path.unwrap_or_default());
        let paths = self.patterns("path");
        let mut groups = self.element.named("uri-relative-filter-group").peekable();
        if paths.is_empty() && groups.peek().is_none() || paths.iter().any(|pattern| pattern.matches(&path)) {
            return Ok(());
        }
        match groups.find(|group| self.group_matches(group, uri)) {
            Some(group) if self.subject.flag(group, "allow") != Some(false) => Ok(()),
            Some(_) => fail(Progress::Path, "a `<uri-relative-filter-group>` shuts this URI out".to_owned()),
            None if paths.is_empty() => fail(Progress::Path, "no `<uri-relative-filter-group>` matches".to_owned()),
            None => fail(Progress::Path, format!("the path `{path}` must match {}", some_of(paths))),
        }
    }

    /// Inside a group every pattern must match; one for the query may match any parameter.
    fn group_matches(&self, group: &Element<'a>, uri: &Uri) -> bool {
        let parts = [("path", uri.path), ("query", uri.query), ("fragment", uri.fragment)];
        let results = group.named("data").flat_map(|data| {
            parts.into_iter().flat_map(|(part, text)| {
                let matches = move |pattern: Pattern| match text.map(uri::decode) {
                    Some(text) if part == "query" => text.split(['&', ';']).any(|parameter| pattern.matches(parameter)),
                    text => text.is_some_and(|text| pattern.matches(&text)),
                };
                Pattern::all(self.subject, data, part).into_iter().map(matches)
            })
        });
        results.reduce(|all, this| all && this).unwrap_or(false)
    }
}

/// Either side may have `*` for its subtype, or be `*/*`. Case counts.
fn types_match(filter: &str, intent: &str) -> bool {
    match (filter.split_once('/'), intent.split_once('/')) {
        (Some(("*", "*")), _) | (_, Some(("*", "*"))) => true,
        (Some((base, sub)), Some((its_base, its_sub))) => {
            base == its_base && (sub == its_sub || sub == "*" || its_sub == "*")
        }
        _ => false,
    }
}

impl fmt::Display for Resolution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", if self.matches.is_empty() { "No component receives this intent." } else { "Received by:" })?;
        self.matches.iter().try_for_each(|receiver| receiver.fmt(f))?;
        if !self.near_misses.is_empty() {
            writeln!(f, "\nNear misses:")?;
        }
        self.near_misses.iter().try_for_each(|receiver| receiver.fmt(f))
    }
}

impl fmt::Display for Receiver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "  {} {}", self.kind, self.name)?;
        let lines = [
            self.source.as_ref().map(|source| format!("filter at {source}")),
            self.failure.as_ref().map(|it| format!("fails the {} test: {}", it.failed_test, it.reason)),
            (!self.enabled).then(|| "only once the app enables it".to_owned()),
            (!self.exported).then(|| "only from the app itself or the system: it is not exported".to_owned()),
            self.permission.map(|permission| format!("only from an app that holds {permission}")),
        ];
        lines.iter().flatten().try_for_each(|line| writeln!(f, "      {line}"))
    }
}
