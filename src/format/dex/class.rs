//! Reads the classes that a dex file defines, and their members.

use super::Dex;
use super::code::Code;
use super::read::{leb128, word};
use crate::format::bytes::{Malformed, Reader};

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(crate) struct Access: u32 {
        const STATIC = 0x8;
        const ABSTRACT = 0x400;
        const SYNTHETIC = 0x1000;
    }
}

pub(crate) struct Class<'d> {
    /// Such as `Lorg/example/Main;`.
    pub(crate) name: &'d str,
    pub(crate) superclass: &'d str,
    pub(crate) access: Access,
    pub(crate) fields: Vec<Member<'d>>,
    pub(crate) methods: Vec<Member<'d>>,
    pub(crate) dex: &'d Dex<'d>,
    item: &'d [u8; 32],
}

#[derive(Clone, Copy)]
pub(crate) struct Member<'d> {
    /// Its number among the file's fields or methods.
    pub(crate) index: usize,
    pub(crate) access: Access,
    pub(crate) code: Option<Code<'d>>,
}

impl Dex<'_> {
    pub(crate) fn definitions(&self) -> Result<Vec<Class<'_>>, Malformed> {
        // A sound file shares code between methods only where it is short. Without a limit, a small file could hold
        // days of work.
        let mut room = self.lists.bytes.len().saturating_mul(8);
        self.lists.classes.iter().map(|item| self.definition(item, &mut room)).collect()
    }

    fn definition<'d>(&'d self, item: &'d [u8; 32], room: &mut usize) -> Result<Class<'d>, Malformed> {
        let mut class = Class {
            name: self.descriptor(word(item, 0)),
            superclass: self.descriptor(word(item, 8)),
            access: Access::from_bits_retain(word(item, 4) as u32),
            fields: Vec::new(),
            methods: Vec::new(),
            dex: self,
            item,
        };
        if word(item, 24) == 0 {
            return Ok(class);
        }
        let data = &mut self.lists.at(word(item, 24))?;
        let counts = [leb128(data)?, leb128(data)?, leb128(data)?, leb128(data)?];
        // Static fields come first, then other fields, then direct and virtual methods.
        for (count, is_method) in counts.into_iter().zip([false, false, true, true]) {
            let (members, known) = match is_method {
                true => (&mut class.methods, self.lists.methods.len()),
                false => (&mut class.fields, self.lists.fields.len()),
            };
            let mut index = 0_usize;
            for _ in 0..count {
                index = index.saturating_add(leb128(data)?);
                if index >= known {
                    return Err(data.malformed("a class has a member with no name"));
                }
                let access = Access::from_bits_retain(leb128(data)? as u32);
                let offset = if is_method { leb128(data)? } else { 0 };
                let code = (offset != 0).then(|| self.lists.at(offset).and_then(Code::read)).transpose()?;
                let size = size_of::<u64>() + code.map_or(0, Code::size);
                *room = room.checked_sub(size).ok_or(data.malformed("classes overlap"))?;
                members.push(Member { index, access, code });
            }
        }
        Ok(class)
    }
}

impl<'d> Class<'d> {
    pub(crate) fn interfaces(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        self.dex.types_at(word(self.item, 12))
    }

    /// The name of the file that it was compiled from, without a folder. It is empty if that is not recorded.
    pub(crate) fn source_file(&self) -> &'d str {
        self.dex.string(word(self.item, 16))
    }

    /// Kotlin's map from the lines of the class to those of the functions that it inlined, if it has one.
    pub(crate) fn source_map(&self) -> Option<&'d str> {
        self.annotation_text("Ldalvik/annotation/SourceDebugExtension;").ok().flatten()
    }

    /// The first value of the class's annotation of type `kind`.
    fn annotation_text(&self, kind: &str) -> Result<Option<&'d str>, Malformed> {
        let lists = &self.dex.lists;
        let directory = word(self.item, 20);
        let set = if directory == 0 { 0 } else { lists.at(directory)?.size()? };
        if set == 0 {
            return Ok(None);
        }
        let mut set = lists.at(set)?;
        for item in set.size().and_then(|count| set.fields::<4>(count))? {
            // The first byte says who can see it.
            let annotation = &mut lists.at(word(item, 0))?.after(1)?;
            if self.dex.descriptor(leb128(annotation)?) == kind && leb128(annotation)? > 0 {
                let _element_name = leb128(annotation)?;
                return Ok(Some(self.dex.string(string_index(annotation)?)));
            }
        }
        Ok(None)
    }
}

fn string_index(value: &mut Reader) -> Result<usize, Malformed> {
    const STRING: u8 = 0x17;
    let tag = value.u8()?;
    if tag & 0x1f != STRING {
        return Err(value.malformed("a value is not a string"));
    }
    let bytes = value.take(usize::from(tag >> 5) + 1)?.rest();
    Ok(bytes.iter().rev().fold(0, |number, byte| number << 8 | usize::from(*byte)))
}
