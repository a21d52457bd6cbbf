//! The debug key, which is shared with Android Studio so that either tool's build can update the other's.

use std::env;
use std::path::{Path, PathBuf};

use super::password::{Passwords, Secret};
use super::{KeyKind, KeySource, NewKey, Password, SigningKey};
use crate::diagnostic::{Code, Diagnostic};
use crate::sign::Certificate;

const ALIAS: &str = "androiddebugkey";
const PASSWORD: &str = "android";

/// Loads the debug key, which is made first if there is none.
pub(crate) fn debug_key() -> Result<SigningKey, Diagnostic> {
    debug_key_at(&debug_keystore()?)
}

/// Where the debug keystore is, by the Gradle plugin's rules.
fn debug_keystore() -> Result<PathBuf, Diagnostic> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let home = || variable("ANDROID_PREFS_ROOT").or_else(|| variable("ANDROID_SDK_HOME")).or_else(env::home_dir);
    let folder = variable("ANDROID_USER_HOME").or_else(|| Some(home()?.join(".android"))).ok_or_else(|| {
        Diagnostic::error(Code::NoKey, "there is no home folder to keep the debug key in")
            .help("set `ANDROID_USER_HOME`")
    })?;
    Ok(folder.join("debug.keystore"))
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
