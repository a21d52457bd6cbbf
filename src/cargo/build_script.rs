//! Compiles a crate's resources from its `build.rs`.

use std::env;
use std::path::{Path, PathBuf};

use super::{INPUTS_VARIABLE, PROFILE_VARIABLE};
use crate::build::{self, Context, Key, Linking};
use crate::codegen::{self, Symbols};
use crate::diagnostic::{Code, Colors, Diagnostic, Diagnostics, OrReport, Reported, Severity};
use crate::plan::{Plan, Profile};
use crate::project::{Project, Request};
use crate::source::{Arena, InputFile, write_if_changed};

/// Compiles and links a crate's resources from its `build.rs`, and writes their ids to `r.rs` in `OUT_DIR`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # std::fs::create_dir_all(folder.path().join("res/values"))?;
/// # std::fs::write(folder.path().join("Cargo.toml"), "[package]\nname = 'hello'")?;
/// # let strings = "<resources><string name='title'>Hi</string></resources>";
/// # std::fs::write(folder.path().join("res/values/strings.xml"), strings)?;
/// # let out = folder.path().join("out");
/// # unsafe {
/// #     std::env::set_var("CARGO_MANIFEST_DIR", folder.path());
/// #     std::env::set_var("OUT_DIR", &out);
/// # }
/// // In `fn main` of build.rs:
/// apkiln::BuildScript::new().run();
/// # assert!(std::fs::read_to_string(out.join("r.rs"))?.contains("pub const title: super::StringId"));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// The crate brings them in with `mod r { include!(concat!(env!("OUT_DIR"), "/r.rs")); }`, and then has
/// `r::string::title` and so on. They are the ids of the APK that `cargo apkiln build` makes.
#[derive(Clone, Debug, Default)]
#[must_use = "a build script does nothing until it is run"]
pub struct BuildScript {
    apk: bool,
    key: Option<Key>,
}

impl BuildScript {
    /// For the package that Cargo is building.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also writes `app.apk` in `OUT_DIR`. It lacks the crate's own library, which is compiled later, and is
    /// unsigned unless it is given a key.
    pub fn apk(mut self) -> Self {
        self.apk = true;
        self
    }

    /// Writes `app.apk`, and signs it with this key.
    #[cfg(feature = "sign")]
    pub fn key(self, key: crate::sign::KeySource) -> Self {
        Self { apk: true, key: Some(Key::At(key)) }
    }

    /// Does the work, and tells Cargo what to watch and what was found. After an error Cargo fails the build.
    pub fn run(self) {
        let report = Diagnostics::default();
        // What went wrong is in `report`.
        let _ = self.generate(&report);
        for diagnostic in report.take() {
            print!("{}", for_cargo(&diagnostic));
        }
    }

    fn generate(self, report: &Diagnostics) -> Result<(), Reported> {
        let folder = variable("CARGO_MANIFEST_DIR").or_report(report)?;
        let out = variable("OUT_DIR").or_report(report)?;
        let profile = env::var(PROFILE_VARIABLE).or_else(|_| env::var("PROFILE"));
        let request = Request {
            profile: Profile::release_if(profile.is_ok_and(|name| name == Profile::Release.name())),
            output: Some(out.join("app.apk")),
            build_dir: Some(out.join("apkiln")),
            ..Request::default()
        };
        let plan = Project::of_package(&folder).or_report(report)?.plan(&request, report)?;
        let key = self.key.unwrap_or(Key::Unsigned);
        for name in [PROFILE_VARIABLE, INPUTS_VARIABLE] {
            println!("cargo::rerun-if-env-changed={name}");
        }
        for path in watched(&plan, &key, self.apk) {
            // Cargo takes a relative path from the package's folder.
            let path = path.strip_prefix(&folder).unwrap_or(&path).to_string_lossy();
            println!("cargo::rerun-if-changed={}", path.replace('\n', " "));
        }
        let arena = &Arena::default();
        let context = Context::silent(arena, report);
        let code = if self.apk {
            let written = build::build(&plan, &key, None, context)?.generated().join("r.rs");
            InputFile::on_disk(&written, arena).read().or_report(report)?.into_owned()
        } else {
            let (libraries, inputs) = build::open(&plan, &context.steps(&plan), arena)?;
            let app = Linking::new(&plan, &libraries, &inputs).run(context)?;
            codegen::r_rs(&Symbols::of(&app.linked.table)).into_bytes()
        };
        write_if_changed(&out.join("r.rs"), &code).or_report(report)
    }
}

fn variable(name: &str) -> Result<PathBuf, Diagnostic> {
    env::var_os(name).map(PathBuf::from).ok_or_else(|| {
        Diagnostic::error(Code::NotABuildScript, format!("`{name}` is not set, so this is not a build script"))
            .help("anywhere else, use `apkiln::Build`")
    })
}

/// What Cargo is to watch. It looks at all that is in a folder, so new files count.
///
/// For a path that does not exist it runs the script in every build. So such an input is watched through the
/// folder that would hold it, unless that is the package's own, which holds `target/` as well.
fn watched(plan: &Plan, key: &Key, with_apk: bool) -> Vec<PathBuf> {
    let root = plan.folder();
    let inputs = if with_apk { [plan.places(), key.paths()].concat() } else { plan.linked_places() };
    let nearest = |input: &PathBuf| {
        let existing = input.ancestors().find(|path| path.exists());
        existing.filter(|existing| existing == input || *existing != root).map(Path::to_owned)
    };
    let mut watched: Vec<_> = inputs.iter().filter_map(nearest).collect();
    // A crate that has no resources yet is about to get some.
    let res = || plan.application.paths(|set| &set.res);
    if !res().any(|res| res.exists()) {
        watched.extend(res().cloned());
    }
    watched.sort();
    watched.dedup();
    watched
}

/// Cargo takes a message line by line.
fn for_cargo(diagnostic: &Diagnostic) -> String {
    let kind = if diagnostic.severity() == Severity::Error { "error" } else { "warning" };
    let text = diagnostic.render(Colors::Plain);
    // Cargo says "error" itself. It also trims each line, so a mark at the start keeps the carets in their columns.
    let mut lines = text.strip_prefix(kind).unwrap_or(&text).lines();
    let title = format!("cargo::{kind}={}\n", lines.next().unwrap_or_default());
    lines.fold(title, |all, line| all + &format!("cargo::{kind}=. {line}\n"))
}
