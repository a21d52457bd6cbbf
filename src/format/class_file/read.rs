//! Reads a class file's constant pool.

use super::{MAGIC, tag};
use crate::format::bytes::{Malformed, Reader};

#[derive(Clone, Copy)]
enum Constant<'a> {
    Text(&'a [u8]),
    Class { name: u16 },
    NameAndType { descriptor: u16 },
    CallSite { name_and_type: u16 },
    Other,
}

/// The internal names of the classes that this one is, extends, uses a member of, or implements with a lambda.
pub(crate) fn mentioned_classes(bytes: &[u8]) -> Result<Vec<&[u8]>, Malformed> {
    let pool = constants(Reader::new(bytes))?;
    let at = |index: u16| pool.get(usize::from(index)).copied();
    let text = |index| if let Constant::Text(text) = at(index)? { Some(text) } else { None };
    let mentioned = |constant: &Constant| match *constant {
        Constant::Class { name } => text(name),
        Constant::CallSite { name_and_type } => {
            let Constant::NameAndType { descriptor } = at(name_and_type)? else { return None };
            text(descriptor)?.rsplit(|byte| *byte == b')').next()?.strip_prefix(b"L")?.strip_suffix(b";")
        }
        _ => None,
    };
    Ok(pool.iter().filter_map(mentioned).collect())
}

fn constants(mut file: Reader<'_>) -> Result<Vec<Constant<'_>>, Malformed> {
    let number = |file: &mut Reader| file.array().map(u16::from_be_bytes);
    let second_number = |file: &mut Reader| number(file).and_then(|_| number(file));
    if file.array()? != MAGIC {
        return Err(file.malformed("this is not a class file"));
    }
    let _version = file.take(4)?;
    let count = usize::from(number(&mut file)?);
    let mut pool = vec![Constant::Other];
    while pool.len() < count {
        let constant = match file.u8()? {
            tag::UTF8 => Constant::Text(number(&mut file).and_then(|length| file.take(length.into()))?.rest()),
            tag::CLASS => Constant::Class { name: number(&mut file)? },
            tag::NAME_AND_TYPE => Constant::NameAndType { descriptor: second_number(&mut file)? },
            tag::INVOKE_DYNAMIC => Constant::CallSite { name_and_type: second_number(&mut file)? },
            other => {
                let size = match other {
                    tag::STRING | tag::METHOD_TYPE | tag::MODULE | tag::PACKAGE => 2,
                    tag::METHOD_HANDLE => 3,
                    tag::INTEGER | tag::FLOAT | tag::FIELD | tag::METHOD | tag::INTERFACE_METHOD | tag::DYNAMIC => 4,
                    tag::LONG | tag::DOUBLE => 8,
                    _ => return Err(file.malformed("a constant is of an unknown kind")),
                };
                // Such a wide constant has two numbers.
                pool.extend((size == 8).then_some(Constant::Other));
                file.take(size).map(|_| Constant::Other)?
            }
        };
        pool.push(constant);
    }
    Ok(pool)
}
