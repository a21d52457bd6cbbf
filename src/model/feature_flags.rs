//! Feature flags, by which Android's own build turns resources and elements on and off.

use std::collections::BTreeMap;

use crate::diagnostic::{Code, Diagnostic, nearest};

/// The flags that `--feature-flags` names.
#[derive(Debug, Default)]
pub(crate) struct FeatureFlags<'a>(pub(crate) BTreeMap<&'a str, FeatureFlag>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct FeatureFlag {
    /// No device can change it, so what it turns off need not be packaged.
    pub(crate) read_only: bool,
    pub(crate) value: Option<bool>,
}

/// The value of `android:featureFlag`: `name`, or `!name`.
#[derive(Clone, Copy)]
pub(crate) struct Condition<'t> {
    pub(crate) flag: &'t str,
    pub(crate) negated: bool,
}

/// What a feature flag makes of a value. Of two definitions that differ in this, the greater stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flagged {
    /// It has an id and a field in `R`, but is not packaged.
    Off,
    #[default]
    No,
    On,
}

impl<'t> Condition<'t> {
    pub(crate) fn parse(text: &'t str) -> Self {
        let text = text.trim_ascii();
        Self { flag: text.strip_prefix('!').unwrap_or(text), negated: text.starts_with('!') }
    }
}

impl FeatureFlags<'_> {
    pub(crate) fn get(&self, name: &str) -> Result<FeatureFlag, Diagnostic> {
        self.0.get(name).copied().ok_or_else(|| {
            let error = Diagnostic::error(Code::BadFeatureFlag, format!("no feature flag named `{name}`"));
            error.help(match nearest(name, self.0.keys().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("pass `--feature-flags {name}:ro=true`, or `=false`"),
            })
        })
    }

    /// Whether the condition holds, unless only a device can tell.
    pub(crate) fn settle(&self, Condition { flag, negated }: Condition) -> Option<bool> {
        Some(self.0.get(flag).filter(|flag| flag.read_only)?.value? != negated)
    }

    /// A table has no room for conditions, so one on a resource must be settled.
    pub(crate) fn of_resource(&self, condition: Condition) -> Result<Flagged, Diagnostic> {
        let name = condition.flag;
        self.get(name)?;
        let holds = self.settle(condition).ok_or_else(|| {
            Diagnostic::error(Code::BadFeatureFlag, format!("a resource cannot depend on `{name}`, which may change"))
                .help(format!("make it read-only and give it a value, as in `--feature-flags {name}:ro=true`"))
        })?;
        Ok(if holds { Flagged::On } else { Flagged::Off })
    }
}
