//! What the name of a folder in `res/` says about its files.

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::model::config::QualifierError;
use crate::model::{Config, ResourceType};
use crate::source::Arena;

const VALUES: &str = "values";

/// The types whose resources are usually files. Like aapt2, a folder may be named for any other too.
#[rustfmt::skip]
const USUAL: [&str; 14] = [
    "anim", "animator", "color", "drawable", "font", "interpolator", "layout", "menu", "mipmap", "navigation", "raw",
    "transition", VALUES, "xml",
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Folder<'a> {
    /// `None` for `values`, whose files define resources of any type.
    pub(crate) kind: Option<ResourceType>,
    pub(crate) config: &'a Config,
    /// The folder's path in the APK, if its files go there.
    packaged: &'a str,
}

impl<'a> Folder<'a> {
    /// Reads a name such as `drawable-night-hdpi`. `path` is what an error calls the folder.
    pub(crate) fn parse(name: &str, path: &str, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let (type_name, qualifiers) = name.split_once('-').unwrap_or((name, ""));
        let kind = ResourceType::parse(type_name).filter(|kind| kind.is_packaged());
        if kind.is_none() && type_name != VALUES {
            return Err(unknown_type(name, type_name).at(Path::new(path)));
        }
        let config = Config::parse(qualifiers).map_err(|QualifierError { problem, meant }| {
            let error = Diagnostic::error(Code::BadQualifier, format!("in the folder name `{name}`, {problem}"));
            error.at(Path::new(path)).help(match meant {
                Some(meant) => format!("rename the folder to `{type_name}-{meant}`"),
                None => "a folder takes one value of each qualifier, as in `values-en-rUS-land-night`".to_owned(),
            })
        })?;
        let config = if config.is_default() { Config::DEFAULT } else { arena.alloc(config.with_implied_version()) };
        Ok(Self { kind, config, packaged: kind.map_or("", |kind| arena.str(&config.folder(kind))) })
    }

    /// The path in the APK of a resource in this folder.
    pub(super) fn path_of(&self, name: &str, extension: &str, arena: &'a Arena) -> &'a str {
        arena.str(&[self.packaged, "/", name, extension].concat())
    }
}

fn unknown_type(name: &str, type_name: &str) -> Diagnostic {
    let error = Diagnostic::error(Code::UnknownFolder, format!("`{type_name}` is not a type of resource folder"));
    error.help(match nearest(type_name, USUAL) {
        Some(meant) => format!("rename the folder to `{}`", name.replacen(type_name, meant, 1)),
        None => format!("use {}; other files belong in `assets/`", list(USUAL.map(|name| format!("`{name}`")), "or")),
    })
}
