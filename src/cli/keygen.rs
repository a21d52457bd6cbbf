//! `apkiln keygen`: what `keytool -genkeypair` is used for.

use std::path::PathBuf;

use super::console::Console;
use super::key::PasswordParser;
use super::wrong_call::wrong_call;
use crate::diagnostic::{OrReport, Reported};
use crate::sign::{KeyKind, NewKey, Password, Passwords};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The PKCS #12 keystore to create; one that exists is never overwritten
    #[arg(long, value_name = "FILE", aliases = ["out", "keystore"])]
    ks: PathBuf,
    /// Its password: pass:TEXT, env:NAME, file:PATH or stdin [default: ask]
    #[arg(long, value_name = "SRC", value_parser = PasswordParser)]
    ks_pass: Option<Password>,
    /// The key's name in the keystore
    #[arg(long, value_name = "ALIAS", alias = "alias", default_value = "key", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    ks_key_alias: String,
    /// Whom the certificate names, as in "CN=Notes, O=Example, C=GB" [default: CN=ALIAS]
    #[arg(long, value_name = "NAME")]
    dname: Option<String>,
    /// The kind of key; Google Play takes only RSA
    #[arg(long, value_name = "ALGORITHM", default_value = "rsa", ignore_case = true)]
    keyalg: Algorithm,
    /// Bits in the key: 2048 to 8192 for RSA, 256 or 384 for EC [default: 3072 for RSA, 256 for EC]
    #[arg(long, value_name = "BITS")]
    keysize: Option<usize>,
    /// Days for which the certificate is valid; 30 years is the least
    #[arg(long, value_name = "DAYS", default_value_t = NewKey::DAYS, value_parser = clap::value_parser!(u32).range(i64::from(NewKey::DAYS)..=1_000_000))]
    validity: u32,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Algorithm {
    Rsa,
    Ec,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let kind = match (self.keyalg, self.keysize) {
            (Algorithm::Rsa, bits @ (None | Some(2048..=8192))) => KeyKind::Rsa { bits: bits.unwrap_or(3072) },
            (Algorithm::Ec, None | Some(256)) => KeyKind::P256,
            (Algorithm::Ec, Some(384)) => KeyKind::P384,
            _ => wrong_call("'--keysize' is 2048 to 8192 for RSA, and 256 or 384 for EC"),
        };
        let subject = self.dname.unwrap_or_else(|| format!("CN={:?}", self.ks_key_alias));
        let new = NewKey {
            kind,
            alias: &self.ks_key_alias,
            subject: &subject,
            days: self.validity,
            iterations: NewKey::ITERATIONS,
        };
        let report = &console.report;
        new.check(&self.ks).or_report(report)?;
        let password =
            Passwords::default().choose(&self.ks_pass.unwrap_or(Password::Stdin), report).or_report(report)?;
        let certificate = new.create(&self.ks, &password).or_report(report)?;
        console.status(
            "Created",
            format_args!("{}; back it up, since an app can be updated only with its key", self.ks.display()),
        );
        console.print(format!(
            "certificate DN: {}\ncertificate SHA-256 digest: {}\n",
            certificate.subject(),
            certificate.sha256()
        ))
    }
}
