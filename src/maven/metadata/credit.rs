//! What a POM says of its library for people to read.

use std::sync::Arc;

use super::properties::Properties;
use super::xml::Element;
use super::{Pom, Poms};
use crate::diagnostic::Diagnostic;
use crate::maven::id::ComponentId;
use crate::plan::Credit;
use crate::source::limits;

pub(super) fn as_written(project: &Element) -> Credit {
    let licence = |licence: &Element| {
        let url = licence.field("url");
        (super::pom::or(licence.field("name"), url).to_owned(), url.to_owned())
    };
    let developers = project.items(&["developers"]).iter().map(|developer| developer.field("name").to_owned());
    Credit {
        id: String::new(),
        name: project.field("name").to_owned(),
        description: project.field("description").to_owned(),
        website: project.field("url").to_owned(),
        developers: developers.filter(|name| !name.is_empty()).collect(),
        licences: project.items(&["licenses"]).iter().map(licence).collect(),
    }
}

/// All but the name is inherited from the nearest parent that says it.
pub(in crate::maven) fn credit(id: &ComponentId, poms: &dyn Poms) -> Result<Credit, Diagnostic> {
    let mut properties = Properties::default();
    let mut lineage: Vec<Arc<Pom>> = Vec::new();
    let mut next = Some(id.clone());
    while let Some(id) = next.filter(|_| lineage.len() < limits::EXPANSION_DEPTH) {
        let pom = poms.pom(&id)?;
        properties.add_written(&pom);
        properties.set_coordinates(&pom);
        next = pom.parent.as_ref().map(|parent| properties.id(parent));
        lineage.push(pom);
    }
    // A library's own description may name it by these.
    lineage.iter().take(1).for_each(|own| properties.set_coordinates(own));
    let written = || lineage.iter().map(|pom| &pom.credit);
    let text = |part: fn(&Credit) -> &String| {
        written().map(part).find(|text| !text.is_empty()).map(|text| properties.expand(text)).unwrap_or_default()
    };
    Ok(Credit {
        id: id.to_string(),
        name: written().take(1).map(|own| properties.expand(&own.name)).collect(),
        description: text(|it| &it.description),
        website: text(|it| &it.website),
        developers: written().map(|it| &it.developers).find(|all| !all.is_empty()).cloned().unwrap_or_default(),
        licences: written().map(|it| &it.licences).find(|all| !all.is_empty()).cloned().unwrap_or_default(),
    })
}
