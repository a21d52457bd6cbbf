//! Java's class files: which classes one refers to, what others see of it, a change of its superclass, and the two
//! kinds that a build makes.

mod annotations;
mod edit;
mod outline;
mod read;
mod write;

pub(crate) use annotations::{Annotation, Declaration, annotated};
pub(crate) use edit::{Callback, with_superclass};
pub(crate) use outline::{methods, outline};
pub(crate) use read::mentioned_classes;
pub(crate) use write::{declarations, definition, lower_version, module_info};

const MAGIC: [u8; 4] = [0xca, 0xfe, 0xba, 0xbe];

/// The kinds of constant.
mod tag {
    pub(super) const UTF8: u8 = 1;
    pub(super) const INTEGER: u8 = 3;
    pub(super) const FLOAT: u8 = 4;
    pub(super) const LONG: u8 = 5;
    pub(super) const DOUBLE: u8 = 6;
    pub(super) const CLASS: u8 = 7;
    pub(super) const STRING: u8 = 8;
    pub(super) const FIELD: u8 = 9;
    pub(super) const METHOD: u8 = 10;
    pub(super) const INTERFACE_METHOD: u8 = 11;
    pub(super) const NAME_AND_TYPE: u8 = 12;
    pub(super) const METHOD_HANDLE: u8 = 15;
    pub(super) const METHOD_TYPE: u8 = 16;
    pub(super) const DYNAMIC: u8 = 17;
    pub(super) const INVOKE_DYNAMIC: u8 = 18;
    pub(super) const MODULE: u8 = 19;
    pub(super) const PACKAGE: u8 = 20;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::constant_class::{Constant, ConstantClass};

    #[test]
    fn a_written_class_mentions_its_relatives_and_a_cut_one_is_refused() {
        let bytes = declarations(&ConstantClass {
            name: "a/R$id".into(),
            superclass: Some("b/R$id".into()),
            outer: Some("a/R".into()),
            fields: vec![("x", Constant::Int(1)), ("y", Constant::Ints(&[2]))],
            is_final: true,
            ..Default::default()
        });
        assert_eq!(mentioned_classes(&bytes).unwrap(), [&b"a/R$id"[..], b"b/R$id", b"a/R"]);
        assert!((0..40).all(|length| mentioned_classes(&bytes[..length]).is_err()));
    }

    #[test]
    fn a_lambda_mentions_its_interface() {
        let pool = b"\0\x06\x05\0\0\0\0\0\0\0\0\x12\0\0\0\x04\x0c\0\x05\0\x05\x01\0\x0c(La/A;)Lb/B;";
        assert_eq!(mentioned_classes(&[&MAGIC[..], &[0; 4], pool].concat()).unwrap(), [b"b/B"]);
    }
}
