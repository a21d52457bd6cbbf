//! The flags that name a signing key. They are apksigner's.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::error::ErrorKind;

use crate::build::Key;
use crate::diagnostic::Diagnostic;
use crate::sign::{ConsoleEncoding, KeySource, Password};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Key")]
pub(super) struct KeyArgs {
    /// A PKCS #12 or JKS keystore
    #[arg(long, value_name = "FILE", conflicts_with_all = ["key", "cert"])]
    ks: Option<PathBuf>,

    /// The keystore's password: pass:TEXT, env:NAME, file:PATH or stdin [default: ask]
    #[arg(long, value_name = "SRC", value_parser = PasswordParser)]
    ks_pass: Option<Password>,

    /// Which key, if the keystore has several
    #[arg(long, value_name = "ALIAS")]
    ks_key_alias: Option<String>,

    /// The key's password, if it has one of its own
    #[arg(long, value_name = "SRC", value_parser = PasswordParser)]
    key_pass: Option<Password>,

    /// A PKCS #8 private key, PEM or DER, in place of a keystore
    #[arg(long, value_name = "FILE", requires = "cert")]
    key: Option<PathBuf>,

    /// The X.509 certificate or chain of --key, PEM or DER
    #[arg(long, value_name = "FILE", requires = "key")]
    cert: Option<PathBuf>,

    /// The encoding of the console at which keytool was given a password that is not ASCII, such as ibm437
    #[arg(long, value_name = "NAME", value_parser = console_encoding)]
    pass_encoding: Option<ConsoleEncoding>,

    /// Accepted for apksigner's sake: a keystore's type is told by its content
    #[arg(long, value_name = "TYPE", hide = true, value_parser = store_type)]
    ks_type: Option<String>,
}

impl KeyArgs {
    /// The key that the flags name, if they name one.
    pub(super) fn source(&self) -> Option<KeySource> {
        let source = match (&self.ks, &self.key, &self.cert) {
            (Some(store), ..) => KeySource::keystore(store),
            (_, Some(key), Some(certificate)) => KeySource::files(key, certificate),
            _ => return None,
        };
        Some(self.amend(source))
    }

    /// The key that the flags name, if they say where its store's password is too.
    pub(super) fn with_password(&self) -> Option<Key> {
        self.source().filter(|_| self.ks_pass.as_ref().is_some_and(|it| *it != Password::Stdin)).map(Key::At)
    }

    /// The key that the flags name, or else `usual` with their alias and passwords.
    pub(super) fn or(&self, usual: Key) -> Key {
        match (self.source(), usual) {
            (Some(source), _) => Key::At(source),
            (None, Key::At(source)) => Key::At(self.amend(source)),
            (None, usual) => usual,
        }
    }

    /// Lays the flags for an alias and passwords over a key that is named elsewhere. What is still missing is asked for.
    pub(super) fn amend(&self, source: KeySource) -> KeySource {
        KeySource {
            alias: self.ks_key_alias.clone().or(source.alias),
            store_password: self.ks_pass.clone().or(source.store_password),
            key_password: self.key_pass.clone().or(source.key_password),
            console_encoding: self.pass_encoding.or(source.console_encoding),
            interactive: true,
            ..source
        }
    }
}

/// Any file is left for its content to speak for. A token has none.
fn store_type(name: &str) -> Result<String, &'static str> {
    match name.eq_ignore_ascii_case("PKCS11") {
        true => Err("hardware tokens are not supported; give a PKCS #12 or JKS keystore"),
        false => Ok(name.to_owned()),
    }
}

fn console_encoding(name: &str) -> Result<ConsoleEncoding, &'static str> {
    ConsoleEncoding::named(name).ok_or("this is not a known encoding")
}

/// clap's own parsers repeat a value that they refuse, and this one is likely to be a bare password.
#[derive(Clone)]
pub(super) struct PasswordParser;

impl TypedValueParser for PasswordParser {
    type Value = Password;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Password, clap::Error> {
        value.to_string_lossy().parse().map_err(|error: Diagnostic| {
            let flag = flag.and_then(clap::Arg::get_long).unwrap_or_default();
            command.clone().error(ErrorKind::InvalidValue, format!("invalid value for '--{flag}': {}", error.message()))
        })
    }
}
