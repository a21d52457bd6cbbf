//! What is inside an app, in aapt2's words or as JSON. Scripts parse aapt2's text, so its oddities are kept.

mod aapt2;
mod apk_info;
mod badging;
mod pool;
mod resources;
mod xml;

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};

pub(crate) use self::apk_info::apk_info;
use super::catalog::Catalog;
use super::{App, spell};
use crate::diagnostic::Diagnostic;
use crate::model::Config;
use crate::model::config::ConfigIndex;

/// What to print of an app.
#[derive(Clone, Copy)]
pub(crate) enum Topic<'t> {
    Badging {
        meta_data: bool,
    },
    Permissions,
    PackageName,
    Resources {
        values: bool,
    },
    Configurations,
    Strings,
    Overlayable,
    StyleParents {
        style: &'t str,
    },
    XmlTree {
        path: &'t str,
    },
    XmlStrings {
        path: &'t str,
    },
    /// A compiled document as it might have been written.
    Xml {
        path: &'t str,
    },
}

impl Topic<'_> {
    pub(crate) fn text(self, app: &App) -> Result<String, Diagnostic> {
        Ok(match self {
            Self::Badging { meta_data } => badging::text(&badging::badging(app, meta_data)?),
            Self::Permissions => badging::text(&badging::permissions(app)?),
            Self::PackageName => format!("{}\n", app.package()),
            Self::Resources { values } => resources::text(app, values)?,
            Self::Configurations => configurations(app)?.iter().map(|config| format!("{config}\n")).collect(),
            Self::Strings => pool::of_table(app)?.to_string(),
            Self::Overlayable => resources::overlayable_text(&Catalog::of(app)?),
            Self::StyleParents { style } => resources::StyleGraph::of(app, style)?.to_string(),
            Self::XmlTree { path } => xml::tree(app, path)?,
            Self::XmlStrings { path } => pool::of_document(app, path)?.to_string(),
            Self::Xml { path } => xml::readable(xml::open(app, path)?, &Catalog::of(app)?, app.arena),
        })
    }

    pub(crate) fn json(self, app: &App) -> Result<Json, Diagnostic> {
        Ok(match self {
            Self::Badging { meta_data } => badging::json(badging::badging(app, meta_data)?),
            Self::Permissions => badging::json(badging::permissions(app)?),
            Self::PackageName => json!(app.package()),
            Self::Resources { values } => resources::json(&Catalog::of(app)?, values),
            Self::Configurations => configurations(app)?.into_iter().map(spell::config).collect(),
            Self::Strings => json!(pool::of_table(app)?.strings),
            Self::Overlayable => resources::overlayable_json(&Catalog::of(app)?),
            Self::StyleParents { style } => json!(resources::StyleGraph::of(app, style)?.parents),
            Self::XmlTree { path } | Self::Xml { path } => xml::json(&xml::open(app, path)?, &Catalog::of(app)?),
            Self::XmlStrings { path } => json!(pool::of_document(app, path)?.strings),
        })
    }
}

/// Each configuration that any resource has.
fn configurations<'a>(app: &App<'a>) -> Result<BTreeSet<&'a Config>, Diagnostic> {
    let mut index = ConfigIndex::default();
    let entries = app.tables()?.iter().flat_map(|table| table.entries()).filter(|(kind, _)| kind.is_packaged());
    entries.flat_map(|(_, entry)| &entry.variants).for_each(|variant| _ = index.number(variant.config));
    Ok(index.sorted().into_iter().map(|(config, _)| config).collect())
}
