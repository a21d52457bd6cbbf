//! Finds and runs Google's tools.

use std::path::{Path, PathBuf};

use crate::support::{Outcome, Sandbox, run};

/// A file in the folder that `APKILN_REFERENCE` names.
pub fn reference(name: &str) -> PathBuf {
    let folder = std::env::var_os("APKILN_REFERENCE")
        .expect("set APKILN_REFERENCE to the folder that holds Google's tools: see docs/testing.md");
    let path = Path::new(&folder).join(name);
    assert!(path.exists(), "{} is missing: see docs/testing.md", path.display());
    path
}

impl Sandbox {
    /// Runs aapt2 here, with arguments that spaces separate. `FRAMEWORK` stands for the platform's jar.
    pub fn aapt2(&self, arguments: &str) -> Outcome {
        let expand = |word| if word == "FRAMEWORK" { reference("android-framework.jar") } else { PathBuf::from(word) };
        run(self.command(reference("aapt2")).args(arguments.split_whitespace().map(expand)))
    }

    /// Runs a jar such as `apksigner.jar` here, with arguments that spaces separate.
    pub fn jar(&self, name: &str, arguments: &str) -> Outcome {
        let quick_start = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar"];
        run(self.command("java").args(quick_start).arg(reference(name)).args(arguments.split_whitespace()))
    }
}
