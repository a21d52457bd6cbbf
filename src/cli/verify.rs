//! `apkiln verify`: apksigner's command of that name. What it prints on standard output is what apksigner prints.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::console::Console;
use super::wrong_call::wrong_call;
use crate::diagnostic::{Diagnostic, Reported, Severity, list};
use crate::sign::{Certificate, Hash, Scheme, Signer, Verified, VerifyOptions, verify_apk};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The APK or app bundle to verify
    #[arg(required_unless_present = "input")]
    apk: Option<PathBuf>,
    /// The same, as a flag
    #[arg(long = "in", value_name = "APK", conflicts_with = "apk")]
    input: Option<PathBuf>,
    /// Print the signers' certificates
    #[arg(long)]
    print_certs: bool,
    /// Print them as PEM too
    #[arg(long)]
    print_certs_pem: bool,
    /// Print which schemes were verified, and more of each certificate
    #[arg(long, short)]
    verbose: bool,
    /// Print the verdict, the signers and the diagnostics as JSON
    #[arg(long)]
    json: bool,
    /// The lowest API level to verify for [default: the manifest's]
    #[arg(long, value_name = "API")]
    min_sdk_version: Option<u32>,
    /// The highest API level to verify for
    #[arg(long, value_name = "API")]
    max_sdk_version: Option<u32>,
    /// An .idsig file to verify as well
    #[arg(long, value_name = "FILE")]
    v4_signature_file: Option<PathBuf>,
    /// As -Werr: treat warnings as errors
    #[arg(short = 'W', value_name = "err", value_parser = ["err"], hide_possible_values = true)]
    warnings: Option<String>,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let (min_sdk, max_sdk) = (self.min_sdk_version, self.max_sdk_version);
        if min_sdk.zip(max_sdk).is_some_and(|(min, max)| min > max) {
            wrong_call("'--min-sdk-version' is above '--max-sdk-version'");
        }
        let path = self.apk.clone().or(self.input.clone()).unwrap_or_default();
        let result =
            verify_apk(&path, &VerifyOptions { min_sdk, max_sdk, v4_signature: self.v4_signature_file.clone() });

        let mut found =
            result.as_ref().map_or_else(|error| error.diagnostics(), |verified| &verified.warnings).to_vec();
        if self.warnings.is_some() {
            found = found.into_iter().map(|warning| warning.with_severity(Severity::Error)).collect();
        }
        found.iter().for_each(|diagnostic| console.report.push(diagnostic.clone()));
        let verdict = console.report.check();
        match &result {
            _ if self.json => console.print_json(&to_json(verdict.is_ok(), result.as_ref().ok(), &found))?,
            Ok(verified) => console.print(self.describe(verified))?,
            Err(_) => {}
        }
        if let (Ok(verified), Ok(())) = (&result, verdict) {
            console.status("Verified", format_args!("{} ({})", path.display(), list(&verified.schemes, "and")));
        }
        verdict
    }

    fn describe(&self, verified: &Verified) -> String {
        let mut out = String::new();
        if self.verbose {
            out.push_str("Verifies\n");
            for scheme in [Scheme::V1, Scheme::V2, Scheme::V3, Scheme::V31, Scheme::V4] {
                let title =
                    if scheme == Scheme::V1 { "JAR signing".into() } else { format!("APK Signature Scheme {scheme}") };
                let _ =
                    writeln!(out, "Verified using {scheme} scheme ({title}): {}", verified.schemes.contains(&scheme));
            }
            let _ = writeln!(out, "Number of signers: {}", verified.certificates.len());
        }
        if self.print_certs || self.print_certs_pem {
            labelled(&verified.signers)
                .iter()
                .for_each(|(label, certificate)| self.describe_certificate(&mut out, label, certificate));
        }
        out
    }

    fn describe_certificate(&self, out: &mut String, label: &str, certificate: &Certificate) {
        let digests = |what: &str, bytes: &[u8]| {
            [Hash::Sha256, Hash::Sha1, Hash::Md5]
                .map(|hash| format!("{what} {} digest: {}", hash.name(), hash.hex(bytes)))
        };
        let mut lines = vec![format!("certificate DN: {}", certificate.subject())];
        lines.extend(digests("certificate", certificate.der()));
        if let Some(key) = certificate.public_key().filter(|_| self.verbose) {
            lines.extend([
                format!("key algorithm: {}", key.algorithm().name()),
                format!("key size (bits): {}", key.bits()),
            ]);
            lines.extend(digests("public key", certificate.public_key_info()));
        }
        out.extend(lines.iter().map(|line| format!("{label} {line}\n")));
        out.extend(self.print_certs_pem.then(|| certificate.to_pem()));
    }
}

/// The signers of the newest scheme, and after those of v3.1 the one that older releases see.
fn labelled(signers: &[Signer]) -> Vec<(String, &Certificate)> {
    let newest = signers.last().map(|signer| signer.scheme);
    let of = |scheme| signers.iter().filter(move |signer| Some(signer.scheme) == scheme);
    let is_rotated = newest == Some(Scheme::V31);
    let shown: Vec<&Signer> = of(newest).chain(of(is_rotated.then_some(Scheme::V3))).collect();
    let label = |index: usize, signer: &Signer| {
        let scheme = if signer.scheme == Scheme::V3 { "V3.0".into() } else { signer.scheme.to_string().to_uppercase() };
        match &signer.sdks {
            Some(sdks) if is_rotated => {
                format!("{scheme} Signer: (minSdkVersion={}, maxSdkVersion={})", sdks.start(), sdks.end())
            }
            _ if shown.len() > 1 => format!("{scheme} Signer #{}:", index + 1),
            _ => format!("{scheme} Signer:"),
        }
    };
    shown.iter().enumerate().map(|(index, signer)| (label(index, signer), &signer.certificate)).collect()
}

fn to_json(passes: bool, verified: Option<&Verified>, found: &[Diagnostic]) -> serde_json::Value {
    let certificate = |certificate: &Certificate| {
        let key = certificate.public_key();
        json!({
            "subject": certificate.subject(),
            "sha256": certificate.sha256(),
            "sha1": Hash::Sha1.hex(certificate.der()),
            "key_algorithm": key.map(|key| key.algorithm().name()),
            "key_bits": key.map(|key| key.bits()),
        })
    };
    let diagnostics = |severity| {
        let found = found.iter().filter(|found| found.severity() == severity);
        Vec::from_iter(found.map(|found| json!({ "name": found.name(), "message": found.message() })))
    };
    let lineage = verified.and_then(|verified| verified.lineage.as_ref());
    json!({
        "verified": passes,
        "schemes": Vec::from_iter(verified.iter().flat_map(|verified| &verified.schemes).map(Scheme::to_string)),
        "signers": Vec::from_iter(verified.iter().flat_map(|verified| &verified.certificates).map(certificate)),
        "lineage": Vec::from_iter(lineage.iter().flat_map(|lineage| lineage.certificates()).map(certificate)),
        "errors": diagnostics(Severity::Error),
        "warnings": diagnostics(Severity::Warning),
    })
}
