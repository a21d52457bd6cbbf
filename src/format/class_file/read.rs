//! Reads a class file's constant pool.

use super::{MAGIC, tag};
use crate::format::bytes::{Malformed, Reader};

#[derive(Clone, Copy)]
pub(super) enum Constant<'a> {
    Text(&'a [u8]),
    Number(&'a [u8]),
    String { text: u16 },
    Class { name: u16 },
    Method { class: u16, name_and_type: u16 },
    NameAndType { name: u16, descriptor: u16 },
    CallSite { name_and_type: u16 },
    Other,
}

/// The internal names of the classes that this one is, extends, uses a member of, or implements with a lambda.
pub(crate) fn mentioned_classes(bytes: &[u8]) -> Result<Vec<&[u8]>, Malformed> {
    let pool = Pool::read(&mut Reader::new(bytes))?;
    let mentioned = |constant: &Constant| match *constant {
        Constant::Class { name } => pool.text(name),
        Constant::CallSite { name_and_type } => {
            let Constant::NameAndType { descriptor, .. } = pool.get(name_and_type)? else { return None };
            pool.text(descriptor)?.rsplit(|byte| *byte == b')').next()?.strip_prefix(b"L")?.strip_suffix(b";")
        }
        _ => None,
    };
    Ok(pool.constants().filter_map(mentioned).collect())
}

pub(super) struct Pool<'a>(Vec<Constant<'a>>);

impl<'a> Pool<'a> {
    /// Reads from the start of a file to the end of its pool.
    pub(super) fn read(file: &mut Reader<'a>) -> Result<Self, Malformed> {
        if file.array()? != MAGIC {
            return Err(file.malformed("this is not a class file"));
        }
        let _version = file.take(4)?;
        let count = usize::from(number(file)?);
        let mut pool = vec![Constant::Other];
        while pool.len() < count {
            let constant = match file.u8()? {
                tag::UTF8 => Constant::Text(number(file).and_then(|length| file.take(length.into()))?.rest()),
                tag::INTEGER | tag::FLOAT => Constant::Number(file.take(4)?.rest()),
                tag::LONG | tag::DOUBLE => {
                    // Such a wide constant has two numbers.
                    pool.push(Constant::Number(file.take(8)?.rest()));
                    Constant::Other
                }
                tag::STRING => Constant::String { text: number(file)? },
                tag::CLASS => Constant::Class { name: number(file)? },
                tag::METHOD => Constant::Method { class: number(file)?, name_and_type: number(file)? },
                tag::NAME_AND_TYPE => Constant::NameAndType { name: number(file)?, descriptor: number(file)? },
                tag::INVOKE_DYNAMIC => Constant::CallSite { name_and_type: number(file).and_then(|_| number(file))? },
                other => {
                    let size = match other {
                        tag::METHOD_TYPE | tag::MODULE | tag::PACKAGE => 2,
                        tag::METHOD_HANDLE => 3,
                        tag::FIELD | tag::INTERFACE_METHOD | tag::DYNAMIC => 4,
                        _ => return Err(file.malformed("a constant is of an unknown kind")),
                    };
                    file.take(size).map(|_| Constant::Other)?
                }
            };
            pool.push(constant);
        }
        Ok(Self(pool))
    }

    /// One more than the highest number.
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn constants(&self) -> impl Iterator<Item = &Constant<'a>> {
        self.0.iter()
    }

    pub(super) fn get(&self, index: u16) -> Option<Constant<'a>> {
        self.0.get(usize::from(index)).copied()
    }

    pub(super) fn text(&self, index: u16) -> Option<&'a [u8]> {
        if let Constant::Text(text) = self.get(index)? { Some(text) } else { None }
    }

    pub(super) fn class(&self, index: u16) -> Option<&'a [u8]> {
        if let Constant::Class { name } = self.get(index)? { self.text(name) } else { None }
    }

    pub(super) fn member_name(&self, index: u16) -> Option<&'a [u8]> {
        if let Constant::NameAndType { name, .. } = self.get(index)? { self.text(name) } else { None }
    }
}

pub(super) fn number(file: &mut Reader) -> Result<u16, Malformed> {
    file.array().map(u16::from_be_bytes)
}

pub(super) fn word(file: &mut Reader) -> Result<u32, Malformed> {
    file.array().map(u32::from_be_bytes)
}
