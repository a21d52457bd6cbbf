//! Replaces `<nav-graph>` by an intent filter for each deep link of that navigation graph.

use foldhash::{HashMap, HashSet};

use super::placeholders::Placeholders;
use super::{Context, NavigationGraphs};
use crate::diagnostic::{Code, Diagnostic};
use crate::format::uri::{self, Uri};
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::source::{Span, limits};

pub(super) fn expand<'a>(
    manifest: &mut Element<'a>,
    graphs: &NavigationGraphs<'a, '_>,
    placeholders: &Placeholders<'a>,
    context: &Context<'a, '_>,
) {
    manifest.walk_mut(&mut |activity| {
        if !activity.is("activity") || activity.named("nav-graph").next().is_none() {
            return;
        }
        let mut filters = Vec::new();
        for nav_graph in activity.named("nav-graph") {
            let (open, visited, links) = Default::default();
            let mut search = Search { graphs, placeholders, context, open, visited, links };
            search.follow(nav_graph, nav_graph.android("value"), "android:value");
            filters.extend(intent_filters(&search.links, context).into_iter().map(Node::Element));
        }
        activity.children.retain(|node| !matches!(node, Node::Element(child) if child.is("nav-graph")));
        activity.children.append(&mut filters);
    });
}

/// All that an intent filter says of a link, but for its schemes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Destination<'a> {
    action: &'a str,
    mime_type: Option<&'a str>,
    host: Option<&'a str>,
    port: Option<&'a str>,
    /// With `.*` for each argument.
    path: Option<&'a str>,
}

struct DeepLink<'a> {
    destination: Destination<'a>,
    schemes: Vec<&'a str>,
    /// These tell links apart, though no filter looks at them.
    query_and_fragment: [Option<&'a str>; 2],
    auto_verify: bool,
    span: Span<'a>,
}

/// A walk through one graph and those that it includes.
struct Search<'s, 'a, 'n, 'r> {
    graphs: &'s NavigationGraphs<'a, 'n>,
    placeholders: &'s Placeholders<'a>,
    context: &'s Context<'a, 'r>,
    /// The graphs that led to the present one.
    open: Vec<&'a str>,
    visited: HashSet<&'a str>,
    links: Vec<DeepLink<'a>>,
}

impl<'a> Search<'_, 'a, '_, '_> {
    /// Gathers the links of the graph that `reference`, an attribute of `element`, names.
    fn follow(&mut self, element: &Element<'a>, reference: Option<&Attribute<'a>>, attribute: &str) {
        let place = reference.map_or(element.name_span(), Attribute::value_span);
        let refuse = |message: String| self.context.error(Diagnostic::error(Code::BadNavGraph, message).at(place));
        let Some(name) = reference.and_then(|reference| reference.value.trim().strip_prefix("@navigation/")) else {
            return refuse(format!("`<{}>` needs `{attribute}=\"@navigation/NAME\"`", element.name));
        };
        if self.open.contains(&name) {
            return refuse(format!("navigation graphs include each other: {} -> {name}", self.open.join(" -> ")));
        }
        if self.open.len() >= limits::EXPANSION_DEPTH {
            return refuse(format!("navigation graphs include each other over {} deep", limits::EXPANSION_DEPTH));
        }
        if !self.visited.insert(name) {
            let message = format!("`@navigation/{name}` is included twice; its deep links lead only to the first");
            return self.context.report.push(Diagnostic::warning(Code::BadNavGraph, message).at(place));
        }
        let graph = match (self.graphs)(name) {
            Ok(Some(graph)) => graph,
            Ok(None) => return refuse(format!("there is no `res/navigation/{name}.xml`")),
            Err(reported) => return self.context.outcome.set(Err(reported)),
        };
        let mut includes = Vec::new();
        graph.walk(&mut |element| match element.name {
            "include" => includes.push(element),
            "deepLink" => match self.deep_link(element) {
                Ok(link) => self.links.push(link),
                Err(error) => self.context.error(error),
            },
            _ => {}
        });
        self.open.push(name);
        for include in includes {
            self.follow(include, include.attribute(ns::AUTO, "graph"), "app:graph");
        }
        self.open.pop();
    }

    fn deep_link(&self, element: &Element<'a>) -> Result<DeepLink<'a>, Diagnostic> {
        let arena = self.context.arena;
        let get = |name| element.attribute(ns::AUTO, name).map(|it| self.placeholders.fill(it, self.context));
        let place = element.attribute(ns::AUTO, "uri").map_or(element.name_span(), Attribute::value_span);
        let refuse = |message: &str| Diagnostic::error(Code::BadNavGraph, message).at(place);
        if ["uri", "action", "mimeType"].into_iter().all(|name| get(name).is_none()) {
            return Err(refuse("`<deepLink>` needs `app:uri`, `app:action` or `app:mimeType`"));
        }
        // A link may begin with its host, and is then for the web.
        let uri = get("uri").map(|text| match text.split_once('/') {
            Some((head, _)) if head.is_empty() || head.ends_with(':') => Uri::parse(text),
            _ => Uri::parse(arena.str(&format!("//{text}"))),
        });
        let Uri { scheme, host, port, query, fragment, .. } = uri.unwrap_or_default();
        let host = host.map(|host| host.strip_prefix('.').filter(|rest| rest.starts_with('*')).unwrap_or(host));
        let has_wildcard = |part: Option<&str>| part.is_some_and(|part| with_wildcards(part).contains(".*"));
        if has_wildcard(scheme) || has_wildcard(host) {
            return Err(refuse("a deep link cannot have an argument or a wildcard in its scheme or host")
                .help("only the start of a host can vary, as in `https://.*.example.org`"));
        }
        let path = uri.map(|uri| match uri.path {
            None | Some("") => "/",
            Some(path) => arena.str(&uri::decode(&with_wildcards(path))),
        });
        let action = get("action").unwrap_or("android.intent.action.VIEW").trim();
        Ok(DeepLink {
            destination: Destination { action, mime_type: get("mimeType"), host, port, path },
            schemes: uri.map_or(Vec::new(), |_| scheme.map_or(vec!["http", "https"], |scheme| vec![scheme])),
            query_and_fragment: [query, fragment],
            auto_verify: element.android("autoVerify").and_then(Attribute::as_bool).unwrap_or(false),
            span: element.span,
        })
    }
}

/// Turns each `{argument}` into `.*`. A `${placeholder}` stays, to be reported as one with no value.
fn with_wildcards(text: &str) -> String {
    let pieces = text.split_inclusive('}').map(|piece| match piece.rsplit_once('{') {
        Some((before, argument)) if argument.ends_with('}') && !before.ends_with('$') => [before, ".*"],
        _ => [piece, ""],
    });
    pieces.flatten().collect()
}

/// Links that differ only in scheme, query or fragment share a filter.
fn intent_filters<'a>(links: &[DeepLink<'a>], context: &Context<'a, '_>) -> Vec<Element<'a>> {
    let mut groups: Vec<(&DeepLink, Vec<&str>)> = Vec::new();
    let (mut group_of, mut seen) = (HashMap::default(), HashMap::default());
    for link in links {
        let group = *group_of.entry(link.destination).or_insert_with(|| {
            groups.push((link, Vec::new()));
            groups.len() - 1
        });
        for &scheme in &link.schemes {
            if let Some(first) = seen.insert((scheme, link.destination, link.query_and_fragment), link.span) {
                let error = Diagnostic::error(Code::BadNavGraph, "two destinations have the same deep link");
                context.error(error.at(link.span).label(first, "the first is here"));
            }
            if !groups[group].1.contains(&scheme) {
                groups[group].1.push(scheme);
            }
        }
    }
    groups.into_iter().map(|(link, schemes)| intent_filter(link, &schemes)).collect()
}

fn intent_filter<'a>(link: &DeepLink<'a>, schemes: &[&'a str]) -> Element<'a> {
    let &DeepLink { destination: Destination { action, mime_type, host, port, path }, span, .. } = link;
    let attribute = |name, value| Attribute { span, ..Attribute::new(ns::ANDROID, name, value) };
    let mut filter = Element { span, ..Element::new("intent-filter") };
    filter.attributes.extend(link.auto_verify.then(|| attribute("autoVerify", "true")));
    let mut add = |element, name, value: Option<&'a str>| {
        let child = |value| Element { attributes: vec![attribute(name, value)], span, ..Element::new(element) };
        filter.children.extend(value.map(child).map(Node::Element));
    };
    add("action", "name", Some(action).filter(|action| !action.is_empty()));
    add("category", "name", Some("android.intent.category.DEFAULT"));
    add("category", "name", Some("android.intent.category.BROWSABLE"));
    schemes.iter().for_each(|scheme| add("data", "scheme", Some(scheme)));
    add("data", "host", host);
    add("data", "port", port);
    match path.and_then(|path| path.split_once(".*")) {
        None => add("data", "path", path),
        Some((prefix, "")) => add("data", "pathPrefix", Some(prefix)),
        Some(_) => add("data", "pathPattern", path),
    }
    add("data", "mimeType", mime_type);
    filter
}
