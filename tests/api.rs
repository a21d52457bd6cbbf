//! The public API of apkiln 0.1, which programs rely on. If this file stops compiling, a change has broken them.
//!
//! Add to it when something becomes public, and take nothing out. With `--no-default-features` it holds what a build
//! script gets.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use apkiln::{Build, BuildScript, Diagnostic, Error, Location, Outputs, Position, Profile, Project, Severity};
use serde::Serialize;

/// Compiles only if the type has these traits, besides those that every public type has.
macro_rules! has {
    ($type:ty $(: $($bounds:tt)+)?) => {{
        fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static $(+ $($bounds)+)?>() {}
        check::<$type>();
    }};
}

#[test]
fn building_keeps_its_types_and_functions() {
    has!(Project: Clone);
    let _ = |folder: &str| -> Result<Project, Error> { Project::open(folder) };
    let _ = |folder: PathBuf| Project::open(folder);
    let _: fn(&Project) -> &Path = Project::folder;

    has!(Profile: Copy + Default + Eq);
    let _ = [Profile::Debug, Profile::Release];

    has!(Build: Clone);
    let _: fn(Project) -> Build = Build::new;
    let _: fn(Build, Profile) -> Build = Build::profile;
    let _: [fn(Build, PathBuf) -> Build; 4] = [Build::output, Build::build_dir, Build::android_jar, Build::dex];
    let _: [fn(Build, String) -> Build; 4] = [Build::output, Build::build_dir, Build::android_jar, Build::dex];
    let _: fn(Build) -> Build = Build::unsigned;
    let _: fn(&Build) -> Result<Outputs, Error> = Build::run;

    has!(Outputs: Clone);
    let _: fn(&Outputs) -> &[PathBuf] = Outputs::packages;
    let _: fn(&Outputs) -> &Path = Outputs::generated;
    let _: fn(&Outputs) -> &[Diagnostic] = Outputs::warnings;

    has!(BuildScript: Clone + Default);
    let _: fn() -> BuildScript = BuildScript::new;
    let _: fn(BuildScript) -> BuildScript = BuildScript::apk;
    let _: fn(BuildScript) = BuildScript::run;
}

#[test]
fn diagnostics_keep_their_types_and_functions() {
    has!(Error: Clone + std::error::Error + From<Diagnostic>);
    let _: fn(&Error) -> &[Diagnostic] = Error::diagnostics;

    has!(Diagnostic: Clone + std::error::Error);
    let _: fn(&Diagnostic) -> Severity = Diagnostic::severity;
    let _: [fn(&Diagnostic) -> &str; 2] = [Diagnostic::name, Diagnostic::message];
    let _: fn(&Diagnostic) -> Option<&Location> = Diagnostic::location;
    let _: fn(&Diagnostic) -> String = Diagnostic::to_json;

    has!(Severity: Copy + Ord + Hash + Serialize);
    assert!(Severity::Warning < Severity::Error);

    has!(Location: Clone + Display + for<'p> From<&'p Path>);
    let _: fn(&Location) -> &str = Location::file;
    let _: [fn(&Location) -> Option<Position>; 2] = [Location::start, Location::end];

    has!(Position: Copy + Eq + Serialize);
    let _ = |Position { line, column, .. }| -> [usize; 2] { [line, column] };
}

#[cfg(feature = "sign")]
#[test]
fn keys_keep_their_types_and_functions() {
    use apkiln::sign::{Certificate, KeySource, Lineage, Password, SigningKey};

    has!(KeySource: Clone + PartialEq);
    let _: fn(PathBuf) -> KeySource = KeySource::keystore;
    let _ = |key: &str, certificate: &Path| -> KeySource { KeySource::files(key, certificate).alias("upload") };
    let _ = |store: &str, alias: String| -> KeySource { KeySource::keystore(store).alias(alias) };
    let _: [fn(KeySource, Password) -> KeySource; 2] = [KeySource::store_password, KeySource::key_password];
    let _: fn(&KeySource) -> Result<SigningKey, Error> = KeySource::load;
    let _: fn(Build, KeySource) -> Build = Build::key;
    let _: fn(BuildScript, KeySource) -> BuildScript = BuildScript::key;

    has!(Password: Clone + Eq + std::str::FromStr<Err = Diagnostic>);
    let _ =
        [Password::Text(String::new()), Password::Env(String::new()), Password::File(PathBuf::new()), Password::Stdin];

    has!(SigningKey);
    let _: fn(&SigningKey) -> &Certificate = SigningKey::certificate;

    has!(Certificate: Clone + Eq);
    let _: fn(&Certificate) -> &[u8] = Certificate::der;
    let _: [fn(&Certificate) -> String; 2] = [Certificate::subject, Certificate::sha256];

    has!(Lineage: Clone + Eq);
    let _ = |file: &str| -> Result<Lineage, Error> { Lineage::open(file) };
    let _: fn(&Lineage) -> (usize, Option<&Certificate>) =
        |lineage| (lineage.certificates().len(), lineage.certificates().next_back());
}

#[cfg(feature = "sign")]
#[test]
fn signing_keeps_its_types_and_functions() {
    use apkiln::sign::{
        Certificate, Lineage, Scheme, SignOptions, Signed, SigningKey, Verified, VerifyOptions, sign_apk, verify_apk,
    };

    has!(Scheme: Copy + Ord + Hash + Display);
    assert!([Scheme::V1, Scheme::V2, Scheme::V3, Scheme::V31, Scheme::V4].is_sorted());

    let _ = |keys: &[&SigningKey], options: &SignOptions| -> Result<Signed, Error> {
        sign_apk("in", PathBuf::new(), keys, options)
    };
    has!(SignOptions: Clone + Default);
    let SignOptions { min_sdk, rotation_min_sdk, v1, v2, v3, v4, lineage, .. } = SignOptions::default();
    let _: [Option<u32>; 2] = [min_sdk, rotation_min_sdk];
    let _: [Option<bool>; 4] = [v1, v2, v3, v4];
    let _: Option<Lineage> = lineage;
    has!(Signed: Clone);
    let _ = |Signed { schemes, warnings, .. }| -> (Vec<Scheme>, Vec<Diagnostic>) { (schemes, warnings) };

    let _ = |options: &VerifyOptions| -> Result<Verified, Error> { verify_apk("app.apk", options) };
    has!(VerifyOptions: Clone + Default);
    let VerifyOptions { min_sdk, max_sdk, v4_signature, .. } = VerifyOptions::default();
    let _: [Option<u32>; 2] = [min_sdk, max_sdk];
    let _: Option<PathBuf> = v4_signature;
    has!(Verified: Clone);
    let _ = |Verified { schemes, warnings, .. }| -> (Vec<Scheme>, Vec<Diagnostic>) { (schemes, warnings) };
    let _ = |Verified { certificates, lineage, .. }| -> (Vec<Certificate>, Option<Lineage>) { (certificates, lineage) };
}

#[cfg(feature = "cli")]
#[test]
fn the_programs_keep_their_entry_points() {
    let _: [fn() -> std::process::ExitCode; 2] = [apkiln::cli::main, apkiln::cli::cargo_main];
}
