//! Writes class files that compilers read, and that no JVM runs.

use foldhash::HashMap;

use super::{MAGIC, tag};
use crate::format::constant_class::{Constant, ConstantClass, access, put_modified_utf8};

const JAVA_8: u16 = 52;
const JAVA_9: u16 = 53;
const ACCESS_SUPER: u16 = 0x20;
const ACCESS_MODULE: u16 = 0x8000;

/// What a compiler needs to know of a class. It has no code, and so no values but those of final `int`s.
pub(crate) fn declarations(class: &ConstantClass) -> Vec<u8> {
    constant_class(class, |file, _| {
        let [name, descriptor] = ["<init>", "()V"].map(|text| file.text(text));
        file.put([1, access::PUBLIC, name, descriptor, 0]);
    })
}

/// A class with final fields and all their values, for R8 to put where they are used.
pub(crate) fn definition(class: &ConstantClass) -> Vec<u8> {
    constant_class(&ConstantClass { is_final: true, ..class.clone() }, |file, this| {
        let code = fill_arrays(class, this, file);
        let [name, descriptor, attribute] = ["<clinit>", "()V", "Code"].map(|text| file.text(text));
        file.put([1, access::STATIC, name, descriptor, 1, attribute]);
        file.body.extend((12 + code.len() as u32).to_be_bytes());
        let [deepest_stack, locals, handlers, attributes] = [4, 0, 0, 0];
        file.put([deepest_stack, locals]);
        file.body.extend((code.len() as u32).to_be_bytes().into_iter().chain(code));
        file.put([handlers, attributes]);
    })
}

/// The instructions that give each array its numbers.
fn fill_arrays(class: &ConstantClass, this: u16, file: &mut ClassFile) -> Vec<u8> {
    const PUSH_SHORT: u8 = 0x11;
    const PUSH_CONSTANT: u8 = 0x13;
    const STORE_INT: u8 = 0x4f;
    const DUPLICATE: u8 = 0x59;
    const RETURN: u8 = 0xb1;
    const PUT_STATIC: u8 = 0xb3;
    const NEW_INTS: [u8; 2] = [0xbc, 10];
    let with = |opcode, operand: u16| [opcode].into_iter().chain(operand.to_be_bytes());

    let descriptor = file.text("[I");
    let mut constants = HashMap::default();
    let mut code = Vec::new();
    for (name, value) in &class.fields {
        let Constant::Ints(numbers) = value else { continue };
        code.extend(with(PUSH_SHORT, numbers.len() as u16).chain(NEW_INTS));
        for (index, number) in numbers.iter().enumerate() {
            let constant =
                constants.entry(number).or_insert_with(|| file.constant(tag::INTEGER, &number.to_be_bytes()));
            code.push(DUPLICATE);
            code.extend(with(PUSH_SHORT, index as u16).chain(with(PUSH_CONSTANT, *constant)).chain([STORE_INT]));
        }
        let name = file.text(name);
        let member = file.pair(tag::NAME_AND_TYPE, name, descriptor);
        code.extend(with(PUT_STATIC, file.pair(tag::FIELD, this, member)));
    }
    code.push(RETURN);
    code
}

/// `put_methods` is given the constant for the class itself.
fn constant_class(class: &ConstantClass, put_methods: impl FnOnce(&mut ClassFile, u16)) -> Vec<u8> {
    let mut file = ClassFile::default();
    let this = file.named(tag::CLASS, &class.name);
    let superclass = file.named(tag::CLASS, class.superclass());
    let interfaces = 0;
    file.put([access::PUBLIC | ACCESS_SUPER, this, superclass, interfaces, class.fields.len() as u16]);

    let [int, ints, constant_value] = ["I", "[I", "ConstantValue"].map(|text| file.text(text));
    for (name, value) in &class.fields {
        let name = file.text(name);
        file.put([class.field_access(), name, if matches!(value, Constant::Int(_)) { int } else { ints }]);
        match value {
            Constant::Int(value) if class.is_final => {
                let value = file.constant(tag::INTEGER, &value.to_be_bytes());
                file.only_attribute(constant_value, &[value]);
            }
            _ => file.put([0]),
        }
    }

    put_methods(&mut file, this);

    let mut nested = Vec::new();
    if let Some((outer, simple_name)) = class.nesting() {
        nested.push([this, file.named(tag::CLASS, outer), file.text(simple_name), access::PUBLIC | access::STATIC]);
    }
    for simple_name in &class.members {
        let member = file.named(tag::CLASS, &class.member_name(simple_name));
        nested.push([member, this, file.text(simple_name), access::PUBLIC | access::STATIC]);
    }
    let inner_classes = file.text("InnerClasses");
    file.only_attribute(inner_classes, &[&[nested.len() as u16], nested.as_flattened()].concat());
    file.finish(JAVA_8)
}

/// The descriptor of a module that needs no other, and exports these packages, such as `java/lang`.
pub(crate) fn module_info(module: &str, packages: &[&str]) -> Vec<u8> {
    let mut file = ClassFile::default();
    let this = file.named(tag::CLASS, "module-info");
    // It has no superclass, interfaces, fields or methods.
    file.put([ACCESS_MODULE, this, 0, 0, 0, 0]);
    // Nor has the module flags, a version or requirements.
    let mut contents = vec![file.named(tag::MODULE, module), 0, 0, 0, packages.len() as u16];
    for package in packages {
        contents.extend([file.named(tag::PACKAGE, package), 0, 0]);
    }
    // It opens, uses and provides nothing.
    contents.extend([0, 0, 0]);
    let name = file.text("Module");
    file.only_attribute(name, &contents);
    file.finish(JAVA_9)
}

/// Marks a class file as one of at most this release of Java, so that an older javac reads its declarations.
pub(crate) fn lower_version(class: &mut [u8], release: u16) {
    if let Some(major) = class.get_mut(6..).and_then(<[u8]>::first_chunk_mut) {
        *major = u16::from_be_bytes(*major).min(JAVA_8 - 8 + release).to_be_bytes();
    }
}

#[derive(Default)]
pub(super) struct ClassFile {
    pub(super) pool: Vec<u8>,
    /// The number of the last one.
    pub(super) constants: u16,
    /// All that follows the pool.
    pub(super) body: Vec<u8>,
}

impl ClassFile {
    /// For what is added to a file that has this many constants.
    pub(super) fn after(constants: u16) -> Self {
        Self { constants, ..Self::default() }
    }

    /// A constant that refers to two others.
    pub(super) fn pair(&mut self, tag: u8, first: u16, second: u16) -> u16 {
        self.constant(tag, [first, second].map(u16::to_be_bytes).as_flattened())
    }

    fn constant(&mut self, tag: u8, bytes: &[u8]) -> u16 {
        self.pool.push(tag);
        self.pool.extend(bytes);
        self.constants += 1;
        self.constants
    }

    pub(super) fn text(&mut self, text: &str) -> u16 {
        let index = self.constant(tag::UTF8, &[0, 0]);
        let start = self.pool.len();
        put_modified_utf8(&mut self.pool, text);
        let length = (self.pool.len() - start) as u16;
        self.pool[start - 2..start].copy_from_slice(&length.to_be_bytes());
        index
    }

    /// A class, a module or a package.
    pub(super) fn named(&mut self, tag: u8, name: &str) -> u16 {
        let name = self.text(name);
        self.constant(tag, &name.to_be_bytes())
    }

    pub(super) fn put(&mut self, numbers: impl IntoIterator<Item = u16>) {
        self.body.extend(numbers.into_iter().flat_map(u16::to_be_bytes));
    }

    /// A list of one attribute.
    fn only_attribute(&mut self, name: u16, contents: &[u16]) {
        self.put([1, name]);
        self.body.extend((2 * contents.len() as u32).to_be_bytes());
        self.put(contents.iter().copied());
    }

    fn finish(self, version: u16) -> Vec<u8> {
        let header = [0, version, self.constants + 1].map(u16::to_be_bytes);
        [&MAGIC, header.as_flattened(), &self.pool, &self.body].concat()
    }
}
