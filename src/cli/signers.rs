//! apksigner's way to name several signers: a flag that starts a signer, and then that signer's own flags.

use std::ffi::OsString;
use std::path::Path;

use clap::builder::Resettable;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::diagnostic::{Code, Diagnostic};

/// The flags of one signer. Each takes a value, or has one by default.
pub(super) trait SignerFlags: Args {
    /// The flags that start a signer, with their help.
    const STARTERS: &[(&str, &str)];
    /// One of a signer's own flags that also starts it.
    const LEADING: Option<&str> = None;
}

/// Each signer that was given, in order, with the flag that started it. The first may have none.
pub(super) struct Signers<T>(pub(super) Vec<(Option<&'static str>, T)>);

fn own_command<T: Args>() -> Command {
    T::augment_args(Command::new("apkiln").no_binary_name(true).disable_help_flag(true))
}

impl<T: SignerFlags> Args for Signers<T> {
    fn augment_args(command: Command) -> Command {
        let starter = |(name, help): &(&'static str, &'static str)| {
            let flag = Arg::new(name).long(name).help(help).help_heading("Signers");
            flag.action(ArgAction::Append).num_args(0).default_missing_value("")
        };
        // What conflicts within one signer is fine across two.
        let repeatable = |flag: &Arg| flag.clone().action(ArgAction::Append).conflicts_with(Resettable::Reset);
        command.args(T::STARTERS.iter().map(starter)).args(own_command::<T>().get_arguments().map(repeatable))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: SignerFlags> FromArgMatches for Signers<T> {
    /// Deals the flags out by their places on the command line, and parses each signer's alone.
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id: &str| matches.indices_of(id).into_iter().flatten();
        let mut starts: Vec<_> =
            T::STARTERS.iter().flat_map(|(name, _)| places(name).map(|place| (place, Some(*name)))).collect();
        starts.extend(T::LEADING.into_iter().flat_map(places).chain([0]).map(|place| (place, None)));
        starts.sort_unstable();

        let mut words = vec![Vec::new(); starts.len()];
        for flag in own_command::<T>().get_arguments() {
            let id = flag.get_id().as_str();
            for (place, value) in places(id).zip(matches.get_raw(id).into_iter().flatten()) {
                let mut word = OsString::from(format!("--{}=", flag.get_long().unwrap_or(id)));
                word.push(value);
                words[starts.partition_point(|(start, _)| *start <= place) - 1].push(word);
            }
        }
        let given = starts.into_iter().zip(words).filter(|(_, words)| !words.is_empty());
        let parse = |((_, starter), words)| {
            Ok((starter, T::from_arg_matches(&own_command::<T>().try_get_matches_from::<Vec<OsString>, _>(words)?)?))
        };
        given.map(parse).collect::<Result<_, _>>().map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|signers| *self = signers)
    }
}

pub(super) const NO_KEY: &str = "each signer needs a key: give '--ks <FILE>', or '--key <FILE>' and '--cert <FILE>'";

/// Refuses an output that is one of the files that the command reads.
pub(super) fn refuse_overwriting<'p>(
    inputs: impl IntoIterator<Item = &'p Path>,
    output: &Path,
) -> Result<(), Diagnostic> {
    let is_output = |input: &Path| {
        input.canonicalize().is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    };
    match inputs.into_iter().any(is_output) {
        true => Err(Diagnostic::error(
            Code::OutputIsInput,
            format!("`{}` is an input, and would be overwritten", output.display()),
        )
        .help("choose another output")),
        false => Ok(()),
    }
}
