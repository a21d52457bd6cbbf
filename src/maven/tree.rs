//! A variant's libraries, for people and for programs.

use std::collections::BTreeMap;
use std::fmt::Write;

use foldhash::HashSet;
use serde::Serialize;

use super::graph::{Link, Member, Resolved};
use super::id::ComponentId;
use super::resolver::Graphs;
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::plan::ModuleName;

/// A variant's graphs, for which little but metadata was fetched.
pub(crate) struct Tree {
    pub(super) graphs: Graphs,
    pub(super) application: ModuleName,
    /// Components and their variants. A platform has no file, and neither has the root of a multiplatform library.
    pub(super) with_files: HashSet<(ComponentId, String)>,
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct Library<'t> {
    id: String,
    variant: &'t str,
    requested_by: Vec<Request<'t>>,
}

#[derive(Serialize)]
struct Request<'t> {
    id: String,
    version: &'t str,
    constraint: bool,
    forced: bool,
}

impl Tree {
    /// The application's classpaths by name. Those that few projects have are left out if they are empty.
    fn classpaths(&self) -> Vec<(&'static str, &Resolved)> {
        let mut all = vec![("runtime", &self.graphs.runtime)];
        if let Some(module) = self.graphs.modules.get(&self.application) {
            let rare = [
                ("annotation-processor", &module.annotation_processors),
                ("kapt", &module.kapt),
                ("ksp", &module.ksp),
                ("desugaring", &self.graphs.desugaring),
            ];
            all.push(("compile", &module.compile));
            all.extend(rare.into_iter().filter(|(_, graph)| graph.members.len() > 1));
        }
        all
    }

    /// For each classpath, in its order, the libraries that have files; or else only those that `only` names.
    pub(crate) fn to_json(&self, only: Option<&str>) -> impl Serialize {
        let is_listed = |member: &Member| match only {
            Some(name) => member.is_called(name),
            None => self.with_files.contains(&(member.id.clone(), member.variant.clone())),
        };
        let mut classpaths = BTreeMap::new();
        for (name, graph) in self.classpaths() {
            let listed = (0..graph.members.len()).filter(|&member| is_listed(&graph.members[member]));
            classpaths.insert(name, listed.map(|member| graph.library(member)).collect::<Vec<_>>());
        }
        classpaths
    }

    /// Each classpath from the top down. The one for compiling is a near copy of the first, and is shown on request.
    pub(crate) fn to_text(&self, with_compile: bool) -> String {
        let shown = self.classpaths().into_iter().filter(|(name, _)| with_compile || *name != "compile");
        let drawn = shown.map(|(name, graph)| {
            let children = |member: usize| {
                // Constraints outnumber dependencies, and `--why` has them.
                let needs = graph.members[member].links.iter().filter(|link| !link.is_constraint);
                needs.map(|link| (link.to, describe_need(&graph.members[link.to], link))).collect()
            };
            match draw(0, &children) {
                lines if lines.is_empty() => format!("{name}: no libraries\n"),
                lines => format!("{name}\n{lines}"),
            }
        });
        drawn.collect::<Vec<_>>().join("\n")
    }

    /// Fails unless some classpath has the library that `name` means: `group:name`, or its name alone.
    pub(crate) fn check_has(&self, name: &str) -> Result<(), Diagnostic> {
        let classpaths = self.classpaths();
        let members = || classpaths.iter().flat_map(|(_, graph)| graph.members.iter().skip(1));
        if members().any(|member| member.is_called(name)) {
            return Ok(());
        }
        let error = Diagnostic::error(Code::LibraryNotFound, format!("the app does not depend on `{name}`"));
        let spell =
            |it: &Member| if name.contains(':') { it.id.module.to_string() } else { it.id.module.name.to_string() };
        let known: Vec<_> = members().map(spell).collect();
        Err(nearest(name, known.iter().map(String::as_str))
            .into_iter()
            .fold(error, |error, meant| error.help(format!("did you mean `{meant}`?"))))
    }

    /// All that asks for a library, and what asks for that in turn.
    pub(crate) fn why(&self, name: &str, with_compile: bool) -> String {
        let is_at_runtime = self.graphs.runtime.members.iter().any(|member| member.is_called(name));
        let classpaths = self.classpaths().into_iter();
        let mut drawn = Vec::new();
        for (classpath, graph) in classpaths.filter(|(name, _)| with_compile || !is_at_runtime || *name != "compile") {
            for (subject, member) in graph.members.iter().enumerate().filter(|(_, member)| member.is_called(name)) {
                let askers = |asked: usize| {
                    let links = graph.links_to(asked).filter(|(_, link)| asked == subject || !link.is_constraint);
                    let describe = |(from, link): (usize, &Link)| match asked == subject {
                        true => (from, describe_request(&graph.members[from], link)),
                        false => (from, graph.members[from].id.to_string()),
                    };
                    links.map(describe).collect()
                };
                let reason = reason(graph, subject);
                drawn.push(format!("{} ({classpath}: {reason})\n{}", member.id, draw(subject, &askers)));
            }
        }
        drawn.join("\n")
    }
}

impl Member {
    fn is_called(&self, name: &str) -> bool {
        name == self.id.module.to_string() || name == &*self.id.module.name || name == self.id.to_string()
    }
}

impl Resolved {
    fn library(&self, member: usize) -> Library<'_> {
        let requests = self.links_to(member).map(|(from, link)| Request {
            id: self.members[from].id.to_string(),
            version: &link.requested,
            constraint: link.is_constraint,
            forced: link.is_forced,
        });
        let Member { id, variant, .. } = &self.members[member];
        Library { id: id.to_string(), variant, requested_by: requests.collect() }
    }

    fn links_to(&self, member: usize) -> impl Iterator<Item = (usize, &Link)> {
        let links =
            self.members.iter().enumerate().flat_map(|(from, it)| it.links.iter().map(move |link| (from, link)));
        links.filter(move |(_, link)| link.to == member)
    }
}

fn describe_need(member: &Member, link: &Link) -> String {
    match &*link.requested {
        requested if requested == &*member.id.version => member.id.to_string(),
        "" => format!("{} -> {}", member.id.module, member.id.version),
        requested if requested.contains(' ') => {
            format!("{}:{{{requested}}} -> {}", member.id.module, member.id.version)
        }
        requested => format!("{}:{requested} -> {}", member.id.module, member.id.version),
    }
}

fn describe_request(from: &Member, link: &Link) -> String {
    let verb = if link.is_constraint { "constrains it to" } else { "asks for" };
    let version = if link.requested.is_empty() { "any version" } else { &link.requested };
    let place = link.place.as_ref().map(|place| format!(" at {place}")).unwrap_or_default();
    format!("{} {verb} {version}{place}", from.id)
}

fn reason(graph: &Resolved, member: usize) -> &'static str {
    let links = || graph.links_to(member).map(|(_, link)| link).filter(|link| !link.requested.is_empty());
    let version = &*graph.members[member].id.version;
    if links().any(|link| link.is_forced) {
        "forced"
    } else if links().any(|link| link.requested.starts_with("strictly ")) {
        "a strict version"
    } else if links().all(|link| link.requested == version) {
        "the only version asked for"
    } else if links().any(|link| link.requested == version) {
        "the highest version asked for"
    } else {
        "the best version in range"
    }
}

/// Draws what is below `top`. A member's branches are drawn once, and `(*)` stands for them after that.
fn draw(top: usize, children: &dyn Fn(usize) -> Vec<(usize, String)>) -> String {
    let mut text = String::new();
    let mut seen = HashSet::from_iter([top]);
    let mut open = vec![children(top).into_iter()];
    while let Some(siblings) = open.last_mut() {
        let Some((member, label)) = siblings.next() else {
            open.pop();
            continue;
        };
        for (depth, rest) in open.iter().enumerate() {
            text += match (depth + 1 == open.len(), rest.len() == 0) {
                (true, true) => "└── ",
                (true, false) => "├── ",
                (false, true) => "    ",
                (false, false) => "│   ",
            };
        }
        let below = children(member);
        let is_repeat = !seen.insert(member) && !below.is_empty();
        let _ = writeln!(text, "{label}{}", if is_repeat { " (*)" } else { "" });
        open.extend((!is_repeat).then(|| below.into_iter()));
    }
    text
}
