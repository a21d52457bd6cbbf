//! Every check's name, and how much it matters.

use std::collections::BTreeMap;

use serde::Deserialize;

/// What a finding does to a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Allow,
    Warn,
    Deny,
}

macro_rules! checks {
    ($($check:ident $name:literal $level:ident $([$($lint:literal)*])?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Check { $($check),* }

        impl Check {
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$check),)* _ => None }
            }

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$check => $name),* }
            }

            /// Only what Android refuses to install is denied.
            fn default_level(self) -> Level {
                match self { $(Self::$check => Level::$level),* }
            }

            /// Android Lint's names for the same fault, which `tools:ignore` may list already.
            pub(super) fn lint_names(self) -> &'static [&'static str] {
                match self { $(Self::$check => &[$($($lint),*)?]),* }
            }
        }
    };
}

checks! {
    UnknownPermission "unknown-permission" Warn ["SystemPermissionTypo" "CustomPermissionTypo"],
    UngrantablePermission "ungrantable-permission" Warn ["ProtectedPermissions"],
    ConflictingPermission "conflicting-permission" Warn,
    ConflictingPermissionFlags "conflicting-permission-flags" Deny,
    ForegroundServicePermission "foreground-service-permission" Warn ["ForegroundServicePermission"],
    PermissionName "permission-name" Warn ["ReservedSystemPermission" "PermissionNamingConvention"],
    PermissionDescription "permission-description" Warn,
    UndefinedPermissionGroup "undefined-permission-group" Warn,
    BadPermissionTree "bad-permission-tree" Deny,
    UndeclaredGuard "undeclared-guard" Warn ["KnownPermissionError" "CustomPermissionTypo"],
    SharedUserId "shared-user-id" Warn ["Deprecated"],
    MissingExported "missing-exported" Deny,
    UnguardedComponent "unguarded-component" Warn ["ExportedService" "ExportedReceiver"],
    MissingBindPermission "missing-bind-permission" Warn,
    AliasTarget "alias-target" Deny,
    UnknownElement "unknown-element" Warn ["ManifestTypo"],
    MisplacedElement "misplaced-element" Warn ["WrongManifestParent"],
    MissingPrefix "missing-prefix" Warn ["MissingPrefix"],
    MissingAuthorities "missing-authorities" Deny,
    DuplicateAuthority "duplicate-authority" Warn,
    ProviderExportedByDefault "provider-exported-by-default" Warn ["ExportedContentProvider"],
    OpenProvider "open-provider" Warn ["ExportedContentProvider"],
    FileProvider "file-provider" Warn,
    AccountMetadata "account-metadata" Warn,
    AccountTypeMismatch "account-type-mismatch" Warn,
    ContactsStructure "contacts-structure" Warn,
    FilterWithoutAction "filter-without-action" Warn,
    MissingDefaultCategory "missing-default-category" Warn ["AppLinkUrlError"],
    HostWithoutScheme "host-without-scheme" Warn ["AppLinkUrlError"],
    PathWithoutHost "path-without-host" Warn ["AppLinkUrlError"],
    FormatArguments "format-arguments" Warn ["StringFormatMatches" "StringFormatCount" "StringFormatInvalid"],
    MissingAlternative "missing-alternative" Warn ["MissingDefaultResource"],
    DeepLayout "deep-layout" Warn ["TooDeepLayout"],
    LargeLayout "large-layout" Warn ["TooManyViews"],
    UselessParent "useless-parent" Warn ["UselessParent"],
    NestedWeights "nested-weights" Warn ["NestedWeights"],
    Overdraw "overdraw" Warn ["Overdraw"],
}

impl<'de> Deserialize<'de> for Check {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| serde::de::Error::unknown_field(&name, Self::NAMES))
    }
}

/// `[checks]`: the checks that are not at their default level.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct Levels(BTreeMap<Check, Level>);

impl Levels {
    pub(crate) fn get(&self, check: Check) -> Level {
        self.0.get(&check).copied().unwrap_or(check.default_level())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn set(&mut self, check: Check, level: Level) {
        self.0.insert(check, level);
    }
}
