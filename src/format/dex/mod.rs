//! Android's dex files: what one defines and holds, and one that holds only constants.

mod class;
mod code;
mod file;
mod ids;
mod instruction;
mod read;
mod write;

pub(crate) use class::{Access, Class, Member};
pub(crate) use code::Code;
pub(crate) use file::{Dex, Field, Method};
pub(crate) use instruction::{Instruction, Op};
pub(crate) use read::{classes, fit_in_one, verify_checksum};
pub(crate) use write::write;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::constant_class::{Constant, ConstantClass};

    fn class<'a>(name: &str, fields: &'a [String]) -> ConstantClass<'a> {
        let fields = fields.iter().map(|name| (name.as_str(), Constant::Int(1))).collect();
        ConstantClass { name: name.into(), fields, ..Default::default() }
    }

    #[test]
    fn classes_whose_fields_one_file_cannot_number_go_to_the_next() {
        let fields: Vec<_> = (0..22_000).map(|number| format!("f{number}")).collect();
        let files = write(&["z/A", "é/B", "a/C"].map(|name| class(name, &fields)));
        let defined: Vec<_> = files.iter().map(|file| classes(file).unwrap()).collect();
        assert_eq!(defined, [vec![&b"Lz/A;"[..], "Lé/B;".as_bytes()], vec![b"La/C;"]]);
        assert_eq!([fit_in_one(&files, 0), fit_in_one(&files[..1], 0)], [Ok(false), Ok(true)]);
    }

    #[test]
    fn no_classes_make_no_file() {
        assert!(write(&[]).is_empty());
    }
}
