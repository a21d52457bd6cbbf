//! The source keeps to the floors that `docs/architecture.md` lists.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::project::files_in;

/// The floor of each folder of `src/`, from the table's rows: `| 4 | `project/`, `inspect/` | … |`.
fn floors(architecture: &str) -> BTreeMap<&str, u8> {
    let rows = architecture.lines().filter_map(|line| {
        let mut cells = line.strip_prefix('|')?.split('|');
        Some((cells.next()?.trim().parse().ok()?, cells.next()?))
    });
    rows.flat_map(|(floor, folders)| folders.split(',').map(move |name| (name.trim_matches([' ', '`', '/']), floor)))
        .collect()
}

/// The folders that a path names after `crate::`: one, or several in braces.
fn folders_at_start(path: &str) -> Vec<&str> {
    let paths = path.strip_prefix('{').map_or(vec![path], |list| list.split('}').next().unwrap().split(',').collect());
    paths.into_iter().map(|path| path.trim().split(|letter: char| !letter.is_alphanumeric()).next().unwrap()).collect()
}

/// Each Rust file below `src/`, by its path from there, with its text up to its tests.
fn sources() -> impl Iterator<Item = (String, String)> {
    let files = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).into_iter();
    let files = files.filter(|(path, _)| path.ends_with(".rs") && !path.contains("tests"));
    files.map(|(path, text)| (path, str::from_utf8(&text).unwrap().split("mod tests {").next().unwrap().to_owned()))
}

#[test]
fn the_phases_reach_files_and_the_environment_only_through_what_records_their_reads() {
    let phases = ["compile/", "manifest/", "link/", "check/", "codegen/", "draw/", "framework/"];
    let unrecorded = ["fs::", "File::open", "env::var", ".is_file()", ".is_dir()", ".exists()", "SystemTime"];
    for (path, text) in sources().filter(|(path, _)| phases.iter().any(|phase| path.starts_with(phase))) {
        unrecorded.iter().for_each(|call| assert!(!text.contains(call), "{path} has `{call}`"));
    }
}

#[test]
fn nothing_below_the_top_floors_depends_on_whether_the_programs_are_built() {
    let top = ["lib.rs", "cli/", "bin/", "fuzzing/", "cargo/", "build/", "aapt2/", "project/mod.rs"];
    let gated = sources().filter(|(_, text)| text.contains(r#"feature = "cli""#)).map(|(path, _)| path);
    let low: Vec<_> = gated.filter(|path| !top.iter().any(|start| path.starts_with(start))).collect();
    assert!(low.is_empty(), "{low:?}");
}

#[test]
fn no_folder_imports_from_its_own_floor_or_a_higher_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let architecture = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let (floors, mut wrong) = (floors(&architecture), Vec::new());
    for file in walkdir::WalkDir::new(root.join("src")).min_depth(2).into_iter().map(Result::unwrap) {
        let path = file.path().strip_prefix(root.join("src")).unwrap();
        if path.extension().is_none_or(|extension| extension != "rs") {
            continue;
        }
        let own = path.iter().next().unwrap().to_str().unwrap();
        let text = fs::read_to_string(file.path()).unwrap();
        for other in text.split("crate::").skip(1).flat_map(folders_at_start) {
            // The ground floor's three folders are one vocabulary.
            if other != own && floors.get(other).is_none_or(|floor| *floor >= floors[own].max(1)) {
                wrong.push(format!("{} uses `{other}`", path.display()));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
