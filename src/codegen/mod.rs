//! Writes the ids of a linked table as source code.

mod about_libraries;
mod annotations;
mod build_config;
mod declared;
mod java;
mod keep_rules;
mod layout;
mod rust;
mod scope;
mod selection;
mod symbols;
mod text;
mod view_binding;

pub(crate) use about_libraries::about_libraries;
pub(crate) use build_config::BuildConfig;
pub(crate) use declared::Declared;
pub(crate) use java::{JavaOptions, is_java_keyword, library_r_java, r_java, r_java_path};
pub(crate) use keep_rules::main_dex_rules;
pub(crate) use keep_rules::{KeepOptions, is_dotted_name, keep_rules, keep_rules_file};
pub(crate) use rust::r_rs;
pub(crate) use scope::Scope;
pub(crate) use selection::Selector;
pub(crate) use symbols::Symbols;
pub(crate) use text::{names_in_r_txt, r_txt};
pub(crate) use view_binding::{Namespace, view_bindings};
