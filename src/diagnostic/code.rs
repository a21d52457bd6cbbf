//! The name of every kind of error and warning.

use serde::{Deserialize, Serialize};

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        /// A kind of fault. `docs/diagnostics.md` and the two pages on checks say what each means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[expect(clippy::enum_variant_names, reason = "`NoCode` is about an app's code")]
        pub(crate) enum Code { $($code),* }

        impl Code {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$code),*];

            /// What users and their programs know it by, which never changes.
            pub(crate) const fn name(self) -> &'static str {
                match self { $(Self::$code => $name),* }
            }
        }
    };
}

codes! {
    // Files and text
    BadEncoding "bad-encoding",
    DamagedFile "damaged-file",
    ExternalEntity "external-entity",
    Io "io",
    LateXmlDeclaration "late-xml-declaration",
    LimitExceeded "limit-exceeded",
    MalformedXml "malformed-xml",
    StrayText "stray-text",
    UnboundPrefix "unbound-prefix",
    UnknownEntity "unknown-entity",
    WrongNamespace "wrong-namespace",

    // Projects
    BadFramework "bad-framework",
    BadIdList "bad-id-list",
    BadLibrary "bad-library",
    BadSetting "bad-setting",
    DuplicateFile "duplicate-file",
    LibraryNeedsMore "library-needs-more",
    LinkLoop "link-loop",
    NoCode "no-code",
    MisplacedFile "misplaced-file",
    MissingInput "missing-input",
    NotAProject "not-a-project",
    OutputIsInput "output-is-input",
    UnlistedIds "unlisted-ids",

    // Libraries
    BadCoordinates "bad-coordinates",
    BadCredentials "bad-credentials",
    BadLockFile "bad-lock-file",
    BadMetadata "bad-metadata",
    CapabilityConflict "capability-conflict",
    ChecksumMismatch "checksum-mismatch",
    Download "download",
    InsecureRepository "insecure-repository",
    LibraryNotFound "library-not-found",
    MissingChecksum "missing-checksum",
    MissingVersion "missing-version",
    NoVariant "no-variant",
    Offline "offline",
    OutdatedLock "outdated-lock",
    VersionConflict "version-conflict",

    // Gradle's files
    NotBuilt "not-built",
    ScriptFailed "script-failed",
    ScriptSyntax "script-syntax",
    UnknownModule "unknown-module",
    UnknownSetting "unknown-setting",
    UnknownValue "unknown-value",
    UnknownVariant "unknown-variant",

    // Resources
    BadAttr "bad-attr",
    BadDeclaration "bad-declaration",
    BadEscape "bad-escape",
    BadFeatureFlag "bad-feature-flag",
    BadInline "bad-inline",
    BadName "bad-name",
    BadQualifier "bad-qualifier",
    BadSplit "bad-split",
    BadValue "bad-value",
    ConflictingAttr "conflicting-attr",
    Cycle "cycle",
    DataBinding "data-binding",
    DuplicateResource "duplicate-resource",
    IdConflict "id-conflict",
    IgnoredMarkup "ignored-markup",
    IgnoredQualifier "ignored-qualifier",
    LostCharacter "lost-character",
    NestedFolder "nested-folder",
    NoDefaultProduct "no-default-product",
    NoDefaultValue "no-default-value",
    OverlayAdds "overlay-adds",
    PrivateResource "private-resource",
    UnescapedApostrophe "unescaped-apostrophe",
    UnknownAttribute "unknown-attribute",
    UnknownElement "unknown-element",
    UnknownFolder "unknown-folder",
    UnknownResource "unknown-resource",
    UnknownType "unknown-type",
    UnnumberedArguments "unnumbered-arguments",
    ViewBinding "view-binding",

    // Images
    CompiledNinePatch "compiled-nine-patch",
    DamagedPng "damaged-png",
    MisnamedImage "misnamed-image",
    NinePatchBorder "nine-patch-border",
    NinePatchMarks "nine-patch-marks",
    NinePatchTooSmall "nine-patch-too-small",
    NotAPng "not-a-png",
    TruncatedPng "truncated-png",
    VectorPng "vector-png",

    // Manifests
    BadLock "bad-lock",
    BadManifest "bad-manifest",
    BadManifestValue "bad-manifest-value",
    BadMarker "bad-marker",
    BadNavGraph "bad-nav-graph",
    BadPackage "bad-package",
    BadUri "bad-uri",
    DeniedPermission "denied-permission",
    DuplicateElement "duplicate-element",
    DuplicatePackage "duplicate-package",
    InheritedSdk "inherited-sdk",
    LibraryMinSdk "library-min-sdk",
    ManifestConflict "manifest-conflict",
    MissingAttribute "missing-attribute",
    MissingPackage "missing-package",
    OverriddenAttribute "overridden-attribute",
    StaleLock "stale-lock",
    UnknownPlaceholder "unknown-placeholder",
    UnlockedPermission "unlocked-permission",
    UnusedMarker "unused-marker",

    // Archives, keys and signatures
    AmbiguousAlias "ambiguous-alias",
    BadArchive "bad-archive",
    BadCertificate "bad-certificate",
    BadKey "bad-key",
    BadKeystore "bad-keystore",
    BadLineage "bad-lineage",
    BadNewPassword "bad-new-password",
    BadPasswordSource "bad-password-source",
    BadSignature "bad-signature",
    ChangedAfterSigning "changed-after-signing",
    CompressedResourceTable "compressed-resource-table",
    DebugCertificate "debug-certificate",
    DebuggableApk "debuggable-apk",
    BadPinHint "bad-pin-hint",
    DuplicateEntry "duplicate-entry",
    KeyMismatch "key-mismatch",
    KeystoreExists "keystore-exists",
    LeadingBytes "leading-bytes",
    MissingPassword "missing-password",
    MissingSignature "missing-signature",
    NoKey "no-key",
    DebugKeyMoved "debug-key-moved",
    NonAsciiPassword "non-ascii-password",
    NotAnApk "not-an-apk",
    SignatureLost "signature-lost",
    SignatureTooNew "signature-too-new",
    SigningConflict "signing-conflict",
    StrippedSignature "stripped-signature",
    UnalignedElfSegments "unaligned-elf-segments",
    UnalignedEntry "unaligned-entry",
    UnalignedLibrary "unaligned-library",
    UnalignedResourceTable "unaligned-resource-table",
    UnknownAlias "unknown-alias",
    UnprotectedEntry "unprotected-entry",
    UnsafeEntryName "unsafe-entry-name",
    UnsupportedKey "unsupported-key",
    UnsupportedKeystore "unsupported-keystore",
    WeakKey "weak-key",
    WrongPassword "wrong-password",

    // Code and devices
    Adb "adb",
    Cargo "cargo",
    D8 "d8",
    InstallFailed "install-failed",
    JavaProcess "java-process",
    Javac "javac",
    Kotlin "kotlin",
    Ksp "ksp",
    SafeArgs "safe-args",
    R8 "r8",
    BadKeepPattern "bad-keep-pattern",
    BadProfile "bad-profile",
    Kapt "kapt",
    KotlinSource "kotlin-source",
    MissingClass "missing-class",
    StandInPlatform "stand-in-platform",
    MissingLibrary "missing-library",
    MissingTarget "missing-target",
    MissingTool "missing-tool",
    NoCdylib "no-cdylib",
    NoDevice "no-device",
    NotABuildScript "not-a-build-script",
    NotEmpty "not-empty",
    NothingToStart "nothing-to-start",
    SeveralDevices "several-devices",
    Strip "strip",
    UnknownCargoKey "unknown-cargo-key",
    VersionCode "version-code",
    WrongAbi "wrong-abi",

    // Inspecting
    AppsDiffer "apps-differ",
    NoSuchFile "no-such-file",
    NotAnApp "not-an-app",
    NotCompiledXml "not-compiled-xml",
    OutputExists "output-exists",

    // The aapt2 commands and bundles
    BadDirective "bad-directive",
    IncompleteBundle "incomplete-bundle",
    NotCompiled "not-compiled",
    UnsupportedInput "unsupported-input",

    // Checks
    AccountMetadata "account-metadata",
    AccountTypeMismatch "account-type-mismatch",
    AliasTarget "alias-target",
    BadPermissionTree "bad-permission-tree",
    ConflictingPermission "conflicting-permission",
    ConflictingPermissionFlags "conflicting-permission-flags",
    ContactsStructure "contacts-structure",
    DeepLayout "deep-layout",
    DuplicateAuthority "duplicate-authority",
    EarlyAdaptiveIcon "early-adaptive-icon",
    FileProvider "file-provider",
    FilterWithoutAction "filter-without-action",
    ForegroundServicePermission "foreground-service-permission",
    FormatArguments "format-arguments",
    HostWithoutScheme "host-without-scheme",
    LargeLayout "large-layout",
    LayoutAdvice "layout-advice",
    LowTargetSdk "low-target-sdk",
    MisplacedElement "misplaced-element",
    MissingAlternative "missing-alternative",
    MissingAuthorities "missing-authorities",
    MissingBindPermission "missing-bind-permission",
    MissingDefaultCategory "missing-default-category",
    MissingExported "missing-exported",
    MissingPrefix "missing-prefix",
    NestedWeights "nested-weights",
    OpenProvider "open-provider",
    Overdraw "overdraw",
    PathWithoutHost "path-without-host",
    PermissionDescription "permission-description",
    PermissionName "permission-name",
    ProviderExportedByDefault "provider-exported-by-default",
    SharedUserId "shared-user-id",
    UndeclaredGuard "undeclared-guard",
    UndefinedPermissionGroup "undefined-permission-group",
    UngrantablePermission "ungrantable-permission",
    UnguardedComponent "unguarded-component",
    UnknownPermission "unknown-permission",
    UselessParent "useless-parent",

    // Checks of code
    BlockedMainThread "blocked-main-thread",
    DrawAllocation "draw-allocation",
    InnerClassLeak "inner-class-leak",
    MissingPermission "missing-permission",
    ReceiverLeak "receiver-leak",
    ShortAlarm "short-alarm",
    StaticLeak "static-leak",
    UncheckedCode "unchecked-code",
    UnreleasedWakeLock "unreleased-wake-lock",
    ViewOffMainThread "view-off-main-thread",
    WrongClass "wrong-class",
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The names in the first column of each table that is headed `name` or `check`.
    fn documented(page: &str) -> impl Iterator<Item = &str> {
        let tables = page.split("\n\n").filter(|block| block.starts_with("| name |") || block.starts_with("| check |"));
        let cells = tables.flat_map(str::lines).filter_map(|row| row.split('|').nth(1));
        cells.flat_map(|cell| cell.split('`').skip(1).step_by(2))
    }

    #[test]
    fn the_docs_list_every_name_and_no_other() {
        let pages = [
            include_str!("../../docs/diagnostics.md"),
            include_str!("../../docs/checks.md"),
            include_str!("../../docs/code-checks.md"),
        ];
        let listed: BTreeSet<_> = pages.into_iter().flat_map(documented).collect();
        let defined: BTreeSet<_> = Code::ALL.iter().map(|code| code.name()).collect();
        assert_eq!(Vec::from_iter(listed.symmetric_difference(&defined)), [&""; 0]);
    }
}
