//! Reads a dex file's names: of types, of fields and of methods.

use std::borrow::Cow;

use super::instruction::Op;
use super::read::{Lists, half, word};
use crate::format::bytes::{Malformed, Reader};

/// Each list is numbered as the file numbers it. A number that is in no list stands for an empty name.
pub(crate) struct Dex<'a> {
    pub(super) lists: Lists<'a>,
    /// What is not UTF-8 in them, as a surrogate pair is not, is replaced.
    strings: Vec<Cow<'a, str>>,
}

/// A method that a file defines or calls.
#[derive(Clone, Copy)]
pub(crate) struct Method<'d> {
    /// Such as `Lorg/example/Main;`.
    pub(crate) class: &'d str,
    pub(crate) name: &'d str,
    /// Its number in the file.
    pub(crate) index: usize,
    dex: &'d Dex<'d>,
    prototype: &'d [u8; 12],
}

/// A field that a file defines or uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Field<'d> {
    pub(crate) class: &'d str,
    pub(crate) name: &'d str,
    /// The descriptor of its type.
    pub(crate) holds: &'d str,
}

/// What a file's code and data can give a program to work with.
#[derive(Default)]
pub(crate) struct Literals<'d> {
    pub(crate) strings: Vec<&'d str>,
    /// The numbers whose lower half is zero, which an instruction holds in two bytes.
    pub(crate) high_numbers: Vec<u32>,
}

impl<'a> Dex<'a> {
    pub(crate) fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let lists = Lists::read(bytes)?;
        // In a sound file no two strings overlap.
        let mut room = bytes.len();
        let string = |item| {
            let text = lists.text(item, room)?;
            room -= text.len();
            Ok(str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Cow::Borrowed))
        };
        let strings = lists.strings.iter().map(string).collect::<Result<_, _>>()?;
        Ok(Self { lists, strings })
    }

    pub(crate) fn string(&self, index: usize) -> &str {
        self.strings.get(index).map_or("", |string| string)
    }

    pub(crate) fn descriptor(&self, type_index: usize) -> &str {
        self.lists.types.get(type_index).map_or("", |item| self.string(word(item, 0)))
    }

    pub(crate) fn type_count(&self) -> usize {
        self.lists.types.len()
    }

    /// Whether R8 made it, which signs its work with a string that sorts near the end.
    pub(crate) fn is_by_r8(&self) -> bool {
        self.strings.iter().rev().take_while(|text| ***text >= *"~").any(|text| text.starts_with("~~R8{"))
    }

    /// The number of the type of each class that it defines, and the class's descriptor.
    pub(crate) fn classes(&self) -> impl Iterator<Item = (usize, &str)> {
        self.lists.classes.iter().map(|class| word(class, 0)).map(|index| (index, self.descriptor(index)))
    }

    pub(crate) fn field(&self, index: usize) -> Field<'_> {
        let item = self.lists.fields.get(index).unwrap_or(&[0xff; 8]);
        let class = self.descriptor(half(item, 0));
        Field { class, name: self.string(word(item, 4)), holds: self.descriptor(half(item, 2)) }
    }

    pub(crate) fn method(&self, index: usize) -> Method<'_> {
        let item = self.lists.methods.get(index).unwrap_or(&[0xff; 8]);
        let prototype = self.lists.prototypes.get(half(item, 2)).unwrap_or(&[0; 12]);
        Method { class: self.descriptor(half(item, 0)), name: self.string(word(item, 4)), index, dex: self, prototype }
    }

    pub(crate) fn methods(&self) -> impl ExactSizeIterator<Item = Method<'_>> {
        (0..self.lists.methods.len()).map(|index| self.method(index))
    }

    /// The descriptors in the list of types at `offset`.
    pub(super) fn types_at(&self, offset: usize) -> impl Iterator<Item = &str> {
        /// Java allows a method no more parameters.
        const MOST: usize = 255;
        let read = |mut list: Reader<'a>| list.size().and_then(|count| list.fields::<2>(count.min(MOST)));
        let items = if offset == 0 { &[] } else { self.lists.at(offset).and_then(read).unwrap_or_default() };
        items.iter().map(|index| self.descriptor(half(index, 0)))
    }

    /// A string counts if an instruction loads it, or if it names nothing, and so is a field's or an annotation's value.
    pub(crate) fn literals(&self) -> Result<Literals<'_>, Malformed> {
        let Lists { types, prototypes, fields, methods, .. } = self.lists;
        let mut is_literal = vec![true; self.strings.len()];
        let mut mark = |index: usize, value| is_literal.get_mut(index).map(|slot| *slot = value);
        let of_types = types.iter().map(|item| word(item, 0));
        let of_prototypes = prototypes.iter().map(|item| word(item, 0));
        let of_members = fields.iter().chain(methods).map(|item| word(item, 4));
        of_types.chain(of_prototypes).chain(of_members).for_each(|index| _ = mark(index, false));

        let mut literals = Literals::default();
        let classes = self.definitions()?;
        let bodies = classes.iter().flat_map(|class| &class.methods).filter_map(|method| method.code);
        for instruction in bodies.flat_map(|code| code.instructions()) {
            match instruction.op {
                Op::Number { value, .. } if value as u16 == 0 => literals.high_numbers.push(value as u32),
                Op::Text { string, .. } => _ = mark(string, true),
                _ => {}
            }
        }
        literals.strings = self.strings.iter().zip(is_literal).filter(|(_, is)| *is).map(|(it, _)| &**it).collect();
        Ok(literals)
    }
}

impl<'d> Method<'d> {
    /// Their descriptors.
    pub(crate) fn parameters(self) -> impl Iterator<Item = &'d str> {
        self.dex.types_at(word(self.prototype, 8))
    }

    pub(crate) fn returns(self) -> &'d str {
        self.dex.descriptor(word(self.prototype, 4))
    }

    /// Its name and descriptor, such as `run(I)V`.
    pub(crate) fn signature(self) -> String {
        [self.name, "("].into_iter().chain(self.parameters()).chain([")", self.returns()]).collect()
    }

    /// Whether one could override the other. They may be of different files.
    pub(crate) fn has_signature_of(self, other: Method) -> bool {
        self.name == other.name && self.returns() == other.returns() && self.parameters().eq(other.parameters())
    }
}
