use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::table::Sources;
use super::{config, flat, table, xml};
use crate::model::config::{Axis, Locale, Subtag};
use crate::model::xml::{Attribute, Element, Namespace, Node, Text, ns};
use crate::model::*;
use crate::source::{Arena, Blob, InputFile, Span, limits};

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..ProptestConfig::with_cases(1000) }
}

fn reference(name: &str) -> Reference<'_> {
    Reference::named(ResourceName::parse(name).unwrap())
}

/// One value of each kind.
fn values(span: Span<'_>) -> Vec<(ResourceType, Value<'_>)> {
    const STYLED: Item =
        Item::Styled(&StyledText { text: "añb", spans: &[StyleSpan { tag: "b", first: 1, last: 1 }] });
    let number = |kind, data| Item::Primitive(RawValue { kind: ValueKind(kind), data });
    let theme = Reference { kind: ReferenceKind::Theme, private: true, ..reference("android:attr/x") };
    let dynamic = Reference { dynamic: true, ..Reference::to_id(ResourceId(0x0001_0002)) };
    let mut items = vec![Item::Text(""), STYLED, Item::Reference(theme), Item::Reference(dynamic)];
    items.extend([RawValue::NULL, RawValue::EMPTY, RawValue::boolean(true)].map(Item::Primitive));
    items.extend([4, 5, 6, 0x10, 0x11, 0x1c, 0x1d, 0x1e, 0x1f].map(|kind| number(kind, 0xffff_ff01)));
    let symbol = Symbol { id: reference("id/one"), value: RawValue::integer(1) };
    let attr = Attr { min: Some(0), symbols: vec![symbol], ..Attr::new(Formats::ENUM) };
    let style_item = StyleItem { attr: reference("attr/a"), value: Item::Unparsed("1dp"), span };
    let style = Style { parent: Some(reference("style/P")), items: vec![style_item], ..Style::default() };
    vec![
        (ResourceType::Array, Value::Array(items.into_iter().map(|item| (item, span)).collect())),
        (ResourceType::Attr, Value::Attr(Box::new(attr))),
        (ResourceType::Id, Value::Item(Item::Id)),
        (ResourceType::Plurals, Value::Plurals(vec![(Quantity::One, STYLED, span), (Quantity::Other, STYLED, span)])),
        (ResourceType::Style, Value::Style(Box::new(style))),
        (ResourceType::Styleable, Value::Styleable(vec![(reference("attr/a"), span)])),
    ]
}

const OVERLAYABLE: &OverlayableItem = &OverlayableItem {
    set: Overlayable { name: "Theme", actor: "overlay://theme" },
    policies: Policies::PUBLIC.union(Policies::CONFIG_SIGNATURE),
};

fn linked_table(arena: &Arena) -> Table<'_> {
    let span = arena.source("res/values/all.xml", "\n\n<here/>").span(2..4);
    let types = (1..).zip(values(span)).map(|(type_id, (kind, value))| {
        let entry = Entry {
            id: Some(ResourceId::new(PackageId::APP, type_id, 0)),
            visibility: Visibility::Public,
            overlayable: Some(OVERLAYABLE),
            variants: vec![Variant { weak: true, product: "tv", ..Variant::new(Config::DEFAULT, value, span) }],
            ..Entry::new("name")
        };
        TypeTable { kind, entries: vec![entry] }
    });
    Table {
        package: "org.example",
        id: PackageId::APP,
        types: types.collect(),
        libraries: vec![(PackageId(2), "org.shared")],
    }
}

fn document() -> Element<'static> {
    let compiled = Some(Item::Reference(reference("id/a")));
    let id = Attribute { id: Some(ResourceId(0x0101_00d0)), compiled, ..Attribute::new(ns::ANDROID, "id", "@+id/a") };
    Element {
        namespaces: vec![Namespace { prefix: "android", uri: ns::ANDROID }],
        attributes: vec![id, Attribute::new("", "text", r"a\n")],
        children: vec![Node::Text(Text { text: " t ", span: Span::default() }), Node::Element(Element::new("B"))],
        line: 7,
        ..Element::new("A")
    }
}

fn batch<'a>(values: Vec<(ResourceType, Value<'a>)>) -> Batch<'a> {
    let definition = |(kind, value)| {
        let variant = Variant::new(Config::DEFAULT, value, Span::default());
        Definition { kind, name: "name", variant: Variant { weak: kind == ResourceType::Id, ..variant } }
    };
    Batch { definitions: values.into_iter().map(definition).collect(), ..Batch::default() }
}

fn batches() -> [(&'static str, Batch<'static>); 3] {
    let file = |path, contents| Value::File(Box::new(FileResource { path, contents }));
    let bytes = Contents::Bytes(InputFile { name: "src/name.9.png", blob: Blob::Memory(b"12345") });
    let layout = file("res/layout/name.xml", Contents::Xml(document()));
    let namespaces = vec![Namespace { prefix: "a", uri: ns::ANDROID }];
    let mut values = batch(values(Span::default()));
    let body = Value::Macro(Box::new(Macro { raw: "a  b", string: Item::Text("a b"), namespaces }));
    values.definitions.splice(3..3, batch(vec![(ResourceType::Macro, body)]).definitions);
    let public = Declaration::Visibility(Visibility::Public, Some(ResourceId(0x7f05_0003)));
    for declaration in [public, Declaration::Overlayable(OVERLAYABLE), Declaration::MayBeAdded] {
        values.declarations.push((ResourceName::local(ResourceType::String, "s"), declaration, Span::default()));
    }
    [
        ("values.xml", values),
        ("name.xml", batch(vec![(ResourceType::Layout, layout), (ResourceType::Id, Value::Item(Item::Id))])),
        ("src/name.9.png", batch(vec![(ResourceType::Drawable, file("res/drawable/name.9.png", bytes))])),
    ]
}

#[test]
fn a_linked_table_reads_back_with_its_lines() {
    let arena = Arena::default();
    let written = [linked_table(&arena)];
    let read = table::read(&table::write(&written, Sources::Kept), "resources.pb", &arena).unwrap();
    assert_eq!(read, written);
    assert_eq!(format!("{:?}", read[0].types[0].entries[0].variants[0].span), "res/values/all.xml:3");
}

#[test]
fn a_table_without_sources_names_no_file() {
    let bytes = table::write(&[linked_table(&Arena::default())], Sources::Omitted);
    assert!(!String::from_utf8_lossy(&bytes).contains("all.xml"));
}

#[test]
fn a_document_reads_back() {
    assert_eq!(xml::read(&xml::write(&document()), "a.xml", &Arena::default()).unwrap(), document());
}

#[test]
fn a_document_may_be_as_deep_as_its_text() {
    let wrap = |child, _| Element { children: vec![Node::Element(child)], ..Element::new("A") };
    let reads =
        |depth| xml::read(&xml::write(&(1..depth).fold(Element::new("A"), wrap)), "", &Arena::default()).is_ok();
    assert!(reads(limits::XML_DEPTH) && !reads(limits::XML_DEPTH + 1));
}

#[test]
fn a_container_reads_back() {
    let arena = Arena::default();
    for ((path, written), (_, expected)) in batches().into_iter().zip(batches()) {
        let read = flat::read(arena.bytes(flat::write(written, path).unwrap()), "a.flat", &arena).unwrap();
        let facts = |batch: &Batch<'_>| {
            let declared: Vec<_> =
                batch.declarations.iter().map(|(name, what, _)| format!("{name} {what:?}")).collect();
            (declared, batch.definitions.iter().map(|one| (one.kind, one.name.to_owned())).collect::<Vec<_>>())
        };
        assert_eq!(facts(&read), facts(&expected));
        assert!(read.definitions.iter().zip(&expected.definitions).all(|(a, b)| a.variant == b.variant), "{path}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_configuration_reads_back(numbers: [u16; 26], tag in "[a-z]{2,3}(-Latn)?(-US|-419)?(-posix)?", digits: bool) {
        let mut written = Config::default();
        Axis::ALL.into_iter().filter(|axis| *axis != Axis::Locale).zip(numbers).for_each(|(axis, n)| written[axis] = n % 5);
        written.locale = Locale::from_subtags(tag.split('-')).unwrap();
        written.locale.numbers = Subtag::new(if digits { "arab" } else { "" });
        prop_assert_eq!(config::decode(config::encode(&written, "tv")), Ok((written, "tv".to_owned())));
    }

    #[test]
    fn damage_is_placed_inside_the_file(edits: [(usize, u8); 2], kept in 50..200_usize) {
        let arena = Arena::default();
        let damaged = |mut bytes: Vec<u8>| {
            let length = bytes.len();
            edits.iter().for_each(|(at, byte)| bytes[at % length] = *byte);
            bytes.truncate(length * kept / 100);
            arena.bytes(bytes)
        };
        let mut outcomes = Vec::new();
        for (path, batch) in batches() {
            let bytes = damaged(flat::write(batch, path).unwrap());
            outcomes.push((flat::read(bytes, "", &arena).err(), bytes));
        }
        let bytes = damaged(table::write(&[linked_table(&arena)], Sources::Kept));
        outcomes.push((table::read(bytes, "", &arena).err(), bytes));
        let bytes = damaged(xml::write(&document()));
        outcomes.push((xml::read(bytes, "", &arena).err(), bytes));
        prop_assert!(outcomes.iter().all(|(fault, bytes)| fault.is_none_or(|fault| fault.offset <= bytes.len())));
    }
}

#[test]
fn only_a_bare_attribute_of_a_container_gives_way_to_another() {
    let arena = Arena::default();
    let is_weak = |formats| {
        let value = Value::Attr(Box::new(Attr::new(formats)));
        let variant = Variant { weak: true, ..Variant::new(Config::DEFAULT, value, Span::default()) };
        let definitions = vec![Definition { kind: ResourceType::Attr, name: "a", variant }];
        let bytes = flat::write(Batch { definitions, ..Batch::default() }, "v.xml").unwrap();
        flat::read(arena.bytes(bytes), "a.flat", &arena).unwrap().definitions[0].variant.weak
    };
    assert!(is_weak(Formats::ANY) && !is_weak(Formats::COLOR));
}
