//! Says where a key is, and loads it from there.

use std::path::{Path, PathBuf};

use zeroize::Zeroizing;

use super::password::{self, ConsoleEncoding, Password, Passwords, Secret};
use super::pbe::Plain;
use super::store::{self, Fault, Sealed};
use super::{SigningKey, key_file};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::sign::Certificate;
use crate::source::{Blob, DiskFile, InputFile, limits};

/// Where a key and its certificate are, and where their passwords come from.
///
/// ```no_run
/// use apkiln::sign::{KeySource, Password};
///
/// let key = KeySource::keystore("release.p12").alias("upload").store_password(Password::Env("KS_PASS".into())).load()?;
/// println!("{}", key.certificate().subject());
/// # Ok::<(), apkiln::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct KeySource {
    pub(crate) place: Place,
    pub(crate) alias: Option<String>,
    pub(crate) store_password: Option<Password>,
    pub(crate) key_password: Option<Password>,
    pub(crate) console_encoding: Option<ConsoleEncoding>,
    /// Whether a password that has no source is asked for on standard input.
    pub(crate) interactive: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    Store(PathBuf),
    Files { key: PathBuf, certificate: PathBuf },
}

impl KeySource {
    /// A key in a PKCS #12 or JKS keystore.
    pub fn keystore(path: impl Into<PathBuf>) -> Self {
        Self::at(Place::Store(path.into()))
    }

    /// A PKCS #8 key, plain or encrypted, and its X.509 certificate or chain. Each file is PEM or DER.
    pub fn files(key: impl Into<PathBuf>, certificate: impl Into<PathBuf>) -> Self {
        Self::at(Place::Files { key: key.into(), certificate: certificate.into() })
    }

    fn at(place: Place) -> Self {
        Self {
            place,
            alias: None,
            store_password: None,
            key_password: None,
            console_encoding: None,
            interactive: false,
        }
    }

    /// Names the key in a store that has several. Letter case does not matter.
    #[must_use]
    pub fn alias(self, alias: impl Into<String>) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// Gives the password of the keystore.
    #[must_use]
    pub fn store_password(self, password: Password) -> Self {
        Self { store_password: Some(password), ..self }
    }

    /// Gives the password of an encrypted key file, or of a key whose password is not its store's.
    #[must_use]
    pub fn key_password(self, password: Password) -> Self {
        Self { key_password: Some(password), ..self }
    }

    /// Reads the key, and checks that it belongs to its certificate.
    pub fn load(&self) -> Result<SigningKey, Error> {
        Ok(self.read(&mut Passwords::default())?)
    }

    /// The files that loading reads, which no output may replace.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        let mut paths = match &self.place {
            Place::Store(path) => vec![path.as_path()],
            Place::Files { key, certificate } => vec![key.as_path(), certificate],
        };
        for password in [&self.store_password, &self.key_password] {
            if let Some(Password::File(path)) = password {
                paths.push(path);
            }
        }
        paths
    }

    /// As [`Self::load`]. The keys of one run share `passwords`, since one file can hold a line for each.
    pub(crate) fn read(&self, passwords: &mut Passwords) -> Result<SigningKey, Diagnostic> {
        match &self.place {
            Place::Store(path) => self.read_store(path, passwords),
            Place::Files { key, certificate } => self.read_files(key, certificate, passwords),
        }
    }

    fn read_store(&self, path: &Path, passwords: &mut Passwords) -> Result<SigningKey, Diagnostic> {
        let bytes = read(path)?;
        let format = store::format_of(&bytes, path)?;
        let store_forms = self.password(&self.store_password, &format!("`{}`", path.display()), passwords)?;
        let keys = format(&bytes, &store_forms).map_err(|fault| fault.explain("the keystore", path))?;
        let stored = store::select(keys, self.alias.as_deref(), path)?;

        let what = format!("the key `{}`", stored.alias.escape_debug());
        let pkcs8 = if self.key_password.is_some() {
            // keytool ignores `-keypass` for PKCS #12, so many a project names a key password that its key lacks.
            self.unseal(&stored.key, &what, path, passwords).map_err(|error| match stored.key.open(&store_forms) {
                Ok(_) => error.help("this key has the keystore's password, so give it none of its own"),
                Err(_) => error,
            })
        } else {
            match stored.key.open(&store_forms) {
                Err(Fault::WrongPassword) => self
                    .unseal(&stored.key, &what, path, passwords)
                    .map_err(|error| error.note("the keystore's password is right, but this key has one of its own")),
                opened => opened.map_err(|fault| fault.explain(&what, path)),
            }
        };
        SigningKey::new(&stored.alias, &pkcs8?, stored.chain, path)
    }

    fn read_files(&self, key: &Path, certificate: &Path, passwords: &mut Passwords) -> Result<SigningKey, Diagnostic> {
        let chain = Certificate::parse_all(&read(certificate)?).filter(|chain| !chain.is_empty()).ok_or_else(|| {
            Diagnostic::error(Code::BadCertificate, "this file holds no X.509 certificate, as PEM or DER")
                .at(certificate)
        })?;
        let pkcs8 = match key_file::read(&read(key)?, key)? {
            Sealed::Open(pkcs8) => pkcs8,
            sealed => self.unseal(&sealed, &format!("the key `{}`", key.display()), key, passwords)?,
        };
        let file_name = key.file_name().unwrap_or_default().to_string_lossy();
        SigningKey::new(file_name.split('.').next().unwrap_or_default(), &pkcs8, chain, key)
    }

    fn unseal(&self, key: &Sealed, what: &str, path: &Path, passwords: &mut Passwords) -> Result<Plain, Diagnostic> {
        key.open(&self.password(&self.key_password, what, passwords)?).map_err(|fault| fault.explain(what, path))
    }

    /// The forms of the password of `owner`.
    fn password(
        &self,
        source: &Option<Password>,
        owner: &str,
        passwords: &mut Passwords,
    ) -> Result<Vec<Secret>, Diagnostic> {
        let what = format!("the password of {owner}");
        let source = source.as_ref().or(self.interactive.then_some(&Password::Stdin));
        let secret = passwords.read(source.ok_or_else(|| password::missing(&what))?, &what)?;
        // Nobody sees the blanks around a line, and on Windows `echo secret > file` writes one.
        let trimmed = secret.trimmed().filter(|_| matches!(source, Some(Password::File(_) | Password::Stdin)));
        Ok([secret].into_iter().chain(trimmed).flat_map(|secret| secret.forms(self.console_encoding)).collect())
    }
}

fn read(path: &Path) -> Result<Plain, Diagnostic> {
    let file = InputFile { name: &path.to_string_lossy(), blob: Blob::Disk(DiskFile::unrecorded(path)) };
    file.read_at_most(limits::KEY_FILE_SIZE).map(|bytes| Zeroizing::new(bytes.into_owned()))
}
