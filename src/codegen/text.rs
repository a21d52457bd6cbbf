//! `R.txt`, which build tools read.

use super::symbols::{Symbols, push_id, push_ids};

pub(crate) fn r_txt(symbols: &Symbols) -> String {
    let mut out = String::new();
    for (kind, symbols) in &symbols.types {
        for symbol in symbols {
            out.extend(["int ", kind.name(), " ", &symbol.field, " "]);
            push_id(&mut out, symbol.id);
            out.push('\n');
        }
    }
    for styleable in &symbols.styleables {
        out.extend(["int[] styleable ", &styleable.field, " "]);
        push_ids(&mut out, &styleable.attrs);
        out.push('\n');
        for (index, attr) in styleable.attrs.iter().enumerate() {
            out.extend(["int styleable ", &attr.field, " ", &index.to_string(), "\n"]);
        }
    }
    out
}
