//! The source keeps to the floors that `docs/architecture.md` lists.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The floor of each folder of `src/`, from the table's rows: `| 4 | `project/`, `inspect/` | … |`.
fn floors(architecture: &str) -> BTreeMap<&str, u8> {
    let rows = architecture.lines().filter_map(|line| {
        let mut cells = line.strip_prefix('|')?.split('|');
        Some((cells.next()?.trim().parse().ok()?, cells.next()?))
    });
    rows.flat_map(|(floor, folders)| folders.split(',').map(move |name| (name.trim_matches([' ', '`', '/']), floor)))
        .collect()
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
        for after in fs::read_to_string(file.path()).unwrap().split("crate::").skip(1) {
            let other = after.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
            // The ground floor's three folders are one vocabulary.
            if other != own && floors.get(other).is_none_or(|floor| *floor >= floors[own].max(1)) {
                wrong.push(format!("{} uses `{other}`", path.display()));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
