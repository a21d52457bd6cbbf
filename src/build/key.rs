//! Chooses the key that a build signs with.

use std::path::PathBuf;
use std::sync::Arc;

use super::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::zip::{Level, NewEntry};
use crate::model::xml::SdkRange;
use crate::plan::{PasswordSource, Plan, Signing};
pub(crate) use crate::sign::SigningKey;
use crate::sign::{self, KeySource, Password, Passwords, debug_key};
use crate::source::PendingFile;
use crate::store::Memo;

#[derive(Clone, Debug)]
pub(crate) enum Key {
    Unsigned,
    /// The project names none, and may not use the debug key.
    Missing,
    Debug,
    At(KeySource),
    /// One that was read already, so that its password is not asked for again.
    Loaded(Arc<SigningKey>, Box<Key>),
}

impl Build {
    /// Signs with this key, whatever the project says.
    pub fn key(mut self, key: KeySource) -> Self {
        self.key = Some(Key::At(key));
        self
    }
}

impl Key {
    /// The key that a plan names.
    pub(crate) fn of(plan: &Plan) -> Self {
        let password = |source: &PasswordSource| match source {
            PasswordSource::Env(name) => Password::Env(name.clone()),
            PasswordSource::File(path) => Password::File(path.clone()),
            PasswordSource::Stdin => Password::Stdin,
            PasswordSource::Given(secret) => Password::Text(secret.0.clone()),
        };
        match plan.signing.as_deref() {
            None => Self::Missing,
            Some(Signing::Unsigned) => Self::Unsigned,
            Some(Signing::DebugKey) => Self::Debug,
            Some(Signing::Keystore(keystore)) => Self::At(KeySource {
                alias: keystore.alias.clone(),
                store_password: keystore.store_password.as_ref().map(password),
                key_password: keystore.key_password.as_ref().map(password),
                ..KeySource::keystore(&keystore.store)
            }),
        }
    }

    /// The files that it is read from.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        match self {
            Self::At(source) => source.paths().into_iter().map(PathBuf::from).collect(),
            Self::Loaded(_, origin) => origin.paths(),
            Self::Unsigned | Self::Missing | Self::Debug => Vec::new(),
        }
    }

    /// `None` if the build is unsigned.
    pub(super) fn load(&self, report: &Diagnostics) -> Result<Option<Arc<SigningKey>>, Diagnostic> {
        match self {
            Self::Unsigned => Ok(None),
            Self::Loaded(key, _) => Ok(Some(Arc::clone(key))),
            Self::At(source) => source.read(&mut Passwords::default()).map(|key| Some(key.into())),
            Self::Debug => debug_key(report).map(|key| Some(key.into())),
            Self::Missing => Err(Diagnostic::error(Code::NoKey, "a release build needs a key of your own")
                .help("pass `--ks FILE`, or name a store in the project's signing settings; `apkiln keygen` makes one")
                .help("or pass `--unsigned`, and sign later")),
        }
    }

    /// Reads the key now, for builds to come.
    pub(crate) fn loaded(self, report: &Diagnostics) -> Result<Self, Diagnostic> {
        Ok(match self.load(report)? {
            Some(key) => Self::Loaded(key, self.into()),
            None => self,
        })
    }

    /// This key if it was loaded from where `other` is, and else `other`.
    pub(crate) fn or_changed(self, other: Self) -> Self {
        let Self::Loaded(_, origin) = &self else { return other };
        match (&**origin, &other) {
            (Self::Debug, Self::Debug) => self,
            (Self::At(old), Self::At(new)) if old == new => self,
            _ => other,
        }
    }
}

/// Writes an APK for these versions of Android, or with none a bundle.
pub(super) fn write_signed(
    entries: &[NewEntry],
    key: &SigningKey,
    sdk: Option<SdkRange>,
    known: &Memo,
    out: &mut PendingFile,
    level: Level,
) -> Result<(), Diagnostic> {
    match sdk {
        Some(sdk) => sign::write_apk(entries, key, sdk, known, out, level),
        None => sign::write_jar(entries, key, out, level),
    }
}
