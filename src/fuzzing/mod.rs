//! A function for each target of `.fuzz/`. Each takes any bytes, and panics only for a fault in apkiln.

#[cfg(test)]
mod tests;

use crate::check::code::Bytecode;
use crate::check::{self, Annotations, Levels, Subject};
use crate::compile::image::{self, PngKind};
use crate::compile::{Compiler, Folder, Rules};
use crate::diagnostic::Diagnostics;
use crate::format::nine_patch::NinePatch;
use crate::format::png::Png;
use crate::format::zip::Archive;
use crate::format::{self, escapes, proto, xml};
use crate::framework::Framework;
pub use crate::maven::fuzzing::{address, lock_file, module_file, pom, version_list};
use crate::model::xml::{Attribute, Element};
use crate::model::{Config, Formats, Layer, PackageId, Table};
use crate::plan::PngEffort;
use crate::source::{Arena, Blob, InputFile};
use crate::store::Memo;
use crate::{gradle, link};

const NAME: &str = "input.xml";

fn file(bytes: &[u8]) -> InputFile<'_> {
    InputFile { name: NAME, blob: Blob::Memory(bytes) }
}

/// What can be read can be written, and read again.
pub fn binary_xml(bytes: &[u8]) {
    let arena = Arena::default();
    if let Ok(root) = xml::binary::read(bytes, NAME, &arena) {
        let written = xml::binary::write(&root, xml::binary::Options::default(), &arena);
        assert!(xml::binary::read(&written, NAME, &arena).is_ok());
    }
}

pub fn table(bytes: &[u8]) {
    if let Ok(packages) = format::table::read(bytes, NAME, &Arena::default()) {
        format::table::write(&packages, format::table::Options { sparse: true, ..Default::default() });
    }
}

pub fn protobuf(bytes: &[u8]) {
    let arena = Arena::default();
    let _ = proto::table::read(bytes, NAME, &arena);
    let _ = proto::xml::read(bytes, NAME, &arena);
    let _ = proto::flat::read(bytes, NAME, &arena);
}

pub fn zip(bytes: &[u8]) {
    if let Ok(archive) = Archive::read(&file(bytes), &Arena::default()) {
        archive.entries().iter().for_each(|entry| _ = entry.file.read());
    }
}

/// Takes a dex file of the app `org.app`, whatever its checksum, and runs all that reads one.
pub fn dex(bytes: &[u8]) {
    let mut bytes = bytes.to_vec();
    let size = bytes.len() as u32;
    if let Some(field) = bytes.get_mut(32..36) {
        field.copy_from_slice(&size.to_le_bytes());
        let checksum = libdeflater::adler32(&bytes[12..]);
        bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    }
    let _ = format::dex::classes(&bytes);
    let _ = format::dex::Dex::read(&bytes).map(|dex| dex.literals().is_ok());

    let (arena, report) = (&Arena::default(), &Diagnostics::default());
    let manifest = Element { attributes: vec![Attribute::new("", "package", "org.app")], ..Element::new("manifest") };
    let table = Table { package: "", id: PackageId::APP, types: Vec::new(), libraries: Vec::new() };
    let subject = &Subject::new(&manifest, &table, &Annotations::default(), arena);
    let code = &Bytecode { files: vec![file(&bytes)], ..Bytecode::default() };
    let _ = check::code::run(subject, code, &Levels::default(), arena, report);
    let _ = check::code::users(subject, code, arena);
    report.take().iter().take(4).for_each(|found| _ = found.to_json());
}

/// Takes a signed APK.
#[cfg(feature = "sign")]
pub fn signing_block(bytes: &[u8]) {
    let _ = crate::sign::verify_apk(on_disk(bytes), &Default::default());
}

/// Takes a PKCS #12 or JKS store whose password is `android`.
#[cfg(feature = "sign")]
pub fn keystore(bytes: &[u8]) {
    use crate::sign::{KeySource, Password};
    let store = on_disk(bytes);
    let _ = KeySource::keystore(store.path()).store_password(Password::Text("android".into())).load();
}

#[cfg(feature = "sign")]
fn on_disk(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, bytes).expect("room for a temporary file");
    file
}

/// Takes a nine-patch, with its border or compiled.
pub fn nine_patch(bytes: &[u8]) {
    let (cache, arena, report) = (Memo::default(), Arena::default(), Diagnostics::default());
    let _ = Png::read(bytes).map(|png| NinePatch::read(&png));
    let _ = image::process(file(bytes), PngKind::NinePatch, PngEffort::Off, &cache, &arena, &report);
}

/// Takes a layout or a drawable, in any encoding.
pub fn xml_text(bytes: &[u8]) {
    compile_and_link("drawable", bytes);
}

/// Takes a file of `values/`.
pub fn values(bytes: &[u8]) {
    compile_and_link("values", bytes);
}

fn compile_and_link(folder: &str, bytes: &[u8]) {
    let (cache, arena, report) = (&Memo::default(), &Arena::default(), &Diagnostics::default());
    let compiler = Compiler {
        rules: Rules::Build,
        png: PngEffort::Off,
        pseudo_locales: None,
        feature_flags: None,
        cache,
        arena,
        report,
    };
    let folder = Folder::parse(folder, folder, arena).expect("a valid folder");
    let layers = vec![Layer { batches: vec![compiler.file(&folder, NAME, file(bytes))] }];
    let (manifest, options) = (Element::new("manifest"), link::Options::default());
    if let Ok(linked) = link::link(layers, manifest, &Framework::embedded(), &options, arena, report) {
        let written = format::table::write(&[linked.table], format::table::Options::default());
        assert!(format::table::read(&written, NAME, arena).is_ok());
    }
    // Rendering shows whether each span lies within its text.
    report.take().iter().take(4).for_each(|found| _ = found.to_json());
}

/// Takes the text of a string resource.
pub fn string(bytes: &[u8]) {
    let (arena, text) = (Arena::default(), String::from_utf8_lossy(bytes));
    let source = arena.source(NAME, text);
    let (text, span) = (source.text(), source.span(0..source.text().len()));
    let _ = escapes::lost_surrogates(text, span);
    for result in [escapes::unescape(text), escapes::unescape_verbatim(text)] {
        let _ = result.map_err(|fault| fault.at(span));
    }
}

/// Takes a number, a dimension, a colour or a reference.
pub fn literal(bytes: &[u8]) {
    let _ = format::literal::parse(&String::from_utf8_lossy(bytes), Formats::ANY);
}

/// Takes a Gradle script in Groovy.
pub fn groovy(bytes: &[u8]) {
    let _ = gradle::syntax_error("build.gradle", &String::from_utf8_lossy(bytes)).map(|error| error.to_json());
}

/// Takes a Gradle script in Kotlin.
pub fn kotlin(bytes: &[u8]) {
    let _ = gradle::syntax_error("build.gradle.kts", &String::from_utf8_lossy(bytes)).map(|error| error.to_json());
}

/// Takes an application's build script, and runs it as either language.
pub fn build_script(bytes: &[u8]) {
    for name in ["build.gradle", "build.gradle.kts"] {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let root = folder.path().to_owned();
        let settings = "pluginManagement { plugins { id 'com.android.application' version '8.13.2' } }";
        std::fs::write(root.join("settings.gradle"), settings).expect("room for a temporary file");
        std::fs::write(root.join(name), bytes).expect("room for a temporary file");
        let report = Diagnostics::default();
        let _ = gradle::read(&gradle::Request { folder: root.clone(), root, ..Default::default() }, &report);
        report.take().iter().take(4).for_each(|found| _ = found.to_json());
    }
}

/// Takes a folder's qualifiers.
pub fn qualifiers(bytes: &[u8]) {
    let _ = Config::parse(&String::from_utf8_lossy(bytes)).map(|config| config.with_implied_version().to_string());
}
