//! `apkiln cache`.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::support::{APKILN, Outcome, Sandbox, run};

fn cache(sandbox: &Sandbox, action: &str) -> Outcome {
    run(sandbox.command(APKILN).args(["cache", action]).env("APKILN_HOME", "home")).succeeds()
}

fn filled() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("home/downloads/a.jar", [0; 2048]).write("home/notes.txt", "the user's own");
    for entry in ["old", "new"] {
        sandbox.write(&format!("home/results/dex-v1/{entry}/record"), [0; 512]);
    }
    sandbox
}

#[test]
fn the_store_is_found_and_measured_without_being_made() {
    let sandbox = Sandbox::new();
    assert!(cache(&sandbox, "dir").stdout.trim_end().ends_with("home"));
    assert!(cache(&sandbox, "size").stdout.ends_with("total      0 B in 0 files\n"));
    assert!(!sandbox.path("home").exists());
    let expected = "downloads  2.00 KiB in 1 file\nresults    1.00 KiB in 2 files\ntotal      3.00 KiB in 3 files\n";
    assert_eq!(cache(&filled(), "size").stdout, expected);
}

#[cfg(unix)]
#[test]
fn pruning_takes_only_results_that_were_long_unused() {
    let sandbox = filled();
    let long_ago = SystemTime::now() - Duration::from_secs(40 * 24 * 60 * 60);
    for path in ["results/dex-v1/old/record", "results/dex-v1/old", "downloads/a.jar"] {
        File::open(sandbox.path("home").join(path)).unwrap().set_modified(long_ago).unwrap();
    }
    cache(&sandbox, "prune").says("512 B in 1 file");
    let kept = ["results/dex-v1/old", "results/dex-v1/new", "downloads/a.jar"];
    assert_eq!(kept.map(|path| sandbox.path("home").join(path).exists()), [false, true, true]);
}

#[test]
fn cleaning_leaves_what_apkiln_did_not_put_there() {
    let sandbox = filled();
    cache(&sandbox, "clean").says("3.00 KiB in 3 files");
    assert_eq!(sandbox.read_text("home/notes.txt"), "the user's own");
}
