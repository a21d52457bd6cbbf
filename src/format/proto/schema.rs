//! The messages of aapt2's schema, with the fields that apkiln uses.
//!
//! A field of type `Bytes` is a message that is left encoded until its turn comes. That keeps a large table from being
//! in memory twice, lets equal configurations be decoded once, and leaves the depth of XML for apkiln to limit.

use prost::bytes::Bytes;
use prost::{Message, Oneof};

/// `Id`, `NullType` and `EmptyType`.
#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct Nothing {}

/// `PackageId`, `TypeId`, `EntryId` and `Boolean`: a number whose absence can be told from zero.
#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct Number {
    #[prost(uint32, tag = "1")] pub value: u32,
}

/// `String` and `RawString`.
#[derive(Clone, PartialEq, Message)]
pub(super) struct Text {
    /// UTF-8. Translations are most of a table, and as a `String` each would be copied once more and checked slowly.
    #[prost(bytes = "bytes", tag = "1")] pub value: Bytes,
}

#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct SourcePosition {
    #[prost(uint32, tag = "1")] pub line: u32,
}

#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct Source {
    #[prost(uint32, tag = "1")] pub path_index: u32,
    #[prost(message, optional, tag = "2")] pub position: Option<SourcePosition>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Configuration {
    #[prost(uint32, tag = "1")] pub mcc: u32,
    #[prost(uint32, tag = "2")] pub mnc: u32,
    #[prost(string, tag = "3")] pub locale: String,
    #[prost(uint32, tag = "4")] pub layout_direction: u32,
    #[prost(uint32, tag = "5")] pub screen_width: u32,
    #[prost(uint32, tag = "6")] pub screen_height: u32,
    #[prost(uint32, tag = "7")] pub screen_width_dp: u32,
    #[prost(uint32, tag = "8")] pub screen_height_dp: u32,
    #[prost(uint32, tag = "9")] pub smallest_screen_width_dp: u32,
    #[prost(uint32, tag = "10")] pub screen_layout_size: u32,
    #[prost(uint32, tag = "11")] pub screen_layout_long: u32,
    #[prost(uint32, tag = "12")] pub screen_round: u32,
    #[prost(uint32, tag = "13")] pub wide_color_gamut: u32,
    #[prost(uint32, tag = "14")] pub hdr: u32,
    #[prost(uint32, tag = "15")] pub orientation: u32,
    #[prost(uint32, tag = "16")] pub ui_mode_type: u32,
    #[prost(uint32, tag = "17")] pub ui_mode_night: u32,
    #[prost(uint32, tag = "18")] pub density: u32,
    #[prost(uint32, tag = "19")] pub touchscreen: u32,
    #[prost(uint32, tag = "20")] pub keys_hidden: u32,
    #[prost(uint32, tag = "21")] pub keyboard: u32,
    #[prost(uint32, tag = "22")] pub nav_hidden: u32,
    #[prost(uint32, tag = "23")] pub navigation: u32,
    #[prost(uint32, tag = "24")] pub sdk_version: u32,
    #[prost(string, tag = "25")] pub product: String,
    #[prost(uint32, tag = "26")] pub grammatical_gender: u32,
    #[prost(uint32, tag = "27")] pub sdk_version_minor: u32,
}

// The table.

#[derive(Clone, PartialEq, Message)]
pub(super) struct ResourceTable {
    #[prost(message, optional, tag = "1")] pub source_pool: Option<StringPool>,
    #[prost(message, repeated, tag = "2")] pub packages: Vec<Package>,
    #[prost(message, repeated, tag = "3")] pub overlayables: Vec<Overlayable>,
    #[prost(message, repeated, tag = "4")] pub tools: Vec<ToolFingerprint>,
    #[prost(message, repeated, tag = "5")] pub libraries: Vec<DynamicRefTable>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct DynamicRefTable {
    #[prost(message, optional, tag = "1")] pub id: Option<Number>,
    #[prost(string, tag = "2")] pub name: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct StringPool {
    /// A `ResStringPool` chunk.
    #[prost(bytes = "vec", tag = "1")] pub data: Vec<u8>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ToolFingerprint {
    #[prost(string, tag = "1")] pub tool: String,
    #[prost(string, tag = "2")] pub version: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Package {
    #[prost(message, optional, tag = "1")] pub id: Option<Number>,
    #[prost(string, tag = "2")] pub name: String,
    #[prost(message, repeated, tag = "3")] pub types: Vec<Type>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Type {
    #[prost(message, optional, tag = "1")] pub id: Option<Number>,
    #[prost(string, tag = "2")] pub name: String,
    /// Each is an [`Entry`].
    #[prost(bytes = "bytes", repeated, tag = "3")] pub entries: Vec<Bytes>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Entry {
    #[prost(message, optional, tag = "1")] pub id: Option<Number>,
    #[prost(string, tag = "2")] pub name: String,
    #[prost(message, optional, tag = "3")] pub visibility: Option<Visibility>,
    #[prost(message, optional, tag = "4")] pub allow_new: Option<Nothing>,
    #[prost(message, optional, tag = "5")] pub overlayable_item: Option<OverlayableItem>,
    #[prost(message, repeated, tag = "6")] pub config_values: Vec<ConfigValue>,
    #[prost(message, optional, tag = "7")] pub staged_id: Option<StagedId>,
}

#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct Visibility {
    /// 1 for private, 2 for public.
    #[prost(uint32, tag = "1")] pub level: u32,
    #[prost(message, optional, tag = "2")] pub source: Option<Source>,
    #[prost(bool, tag = "4")] pub staged_api: bool,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Overlayable {
    #[prost(string, tag = "1")] pub name: String,
    #[prost(string, tag = "3")] pub actor: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct OverlayableItem {
    /// The places of the policies' bits, counted from 1.
    #[prost(uint32, repeated, tag = "3")] pub policies: Vec<u32>,
    #[prost(uint32, tag = "4")] pub overlayable_index: u32,
}

#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct StagedId {
    #[prost(uint32, tag = "2")] pub id: u32,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ConfigValue {
    /// A [`Configuration`].
    #[prost(bytes = "bytes", optional, tag = "1")] pub config: Option<Bytes>,
    #[prost(message, optional, boxed, tag = "2")] pub value: Option<Box<Value>>,
}

// Values.

#[derive(Clone, PartialEq, Message)]
pub(super) struct Value {
    #[prost(message, optional, tag = "1")] pub source: Option<Source>,
    #[prost(bool, tag = "3")] pub weak: bool,
    #[prost(message, optional, tag = "4")] pub item: Option<Item>,
    #[prost(message, optional, boxed, tag = "5")] pub compound: Option<Box<CompoundValue>>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Item {
    #[prost(oneof = "ItemKind", tags = "1, 2, 3, 4, 5, 6, 7")] pub kind: Option<ItemKind>,
    #[prost(uint32, tag = "8")] pub flag_status: u32,
}

/// The `flag_status` of what a feature flag has turned off, and on.
pub(super) const FLAG_DISABLED: u32 = 1;
pub(super) const FLAG_ENABLED: u32 = 2;

#[derive(Clone, PartialEq, Oneof)]
pub(super) enum ItemKind {
    #[prost(message, tag = "1")] Reference(Reference),
    #[prost(message, tag = "2")] Text(Text),
    #[prost(message, tag = "3")] Raw(Text),
    #[prost(message, tag = "4")] Styled(StyledString),
    #[prost(message, tag = "5")] File(FileReference),
    #[prost(message, tag = "6")] Id(Nothing),
    #[prost(message, tag = "7")] Primitive(Primitive),
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Reference {
    #[prost(bool, tag = "1")] pub to_attribute: bool,
    #[prost(uint32, tag = "2")] pub id: u32,
    #[prost(string, tag = "3")] pub name: String,
    #[prost(bool, tag = "4")] pub private: bool,
    #[prost(message, optional, tag = "5")] pub is_dynamic: Option<Number>,
    #[prost(uint32, tag = "6")] pub type_flags: u32,
    #[prost(bool, tag = "7")] pub allow_raw: bool,
}

/// Also `StyleString`.
#[derive(Clone, PartialEq, Message)]
pub(super) struct StyledString {
    #[prost(string, tag = "1")] pub value: String,
    #[prost(message, repeated, tag = "2")] pub spans: Vec<StyleSpan>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct StyleSpan {
    #[prost(string, tag = "1")] pub tag: String,
    #[prost(uint32, tag = "2")] pub first: u32,
    #[prost(uint32, tag = "3")] pub last: u32,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct FileReference {
    #[prost(string, tag = "1")] pub path: String,
    #[prost(uint32, tag = "2")] pub file_type: u32,
}

/// `FileReference.Type`.
pub(super) mod file_type {
    pub const UNKNOWN: u32 = 0;
    pub const PNG: u32 = 1;
    pub const BINARY_XML: u32 = 2;
    pub const PROTO_XML: u32 = 3;
}

#[derive(Clone, Copy, PartialEq, Message)]
pub(super) struct Primitive {
    #[prost(oneof = "PrimitiveKind", tags = "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14")]
    pub kind: Option<PrimitiveKind>,
}

/// A float is declared as its bits, which is the same on the wire.
#[derive(Clone, Copy, PartialEq, Oneof)]
pub(super) enum PrimitiveKind {
    #[prost(message, tag = "1")] Null(Nothing),
    #[prost(message, tag = "2")] Empty(Nothing),
    #[prost(fixed32, tag = "3")] Float(u32),
    #[prost(fixed32, tag = "4")] OldDimension(u32),
    #[prost(fixed32, tag = "5")] OldFraction(u32),
    #[prost(int32, tag = "6")] Decimal(i32),
    #[prost(uint32, tag = "7")] Hexadecimal(u32),
    #[prost(bool, tag = "8")] Boolean(bool),
    #[prost(uint32, tag = "9")] Argb8(u32),
    #[prost(uint32, tag = "10")] Rgb8(u32),
    #[prost(uint32, tag = "11")] Argb4(u32),
    #[prost(uint32, tag = "12")] Rgb4(u32),
    #[prost(uint32, tag = "13")] Dimension(u32),
    #[prost(uint32, tag = "14")] Fraction(u32),
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct CompoundValue {
    #[prost(oneof = "CompoundKind", tags = "1, 2, 3, 4, 5, 6")] pub kind: Option<CompoundKind>,
    #[prost(uint32, tag = "7")] pub flag_status: u32,
}

#[derive(Clone, PartialEq, Oneof)]
pub(super) enum CompoundKind {
    #[prost(message, tag = "1")] Attr(Attribute),
    #[prost(message, tag = "2")] Style(Style),
    #[prost(message, tag = "3")] Styleable(Styleable),
    #[prost(message, tag = "4")] Array(Array),
    #[prost(message, tag = "5")] Plural(Plural),
    #[prost(message, tag = "6")] Macro(MacroBody),
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Attribute {
    #[prost(uint32, tag = "1")] pub formats: u32,
    #[prost(int32, tag = "2")] pub min: i32,
    #[prost(int32, tag = "3")] pub max: i32,
    #[prost(message, repeated, tag = "4")] pub symbols: Vec<Symbol>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Symbol {
    #[prost(message, required, tag = "3")] pub name: Reference,
    #[prost(uint32, tag = "4")] pub value: u32,
    #[prost(uint32, tag = "5")] pub kind: u32,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Style {
    #[prost(message, optional, tag = "1")] pub parent: Option<Reference>,
    #[prost(message, repeated, tag = "3")] pub entries: Vec<StyleEntry>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct StyleEntry {
    #[prost(message, optional, tag = "1")] pub source: Option<Source>,
    #[prost(message, required, tag = "3")] pub key: Reference,
    #[prost(message, required, tag = "4")] pub item: Item,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Styleable {
    #[prost(message, repeated, tag = "1")] pub entries: Vec<StyleableEntry>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct StyleableEntry {
    #[prost(message, optional, tag = "1")] pub source: Option<Source>,
    #[prost(message, required, tag = "3")] pub attr: Reference,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Array {
    #[prost(message, repeated, tag = "1")] pub elements: Vec<ArrayElement>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ArrayElement {
    #[prost(message, optional, tag = "1")] pub source: Option<Source>,
    #[prost(message, required, tag = "3")] pub item: Item,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Plural {
    #[prost(message, repeated, tag = "1")] pub entries: Vec<PluralEntry>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct PluralEntry {
    #[prost(message, optional, tag = "1")] pub source: Option<Source>,
    #[prost(uint32, tag = "3")] pub arity: u32,
    #[prost(message, required, tag = "4")] pub item: Item,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct MacroBody {
    #[prost(string, tag = "1")] pub raw: String,
    #[prost(message, required, tag = "2")] pub string: StyledString,
    #[prost(message, repeated, tag = "4")] pub namespaces: Vec<NamespaceAlias>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct NamespaceAlias {
    #[prost(string, tag = "1")] pub prefix: String,
    #[prost(string, tag = "2")] pub package: String,
    #[prost(bool, tag = "3")] pub private: bool,
}

// XML.

#[derive(Clone, PartialEq, Message)]
pub(super) struct XmlNode {
    #[prost(message, optional, tag = "1")] pub element: Option<XmlElement>,
    #[prost(string, optional, tag = "2")] pub text: Option<String>,
    #[prost(message, optional, tag = "3")] pub source: Option<SourcePosition>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct XmlElement {
    #[prost(message, repeated, tag = "1")] pub namespaces: Vec<XmlNamespace>,
    #[prost(string, tag = "2")] pub namespace: String,
    #[prost(string, tag = "3")] pub name: String,
    #[prost(message, repeated, tag = "4")] pub attributes: Vec<XmlAttribute>,
    /// Each is an [`XmlNode`].
    #[prost(bytes = "bytes", repeated, tag = "5")] pub children: Vec<Bytes>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct XmlNamespace {
    #[prost(string, tag = "1")] pub prefix: String,
    #[prost(string, tag = "2")] pub uri: String,
    #[prost(message, optional, tag = "3")] pub source: Option<SourcePosition>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct XmlAttribute {
    #[prost(string, tag = "1")] pub namespace: String,
    #[prost(string, tag = "2")] pub name: String,
    #[prost(string, tag = "3")] pub value: String,
    #[prost(uint32, tag = "5")] pub resource_id: u32,
    #[prost(message, optional, tag = "6")] pub compiled: Option<Item>,
}

// The header of a file in a `.flat` container.

#[derive(Clone, PartialEq, Message)]
pub(super) struct CompiledFile {
    #[prost(string, tag = "1")] pub resource_name: String,
    #[prost(message, required, tag = "2")] pub config: Configuration,
    #[prost(uint32, tag = "3")] pub file_type: u32,
    #[prost(string, tag = "4")] pub source_path: String,
    #[prost(message, repeated, tag = "5")] pub exported: Vec<ExportedSymbol>,
    #[prost(uint32, tag = "6")] pub flag_status: u32,
    #[prost(bool, tag = "9")] pub reads_flags: bool,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ExportedSymbol {
    #[prost(string, tag = "1")] pub resource_name: String,
    #[prost(message, optional, tag = "2")] pub source: Option<SourcePosition>,
}

// What `optimize` took out.

#[derive(Message)]
pub(super) struct ResourceMappings {
    #[prost(message, required, tag = "1")] pub paths: ShortenedPaths,
    #[prost(message, required, tag = "2")] pub names: CollapsedNames,
}

#[derive(Message)]
pub(super) struct ShortenedPaths {
    #[prost(message, repeated, tag = "1")] pub paths: Vec<ShortenedPath>,
}

#[derive(Message)]
pub(super) struct ShortenedPath {
    #[prost(string, tag = "1")] pub new: String,
    #[prost(string, tag = "2")] pub old: String,
}

#[derive(Message)]
pub(super) struct CollapsedNames {
    #[prost(message, repeated, tag = "1")] pub names: Vec<CollapsedName>,
}

#[derive(Message)]
pub(super) struct CollapsedName {
    #[prost(uint32, tag = "1")] pub id: u32,
    #[prost(string, tag = "2")] pub name: String,
}
