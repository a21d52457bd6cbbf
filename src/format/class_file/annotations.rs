//! Reads what a class file says in annotations, of itself and of its methods.

use super::outline::attributes;
use super::read::{Constant, Pool, number};
use crate::format::bytes::{Malformed, Reader};

const PUBLIC: u16 = 0x1;
const PROTECTED: u16 = 0x4;
const DEEPEST: u8 = 64;

/// A class or a method.
pub(crate) struct Declaration<'a> {
    /// A class's is internal, such as `android/os/Vibrator`.
    pub(crate) name: &'a str,
    /// The name of a class's superclass, or a method's descriptor.
    pub(crate) detail: &'a str,
    /// Whether other packages can use it.
    pub(crate) is_visible: bool,
    pub(crate) annotations: Vec<Annotation<'a>>,
}

pub(crate) struct Annotation<'a> {
    /// The descriptor of its type.
    pub(crate) kind: &'a str,
    /// The name of an element, with each string that it holds, or with `true`. Other values are left out.
    pub(crate) values: Vec<(&'a str, &'a str)>,
}

/// The class, and its methods.
pub(crate) fn annotated(bytes: &[u8]) -> Result<(Declaration<'_>, Vec<Declaration<'_>>), Malformed> {
    let file = &mut Reader::new(bytes);
    let pool = &Pool::read(file)?;
    let access = number(file)?;
    let names = [number(file)?, number(file)?].map(|index| pool.class(index));
    let _interfaces = number(file).and_then(|count| file.fields::<2>(count.into()))?;
    let mut members = || {
        let count = number(file)?;
        let member = |_| {
            let access = number(file)?;
            let names = [number(file)?, number(file)?].map(|index| pool.text(index));
            declaration(access, names, file, pool)
        };
        (0..count).map(member).collect::<Result<Vec<_>, _>>()
    };
    let _fields = members()?;
    let methods = members()?;
    Ok((declaration(access, names, file, pool)?, methods))
}

fn text(bytes: Option<&[u8]>) -> &str {
    bytes.and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
}

/// `file` is at its attributes.
fn declaration<'a>(
    access: u16,
    [name, detail]: [Option<&'a [u8]>; 2],
    file: &mut Reader<'a>,
    pool: &Pool<'a>,
) -> Result<Declaration<'a>, Malformed> {
    let mut annotations = Vec::new();
    for (attribute, mut list) in attributes(file, pool)? {
        if matches!(attribute, b"RuntimeVisibleAnnotations" | b"RuntimeInvisibleAnnotations") {
            for _ in 0..number(&mut list)? {
                annotations.push(annotation(&mut list, pool, 0)?);
            }
        }
    }
    Ok(Declaration {
        name: text(name),
        detail: text(detail),
        is_visible: access & (PUBLIC | PROTECTED) != 0,
        annotations,
    })
}

fn annotation<'a>(list: &mut Reader, pool: &Pool<'a>, depth: u8) -> Result<Annotation<'a>, Malformed> {
    let kind = text(pool.text(number(list)?));
    let mut values = Vec::new();
    for _ in 0..number(list)? {
        let name = text(pool.text(number(list)?));
        values.extend(value(list, pool, depth)?.into_iter().map(|value| (name, value)));
    }
    Ok(Annotation { kind, values })
}

fn value<'a>(list: &mut Reader, pool: &Pool<'a>, depth: u8) -> Result<Vec<&'a str>, Malformed> {
    if depth > DEEPEST {
        return Err(list.malformed("annotations are nested too deeply"));
    }
    let mut found = Vec::new();
    match list.u8()? {
        b'@' => _ = annotation(list, pool, depth + 1)?,
        b'e' => _ = list.take(4)?,
        b'[' => {
            for _ in 0..number(list)? {
                found.extend(value(list, pool, depth + 1)?);
            }
        }
        kind => match (kind, pool.get(number(list)?)) {
            (b's', Some(Constant::Text(string))) => found.push(text(Some(string))),
            (b'Z', Some(Constant::Number([.., 1]))) => found.push("true"),
            _ => {}
        },
    }
    Ok(found)
}
