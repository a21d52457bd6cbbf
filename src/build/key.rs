//! Chooses the key that a build signs with.

use std::sync::Arc;

use super::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::project::{PasswordSetting, Profile};
pub(crate) use crate::sign::SigningKey;
use crate::sign::{KeySource, Password, Passwords, debug_key};

impl Build {
    /// Signs with this key, whatever the project says.
    pub fn key(self, key: KeySource) -> Self {
        Self { key: Some(key), ..self }
    }

    /// The key that the build was given, or else the one that the project names for its profile.
    pub(crate) fn key_source(&self) -> Option<KeySource> {
        let password = |setting: &PasswordSetting| match setting {
            PasswordSetting::Env(name) => Password::Env(name.clone()),
            PasswordSetting::File(path) => Password::File(self.project.path(path)),
            PasswordSetting::Stdin => Password::Stdin,
        };
        self.key.clone().or_else(|| {
            let signing = self.project.settings.signing(self.profile)?;
            Some(KeySource {
                alias: signing.alias.clone(),
                store_password: signing.store_password.as_ref().map(password),
                key_password: signing.key_password.as_ref().map(password),
                ..KeySource::keystore(self.project.path(&signing.store))
            })
        })
    }

    /// `None` if the build is unsigned.
    pub(crate) fn load_key(&self, report: &Diagnostics) -> Result<Option<Arc<SigningKey>>, Diagnostic> {
        match (self.key_source(), self.profile) {
            _ if self.unsigned => Ok(None),
            _ if self.loaded_key.is_some() => Ok(self.loaded_key.clone()),
            (Some(source), _) => source.read(&mut Passwords::default()).map(|key| Some(key.into())),
            (None, Profile::Debug) => debug_key(report).map(|key| Some(key.into())),
            (None, Profile::Release) => Err(Diagnostic::error(Code::NoKey, "a release build needs a key of your own")
                .help("pass `--ks FILE`, or name a store under `[signing]` in apkiln.toml; `apkiln keygen` makes one")
                .help("or pass `--unsigned`, and sign later")),
        }
    }
}
