//! Which resources went, and why each of the others stayed.

use std::collections::BTreeMap;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::model::{ResourceId, Table, TypeTable};

#[derive(Clone)]
pub(super) enum Reason {
    Manifest,
    Code,
    Overlayable,
    /// By this pattern of `tools:keep`.
    Kept(String),
    /// By this string of the code.
    Named(String),
    /// By the web page of this name.
    Page(String),
    From(ResourceId),
}

/// By names such as `@string/title`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Verdicts(BTreeMap<String, Verdict>);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Verdict {
    Removed,
    /// Why, as the end of a sentence about the resource.
    Root(String),
    UsedBy(String),
}

impl Verdicts {
    pub(super) fn new(table: &Table, reasons: &HashMap<ResourceId, Reason>) -> Self {
        let names: HashMap<_, _> = table.ids().map(|(name, id)| (id, format!("@{name}"))).collect();
        let verdict = |id| match reasons.get(id) {
            None => Verdict::Removed,
            Some(Reason::From(user)) => Verdict::UsedBy(names[user].clone()),
            Some(Reason::Manifest) => Verdict::Root("is used by the manifest".into()),
            Some(Reason::Code) => Verdict::Root("has its id in the code that R8 kept".into()),
            Some(Reason::Overlayable) => Verdict::Root("may be replaced by an overlay".into()),
            Some(Reason::Kept(pattern)) => Verdict::Root(format!("matches `{pattern}` of `tools:keep`")),
            Some(Reason::Named(text)) => Verdict::Root(format!("could be looked up with the code's string {text:?}")),
            Some(Reason::Page(file)) => Verdict::Root(format!("has its address in `{file}`")),
        };
        Self(names.iter().map(|(id, name)| (name.clone(), verdict(id))).collect())
    }

    pub(crate) fn carry_out(&self, table: &mut Table) {
        for TypeTable { kind, entries } in &mut table.types {
            entries.retain(|entry| !matches!(self.0.get(&format!("@{kind}/{}", entry.name)), Some(Verdict::Removed)));
        }
    }

    pub(crate) fn removed(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Removed)).map(|(name, _)| name.as_str())
    }

    /// A line for each link of the chain from a resource to what keeps it.
    pub(crate) fn why(&self, resource: &str) -> Result<String, Diagnostic> {
        let first = format!("@{}", resource.trim_start_matches('@'));
        let mut text = String::new();
        let mut name = &first;
        loop {
            match self.0.get(name) {
                Some(Verdict::Removed) => {
                    return Ok(format!("{name} is left out: nothing reaches it, or it is discarded\n"));
                }
                Some(Verdict::Root(why)) => return Ok(format!("{text}{name} {why}\n")),
                Some(Verdict::UsedBy(user)) => {
                    text += &format!("{name} is used by {user}\n");
                    name = user;
                }
                None => {
                    let error = Diagnostic::error(Code::UnknownResource, format!("no resource named `{name}`"));
                    let meant = nearest(name, self.0.keys().map(String::as_str));
                    return Err(error.help(
                        meant.map_or("name one as `drawable/icon`".into(), |it| format!("did you mean `{it}`?")),
                    ));
                }
            }
        }
    }
}
