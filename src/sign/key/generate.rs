//! Makes a key, a self-signed certificate and a keystore for them.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use der::DateTime;
use rsa::Generate;
use rsa::pkcs8::{EncodePrivateKey, EncodePublicKey};

use super::password::Secret;
use super::pbe::Plain;
use super::pkcs12;
use crate::diagnostic::{Code, Diagnostic};
use crate::sign::Certificate;
use crate::sign::crypto::ber::{self, oid};
use crate::sign::crypto::{Hash, PrivateKey, name, random};
use crate::source::io_error;

/// The kinds of key that can be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyKind {
    Rsa { bits: usize },
    P256,
    P384,
}

/// A key that is yet to be made.
pub(crate) struct NewKey<'a> {
    pub(crate) kind: KeyKind,
    pub(crate) alias: &'a str,
    /// As in `CN=Notes, O=Example`.
    pub(crate) subject: &'a str,
    pub(crate) days: u32,
    /// How many times the password is digested. It is what each guess costs, and each signing.
    pub(crate) iterations: u32,
}

impl NewKey<'_> {
    /// Thirty years, with their leap days.
    pub(crate) const DAYS: u32 = 30 * 365 + 8;

    /// As many as keytool has.
    pub(crate) const ITERATIONS: u32 = 10_000;

    /// Refuses what [`Self::create`] would, before anyone is asked for a password.
    pub(crate) fn check(&self, path: &Path) -> Result<(), Diagnostic> {
        self.encoded_subject()?;
        if path.symlink_metadata().is_ok() { Err(exists(path)) } else { Ok(()) }
    }

    /// Writes a PKCS #12 store that only its owner can read. It appears whole, and never in place of another file.
    pub(crate) fn create(&self, path: &Path, password: &Secret) -> Result<Certificate, Diagnostic> {
        let failed = || Diagnostic::error(Code::BadKey, "cannot make such a key");
        let (pkcs8, public_key_info) = key_pair(self.kind).ok_or_else(failed)?;
        let certificate =
            self.certify(&pkcs8, &public_key_info, self.encoded_subject()?, random()?).ok_or_else(failed)?;
        // Java looks an alias up in lower case.
        let store = pkcs12::write(&self.alias.to_lowercase(), &pkcs8, certificate.der(), password, self.iterations)?;
        match write_new(path, &store) {
            Ok(()) => Ok(certificate),
            Err(_) if path.symlink_metadata().is_ok() => Err(exists(path)),
            Err(error) => Err(io_error("write", path, &error)),
        }
    }

    fn encoded_subject(&self) -> Result<Vec<u8>, Diagnostic> {
        name::from_text(self.subject).map_err(|reason| {
            Diagnostic::error(Code::BadName, format!("the certificate's name is not valid: {reason}"))
                .help("write it as in `CN=Notes, O=Example\\, Ltd, C=GB`")
        })
    }

    fn certify(
        &self,
        pkcs8: &[u8],
        public_key_info: &[u8],
        subject: Vec<u8>,
        mut serial: [u8; 8],
    ) -> Option<Certificate> {
        let (hash, algorithm) = match self.kind {
            KeyKind::Rsa { .. } => (Hash::Sha256, ber::identified(const { oid("1.2.840.113549.1.1.11") }, ber::NULL)),
            KeyKind::P256 => (Hash::Sha256, ber::identified(const { oid("1.2.840.10045.4.3.2") }, &[])),
            KeyKind::P384 => (Hash::Sha384, ber::identified(const { oid("1.2.840.10045.4.3.3") }, &[])),
        };
        // Positive, and with no leading zero.
        serial[0] = serial[0] & 0x3f | 0x40;
        let now = SystemTime::now();
        let expiry = now.checked_add(Duration::from_secs(u64::from(self.days) * 24 * 60 * 60))?;
        let body = ber::sequence(&[
            &ber::encode(ber::context(0), &[&ber::integer(2)]),
            &ber::encode(ber::INTEGER, &[&serial]),
            &algorithm,
            &subject,
            &ber::sequence(&[&time(now)?, &time(expiry)?]),
            &subject,
            public_key_info,
        ]);
        let signature = PrivateKey::from_pkcs8(pkcs8).ok()?.sign(hash, &body)?;
        Certificate::parse(&ber::sequence(&[&body, &algorithm, &ber::encode(ber::BIT_STRING, &[&[0], &signature])]))
    }
}

/// A new key as PKCS #8, and its public half as a `SubjectPublicKeyInfo`.
pub(super) fn key_pair(kind: KeyKind) -> Option<(Plain, Vec<u8>)> {
    fn encode(private: &impl EncodePrivateKey, public: &impl EncodePublicKey) -> Option<(Plain, Vec<u8>)> {
        Some((private.to_pkcs8_der().ok()?.to_bytes(), public.to_public_key_der().ok()?.into_vec()))
    }
    match kind {
        KeyKind::Rsa { bits } => {
            let key = rsa::PrivateKey::new(&mut getrandom::SysRng, bits).ok()?;
            encode(&key, key.as_public_key())
        }
        KeyKind::P256 => p256::SecretKey::try_generate().ok().and_then(|key| encode(&key, &key.public_key())),
        KeyKind::P384 => p384::SecretKey::try_generate().ok().and_then(|key| encode(&key, &key.public_key())),
    }
}

/// RFC 5280 wants two digits for the year up to 2049, and four from then on.
fn time(time: SystemTime) -> Option<Vec<u8>> {
    let time = DateTime::from_system_time(time).ok()?;
    let text: String = time.to_string().chars().filter(|letter| !"-:T".contains(*letter)).collect();
    Some(match time.year() {
        ..2050 => ber::encode(ber::UTC_TIME, &[&text.as_bytes()[2..]]),
        _ => ber::encode(ber::GENERALIZED_TIME, &[text.as_bytes()]),
    })
}

pub(super) fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)?;
    // A temporary file is private to its owner from the start.
    let mut file = tempfile::Builder::new().prefix(".apkiln-").tempfile_in(folder)?;
    file.write_all(bytes)?;
    // A key cannot be made again, so it must outlast a power cut once anything is signed with it.
    file.as_file().sync_all()?;
    file.persist_noclobber(path).map(drop).map_err(|failure| failure.error)
}

fn exists(path: &Path) -> Diagnostic {
    Diagnostic::error(Code::KeystoreExists, format!("`{}` exists, and a keystore is never overwritten", path.display()))
        .help("choose another path: an app whose key is lost can never be updated")
}
