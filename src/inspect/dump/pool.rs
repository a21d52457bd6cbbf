//! `dump strings` and `dump xmlstrings`.

use std::fmt::{self, Display, Formatter};

use super::xml;
use crate::diagnostic::Diagnostic;
use crate::format::bytes::Malformed;
use crate::format::string_pool::{Encoding, StringPool};
use crate::format::table::{self, RawTable};
use crate::format::xml::binary;
use crate::inspect::{App, Packaging};
use crate::model::Item;
use crate::source::Arena;

pub(super) struct Pool<'a> {
    stored: StringPool<'a>,
    pub(super) strings: Vec<&'a str>,
}

/// The pool of the table. Only an APK has one, so any other app gets the one that it would have.
pub(super) fn of_table<'a>(app: &App<'a>) -> Result<Pool<'a>, Diagnostic> {
    let (bytes, name) = match app.file(table::PATH) {
        Some(found) => (app.arena.bytes(found.file.read()?), found.file.name),
        None => (app.arena.bytes(table::write(app.tables()?, table::Options::default())), app.name),
    };
    RawTable::read(bytes).and_then(|raw| Pool::decode(raw.strings, app.arena)).map_err(|fault| fault.in_file(name))
}

pub(super) fn of_document<'a>(app: &App<'a>, path: &str) -> Result<Pool<'a>, Diagnostic> {
    let root = xml::open(app, path)?;
    let bytes = match app.file(path).filter(|_| app.packaging == Packaging::Apk) {
        Some(found) => app.arena.bytes(found.file.read()?),
        None => app.arena.bytes(binary::write(&root, binary::Options::default(), app.arena)),
    };
    binary::pool(bytes).and_then(|pool| Pool::decode(pool, app.arena)).map_err(|fault| fault.in_file(path))
}

impl<'a> Pool<'a> {
    fn decode(stored: StringPool<'a>, arena: &'a Arena) -> Result<Self, Malformed> {
        Ok(Self { stored, strings: stored.decode(arena)?.iter().filter_map(Item::text).collect() })
    }
}

impl Display for Pool<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self { stored, strings } = self;
        let encoding = if stored.encoding == Encoding::Utf8 { "UTF-8" } else { "UTF-16" };
        let order = if stored.sorted { "sorted" } else { "non-sorted" };
        let (count, styles, size) = (strings.len(), stored.styled(), stored.size);
        write!(f, "String pool of {count} unique {encoding} {order} strings, ")?;
        writeln!(f, "{count} entries and {styles} styles using {size} bytes:")?;
        strings.iter().enumerate().try_for_each(|(index, text)| writeln!(f, "String #{index} : {text}"))
    }
}
