//! Reads `R.txt`.

use std::collections::BTreeMap;

use crate::format::constant_class::Constant;

/// The fields of each class inside `R`, by name.
pub(super) type Fields<'s> = BTreeMap<&'s str, BTreeMap<&'s str, Constant<'s>>>;

/// One line: `int string title 0x7f010000`, or `int[] styleable Chip { 0x0101014f }`.
struct Line<'t> {
    kind: &'t str,
    name: &'t str,
    is_array: bool,
    value: &'t str,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines().filter_map(|line| {
        let mut words = line.splitn(4, ' ');
        let is_array = words.next()? == "int[]";
        Some(Line { kind: words.next()?, name: words.next()?, is_array, value: words.next().unwrap_or_default() })
    })
}

/// The kind and the name of each symbol in the text of an `R.txt`.
pub(super) fn names(text: &str) -> impl Iterator<Item = (&str, &str)> {
    lines(text).map(|line| (line.kind, line.name))
}

fn number(text: &str) -> Option<u32> {
    text.strip_prefix("0x").map_or_else(|| text.parse().ok(), |digits| u32::from_str_radix(digits, 16).ok())
}

enum Value<'t> {
    Id(u32),
    /// The ids of its attributes, and the fields that give their places.
    Styleable(Vec<u32>, Vec<(&'t str, u32)>),
}

/// The symbols of a linked app.
pub(super) struct Symbols<'t>(BTreeMap<(&'t str, &'t str), Value<'t>>);

impl<'t> Symbols<'t> {
    pub(super) fn parse(text: &'t str) -> Self {
        let mut symbols = BTreeMap::new();
        let mut styleable = "";
        for Line { kind, name, is_array, value } in lines(text) {
            if is_array {
                styleable = name;
                let ids = value.split([' ', ',']).filter_map(number).collect();
                symbols.insert((kind, name), Value::Styleable(ids, Vec::new()));
            } else if let Some(Value::Styleable(_, indices)) = symbols.get_mut(&(kind, styleable)) {
                indices.extend(number(value).map(|index| (name, index)));
            } else {
                // Where `a.b` and `a_b` both exist, the field is the later one's, which is spelled like it.
                symbols.extend(number(value).map(|id| ((kind, name), Value::Id(id))));
            }
        }
        Self(symbols)
    }

    /// Adds those that `names` lists in the form of `R.txt`, or else all. A styleable has the app's attributes.
    pub(super) fn select<'s>(&'s self, names: Option<&'s str>, fields: &mut Fields<'s>) {
        let chosen: Vec<_> = match names {
            Some(names) => lines(names).filter_map(|line| self.get(line.kind, line.name)).collect(),
            None => self.0.iter().map(|((kind, name), value)| (*kind, *name, value)).collect(),
        };
        for (kind, name, value) in chosen {
            let of_kind = fields.entry(kind).or_default();
            match value {
                Value::Id(id) => drop(of_kind.insert(name, Constant::Int(*id))),
                Value::Styleable(ids, indices) => {
                    // An array's name comes before an index's that is spelled the same.
                    of_kind.insert(name, Constant::Ints(ids));
                    for (name, index) in indices {
                        of_kind.entry(name).or_insert(Constant::Int(*index));
                    }
                }
            }
        }
    }

    fn get<'s>(&'s self, kind: &'s str, name: &'s str) -> Option<(&'s str, &'s str, &'s Value<'s>)> {
        self.0.get(&(kind, name)).map(|value| (kind, name, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_gets_the_apps_values_for_the_names_that_both_have() {
        let app = "int attr a 0x7f010000\nint string s 0x7f020000\nint string t 0x7f020001\n\
            int[] styleable V { 0x0101014f, 0x7f010000 }\nint styleable V_android_text 0\nint styleable V_a 1\n\
            int xml V 0x7f030000\n";
        let symbols = Symbols::parse(app);
        let mut fields = Fields::new();
        symbols
            .select(Some("int string t 0x0\r\nint id gone 0x0\nint[] styleable V { 0x0 }\nint xml V\n"), &mut fields);
        let flat: Vec<_> = fields.values().flatten().map(|(name, value)| (*name, *value)).collect();
        let expected = [
            ("t", Constant::Int(0x7f02_0001)),
            ("V", Constant::Ints(&[0x0101_014f, 0x7f01_0000])),
            ("V_a", Constant::Int(1)),
            ("V_android_text", Constant::Int(0)),
            ("V", Constant::Int(0x7f03_0000)),
        ];
        assert_eq!(flat, expected);
    }
}
