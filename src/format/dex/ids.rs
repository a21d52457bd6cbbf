//! The numbers by which a dex file refers to strings, types, fields and methods. Each list must be sorted.

use foldhash::HashMap;

use crate::format::constant_class::{Constant, ConstantClass};

pub(super) const CONSTRUCTOR: &str = "<init>";
pub(super) const INITIALIZER: &str = "<clinit>";
pub(super) const ENCLOSING_CLASS: &str = "Ldalvik/annotation/EnclosingClass;";
pub(super) const INNER_CLASS: &str = "Ldalvik/annotation/InnerClass;";
pub(super) const MEMBER_CLASSES: &str = "Ldalvik/annotation/MemberClasses;";
const FIXED_TYPES: [&str; 6] = ["I", "[I", "V", ENCLOSING_CLASS, INNER_CLASS, MEMBER_CLASSES];
const FIXED_NAMES: [&str; 5] = [CONSTRUCTOR, INITIALIZER, "accessFlags", "name", "value"];

/// A field or a method, with its parts in the order that sorts it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    pub(super) class: u16,
    pub(super) name: u32,
    /// A field's type, or a method's prototype. The only prototype is `()V`.
    pub(super) kind: u16,
}

pub(super) struct Ids<'c> {
    pub(super) strings: Vec<&'c str>,
    string_numbers: HashMap<&'c str, u32>,
    /// The strings that are their descriptors.
    pub(super) types: Vec<u32>,
    pub(super) fields: Vec<Member>,
    pub(super) methods: Vec<Member>,
}

fn descriptor(class: &str) -> String {
    format!("L{class};")
}

/// Those of all the classes that these are, or refer to.
pub(super) fn descriptors(classes: &[ConstantClass]) -> Vec<String> {
    let of_class = |class: &ConstantClass| {
        let members = class.members.iter().map(|member| descriptor(&class.member_name(member)));
        let relatives = [class.name.as_str(), class.superclass()].into_iter().chain(class.outer.as_deref());
        relatives.map(descriptor).chain(members).collect::<Vec<_>>()
    };
    classes.iter().flat_map(of_class).collect()
}

pub(super) fn needs_initializer(class: &ConstantClass) -> bool {
    class.fields.iter().any(|(_, value)| matches!(value, Constant::Ints(_)))
}

impl<'c> Ids<'c> {
    pub(super) fn new(classes: &'c [ConstantClass], descriptors: &'c [String]) -> Self {
        let types = descriptors.iter().map(String::as_str).chain(FIXED_TYPES);
        let simple_names = classes.iter().filter_map(|class| Some(class.nesting()?.1));
        let field_names = classes.iter().flat_map(|class| class.fields.iter().map(|(name, _)| *name));
        let mut strings = sorted(types.clone().chain(FIXED_NAMES).chain(simple_names).chain(field_names));
        // The order of UTF-16 differs from that of UTF-8 only beyond the first plane.
        if !strings.iter().all(|text| text.is_ascii()) {
            strings.sort_by(|one, other| one.encode_utf16().cmp(other.encode_utf16()));
        }
        let string_numbers: HashMap<_, _> = strings.iter().copied().zip(0..).collect();
        let types = sorted(types.map(|text| string_numbers[text]));
        let mut ids = Self { strings, string_numbers, types, fields: Vec::new(), methods: Vec::new() };

        ids.fields = sorted(classes.iter().flat_map(|class| ids.fields_of(class)).map(|(field, _)| field));
        let methods_of = |class: &ConstantClass| {
            let constructors = [&class.name, class.superclass()].map(|class| ids.method(class, CONSTRUCTOR));
            constructors.into_iter().chain(needs_initializer(class).then(|| ids.method(&class.name, INITIALIZER)))
        };
        ids.methods = sorted(classes.iter().flat_map(methods_of));
        ids
    }

    pub(super) fn string(&self, text: &str) -> u32 {
        self.string_numbers[text]
    }

    pub(super) fn type_number(&self, descriptor: &str) -> u16 {
        position(&self.types, self.string(descriptor))
    }

    pub(super) fn class(&self, name: &str) -> u16 {
        self.type_number(&descriptor(name))
    }

    fn fields_of<'a>(&self, class: &ConstantClass<'a>) -> Vec<(Member, Constant<'a>)> {
        let owner = self.class(&class.name);
        let member = |name, kind| Member { class: owner, name: self.string(name), kind: self.type_number(kind) };
        class.fields.iter().map(|(name, value)| (member(name, value.descriptor()), *value)).collect()
    }

    /// The number and the value of each field of a class, by rising number.
    pub(super) fn numbered_fields<'a>(&self, class: &ConstantClass<'a>) -> Vec<(u16, Constant<'a>)> {
        let mut fields: Vec<_> =
            self.fields_of(class).into_iter().map(|(field, value)| (position(&self.fields, field), value)).collect();
        fields.sort_unstable_by_key(|(number, _)| *number);
        fields
    }

    fn method(&self, class: &str, name: &str) -> Member {
        Member { class: self.class(class), name: self.string(name), kind: 0 }
    }

    pub(super) fn method_number(&self, class: &str, name: &str) -> u16 {
        position(&self.methods, self.method(class, name))
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn position<T: Ord>(sorted: &[T], item: T) -> u16 {
    sorted.partition_point(|other| *other < item) as u16
}
