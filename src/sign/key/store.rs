//! What a keystore holds, whatever its format.

use std::path::Path;

use super::password::Secret;
use super::pbe::{self, Plain};
use super::{jks, pkcs12};
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::sign::Certificate;
use crate::sign::crypto::ber::{self, Oid, Reader};
use crate::source::limits;

/// A private key in a store.
pub(super) struct StoredKey {
    pub(super) alias: String,
    pub(super) key: Sealed,
    /// The key's own certificate first. It is empty if the store has none for the key.
    pub(super) chain: Vec<Certificate>,
}

/// A PKCS #8 key, as it is protected.
pub(super) enum Sealed {
    Open(Plain),
    /// Decrypted ahead of time, with one of these passwords.
    Opened(Plain, Vec<Secret>),
    Pbe(Vec<u8>),
    Jks(Vec<u8>),
}

impl Sealed {
    pub(super) fn open(&self, passwords: &[Secret]) -> Result<Plain, Fault> {
        match self {
            Self::Open(pkcs8) => Ok(pkcs8.clone()),
            Self::Opened(pkcs8, used) if used.iter().any(|one| passwords.contains(one)) => Ok(pkcs8.clone()),
            Self::Opened(..) => Err(Fault::WrongPassword),
            Self::Pbe(info) => pbe::decrypt_key(info, passwords),
            Self::Jks(info) => jks::decrypt_key(info, passwords),
        }
    }
}

/// Why a store or a key does not open.
#[derive(Debug, PartialEq)]
pub(super) enum Fault {
    Damaged,
    WrongPassword,
    UnknownAlgorithm(Oid),
    /// With the number of iterations that it asks for.
    TooSlow(u32),
}

impl Fault {
    /// `what` is the thing that did not open, as in "the keystore".
    pub(super) fn explain(self, what: &str, path: &Path) -> Diagnostic {
        match self {
            Self::Damaged => Diagnostic::error(Code::BadKeystore, format!("{what} is damaged or cut short"))
                .help("restore it from a backup; a text-mode copy or checkout damages a keystore"),
            Self::WrongPassword => Diagnostic::error(Code::WrongPassword, format!("the password of {what} is wrong")),
            Self::UnknownAlgorithm(id) => Diagnostic::error(
                Code::UnsupportedKeystore,
                format!("{what} is protected by the unsupported algorithm {id}"),
            )
            .help("export it again with AES-256 and PBKDF2, which keytool and OpenSSL use by default"),
            Self::TooSlow(iterations) => Diagnostic::error(
                Code::LimitExceeded,
                format!("{what} asks for {iterations} iterations, over the limit of {}", limits::PASSWORD_ITERATIONS),
            ),
        }
        .at(path)
    }
}

/// Reads a store of one format, given the forms of its password.
pub(super) type Format = fn(&[u8], &[Secret]) -> Result<Vec<StoredKey>, Fault>;

/// Tells a store's format by its content, since Android Studio names PKCS #12 files `.jks`.
pub(super) fn format_of(bytes: &[u8], path: &Path) -> Result<Format, Diagnostic> {
    let unsupported = |what: &str| {
        Diagnostic::error(Code::UnsupportedKeystore, format!("this is {what}, not a PKCS #12 or JKS keystore")).at(path)
    };
    let convert = |kind| {
        format!("convert it: `keytool -importkeystore -srcstoretype {kind} -srckeystore OLD -destkeystore NEW.p12`")
    };
    let key_files = "give a key and its certificate with `--key` and `--cert`";
    let is_other_der = || Reader(bytes).sequence().is_some_and(|mut fields| fields.u32() != Some(pkcs12::VERSION));
    match bytes {
        _ if bytes.starts_with(jks::MAGIC) => Ok(jks::read),
        [ber::SEQUENCE, ..] if is_other_der() => Err(unsupported("a lone key or certificate").help(key_files)),
        [ber::SEQUENCE, ..] => Ok(pkcs12::read),
        [0xce, 0xce, 0xce, 0xce, ..] => Err(unsupported("a JCEKS keystore").help(convert("JCEKS"))),
        [0, 0, 0, 1 | 2, ..] => Err(unsupported("a Bouncy Castle keystore").help(convert("BKS"))),
        _ if memchr::memmem::find(bytes, b"-----BEGIN ").is_some() => Err(unsupported("a PEM file").help(key_files)),
        [b'M', b'I', b'I', ..] | [b'/', b'u', b'3', b'+', ..] => {
            Err(unsupported("Base64 text").help("decode it first, with `base64 --decode`"))
        }
        [] => Err(unsupported("an empty file")),
        _ => Err(unsupported("a file of an unknown kind")),
    }
}

/// The key that `alias` names in any letter case, or the only one.
pub(super) fn select(mut keys: Vec<StoredKey>, alias: Option<&str>, path: &Path) -> Result<StoredKey, Diagnostic> {
    let found = match alias {
        Some(alias) => (keys.iter().position(|key| key.alias == alias))
            .or_else(|| keys.iter().position(|key| key.alias.to_lowercase() == alias.to_lowercase())),
        None => (keys.len() == 1).then_some(0),
    };
    if let Some(index) = found {
        return Ok(keys.swap_remove(index));
    }
    let mut aliases: Vec<&str> = keys.iter().map(|key| key.alias.as_str()).collect();
    aliases.sort_unstable();
    let all = list(aliases.iter().map(|alias| format!("`{}`", alias.escape_debug())), "and");
    let error = match alias {
        _ if keys.is_empty() => Diagnostic::error(Code::NoKey, "this keystore holds no private key")
            .help("a certificate alone cannot sign: use the keystore in which the key was made"),
        Some(alias) => {
            let error = Diagnostic::error(Code::UnknownAlias, format!("this keystore has no key named `{alias}`"))
                .note(format!("it holds {all}"));
            nearest(alias, aliases)
                .into_iter()
                .fold(error, |error, meant| error.help(format!("did you mean `{meant}`?")))
        }
        None => Diagnostic::error(Code::AmbiguousAlias, format!("this keystore holds several keys: {all}"))
            .help("choose one with `--ks-key-alias`"),
    };
    Err(error.at(path))
}
