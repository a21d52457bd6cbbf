//! Seeded properties of the resource codecs: what is written reads back, and no damage makes a reader panic.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;
use crate::format::bytes::Reader;
use crate::format::chunk::Chunk;
use crate::format::string_pool::{Encoding, PoolBuilder, StringPool};
use crate::format::table::Options;
use crate::model::config::Axis;
use crate::model::xml::Node;
use crate::model::{
    Entry, Item, RawValue, Reference, ResourceId, ResourceType, Style, StyleItem, StyleSpan, StyledText, TypeTable,
    Value, Variant,
};
use crate::source::Span;

/// Any characters, at times more of them than a length of one byte or of two can count.
fn text() -> impl Strategy<Value = String> {
    let times = prop_oneof![40 => Just(1), 4 => Just(40), 1 => Just(7000)];
    (vec(any::<char>(), 0..6), times).prop_map(|(characters, times)| String::from_iter(characters).repeat(times))
}

fn encoding() -> impl Strategy<Value = Encoding> {
    prop_oneof![Just(Encoding::Utf8), Just(Encoding::Utf16)]
}

fn item<'a>(number: u32, text: &'a str) -> Item<'a> {
    match number % 3 {
        0 => Item::Text(text),
        1 => Item::Primitive(RawValue::integer(number)),
        _ => Item::Reference(Reference::to_id(ResourceId(0x7f01_0000 | number & 0xffff))),
    }
}

/// For each resource's index, its value in each configuration.
type Values = std::collections::BTreeMap<u16, std::collections::BTreeMap<usize, (u32, String)>>;

fn table_values() -> impl Strategy<Value = Values> {
    btree_map(0..40u16, btree_map(0..4usize, (any::<u32>(), text()), 1..4), 1..8)
}

fn table_of<'a>(values: &'a Values, arena: &'a Arena) -> Table<'a> {
    let mut configs = ["", "land", "b+sr+Latn", "mcc310-sw600dp-night-v31"].map(|text| Config::parse(text).unwrap());
    configs.sort();
    let (configs, span) = (arena.slice(&configs), Span::default());
    let of_type = |(kind, type_id)| {
        let value = |item| match kind {
            ResourceType::Array => Value::Array(vec![(item, span); 2]),
            ResourceType::Style => {
                let items = vec![StyleItem { attr: Reference::to_id(ResourceId(0x0101_0000)), value: item, span }];
                Value::Style(Box::new(Style { items, ..Style::default() }))
            }
            _ => Value::Item(item),
        };
        let entries = values.iter().map(|(index, variants)| Entry {
            id: Some(ResourceId::new(PackageId::APP, type_id, *index)),
            variants: (variants.iter())
                .map(|(config, (number, text))| Variant::new(&configs[*config], value(item(*number, text)), span))
                .collect(),
            ..Entry::new(arena.str(&format!("name{index}")))
        });
        TypeTable { kind, entries: entries.collect() }
    };
    let types = [(ResourceType::Array, 1), (ResourceType::String, 2), (ResourceType::Style, 4)].map(of_type).into();
    Table { package: "org.example", id: PackageId::APP, types, libraries: vec![(PackageId(2), "org.shared")] }
}

/// Each element's attributes. An element holds the next one, or stands before it.
type Elements = Vec<(bool, Vec<(u32, String)>)>;

fn elements() -> impl Strategy<Value = Elements> {
    vec((any::<bool>(), vec((any::<u32>(), text()), 0..4)), 1..6)
}

fn tree_of<'a>(elements: &'a Elements) -> Element<'a> {
    let mut children = Vec::new();
    for (line, (holds_the_rest, values)) in (1..).zip(elements) {
        let attributes = ["a", "b", "c"].into_iter().zip(1..).zip(values).map(|((name, id), (number, text))| {
            let compiled = Some(item(*number, text));
            let value = compiled.and_then(|item| item.text()).unwrap_or_default();
            Attribute { id: Some(ResourceId(0x0101_0000 + id)), compiled, ..Attribute::new("urn:x", name, value) }
        });
        let inner = if *holds_the_rest { std::mem::take(&mut children) } else { Vec::new() };
        children.push(Node::Element(Element {
            attributes: attributes.collect(),
            children: inner,
            line,
            ..Element::new("e")
        }));
    }
    Element { children, ..Element::new("root") }
}

type Damage = Vec<(Index, u8)>;

fn damage() -> impl Strategy<Value = Vec<Damage>> {
    vec(vec((any::<Index>(), prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0x80)]), 1..4), 8)
}

/// Gives `read` a copy of `bytes` with each damage, and each copy cut short.
fn survives(bytes: &[u8], damages: &[Damage], read: fn(&[u8])) {
    for damage in damages {
        let mut copy = bytes.to_vec();
        damage.iter().for_each(|(at, byte)| *at.get_mut(&mut copy) = *byte);
        read(&copy);
        read(&copy[..damage[0].0.index(copy.len())]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_pool_reads_back(texts in vec(text(), 1..8), tag in text(), last: u32, encoding in encoding()) {
        let (arena, mut pool, mut bytes) = (Arena::default(), PoolBuilder::default(), Vec::new());
        let styled = StyledText { text: &texts[0], spans: &[StyleSpan { tag: &tag, first: 0, last }] };
        let mut expected = vec![(pool.intern_styled(&styled), Item::Styled(&styled))];
        expected.extend(texts.iter().map(|text| (pool.intern(text), Item::Text(text))));
        pool.write(&mut bytes, encoding);
        let items = StringPool::read(Chunk::read(&mut Reader::new(&bytes)).unwrap()).unwrap().decode(&arena).unwrap();
        expected.into_iter().for_each(|(index, item)| assert_eq!(items[index.0 as usize], item));
    }

    #[test]
    fn a_table_reads_back_and_survives_damage(values in table_values(), sparse: bool, compact: bool, damage in damage()) {
        let arena = Arena::default();
        let tables = [table_of(&values, &arena)];
        let bytes = format::table::write(&tables, Options { sparse, compact, share_entries: sparse, amendable: compact });
        assert_eq!(format::table::read(&bytes, NAME, &arena).unwrap(), tables);
        survives(&bytes, &damage, table);
    }

    #[test]
    fn binary_xml_reads_back_and_survives_damage(elements in elements(), encoding in encoding(), damage in damage()) {
        let (arena, root) = (Arena::default(), tree_of(&elements));
        let bytes = xml::binary::write(&root, xml::binary::Options { encoding, keep_raw_values: false }, &arena);
        assert_eq!(xml::binary::read(&bytes, NAME, &arena).unwrap(), root);
        survives(&bytes, &damage, binary_xml);
    }

    #[test]
    fn qualifiers_print_and_parse_back(
        picks in vec(proptest::option::of((any::<Index>(), 100..1000u16)), Axis::ALL.len()),
        locale in "[a-z]{2}(-r[A-Z]{2})?|b\\+[a-z]{2}(\\+[A-Z][a-z]{3})?(\\+[A-Z]{2})?(\\+[a-z]{5,8})?",
    ) {
        let mut config = Config::parse(&locale).unwrap();
        for (axis, (keyword, number)) in Axis::ALL.into_iter().zip(picks).filter_map(|(axis, pick)| Some((axis, pick?))) {
            match (axis, axis.keywords()) {
                (Axis::Locale | Axis::PixelHeight | Axis::MinorVersion, _) => {}
                (_, []) => config[axis] = number,
                (_, keywords) => config[axis] = keyword.get(keywords).1,
            }
        }
        assert_eq!(Config::parse(&config.to_string()), Ok(config));
    }

    #[test]
    fn scripts_survive_damage(damage in damage(), from: Index, to: Index) {
        let groovy_script = include_str!("../../testdata/gradle/groovy/expressions.gradle");
        let kotlin_script = include_str!("../../testdata/gradle/kotlin/app/build.gradle.kts");
        survives(groovy_script.as_bytes(), &damage[..2], groovy);
        survives(kotlin_script.as_bytes(), &damage[..2], kotlin);
        // Most damage is a syntax error, so the evaluator gets scripts in which one word stands for another.
        for script in [groovy_script, kotlin_script] {
            let words = Vec::from_iter(script.split(|it: char| !it.is_alphanumeric()).filter(|it| it.len() > 2));
            build_script(script.replace(words[from.index(words.len())], words[to.index(words.len())]).as_bytes());
        }
    }

    #[test]
    fn dex_survives_damage(damage in damage()) {
        survives(include_bytes!("../../testdata/code/java/dex/0.dex"), &damage[..4], dex);
        survives(include_bytes!("../../testdata/code/kotlin/dex/0.dex"), &damage[4..], dex);
    }

    #[test]
    fn source_files_survive_damage(damage in damage()) {
        survives(include_bytes!("../../testdata/corners/res/values/strings.xml"), &damage[..2], values);
        survives(include_bytes!("../../testdata/corners/res/values/styles.xml"), &damage[2..4], values);
        survives(include_bytes!("../../testdata/corners/res/drawable/moving.xml"), &damage[4..6], xml_text);
        survives(br#" "it's" \u00e9\uD83D\uDE00\n "#, &damage, string);
        survives(b"-0x1.8p1px", &damage, literal);
        survives(b"mcc310-b+sr+Latn-sw600dp-v21", &damage, qualifiers);
    }
}
