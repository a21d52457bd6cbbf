//! `apkiln rotate`: apksigner's command of that name.

use std::path::PathBuf;

use super::console::Console;
use super::key::KeyArgs;
use super::signers::{NO_KEY, SignerFlags, Signers, refuse_overwriting};
use super::wrong_call::wrong_call;
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::sign::{Capabilities, Lineage, Passwords};
use crate::source::write_if_changed;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A lineage to extend, or an APK that was signed with one
    #[arg(long = "in", value_name = "FILE")]
    input: Option<PathBuf>,
    /// Where to write the lineage
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// Say so on standard output when done
    #[arg(long, short)]
    verbose: bool,
    /// Accepted for apksigner's sake: a lineage is the same for every API level
    #[arg(long, value_name = "API", hide = true)]
    min_sdk_version: Option<u32>,
    #[command(flatten)]
    signers: Signers<Signer>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What this key is still trusted with, once the app has moved on")]
struct Signer {
    /// An update keeps the data of an app signed with this key [default: true]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    set_installed_data: Option<bool>,
    /// Apps signed with this key can share the app's user id [default: true]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    set_shared_uid: Option<bool>,
    /// Apps signed with this key get the app's signature permissions [default: true]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    set_permission: Option<bool>,
    /// The app can be updated back to this key [default: false]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    set_rollback: Option<bool>,
    /// Apps signed with this key get the app's authenticator access [default: true]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    set_auth: Option<bool>,
    #[command(flatten)]
    key: KeyArgs,
}

impl SignerFlags for Signer {
    const STARTERS: &[(&str, &str)] = &[
        ("old-signer", "The flags that follow are for the key that hands over"),
        ("new-signer", "The flags that follow are for the key that takes over"),
    ];
}

impl Signer {
    fn capabilities(&self) -> impl Iterator<Item = (Capabilities, bool)> {
        let flags = [
            (Capabilities::INSTALLED_DATA, self.set_installed_data),
            (Capabilities::SHARED_UID, self.set_shared_uid),
            (Capabilities::PERMISSION, self.set_permission),
            (Capabilities::ROLLBACK, self.set_rollback),
            (Capabilities::AUTH, self.set_auth),
        ];
        flags.into_iter().filter_map(|(capability, granted)| Some((capability, granted?)))
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        self.rotate(console).or_report(&console.report)?;
        if self.verbose { console.print("Rotation entry generated.\n") } else { Ok(()) }
    }

    fn rotate(&self, console: &Console) -> Result<(), Diagnostic> {
        let ([(Some("old-signer"), old), (Some("new-signer"), new)]
        | [(Some("new-signer"), new), (Some("old-signer"), old)]) = self.signers.0.as_slice()
        else {
            wrong_call("give '--old-signer' and '--new-signer', each once and followed by the flags of its key")
        };
        let [old_source, new_source] =
            [old, new].map(|signer| signer.key.source().unwrap_or_else(|| wrong_call(NO_KEY)));
        let apk = self.input.as_deref().filter(|path| path.extension().is_some_and(|extension| extension == "apk"));
        refuse_overwriting(old_source.paths().into_iter().chain(new_source.paths()).chain(apk), &self.out)?;

        let earlier = self.input.as_deref().map(Lineage::read).transpose()?;
        let mut passwords = Passwords::default();
        let old_key = old_source.read(&mut passwords)?;
        let new_key = new_source.read(&mut passwords)?;
        new_key.weakness().into_iter().for_each(|warning| console.report.push(warning));
        let mut lineage = Lineage::rotate(earlier, &old_key, &new_key)?;
        for (signer, key) in [(old, &old_key), (new, &new_key)] {
            signer.capabilities().for_each(|(capability, granted)| lineage.set(key.certificate(), capability, granted));
        }
        write_if_changed(&self.out, &lineage.to_file())?;
        console.status("Rotated", format_args!("to {} in {}", new_key.certificate().subject(), self.out.display()));
        Ok(())
    }
}
