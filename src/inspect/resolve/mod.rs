//! Which alternative of each resource a device gets, and the value at the end of it.

mod explain;
mod sources;
mod text;

use foldhash::HashSet;
use serde::Serialize;

use self::explain::Step;
use self::sources::Sources;
use super::catalog::{Catalog, Resource};
use super::{App, spell};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, nearest};
use crate::model::config::Device;
use crate::model::{Item, Reference, ResourceName, ResourceType, Value, Variant};
use crate::source::Span;

/// Several times what the deepest themes have.
const MOST_PARENTS: usize = 100;

/// What a device gets for one resource.
#[derive(Serialize)]
pub(crate) struct Answer {
    #[serde(flatten)]
    choice: Choice,
    id: Option<String>,
    /// The value at the end of the aliases; a string is as the app gets it.
    value: Option<String>,
    /// The resources that this one stands for, in turn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<Choice>,
    /// The styles that this one inherits from, nearest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parents: Vec<Choice>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    items: Vec<Part>,
}

/// The alternative that a device gets.
#[derive(Serialize)]
struct Choice {
    resource: String,
    /// Qualifiers, `default` or `none`.
    config: String,
    #[serde(skip)]
    written: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Step>,
}

/// An item of a style, an array or plurals.
#[derive(Serialize)]
struct Part {
    name: String,
    value: Option<String>,
    #[serde(skip)]
    written: String,
    /// The style that it is inherited from.
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
}

/// Answers for the resources that `names` spell, or for all if there are none. Only a style that is named
/// has its items listed, since each theme inherits hundreds.
pub(crate) fn resolve(
    app: &App,
    names: &[String],
    device: &Device,
    explain: bool,
    report: &Diagnostics,
) -> Result<Vec<Answer>, Reported> {
    let catalog = Catalog::of(app).or_report(report)?;
    let named: Vec<_> = names.iter().map(|name| find(app, &catalog, name).or_report(report)).collect();
    let named = named.into_iter().collect::<Result<Vec<_>, _>>()?;
    let sources = Sources::default();
    let mut resolver = Resolver { catalog: &catalog, device, explain, lists_styles: !names.is_empty(), sources };
    let wanted = if names.is_empty() { catalog.resources() } else { &named };
    Ok(wanted.iter().map(|resource| resolver.answer(*resource)).collect())
}

/// The resource that `text` names: `string/title`, `@string/title`, `R.string.title` or an id.
fn find<'t>(app: &App, catalog: &Catalog<'t>, text: &str) -> Result<Resource<'t>, Diagnostic> {
    let spelled = text.strip_prefix("R.").map_or_else(|| text.replacen('@', "", 1), |rest| rest.replacen('.', "/", 1));
    let name = ResourceName::parse(&spelled)
        .map(|name| if name.package == app.package() { ResourceName { package: "", ..name } } else { name });
    let id = spelled.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let is_it = |found: &&Resource| Some(found.name) == name || id.is_some() && found.entry.id.map(|id| id.0) == id;
    catalog.resources().iter().find(is_it).copied().ok_or_else(|| {
        let known: Vec<String> = catalog.resources().iter().map(|resource| resource.name.to_string()).collect();
        let of_any_type = known.iter().map(String::as_str).find(|known| known.ends_with(&format!("/{spelled}")));
        let error =
            Diagnostic::error(Code::UnknownResource, format!("this app has no resource named `{text}`")).at(app);
        match of_any_type.or_else(|| nearest(&spelled, known.iter().map(String::as_str))) {
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None => error.help("name a resource as `string/title`, or name none to list them all"),
        }
    })
}

struct Resolver<'r, 't> {
    catalog: &'r Catalog<'t>,
    device: &'r Device,
    explain: bool,
    lists_styles: bool,
    sources: Sources,
}

impl<'t> Resolver<'_, 't> {
    fn answer(&mut self, resource: Resource<'t>) -> Answer {
        let chain: Vec<_> = self.catalog.follow(resource, self.device).collect();
        let mut aliases: Vec<_> = chain.iter().map(|(link, variant)| self.choice(*link, *variant)).collect();
        let (last, variant) = chain.last().copied().unwrap_or((resource, None));
        let value = variant.map(|variant| &variant.value).filter(|value| !self.is_alias(value));
        let mut answer = Answer {
            choice: aliases.remove(0),
            id: resource.entry.id.map(|id| id.to_string()),
            value: value.map(|value| self.plain(value)),
            aliases,
            parents: Vec::new(),
            items: Vec::new(),
        };
        match value {
            Some(Value::Style(_)) if !self.lists_styles => {}
            Some(style @ Value::Style(_)) => self.inherit(last, style, &mut answer),
            Some(value) => {
                let parts = self.catalog.parts(value).into_iter();
                answer.items = parts.map(|(name, item)| self.part(name, None, &item, Span::default())).collect();
            }
            None => {}
        }
        answer
    }

    /// Only a chain that goes round, or is too long for Android, ends on an alias.
    fn is_alias(&self, value: &Value) -> bool {
        matches!(value, Value::Item(item) if self.catalog.target(item).is_some())
    }

    fn choice(&mut self, resource: Resource<'t>, variant: Option<&Variant>) -> Choice {
        Choice {
            resource: resource.name.to_string(),
            config: variant.map_or_else(|| "none".to_owned(), |variant| spell::config(variant.config)),
            written: variant.map(|variant| self.catalog.headline(&variant.value)),
            source: variant.and_then(|variant| self.sources.place(variant.span)),
            steps: if self.explain { explain::steps(self.device, &resource.entry.variants) } else { Vec::new() },
        }
    }

    /// Gathers the items of a style and of its parents. The nearest to set an attribute has it.
    fn inherit(&mut self, start: Resource<'t>, mut value: &'t Value<'t>, answer: &mut Answer) {
        let mut set = HashSet::default();
        let mut visited = vec![start.name];
        while let Value::Style(style) = value {
            let from = answer.parents.last().map(|parent| parent.resource.clone());
            for item in style.items.iter().filter(|item| set.insert(item.attr.id)) {
                let part = self.part(self.catalog.spell_key(&item.attr), Some(&item.attr), &item.value, item.span);
                answer.items.push(Part { from: from.clone(), ..part });
            }
            let parent = style.parent.and_then(|parent| self.catalog.get(parent.id?));
            let Some(parent) = parent.filter(|parent| parent.name.kind == ResourceType::Style) else { break };
            if visited.contains(&parent.name) || visited.len() > MOST_PARENTS {
                break;
            }
            visited.push(parent.name);
            let variant = self.device.pick(&parent.entry.variants);
            answer.parents.push(self.choice(parent, variant));
            let Some(variant) = variant else { break };
            value = &variant.value;
        }
        answer.items.sort_by(|a, b| a.name.cmp(&b.name));
    }

    fn part(&mut self, name: String, key: Option<&Reference>, item: &Item, span: Span) -> Part {
        let mut written = key.map_or_else(|| self.catalog.spell(item), |key| self.catalog.spell_for(key, item));
        let value = match self.catalog.target(item).map(|_| self.catalog.final_value(item, self.device)) {
            Some(Some(single @ (Value::Item(_) | Value::File(_)))) if *single != Value::Item(Item::Id) => {
                written = format!("{written} → {}", self.catalog.headline(single));
                Some(self.plain(single))
            }
            Some(None) => {
                written += " → none";
                None
            }
            _ => Some(item.text().map_or_else(|| written.clone(), str::to_owned)),
        };
        Part { name, value, written, from: None, source: self.sources.place(span) }
    }

    fn plain(&self, value: &Value) -> String {
        match value {
            Value::Item(item) if let Some(text) = item.text() => text.to_owned(),
            Value::File(file) => file.path.to_owned(),
            _ => self.catalog.headline(value),
        }
    }
}
