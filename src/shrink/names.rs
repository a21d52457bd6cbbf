//! Which resources a text could name.

use crate::format::glob::Glob;
use crate::model::{ResourceId, ResourceType, Table};

/// A shorter text is the start of too many names to tell anything, unless it ends in `_` or only a number follows it.
const SHORTEST_PART: usize = 3;
const IN_PAGES: &str = "android_res/";

type Named<'a> = (&'a str, ResourceType, ResourceId);

/// In the order of the names.
pub(super) struct Names<'a>(Vec<Named<'a>>);

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '.')
}

impl<'a> Names<'a> {
    pub(super) fn of(table: &Table<'a>) -> Self {
        let mut all: Vec<_> = table.entries().filter_map(|(kind, entry)| Some((entry.name, kind, entry.id?))).collect();
        all.sort_unstable();
        Self(all)
    }

    fn starting_with(&self, start: &str) -> &[Named<'a>] {
        let rest = &self.0[self.0.partition_point(|(name, ..)| *name < start)..];
        &rest[..rest.partition_point(|(name, ..)| name.starts_with(start))]
    }

    pub(super) fn exact(&self, kind: ResourceType, name: &str) -> Option<ResourceId> {
        let namesakes = self.starting_with(name).iter().take_while(|(other, ..)| *other == name);
        namesakes.filter(|(_, other, _)| *other == kind).map(|(.., id)| *id).next()
    }

    /// For a text that ends in `TYPE/NAME`, or in the start of that, as `android.resource://org.example/raw/` does.
    pub(super) fn in_address(&self, text: &str) -> impl Iterator<Item = ResourceId> + use<'_, 'a> {
        let named = text.rsplit_once('/').and_then(|(folder, file)| {
            let kind = folder.rsplit(['/', ':', '@']).next()?.split('-').next()?;
            let start = file.split(|letter: char| letter == '.' || !is_in_name(letter)).next()?;
            // A type alone, as in `font/`, is more often the start of a MIME type.
            let is_address = !start.is_empty() || folder.contains(['/', ':', '@']);
            Some((ResourceType::parse(kind).filter(|_| is_address)?, self.starting_with(start)))
        });
        named.into_iter().flat_map(|(kind, all)| all.iter().filter(move |it| it.1 == kind)).map(|(.., id)| *id)
    }

    pub(super) fn in_page<'p>(&'p self, page: &'p str) -> impl Iterator<Item = ResourceId> + 'p {
        let address = |rest: &'p str| rest.split(|it: char| !is_in_name(it) && !matches!(it, '/' | '-')).next();
        let addresses = page.split(IN_PAGES).skip(1).filter_map(address);
        addresses.flat_map(|address| self.in_address(&format!("/{address}")))
    }

    /// The names that code could make of `text`: itself, with something after or before it, or as a format.
    pub(super) fn made_of(&self, text: &str) -> Vec<ResourceId> {
        let matching = |all: &[Named], is_made: &dyn Fn(&str) -> bool| {
            all.iter().filter(|(name, ..)| is_made(name)).map(|(.., id)| *id).collect()
        };
        if let Some(format) = format(text) {
            return matching(self.starting_with(text.split('%').next().unwrap_or_default()), &|it| format.matches(it));
        }
        if text.is_empty() || !text.chars().all(is_in_name) {
            return Vec::new();
        }
        if text.starts_with('_') {
            return matching(&self.0, &|name| name == text || text.len() >= SHORTEST_PART && name.ends_with(text));
        }
        let is_telling = text.len() >= SHORTEST_PART || text.ends_with('_');
        let is_number = |rest: &str| rest.bytes().all(|digit| digit.is_ascii_digit());
        matching(self.starting_with(text), &|name| is_telling || is_number(&name[text.len()..]))
    }
}

/// The pattern of the names that a format such as `flag_%s` gives. One with no letter of its own says nothing.
fn format(text: &str) -> Option<Glob> {
    let (start, rest) = text.split_once('%')?;
    let after_conversion = |part: &str| {
        let part = part.trim_start_matches(|it: char| it.is_ascii_digit() || "$-+#,.".contains(it));
        part.strip_prefix(['s', 'd', 'x', 'X', 'c']).map(str::to_owned)
    };
    let parts = [Some(start.to_owned())].into_iter().chain(rest.split('%').map(after_conversion));
    let parts: Vec<_> = parts.collect::<Option<_>>()?;
    let own = parts.concat();
    (own.chars().all(is_in_name) && own.contains(char::is_alphabetic)).then(|| Glob::parse(&parts.join("*"))).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [&str; 7] = ["a1", "a3_title", "about", "flag_de", "flag_fr_wide", "intro", "intro_title"];

    fn found(look_up: impl Fn(&Names) -> Vec<ResourceId>) -> String {
        let names = Names((0..).zip(ALL).map(|(id, name)| (name, ResourceType::Raw, ResourceId(id))).collect());
        look_up(&names).iter().map(|id| ALL[id.0 as usize]).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_name_can_be_made_of_its_start_its_end_or_a_format() {
        let cases = [
            ("flag_", "flag_de flag_fr_wide"),
            ("a", "a1"),
            ("_title", "a3_title intro_title"),
            ("a%02d", "a1 a3_title about"),
        ];
        for (text, expected) in cases.into_iter().chain([("%1$s_wide", "flag_fr_wide"), ("%s_%s", ""), ("", "")]) {
            assert_eq!(found(|names| names.made_of(text)), expected, "{text}");
        }
    }

    #[test]
    fn an_address_names_a_type_too() {
        let cases = [("android.resource://a.b/raw/flag_de", "flag_de"), ("drawable/about", ""), ("raw/", "")];
        for (text, expected) in cases.into_iter().chain([("/raw/", &*ALL.join(" "))]) {
            assert_eq!(found(|names| names.in_address(text).collect()), expected, "{text}");
        }
        assert_eq!(found(|names| names.in_page("<img src='file:///android_res/raw/about.png'>").collect()), "about");
    }
}
