//! Compares the files of two apps, each in the way that suits its kind.

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::{Aspect, Findings, Sides, Size, image, pair_up, xml};
use crate::diagnostic::Diagnostic;
use crate::format::xml::bookkeeping;
use crate::inspect::{AppFile, Packaging, Role, spell};
use crate::package::MANIFEST;
use crate::source::Arena;

/// Android maps native libraries and files of these kinds, or hands out a descriptor for them, which it cannot if they are compressed.
const MAPPED: [&str; 11] = [".arsc", ".ogg", ".mp3", ".wav", ".mp4", ".m4a", ".webm", ".mid", ".aac", ".mkv", ".opus"];

pub(super) fn compare<'a>(
    sides: &Sides<'_, 'a>,
    manifests_agree: bool,
    found: &mut Findings,
) -> Result<(), Diagnostic> {
    let files = sides.each_ref().map(|side| {
        let meaningful = side.app.files().iter().filter(|file| !matches!(file.role, Role::Signature | Role::Bundle));
        meaningful.map(|file| (file.path, file))
    });
    let compare_pair = |(path, pair): (&str, [Option<&AppFile<'a>>; 2])| {
        let mut found = Findings::default();
        match pair {
            [Some(a), Some(b)] => compare_file(sides, [a, b], manifests_agree, &mut found)?,
            // Whether it is there or not, the table has been compared by its resources.
            [Some(only), None] | [None, Some(only)] if only.role == Role::Table => {}
            _ => found.compare(Aspect::Files, path, pair.map(|file| file.map(|file| spell::size(file.size)))),
        }
        Ok(found)
    };
    let results: Vec<Result<Findings, Diagnostic>> = pair_up(files).into_par_iter().map(compare_pair).collect();
    results.into_iter().try_for_each(|result| result.map(|more| found.0.extend(more.0)))
}

fn compare_file<'a>(
    sides: &Sides<'_, 'a>,
    pair: [&AppFile<'a>; 2],
    manifests_agree: bool,
    found: &mut Findings,
) -> Result<(), Diagnostic> {
    let path = pair[0].path;
    let both_apks = sides.iter().all(|side| side.app.packaging == Packaging::Apk);
    if both_apks && (pair[0].role == Role::NativeCode || MAPPED.iter().any(|end| path.ends_with(end))) {
        let storage = |file: &AppFile| Some(if file.deflated { "compressed" } else { "stored" }.to_owned());
        found.compare(Aspect::Storage, path, pair.map(storage));
    }
    if pair[0].role == Role::Table {
        return Ok(());
    }
    if path == MANIFEST || pair[0].role == Role::Resource && !path.starts_with("res/raw") {
        let (a, b) = (pair[0].file.read()?, pair[1].file.read()?);
        let before = found.0.len();
        // The apps' own arena would keep every document until the end.
        let scratch = Arena::default();
        let document = |side: usize| sides[side].app.xml_in(pair[side], &scratch);
        if let [Some(a), Some(b)] = [document(0)?, document(1)?] {
            if path != MANIFEST {
                let mut walk = xml::Walk::new(sides, Aspect::Xml, found);
                walk.document(path, [&a, &b]);
                walk.tell_of_lines();
            }
        } else if a == b || image::compare(path, [&a, &b], found).is_some() {
            return Ok(());
        } else {
            return compare_bytes(pair, found);
        }
        // The manifest's tree has been compared already.
        if both_apks
            && (path != MANIFEST || manifests_agree)
            && found.0[before..].iter().all(|difference| difference.aspect == Aspect::Lines)
        {
            compare_encodings(path, [&a, &b], found);
        }
        return Ok(());
    }
    compare_bytes(pair, found)
}

/// Compares what compiled XML holds beside its tree, where the trees are the same.
fn compare_encodings(path: &str, documents: [&[u8]; 2], found: &mut Findings) {
    let [a, b] = documents.map(|bytes| bookkeeping(bytes).unwrap_or_default());
    if let Some(index) = (0..a.len().max(b.len())).find(|index| a.get(*index) != b.get(*index)) {
        let tags = [a, b].map(|tags| tags.get(index).map(|kept| format!("{kept:?}")));
        found.compare(Aspect::Xml, format_args!("{path} encoding of tag {}", index + 1), tags);
    }
}

fn compare_bytes(pair: [&AppFile; 2], found: &mut Findings) -> Result<(), Diagnostic> {
    let digest = |file: &AppFile| {
        let mut hasher = Sha256::new();
        file.file.stream(|piece| {
            hasher.update(piece);
            Ok(())
        })?;
        let digest: String = hasher.finalize().iter().take(16).map(|byte| format!("{byte:02x}")).collect();
        Ok::<_, Diagnostic>(Some(format!("{} (SHA-256 {digest}…)", spell::size(file.size))))
    };
    found.compare(Aspect::Files, pair[0].path, [digest(pair[0])?, digest(pair[1])?]);
    Ok(())
}

pub(super) fn sizes(sides: &Sides) -> Vec<Size> {
    let sum = |part: &str, role: Option<Role>| {
        let [a, b] = sides.each_ref().map(|side| {
            let files = side.app.files().iter().filter(|file| role.is_none_or(|role| file.role == role));
            files.map(|file| file.packed_size).sum()
        });
        Size { part: part.to_owned(), a, b }
    };
    let parts = Role::ALL.into_iter().map(|role| sum(role.name(), Some(role))).filter(|size| size.a + size.b > 0);
    parts.chain([sum("all files", None)]).collect()
}
