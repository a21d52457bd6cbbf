//! `R.txt`, which build tools read.

use super::symbols::{Styleable, Symbol, Symbols, push_id};
use crate::model::ResourceType;

pub(crate) fn r_txt(symbols: &Symbols) -> String {
    let mut out = String::new();
    let (before, after) =
        symbols.types.split_at(symbols.types.partition_point(|(kind, _)| *kind < ResourceType::Styleable));
    before.iter().for_each(|(kind, symbols)| push_type(&mut out, *kind, symbols));
    symbols.styleables.iter().for_each(|styleable| push_styleable(&mut out, styleable, symbols));
    after.iter().for_each(|(kind, symbols)| push_type(&mut out, *kind, symbols));
    out
}

fn push_type(out: &mut String, kind: ResourceType, symbols: &[Symbol]) {
    for symbol in symbols {
        out.extend(["int ", kind.name(), " ", &symbol.field, " "]);
        push_id(out, symbol.id);
        out.push('\n');
    }
}

fn push_styleable(out: &mut String, styleable: &Styleable, symbols: &Symbols) {
    out.extend(["int[] styleable ", &styleable.field, " "]);
    symbols.push_ids(out, &styleable.attrs);
    out.push('\n');
    for (index, attr) in symbols.indices(&styleable.attrs) {
        out.extend(["int styleable ", &attr.field, " ", &index.to_string(), "\n"]);
    }
}

/// The resources that a library's `R.txt` lists. Its numbers mean nothing in an app, and a line that is not one of a
/// resource's is passed over.
pub(crate) fn names_in_r_txt(text: &str) -> impl Iterator<Item = (ResourceType, &str)> {
    text.lines().filter_map(|line| {
        let mut words = line.split_ascii_whitespace();
        let is_array = words.next()? == "int[]";
        let kind = ResourceType::parse(words.next()?)?;
        // The indices of a styleable go with its array.
        (is_array == (kind == ResourceType::Styleable)).then_some((kind, words.next()?))
    })
}
