//! Codecs, free of policy. Each reader stands beside its writer.

pub(crate) mod aar_metadata;
pub(crate) mod art_profile;
pub(crate) mod bytes;
pub(crate) mod chunk;
pub(crate) mod class_file;
pub(crate) mod constant_class;
pub(crate) mod dex;
pub(crate) mod elf;
pub(crate) mod escapes;
pub(crate) mod glob;
pub(crate) mod id_list;
pub(crate) mod literal;
pub(crate) mod nine_patch;
pub(crate) mod png;
pub(crate) mod profile_rules;
pub(crate) mod proto;
mod res_value;
pub(crate) mod string_pool;
pub(crate) mod table;
pub(crate) mod uri;
pub(crate) mod xml;
pub(crate) mod zip;
