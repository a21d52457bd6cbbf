//! The debug key, which is shared with Android Studio so that either tool's build can update the other's.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::generate::write_new;
use super::password::{Passwords, Secret};
use super::{KeyKind, KeySource, NewKey, Password, SigningKey};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::sign::Certificate;
use crate::source::io_error;
use crate::source::programs::path_variable;

const ALIAS: &str = "androiddebugkey";
const PASSWORD: &str = "android";
const FILE_NAME: &str = "debug.keystore";

/// Variables that name the folder that holds `.android`, in the order in which Android's Gradle plugin tries them. It
/// passes over one whose folder does not exist.
const ANDROID_ROOTS: [&str; 2] = ["ANDROID_PREFS_ROOT", "ANDROID_SDK_HOME"];
/// Likewise, after those. They are set for other programs' sake, often by a user who has a key in the home folder.
const OTHER_HOMES: [&str; 2] = ["TEST_TMPDIR", "XDG_CONFIG_HOME"];

/// Loads the debug key, which is made first if there is none.
pub(crate) fn debug_key(report: &Diagnostics) -> Result<SigningKey, Diagnostic> {
    let keystore_under = |root: PathBuf| root.join(".android").join(FILE_NAME);
    let first_of = |names: [&str; 2]| names.into_iter().filter_map(path_variable).find(|root| root.is_dir());
    let named = path_variable("ANDROID_USER_HOME").map(|folder| folder.join(FILE_NAME));
    let named = named.or_else(|| first_of(ANDROID_ROOTS).map(keystore_under));
    match (named, first_of(OTHER_HOMES).map(keystore_under), env::home_dir().map(keystore_under)) {
        (None, Some(path), Some(in_home)) if in_home.is_file() => debug_key_in_place_of(&path, &in_home, report),
        (Some(path), ..) | (_, Some(path), _) | (.., Some(path)) => debug_key_at(&path),
        (None, None, None) => Err(Diagnostic::error(Code::NoKey, "there is no home folder to keep the debug key in")
            .help("set `ANDROID_USER_HOME`")),
    }
}

/// The key at `path`, for a user who may have installed apps under the one `in_home`. Only that key can update them.
fn debug_key_in_place_of(path: &Path, in_home: &Path, report: &Diagnostics) -> Result<SigningKey, Diagnostic> {
    let old_store = fs::read(in_home).map_err(|error| io_error("read", in_home, &error));
    let warning = |message: String| Diagnostic::warning(Code::DebugKeyMoved, message).at(in_home);
    if !path.exists() {
        let key = debug_key_at(in_home)?;
        let message = match write_new(path, &old_store?) {
            Ok(()) => format!("this debug key was copied to `{}`, where Android Studio looks", path.display()),
            Err(error) => format!("this debug key is used, but cannot be copied to `{}`: {error}", path.display()),
        };
        report.push(warning(message));
        return Ok(key);
    }
    let key = debug_key_at(path)?;
    let is_same_file = || old_store.is_ok_and(|old| fs::read(path).is_ok_and(|new| old == new));
    if is_same_file() || debug_key_at(in_home).is_ok_and(|old| old.certificate() == key.certificate()) {
        return Ok(key);
    }
    let warning =
        warning(format!("this debug key is not used: like Android Studio, apkiln takes `{}`", path.display()))
            .note("an app that was installed under one key cannot be updated under the other")
            .help("delete the one that you do not need, or set `ANDROID_USER_HOME` to the folder of the one to use");
    report.push(warning);
    Ok(key)
}

pub(super) fn debug_key_at(path: &Path) -> Result<SigningKey, Diagnostic> {
    if !path.exists() {
        let new = NewKey {
            kind: KeyKind::Rsa { bits: 2048 },
            alias: ALIAS,
            subject: "C=US, O=Android, CN=Android Debug",
            days: NewKey::DAYS,
            // Everyone knows the password, so there is nothing to slow down but the build.
            iterations: 1,
        };
        // Of two builds that race, one creates the store, and both then read it.
        if let Err(error) = new.create(path, &Secret::new(PASSWORD))
            && !path.exists()
        {
            return Err(error.help("set `ANDROID_USER_HOME` to a folder where the debug key can be kept"));
        }
    }
    let source = KeySource::keystore(path).alias(ALIAS).store_password(Password::Text(PASSWORD.into()));
    source.read(&mut Passwords::default()).map_err(|error| {
        error.help("move this debug keystore away to have a new one made; apps signed with it must then be reinstalled")
    })
}

impl Certificate {
    /// Whether this has the name that every tool gives its debug certificate.
    pub(crate) fn is_debug(&self) -> bool {
        self.subject().split(", ").any(|part| part == "CN=Android Debug")
    }
}
