//! Gives a compiled class another superclass.

use foldhash::HashMap;

use super::read::{Constant, Pool, number, word};
use super::tag;
use super::write::ClassFile;
use crate::format::bytes::{Malformed, Reader};

const PUBLIC: u16 = 0x1;
const PRIVATE_SYNTHETIC: u16 = 0x1002;

mod op {
    pub(super) const ALOAD: u8 = 0x19;
    pub(super) const IINC: u8 = 0x84;
    pub(super) const TABLE_SWITCH: u8 = 0xaa;
    pub(super) const LOOKUP_SWITCH: u8 = 0xab;
    pub(super) const RETURN: u8 = 0xb1;
    pub(super) const INVOKE_SPECIAL: u8 = 0xb7;
    pub(super) const NEW: u8 = 0xbb;
    pub(super) const WIDE: u8 = 0xc4;
}

/// A method that returns nothing, and whose parameters are all objects.
#[derive(Clone, Copy)]
pub(crate) struct Callback<'c> {
    pub(crate) name: &'c str,
    pub(crate) descriptor: &'c str,
}

/// A field or a method.
struct Member<'a> {
    offset: usize,
    name: u16,
    descriptor: u16,
    code: Option<Reader<'a>>,
}

/// The class as if it had been written to extend `superclass`, which extends its present one. If it overrides
/// `chained`, that will first call the superclass's.
pub(crate) fn with_superclass(bytes: &[u8], superclass: &str, chained: Option<Callback>) -> Result<Vec<u8>, Malformed> {
    let mut file = Reader::new(bytes);
    let pool = Pool::read(&mut file)?;
    let body_start = file.offset();
    let [_access, this, old, interfaces] = [(); 4].map(|()| number(&mut file));
    let [this, old] = [this?, old?];
    file.take(2 * usize::from(interfaces?))?;
    let _fields = members(&mut file, &pool)?;
    let methods_start = file.offset();
    let methods = members(&mut file, &pool)?;
    let old = pool.class(old);
    if old == Some(superclass.as_bytes()) {
        return Ok(bytes.to_vec());
    }
    // At worst, each call gets a constant of its own.
    let calls = pool.constants().filter(|it| matches!(it, Constant::Method { class, .. } if pool.class(*class) == old));
    if pool.len() + calls.count() + 16 > u16::MAX.into() {
        return Err(file.malformed("the class has no room for more constants"));
    }

    let mut added = ClassFile::after(pool.len() as u16 - 1);
    let mut out = bytes.to_vec();
    let mut set = |offset: usize, value: u16| out[offset..offset + 2].copy_from_slice(&value.to_be_bytes());
    let new = added.named(tag::CLASS, superclass);
    set(body_start + 4, new);
    let mut redirected = HashMap::default();
    for code in methods.iter().filter_map(|method| method.code) {
        for (offset, name_and_type) in calls_to_superclass(code, old, &pool)? {
            set(
                offset,
                *redirected.entry(name_and_type).or_insert_with(|| added.pair(tag::METHOD, new, name_and_type)),
            );
        }
    }

    let is = |index, text: &str| pool.text(index) == Some(text.as_bytes());
    let overrides =
        |it: &Member, callback: Callback| is(it.name, callback.name) && is(it.descriptor, callback.descriptor);
    // The method gets another name and a new one takes its place, which spares moving its code.
    if let Some(callback) = chained
        && let Some(method) = methods.iter().find(|it| overrides(it, callback) && it.code.is_some())
    {
        let renamed = added.text(&format!("{}$own", callback.name));
        set(method.offset, PRIVATE_SYNTHETIC);
        set(method.offset + 2, renamed);
        set(methods_start, (methods.len() as u16).saturating_add(1));
        let targets = [(new, method.name), (this, renamed)].map(|(class, name)| {
            let name_and_type = added.pair(tag::NAME_AND_TYPE, name, method.descriptor);
            added.pair(tag::METHOD, class, name_and_type)
        });
        put_forwarder(&mut added, method, callback.descriptor.matches(';').count() as u8, targets);
    }
    out[8..10].copy_from_slice(&(added.constants + 1).to_be_bytes());
    let methods_end = file.offset();
    Ok([&out[..body_start], &added.pool, &out[body_start..methods_end], &added.body, &out[methods_end..]].concat())
}

/// Writes a method like `original` that passes its arguments to each of `targets`.
fn put_forwarder(file: &mut ClassFile, original: &Member, parameters: u8, targets: [u16; 2]) {
    let mut code = Vec::new();
    for target in targets {
        code.extend((0..=parameters).flat_map(|local| [op::ALOAD, local]));
        code.extend([op::INVOKE_SPECIAL].into_iter().chain(target.to_be_bytes()));
    }
    code.push(op::RETURN);
    let attribute = file.text("Code");
    let [length, slots] = [code.len() as u16, u16::from(parameters) + 1];
    file.put([PUBLIC, original.name, original.descriptor, 1, attribute, 0, 12 + length, slots, slots, 0, length]);
    file.body.extend(code);
    // It has no handlers and no attributes.
    file.put([0, 0]);
}

fn members<'a>(file: &mut Reader<'a>, pool: &Pool) -> Result<Vec<Member<'a>>, Malformed> {
    let sized = |file: &mut Reader<'a>| word(file).and_then(|size| file.take(size as usize));
    let count = number(file)?;
    let member = |_| {
        let offset = file.offset();
        let [_access, name, descriptor, attributes] = [(); 4].map(|()| number(file));
        let mut code = None;
        for _ in 0..attributes? {
            let is_code = pool.text(number(file)?) == Some(b"Code");
            let contents = sized(file)?;
            if is_code {
                code = Some(sized(&mut contents.after(4)?)?);
            }
        }
        Ok(Member { offset, name: name?, descriptor: descriptor?, code })
    };
    (0..count).map(member).collect()
}

/// Where each `super.method()` and `super()` has its operand, and the method's name and type.
fn calls_to_superclass(
    mut code: Reader,
    superclass: Option<&[u8]>,
    pool: &Pool,
) -> Result<Vec<(usize, u16)>, Malformed> {
    let start = code.offset();
    let mut calls = Vec::new();
    // A constructor is also called for each `new` of the superclass.
    let mut unconstructed = 0_usize;
    while !code.rest().is_empty() {
        let opcode = code.u8()?;
        let mut operands = operands(opcode, &mut code, start)?;
        let offset = operands.offset();
        if opcode == op::NEW && pool.class(number(&mut operands)?) == superclass {
            unconstructed += 1;
        } else if opcode == op::INVOKE_SPECIAL
            && let Some(Constant::Method { class, name_and_type }) = pool.get(number(&mut operands)?)
            && pool.class(class) == superclass
        {
            match unconstructed > 0 && pool.member_name(name_and_type) == Some(b"<init>") {
                true => unconstructed -= 1,
                false => calls.push((offset, name_and_type)),
            }
        }
    }
    Ok(calls)
}

/// Takes what follows an opcode in a method whose code begins at `start`.
fn operands<'a>(opcode: u8, code: &mut Reader<'a>, start: usize) -> Result<Reader<'a>, Malformed> {
    let size = match opcode {
        0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => 1,
        0x11 | 0x13 | 0x14 | op::IINC | 0x99..=0xa8 | 0xb2..=0xb8 | op::NEW | 0xbd | 0xc0 | 0xc1 | 0xc6 | 0xc7 => 2,
        0xc5 => 3,
        0xb9 | 0xba | 0xc8 | 0xc9 => 4,
        op::WIDE if code.rest().first() == Some(&op::IINC) => 5,
        op::WIDE => 3,
        op::TABLE_SWITCH | op::LOOKUP_SWITCH => {
            let so_far = code.offset() - start;
            let _padding_and_default = code.take(so_far.next_multiple_of(4) - so_far + 4)?;
            let first = word(code)?;
            let words = match opcode {
                op::TABLE_SWITCH => word(code)?.wrapping_sub(first).saturating_add(1),
                _ => first.saturating_mul(2),
            };
            (words as usize).saturating_mul(4)
        }
        _ => 0,
    };
    code.take(size)
}
