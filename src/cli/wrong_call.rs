//! What is said of a command line that is wrong. The exit status is then 2.

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// A tool that apkiln stands in for, the commands that do so, and its flags that they lack. The docs list them too.
const MISSING: [(&str, &str, &str); 2] = [
    ("aapt2", "optimize", "--keep-artifacts -d -p -x"),
    (
        "apksigner",
        "sign verify rotate",
        "--append-signature --force-stamp-overwrite --hybrid-min-sdk-version --hybrid-signer-role --kms-key-alias
        --kms-type --ks-provider-arg --ks-provider-class --ks-provider-name --next-provider --provider-arg
        --provider-class --provider-pos --stamp-cert-digest --stamp-lineage --stamp-signer --stamp-timestamp-enabled
        --verify-source-stamp",
    ),
];

/// Ends the program as clap does for a wrong call, for the rules that clap cannot state.
pub(super) fn wrong_call(message: &str) -> ! {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n\nFor more information, try '--help'.\n")).exit()
}

/// Names a flag that apkiln lacks for what it is, and keeps a password that is out of its place from being repeated.
pub(super) fn explain(mut error: clap::Error) -> clap::Error {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let flag = context(ContextKind::InvalidArg);
    let usage = context(ContextKind::Usage);
    let has = |words: &str, word| words.split_whitespace().any(|one| one == word);
    let command = usage.split(' ').nth(2).unwrap_or_default();
    let lacking = MISSING.iter().find(|(_, commands, flags)| has(commands, command) && has(flags, &flag));
    if let Some((tool, ..)) = lacking.filter(|_| error.kind() == ErrorKind::UnknownArgument) {
        return clap::Error::raw(error.kind(), format!("apkiln does not implement {tool}'s `{flag}`.\n"));
    }
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand] {
        if matches!(error.get(kind), Some(ContextValue::String(word)) if word.starts_with("pass:")) {
            error.insert(kind, ContextValue::String("pass:…".into()));
        }
    }
    error
}
