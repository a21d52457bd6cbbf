//! Every check's name, and how much it matters.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::diagnostic::Code;
use crate::plan::{Checks, Level};

macro_rules! checks {
    ($($check:ident $level:ident $([$($lint:literal)*])?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Check { $($check),* }

        impl Check {
            pub(crate) const NAMES: &[&str] = &[$(Code::$check.name()),*];

            pub(crate) fn named(name: &str) -> Option<Self> {
                [$(Self::$check),*].into_iter().find(|check| check.name() == name)
            }

            /// The check that gives findings of this kind.
            pub(super) fn of(code: Code) -> Option<Self> {
                match code { $(Code::$check => Some(Self::$check),)* _ => None }
            }

            pub(super) fn code(self) -> Code {
                match self { $(Self::$check => Code::$check),* }
            }

            pub(crate) fn name(self) -> &'static str {
                self.code().name()
            }

            /// Only what Android refuses to install is denied.
            fn default_level(self) -> Level {
                match self { $(Self::$check => Level::$level),* }
            }

            /// Android Lint's names for the same fault, which `tools:ignore` may list already.
            fn lint_names(self) -> &'static [&'static str] {
                match self { $(Self::$check => &[$($($lint),*)?]),* }
            }
        }
    };
}

checks! {
    UnknownPermission Warn ["SystemPermissionTypo" "CustomPermissionTypo"],
    UngrantablePermission Warn ["ProtectedPermissions"],
    ConflictingPermission Warn,
    ConflictingPermissionFlags Deny,
    ForegroundServicePermission Warn ["ForegroundServicePermission"],
    PermissionName Warn ["ReservedSystemPermission" "PermissionNamingConvention"],
    PermissionDescription Warn,
    UndefinedPermissionGroup Warn,
    BadPermissionTree Deny,
    UndeclaredGuard Warn ["KnownPermissionError" "CustomPermissionTypo"],
    LowTargetSdk Warn ["ExpiredTargetSdkVersion" "UsesMinSdkAttributes"],
    EarlyAdaptiveIcon Warn,
    SharedUserId Warn ["Deprecated"],
    MissingExported Deny,
    UnguardedComponent Warn ["ExportedService" "ExportedReceiver"],
    MissingBindPermission Warn,
    AliasTarget Deny,
    UnknownElement Warn ["ManifestTypo"],
    MisplacedElement Warn ["WrongManifestParent"],
    MissingPrefix Warn ["MissingPrefix"],
    MissingAuthorities Deny,
    DuplicateAuthority Warn,
    ProviderExportedByDefault Warn ["ExportedContentProvider"],
    OpenProvider Warn ["ExportedContentProvider"],
    FileProvider Warn,
    AccountMetadata Warn,
    AccountTypeMismatch Warn,
    ContactsStructure Warn,
    FilterWithoutAction Warn,
    MissingDefaultCategory Warn ["AppLinkUrlError"],
    HostWithoutScheme Warn ["AppLinkUrlError"],
    PathWithoutHost Warn ["AppLinkUrlError"],
    FormatArguments Warn ["StringFormatMatches" "StringFormatCount" "StringFormatInvalid"],
    MissingAlternative Warn ["MissingDefaultResource"],
    DeepLayout Warn ["TooDeepLayout"],
    LargeLayout Warn ["TooManyViews"],
    UselessParent Warn ["UselessParent"],
    NestedWeights Warn ["NestedWeights"],
    Overdraw Warn ["Overdraw"],
    MissingPermission Warn ["MissingPermission"],
    BlockedMainThread Warn,
    ViewOffMainThread Warn ["WrongThread"],
    StaticLeak Warn ["StaticFieldLeak"],
    InnerClassLeak Warn ["HandlerLeak" "StaticFieldLeak"],
    ReceiverLeak Warn,
    DrawAllocation Warn ["DrawAllocation"],
    UnreleasedWakeLock Warn ["Wakelock" "WakelockTimeout"],
    ShortAlarm Warn ["ShortAlarm"],
    MissingClass Warn ["MissingClass"],
    WrongClass Warn ["Instantiatable"],
    UncheckedCode Warn,
}

impl Check {
    /// Whether this word, in a list of checks to silence, stands for it.
    pub(super) fn is_named_by(self, word: &str) -> bool {
        word == "all" || word == self.name() || self.lint_names().contains(&word)
    }
}

impl<'de> Deserialize<'de> for Check {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| serde::de::Error::unknown_field(&name, Self::NAMES))
    }
}

/// The checks that are not at their default level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levels(BTreeMap<Check, Level>);

impl Levels {
    pub(crate) fn of(checks: &Checks) -> Self {
        Self(checks.levels.iter().filter_map(|(name, level)| Some((Check::named(name)?, level.value))).collect())
    }

    pub(crate) fn get(&self, check: Check) -> Level {
        self.0.get(&check).copied().unwrap_or(check.default_level())
    }

    pub(crate) fn set(&mut self, check: Check, level: Level) {
        self.0.insert(check, level);
    }
}
