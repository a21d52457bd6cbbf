//! `apkiln sign`: apksigner's command of that name.

use std::ffi::OsString;
use std::path::PathBuf;

use super::console::Console;
use super::key::KeyArgs;
use super::signers::{NO_KEY, SignerFlags, Signers, refuse_overwriting};
use super::wrong_call::wrong_call;
use crate::diagnostic::{Diagnostic, OrReport, Reported, list};
use crate::sign::{self, Era, Lineage, Passwords, SignOptions};

#[derive(clap::Args)]
#[command(mut_args = Switch::shape)]
pub(super) struct Arguments {
    /// The APK or app bundle to sign
    apk: Option<PathBuf>,
    /// The same, as a flag
    #[arg(long = "in", value_name = "APK")]
    input: Option<PathBuf>,
    /// Where to write the signed APK [default: in place]
    #[arg(long, short, value_name = "APK")]
    out: Option<PathBuf>,
    /// Say so on standard output when done
    #[arg(long, short)]
    verbose: bool,

    /// The lowest API level that must accept the signature [default: the manifest's]
    #[arg(long, value_name = "API")]
    min_sdk_version: Option<u32>,
    /// The highest API level that must accept the signature
    #[arg(long, value_name = "API")]
    max_sdk_version: Option<u32>,
    /// Make a JAR signature [default: if the minimum SDK is below 24]
    #[arg(long, value_name = Switch::NAME)]
    v1_signing_enabled: Option<Switch>,
    /// Use scheme v2 [default: true]
    #[arg(long, value_name = Switch::NAME)]
    v2_signing_enabled: Option<Switch>,
    /// Use scheme v3 [default: unless several keys sign together]
    #[arg(long, value_name = Switch::NAME)]
    v3_signing_enabled: Option<Switch>,
    /// Write APK.idsig, for incremental installation [default: unless a scheme has several signers]
    #[arg(long, value_name = Switch::NAME)]
    v4_signing_enabled: Option<Switch>,
    /// Also sign the APK's Merkle tree under v2 and v3
    #[arg(long, value_name = Switch::NAME)]
    verity_enabled: Option<Switch>,
    /// Sign an APK even if it is debuggable [default: true]
    #[arg(long, value_name = Switch::NAME)]
    debuggable_apk_permitted: Option<Switch>,

    /// Keep the alignment that entries have, right or wrong
    #[arg(long, value_name = Switch::NAME)]
    alignment_preserved: Option<Switch>,
    /// The boundary for uncompressed native libraries [default: 16384]
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=65536))]
    lib_page_alignment: Option<u32>,
    /// Make the APK's size a multiple of 4096
    #[arg(long)]
    align_file_size: bool,

    /// The history of the app's keys: a file from `rotate`, or an APK that was signed with one
    #[arg(long, value_name = "FILE")]
    lineage: Option<PathBuf>,
    /// The lowest API level that sees the newest key of the lineage [default: 33]
    #[arg(long, value_name = "API")]
    rotation_min_sdk_version: Option<u32>,
    /// That level is a release in development
    #[arg(long, value_name = Switch::NAME)]
    rotation_targets_dev_release: Option<Switch>,
    /// Accepted for apksigner's sake: every signature is deterministic
    #[arg(long, value_name = Switch::NAME, hide = true)]
    deterministic_dsa_signing: Option<Switch>,

    #[command(flatten)]
    signers: Signers<Signer>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Signers")]
struct Signer {
    /// The stem of this signer's files in META-INF [default: the alias]
    #[arg(long, value_name = "NAME")]
    v1_signer_name: Option<String>,
    /// The lineage of a signer for a given API level [default: --lineage]
    #[arg(long, value_name = "FILE")]
    signer_lineage: Option<PathBuf>,
    /// The flags that follow are for a signer that takes over at this API level
    #[arg(long, value_name = "API", value_parser = clap::value_parser!(u32).range(28..))]
    signer_for_min_sdk_version: Option<u32>,
    #[command(flatten)]
    key: KeyArgs,
}

impl SignerFlags for Signer {
    const STARTERS: &[(&str, &str)] = &[("next-signer", "The flags that follow are for another signer")];
    const LEADING: Option<&str> = Some("signer_for_min_sdk_version");
}

/// One of apksigner's switches, whose value may be left out. A word after it that is no value is the APK.
#[derive(Clone)]
enum Switch {
    Is(bool),
    Before(PathBuf),
}

impl Switch {
    const NAME: &str = "BOOL";

    fn shape(flag: clap::Arg) -> clap::Arg {
        let is_switch = flag.get_value_names().is_some_and(|names| names == [Self::NAME]);
        if is_switch { flag.num_args(0..=1).default_missing_value("true") } else { flag }
    }
}

impl From<OsString> for Switch {
    fn from(word: OsString) -> Self {
        word.to_str().and_then(|word| word.parse().ok()).map_or_else(|| Self::Before(word.into()), Self::Is)
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let verbose = self.verbose;
        self.sign(console).or_report(&console.report)?;
        if verbose { console.print("Signed\n") } else { Ok(()) }
    }

    fn sign(self, console: &Console) -> Result<(), Diagnostic> {
        let mut inputs: Vec<PathBuf> = self.apk.into_iter().chain(self.input).collect();
        let mut switch = |switch: Option<Switch>| match switch? {
            Switch::Is(on) => Some(on),
            Switch::Before(apk) => {
                inputs.push(apk);
                Some(true)
            }
        };
        let mut options = SignOptions {
            min_sdk: self.min_sdk_version,
            max_sdk: self.max_sdk_version,
            v1: switch(self.v1_signing_enabled),
            v2: switch(self.v2_signing_enabled),
            v3: switch(self.v3_signing_enabled),
            v4: switch(self.v4_signing_enabled),
            verity: switch(self.verity_enabled) == Some(true),
            refuse_debuggable: switch(self.debuggable_apk_permitted) == Some(false),
            preserve_alignment: switch(self.alignment_preserved) == Some(true),
            library_alignment: self.lib_page_alignment,
            align_file_size: self.align_file_size,
            lineage: None,
            rotation_min_sdk: self.rotation_min_sdk_version,
            rotation_targets_dev_release: switch(self.rotation_targets_dev_release) == Some(true),
        };
        switch(self.deterministic_dsa_signing);
        let [input] = inputs.as_slice() else { wrong_call("give one APK to sign; a switch takes 'true' or 'false'") };
        let signers: Vec<Signer> = self.signers.0.into_iter().map(|(_, signer)| signer).collect();
        let sources = signers.iter().map(|signer| signer.key.source()).collect::<Option<Vec<_>>>();
        let sources = sources.filter(|sources| !sources.is_empty()).unwrap_or_else(|| wrong_call(NO_KEY));
        if options.min_sdk.zip(options.max_sdk).is_some_and(|(min, max)| min > max) {
            wrong_call("'--min-sdk-version' is above '--max-sdk-version'");
        }

        let output = self.out.as_ref().unwrap_or(input);
        // A lineage can be read from the very APK that is being replaced.
        let lineage_files = signers.iter().map(|signer| &signer.signer_lineage).chain([&self.lineage]).flatten();
        let lineage_files = lineage_files.filter(|path| path.extension().is_none_or(|extension| extension != "apk"));
        let precious: Vec<_> =
            sources.iter().flat_map(|source| source.paths()).chain(lineage_files.map(AsRef::as_ref)).collect();
        refuse_overwriting(precious.iter().copied(), output)?;
        refuse_overwriting(precious, &sign::idsig_path(output))?;

        options.lineage = self.lineage.as_deref().map(Lineage::read).transpose()?;
        let mut passwords = Passwords::default();
        let mut loaded = Vec::new();
        for (signer, source) in signers.into_iter().zip(&sources) {
            let mut key = source.read(&mut passwords)?;
            key.name = signer.v1_signer_name.unwrap_or(key.name);
            let lineage = signer.signer_lineage.as_deref().map(Lineage::read).transpose()?;
            loaded.push((key, signer.signer_for_min_sdk_version, lineage));
        }
        let mut keys = Vec::new();
        let mut later = Vec::new();
        for (key, min_sdk, lineage) in &loaded {
            match *min_sdk {
                Some(min_sdk) => {
                    later.push(Era { key, min_sdk, lineage: lineage.as_ref().or(options.lineage.as_ref()) })
                }
                None => keys.push(key),
            }
        }
        let schemes = sign::resign(input, output, &keys, &later, &options, &console.report)?;
        console.status("Signed", format_args!("{} ({})", output.display(), list(schemes, "and")));
        Ok(())
    }
}
