//! Writes classes of constants as dex.

use sha1::{Digest, Sha1};

use super::ids::{self, CONSTRUCTOR, ENCLOSING_CLASS, INITIALIZER, INNER_CLASS, Ids, MEMBER_CLASSES};
use crate::format::bytes::Put;
use crate::format::constant_class::{Constant, ConstantClass, access, put_modified_utf8};

const HEADER_SIZE: usize = 0x70;
/// An instruction has 16 bits for the number of a field.
const MOST_FIELDS: usize = 1 << 16;
/// Types and methods have as few bits, and a class brings at most forty.
const MOST_CLASSES: usize = 1600;
const NO_INDEX: u32 = u32::MAX;
const ACCESS_CONSTRUCTOR: u32 = 0x1_0000;

/// The kinds of item, as the map at a file's end names them.
#[derive(Clone, Copy)]
enum Section {
    Header = 0,
    StringIds = 1,
    TypeIds = 2,
    ProtoIds = 3,
    FieldIds = 4,
    MethodIds = 5,
    ClassDefs = 6,
    Map = 0x1000,
    AnnotationSets = 0x1003,
    ClassData = 0x2000,
    Code = 0x2001,
    StringData = 0x2002,
    Annotations = 0x2004,
    StaticValues = 0x2005,
    AnnotationDirectories = 0x2006,
}

/// The kinds of encoded value.
mod value {
    pub(super) const INT: u8 = 0x04;
    pub(super) const STRING: u8 = 0x17;
    pub(super) const TYPE: u8 = 0x18;
    pub(super) const ARRAY: u8 = 0x1c;
    pub(super) const NULL: u8 = 0x1e;
}

/// Opcodes. With no more bits set, every register that an instruction names is the first.
mod op {
    pub(super) const NOP: u16 = 0x00;
    pub(super) const RETURN_VOID: u16 = 0x0e;
    pub(super) const CONST: u16 = 0x14;
    pub(super) const NEW_ARRAY: u16 = 0x23;
    pub(super) const FILL_ARRAY_DATA: u16 = 0x26;
    pub(super) const SPUT_OBJECT: u16 = 0x69;
    pub(super) const INVOKE_DIRECT_WITH_ONE_ARGUMENT: u16 = 0x1070;
    pub(super) const ARRAY_DATA: u16 = 0x0300;
}

/// As many files as the classes need. A superclass must come before its subclasses.
pub(crate) fn write(classes: &[ConstantClass]) -> Vec<Vec<u8>> {
    let mut fields = 0;
    let runs = classes.chunk_by(|previous, next| {
        fields += previous.fields.len();
        let fits = fields + next.fields.len() <= MOST_FIELDS;
        fields = if fits { fields } else { 0 };
        fits
    });
    runs.flat_map(|run| run.chunks(MOST_CLASSES)).map(write_one).collect()
}

fn write_one(classes: &[ConstantClass]) -> Vec<u8> {
    let descriptors = ids::descriptors(classes);
    let ids = &Ids::new(classes, &descriptors);
    let lists = [
        (Section::StringIds, ids.strings.len(), 4),
        (Section::TypeIds, ids.types.len(), 4),
        (Section::ProtoIds, 1, 12),
        (Section::FieldIds, ids.fields.len(), 8),
        (Section::MethodIds, ids.methods.len(), 8),
        (Section::ClassDefs, classes.len(), 32),
    ];
    // The lists point into the data, so they get their room now and their contents last.
    let mut file = DexFile { bytes: vec![0; HEADER_SIZE], map: vec![(Section::Header, 1, 0)] };
    let mut places = Vec::new();
    for (section, count, size) in lists {
        places.put_size(count);
        places.put_size(if count == 0 { 0 } else { file.bytes.len() });
        file.map.extend((count > 0).then_some((section, count, file.bytes.len())));
        file.bytes.resize(file.bytes.len() + count * size, 0);
    }
    let data_start = file.bytes.len();
    let strings = file.section(Section::StringData, 1, ids.strings.iter().map(|text| Some(string_data(text))));
    let class_defs = file.class_defs(classes, ids);
    let map_start = file.put_map();

    let mut front = b"dex\n035\0".to_vec();
    front.extend([0; 24]);
    let [little_endian, no_link] = [0x1234_5678, 0];
    front.extend(words([
        file.bytes.len() as u32,
        HEADER_SIZE as u32,
        little_endian,
        no_link,
        no_link,
        map_start as u32,
    ]));
    front.extend(places);
    front.extend(words([(file.bytes.len() - data_start) as u32, data_start as u32]));
    front.extend(words(strings.into_iter().chain(ids.types.iter().copied())));
    front.extend(words([ids.string("V"), ids.type_number("V").into(), 0]));
    for member in ids.fields.iter().chain(&ids.methods) {
        front.put_u16(member.class);
        front.put_u16(member.kind);
        front.put_u32(member.name);
    }
    front.extend(class_defs);
    file.bytes[..data_start].copy_from_slice(&front);
    seal(file.bytes)
}

/// Fills in the signature and the checksum, each of which covers all that follows it.
fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    let signature = Sha1::digest(&bytes[32..]);
    bytes[12..32].copy_from_slice(&signature);
    let checksum = libdeflater::adler32(&bytes[12..]);
    bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

struct DexFile {
    bytes: Vec<u8>,
    /// Each section with its number of items and its offset.
    map: Vec<(Section, usize, usize)>,
}

impl DexFile {
    /// Appends a section, and gives the offset of each item. That of one which is `None` is 0.
    fn section(&mut self, kind: Section, alignment: usize, items: impl Iterator<Item = Option<Vec<u8>>>) -> Vec<u32> {
        let mut append = |item: Vec<u8>| {
            let start = self.bytes.len().next_multiple_of(alignment);
            self.bytes.resize(start, 0);
            self.bytes.extend(item);
            start as u32
        };
        let offsets: Vec<u32> = items.map(|item| item.map_or(0, &mut append)).collect();
        let mut written = offsets.iter().filter(|offset| **offset > 0);
        if let Some(first) = written.next() {
            self.map.push((kind, 1 + written.count(), *first as usize));
        }
        offsets
    }

    /// Appends the data of the classes, and gives their definitions.
    fn class_defs(&mut self, classes: &[ConstantClass], ids: &Ids) -> Vec<u8> {
        let fields: Vec<_> = classes.iter().map(|class| ids.numbered_fields(class)).collect();
        let all = || classes.iter().zip(&fields);
        let annotations = self.section(Section::Annotations, 1, classes.iter().flat_map(|it| annotations(it, ids)));
        let sets = annotations.chunks(3).map(|offsets| {
            let present: Vec<u32> = offsets.iter().copied().filter(|offset| *offset > 0).collect();
            (!present.is_empty()).then(|| words([present.len() as u32].into_iter().chain(present)))
        });
        let sets = self.section(Section::AnnotationSets, 4, sets);
        let directories = sets.iter().map(|set| (*set > 0).then(|| words([*set, 0, 0, 0])));
        let directories = self.section(Section::AnnotationDirectories, 4, directories);
        let code = all().flat_map(|(class, fields)| {
            [ids::needs_initializer(class).then(|| initializer(fields, ids)), Some(constructor(class, ids))]
        });
        let code = self.section(Section::Code, 4, code);
        let data = all().zip(code.as_chunks().0).map(|((class, fields), code)| class_data(class, fields, *code, ids));
        let data = self.section(Section::ClassData, 1, data.map(Some));
        let values = fields.iter().map(|fields| (!fields.is_empty()).then(|| static_values(fields)));
        let values = self.section(Section::StaticValues, 1, values);

        let definition = |(at, class): (usize, &ConstantClass)| {
            let [this, superclass] = [&class.name, class.superclass()].map(|name| ids.class(name).into());
            let no_interfaces = 0;
            [this, access::PUBLIC.into(), superclass, no_interfaces, NO_INDEX, directories[at], data[at], values[at]]
        };
        words(classes.iter().enumerate().flat_map(definition))
    }

    fn put_map(&mut self) -> usize {
        self.bytes.pad_to_word();
        let start = self.bytes.len();
        self.map.push((Section::Map, 1, start));
        self.bytes.put_size(self.map.len());
        for (section, count, offset) in &self.map {
            self.bytes.extend(words([*section as u32, *count as u32, *offset as u32]));
        }
        start
    }
}

fn string_data(text: &str) -> Vec<u8> {
    let mut out = leb128([text.encode_utf16().count() as u32]);
    put_modified_utf8(&mut out, text);
    out.push(0);
    out
}

/// What reflection knows of nesting, in the order of the annotations' types.
fn annotations(class: &ConstantClass, ids: &Ids) -> [Option<Vec<u8>>; 3] {
    let annotation = |kind, elements: &[(&str, &[u8])]| {
        let visible_to_system = 2;
        let mut out = leb128([visible_to_system, ids.type_number(kind).into(), elements.len() as u32]);
        for (name, value) in elements {
            out.extend(leb128([ids.string(name)]).iter().chain(*value));
        }
        out
    };
    let of_type = |name: &str| encoded(value::TYPE, ids.class(name).into());
    let enclosing = class.nesting().map(|(outer, _)| annotation(ENCLOSING_CLASS, &[("value", &of_type(outer))]));
    let inner = class.nesting().map(|(_, name)| {
        let flags = encoded(value::INT, (access::PUBLIC | access::STATIC).into());
        annotation(INNER_CLASS, &[("accessFlags", &flags), ("name", &encoded(value::STRING, ids.string(name)))])
    });
    let members = (!class.members.is_empty()).then(|| {
        let mut array = leb128([value::ARRAY.into(), class.members.len() as u32]);
        array.extend(class.members.iter().flat_map(|member| of_type(&class.member_name(member))));
        annotation(MEMBER_CLASSES, &[("value", &array)])
    });
    [enclosing, inner, members]
}

fn constructor(class: &ConstantClass, ids: &Ids) -> Vec<u8> {
    let inherited = ids.method_number(class.superclass(), CONSTRUCTOR);
    code_item(1, &[op::INVOKE_DIRECT_WITH_ONE_ARGUMENT, inherited, 0, op::RETURN_VOID])
}

/// Makes the arrays. Their elements lie after the last instruction.
fn initializer(fields: &[(u16, Constant)], ids: &Ids) -> Vec<u8> {
    let halves = |word: u32| [word as u16, (word >> 16) as u16];
    let mut code = Vec::new();
    let mut fills = Vec::new();
    for (field, value) in fields {
        let Constant::Ints(elements) = value else { continue };
        let [low, high] = halves(elements.len() as u32);
        code.extend([op::CONST, low, high, op::NEW_ARRAY, ids.type_number("[I")]);
        if !elements.is_empty() {
            fills.push((code.len(), elements));
            code.extend([op::FILL_ARRAY_DATA, 0, 0]);
        }
        code.extend([op::SPUT_OBJECT, *field]);
    }
    code.push(op::RETURN_VOID);
    for (fill, elements) in fills {
        code.resize(code.len().next_multiple_of(2), op::NOP);
        let distance = halves((code.len() - fill) as u32);
        code[fill + 1..fill + 3].copy_from_slice(&distance);
        code.extend([op::ARRAY_DATA, size_of::<u32>() as u16]);
        code.extend([elements.len() as u32].iter().chain(*elements).flat_map(|word| halves(*word)));
    }
    code_item(0, &code)
}

/// A method with one register, which passes on as many arguments as it takes.
fn code_item(arguments: u16, code: &[u16]) -> Vec<u8> {
    let [registers, no_handlers] = [1, 0];
    let mut out = [registers, arguments, arguments, no_handlers].map(u16::to_le_bytes).concat();
    let no_debug_info = 0;
    out.extend(words([no_debug_info, code.len() as u32]));
    out.extend(code.iter().flat_map(|unit| unit.to_le_bytes()));
    out
}

/// `code` has the offsets of the initialiser, if there is one, and of the constructor.
fn class_data(class: &ConstantClass, fields: &[(u16, Constant)], code: [u32; 2], ids: &Ids) -> Vec<u8> {
    let methods = [(INITIALIZER, access::STATIC), (CONSTRUCTOR, access::PUBLIC)].into_iter().zip(code);
    let methods: Vec<_> = methods.filter(|(_, code)| *code > 0).collect();
    let mut numbers = vec![fields.len() as u32, 0, methods.len() as u32, 0];
    // In each list, a member's number is given as the step from the one before.
    let mut previous = 0;
    for (field, _) in fields {
        numbers.extend([field - previous, class.field_access()].map(u32::from));
        previous = *field;
    }
    previous = 0;
    for ((name, access), code) in methods {
        let method = ids.method_number(&class.name, name);
        numbers.extend([(method - previous).into(), u32::from(access) | ACCESS_CONSTRUCTOR, code]);
        previous = method;
    }
    leb128(numbers)
}

fn static_values(fields: &[(u16, Constant)]) -> Vec<u8> {
    let mut out = leb128([fields.len() as u32]);
    for (_, value) in fields {
        match value {
            Constant::Int(number) => out.extend(encoded(value::INT, *number)),
            Constant::Ints(_) => out.push(value::NULL),
        }
    }
    out
}

/// A value in four bytes, after a byte for its kind and its size.
fn encoded(kind: u8, number: u32) -> [u8; 5] {
    let [a, b, c, d] = number.to_le_bytes();
    [3 << 5 | kind, a, b, c, d]
}

fn words(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    numbers.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn leb128(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    let mut out = Vec::new();
    for mut number in numbers {
        while number >= 0x80 {
            out.push(number as u8 | 0x80);
            number >>= 7;
        }
        out.push(number as u8);
    }
    out
}
