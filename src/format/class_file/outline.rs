//! What other classes can see of a class, as digests that an edit to a method's body leaves the same.

use std::hash::Hash;

use super::read::{Constant, Pool, number, word};
use crate::format::bytes::{Malformed, Reader};
use crate::source::{Digest, Digester};

const PRIVATE: u16 = 0x2;
const STATIC: u16 = 0x8;
const FINAL: u16 = 0x10;
const SYNTHETIC: u16 = 0x1000;
/// Kotlin and Compose note positions in the source with these, so nearly every edit changes them.
const FOR_DEBUGGERS: [&[u8]; 2] =
    [b"Lkotlin/jvm/internal/SourceDebugExtension;", b"Landroidx/compose/runtime/internal/FunctionKeyMeta;"];
const DEEPEST_ANNOTATION: u8 = 64;

#[derive(Debug, PartialEq)]
pub(crate) struct Outline<'a> {
    /// The name of the file that it was compiled from, without a folder.
    pub(crate) source_file: Option<&'a [u8]>,
    /// All that javac or a processor can learn of it. `None` if no other source file can name it.
    pub(crate) api: Option<Digest>,
    /// Its supertypes and its virtual methods. `None` if it neither inherits any nor passes any on.
    pub(crate) inheritance: Option<Digest>,
}

pub(crate) fn outline(bytes: &[u8]) -> Result<Outline<'_>, Malformed> {
    let file = &mut Reader::new(bytes);
    let pool = &Pool::read(file)?;
    let access = number(file)?;
    let this = pool.class(number(file)?);
    let superclass = pool.class(number(file)?);
    let interfaces = (0..number(file)?).map(|_| Ok(pool.class(number(file)?))).collect::<Result<Vec<_>, _>>()?;
    let header = (access, this, superclass, &interfaces);

    let mut api = Api { pool, this, digester: Digester::default(), source_file: None, is_local: false };
    let mut virtual_methods = Vec::new();
    for is_method in [false, true] {
        for _ in 0..number(file)? {
            let access = number(file)?;
            let name = pool.text(number(file)?).unwrap_or_default();
            let member = (access, name, pool.text(number(file)?));
            let attributes = attributes(file, pool)?;
            // Processors such as Room's read private fields.
            let is_accessor = access & SYNTHETIC != 0 && name.starts_with(b"access$");
            if !is_method || access & PRIVATE == 0 && !is_accessor {
                member.hash(&mut api.digester);
                api.add_attributes(attributes)?;
            }
            if is_method && access & (PRIVATE | STATIC) == 0 && name != b"<init>" {
                virtual_methods.push(member);
            }
        }
    }
    api.add_attributes(attributes(file, pool)?)?;

    let is_visible = !api.is_local && access & SYNTHETIC == 0;
    let stands_alone = access & FINAL != 0 && superclass == Some(b"java/lang/Object") && interfaces.is_empty();
    Ok(Outline {
        source_file: api.source_file,
        api: is_visible.then(|| Digest::of((header, api.digester.digest()))),
        inheritance: (is_visible && !stands_alone).then(|| Digest::of((header, virtual_methods))),
    })
}

/// The name and descriptor of each method, such as `run(I)V`.
pub(crate) fn methods(bytes: &[u8]) -> Result<Vec<String>, Malformed> {
    let file = &mut Reader::new(bytes);
    let pool = &Pool::read(file)?;
    let _access_and_classes = file.take(6)?;
    let _interfaces = number(file).and_then(|count| file.fields::<2>(count.into()))?;
    let mut members = || {
        let count = number(file)?;
        let member = |_| {
            let _access = number(file)?;
            let parts = [number(file)?, number(file)?].map(|index| pool.text(index).unwrap_or_default());
            attributes(file, pool).map(|_| String::from_utf8_lossy(&parts.concat()).into_owned())
        };
        (0..count).map(member).collect::<Result<Vec<_>, _>>()
    };
    let _fields = members()?;
    members()
}

/// Each one's name and contents.
pub(super) fn attributes<'a>(file: &mut Reader<'a>, pool: &Pool<'a>) -> Result<Vec<(&'a [u8], Reader<'a>)>, Malformed> {
    let count = number(file)?;
    let attribute = |_| {
        let name = pool.text(number(file)?).unwrap_or_default();
        let size = word(file)?;
        Ok((name, file.take(size as usize)?))
    };
    (0..count).map(attribute).collect()
}

/// Digests what constants say and not their numbers, which depend on the code.
struct Api<'p, 'a> {
    pool: &'p Pool<'a>,
    this: Option<&'a [u8]>,
    digester: Digester,
    source_file: Option<&'a [u8]>,
    is_local: bool,
}

impl<'a> Api<'_, 'a> {
    fn add_attributes(&mut self, attributes: Vec<(&[u8], Reader<'a>)>) -> Result<(), Malformed> {
        for (name, mut contents) in attributes {
            let contents = &mut contents;
            match name {
                b"SourceFile" => self.source_file = self.pool.text(number(contents)?),
                b"EnclosingMethod" => self.is_local = true,
                b"InnerClasses" => (0..number(contents)?).try_for_each(|_| self.add_inner_class(contents))?,
                b"RuntimeVisibleAnnotations" | b"RuntimeInvisibleAnnotations" => self.add_annotations(contents)?,
                _ => self.add_other(name, contents)?,
            }
        }
        Ok(())
    }

    fn add_other(&mut self, name: &[u8], contents: &mut Reader<'a>) -> Result<(), Malformed> {
        match name {
            b"Deprecated" | b"Record" => {}
            b"ConstantValue" | b"Signature" => self.add_constant(contents)?,
            b"Exceptions" | b"PermittedSubclasses" => {
                (0..number(contents)?).try_for_each(|_| self.add_constant(contents))?;
            }
            b"MethodParameters" => {
                (0..contents.u8()?).try_for_each(|_| self.add_constant(contents).and(self.add_bytes(contents, 2)))?;
            }
            b"AnnotationDefault" => self.add_value(contents, 0)?,
            b"RuntimeVisibleParameterAnnotations" | b"RuntimeInvisibleParameterAnnotations" => {
                for parameter in 0..contents.u8()? {
                    parameter.hash(&mut self.digester);
                    self.add_annotations(contents)?;
                }
            }
            b"RuntimeVisibleTypeAnnotations" | b"RuntimeInvisibleTypeAnnotations" => {
                (0..number(contents)?).try_for_each(|_| self.add_type_annotation(contents))?;
            }
            _ => return Ok(()),
        }
        name.hash(&mut self.digester);
        Ok(())
    }

    /// The list also has every nested class that the code uses.
    fn add_inner_class(&mut self, entry: &mut Reader) -> Result<(), Malformed> {
        let inner = self.pool.class(number(entry)?);
        let outer = self.pool.class(number(entry)?);
        let name = self.pool.text(number(entry)?);
        let access = number(entry)?;
        if (inner == self.this || outer == self.this) && access & SYNTHETIC == 0 {
            (inner, outer, name, access).hash(&mut self.digester);
        }
        Ok(())
    }

    fn add_annotations(&mut self, list: &mut Reader) -> Result<(), Malformed> {
        for _ in 0..number(list)? {
            let kind = self.pool.text(number(&mut { *list })?).unwrap_or_default();
            let before = std::mem::take(&mut self.digester);
            self.add_annotation(list, 0)?;
            let annotation = std::mem::replace(&mut self.digester, before).digest();
            if !FOR_DEBUGGERS.contains(&kind) {
                annotation.hash(&mut self.digester);
            }
        }
        Ok(())
    }

    fn add_type_annotation(&mut self, list: &mut Reader) -> Result<(), Malformed> {
        let target = list.u8()?;
        target.hash(&mut self.digester);
        let size = match target {
            0x13..=0x15 => 0,
            0x00 | 0x01 | 0x16 => 1,
            _ => 2,
        };
        self.add_bytes(list, size)?;
        let steps = list.u8()?;
        self.add_bytes(list, 2 * usize::from(steps))?;
        self.add_annotation(list, 0)
    }

    fn add_annotation(&mut self, list: &mut Reader, depth: u8) -> Result<(), Malformed> {
        self.add_constant(list)?;
        (0..number(list)?).try_for_each(|_| self.add_constant(list).and_then(|()| self.add_value(list, depth)))
    }

    fn add_value(&mut self, list: &mut Reader, depth: u8) -> Result<(), Malformed> {
        if depth > DEEPEST_ANNOTATION {
            return Err(list.malformed("annotations are nested too deeply"));
        }
        let kind = list.u8()?;
        kind.hash(&mut self.digester);
        match kind {
            b'@' => self.add_annotation(list, depth + 1),
            b'[' => (0..number(list)?).try_for_each(|_| self.add_value(list, depth + 1)),
            b'e' => self.add_constant(list).and_then(|()| self.add_constant(list)),
            _ => self.add_constant(list),
        }
    }

    fn add_constant(&mut self, contents: &mut Reader) -> Result<(), Malformed> {
        let value = match self.pool.get(number(contents)?) {
            Some(Constant::Text(bytes) | Constant::Number(bytes)) => Some(bytes),
            Some(Constant::Class { name: text } | Constant::String { text }) => self.pool.text(text),
            _ => None,
        };
        value.hash(&mut self.digester);
        Ok(())
    }

    fn add_bytes(&mut self, contents: &mut Reader, count: usize) -> Result<(), Malformed> {
        contents.take(count).map(|bytes| bytes.rest().hash(&mut self.digester))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::class_file::declarations;
    use crate::format::constant_class::{Constant, ConstantClass};

    fn class(name: &'static str, value: u32, is_final: bool) -> Vec<u8> {
        let fields = vec![(name, Constant::Int(value))];
        declarations(&ConstantClass { name: "a/R$id".into(), fields, is_final, ..Default::default() })
    }

    #[test]
    fn names_and_constants_are_in_the_api_and_not_in_the_inheritance() {
        let classes = [class("x", 1, true), class("x", 2, true), class("y", 1, true)];
        let [first, other_value, other_name] = classes.each_ref().map(|bytes| outline(bytes).unwrap());
        assert!(first.api != other_value.api && first.api != other_name.api);
        assert!(first.inheritance == other_value.inheritance && first.inheritance == other_name.inheritance);
        assert!((0..classes[0].len()).all(|length| outline(&classes[0][..length]).is_err()));
    }
}
