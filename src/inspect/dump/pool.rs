//! `dump strings` and `dump xmlstrings`.

use std::fmt::{self, Display, Formatter};

use super::xml;
use crate::diagnostic::Diagnostic;
use crate::format::bytes::{Malformed, Reader};
use crate::format::chunk::Chunk;
use crate::format::string_pool::{Encoding, PoolBuilder, StringPool};
use crate::format::xml::binary;
use crate::inspect::{App, Packaging};
use crate::model::{Item, Value};
use crate::source::Arena;

pub(super) struct Pool<'a> {
    stored: StringPool<'a>,
    pub(super) strings: Vec<&'a str>,
}

/// aapt2 prints not the table's own pool, but the strings that values use, in the order in which it reads them.
pub(super) fn of_table<'a>(app: &App<'a>) -> Result<Pool<'a>, Diagnostic> {
    let mut items = Vec::new();
    for of_type in app.tables()?.iter().flat_map(|table| &table.types) {
        let mut variants: Vec<_> = of_type.entries.iter().flat_map(|entry| &entry.variants).collect();
        if app.packaging == Packaging::Apk {
            variants.sort_by_key(|variant| variant.config);
        }
        for variant in variants {
            match &variant.value {
                Value::File(file) => items.push(Item::Text(file.path)),
                value => value.for_each_item(|item| items.push(*item)),
            }
        }
    }
    let mut pool = PoolBuilder::default();
    for item in &items {
        if let Item::Styled(styled) = item {
            pool.push_styled(styled);
        }
    }
    for item in &items {
        match item {
            Item::Styled(styled) => styled.spans.iter().for_each(|span| _ = pool.intern(span.tag)),
            _ => _ = item.text().map(|text| pool.intern(text)),
        }
    }
    let mut bytes = Vec::new();
    pool.write(&mut bytes, Encoding::Utf8);
    let stored = Chunk::read(&mut Reader::new(app.arena.bytes(bytes))).and_then(StringPool::read);
    stored.and_then(|pool| Pool::decode(pool, app.arena)).map_err(|fault| fault.in_file(app.name))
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
        let count = strings.len();
        let styles = stored.styled();
        let size = stored.size;
        write!(f, "String pool of {count} unique {encoding} {order} strings, ")?;
        writeln!(f, "{count} entries and {styles} styles using {size} bytes:")?;
        strings.iter().enumerate().try_for_each(|(index, text)| writeln!(f, "String #{index} : {text}"))
    }
}
