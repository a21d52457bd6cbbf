//! The flags by which `link` changes the manifest.

use super::flags::package;
use crate::aapt2::ManifestEdits;
use crate::link::CompileSdk;

#[derive(clap::Args)]
#[command(next_help_heading = "The manifest")]
pub(super) struct ManifestFlags {
    /// android:minSdkVersion, if the manifest has none
    #[arg(long, value_name = "API")]
    min_sdk_version: Option<String>,
    /// android:targetSdkVersion, if the manifest has none
    #[arg(long, value_name = "API")]
    target_sdk_version: Option<String>,
    /// android:versionCode, if the manifest has none
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    version_code: Option<String>,
    /// android:versionCodeMajor, if the manifest has none
    #[arg(long, value_name = "N")]
    version_code_major: Option<String>,
    /// android:versionName, if the manifest has none
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    version_name: Option<String>,
    /// android:revisionCode, if the manifest has none
    #[arg(long, value_name = "N")]
    revision_code: Option<String>,
    /// Let the four flags above replace what the manifest has
    #[arg(long)]
    replace_version: bool,
    /// android:compileSdkVersion, in place of the platform's
    #[arg(long, value_name = "API")]
    compile_sdk_version_code: Option<String>,
    /// android:compileSdkVersionCodename, in place of the platform's
    #[arg(long, value_name = "TEXT")]
    compile_sdk_version_name: Option<String>,
    /// Do not record which platform was linked against
    #[arg(long)]
    no_compile_sdk_metadata: bool,
    /// The application id, if not the manifest's package
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    rename_manifest_package: Option<String>,
    /// The android:targetPackage of `<instrumentation>`
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    rename_instrumentation_target_package: Option<String>,
    /// The android:targetPackage of `<overlay>`
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    rename_overlay_target_package: Option<String>,
    /// The android:category of `<overlay>`
    #[arg(long, value_name = "TEXT")]
    rename_overlay_category: Option<String>,
    /// Add a prefix to `<install-constraints>`
    #[arg(long, value_name = "TEXT")]
    fingerprint_prefix: Vec<String>,
    /// Make the app debuggable
    #[arg(long)]
    debug_mode: bool,
    /// Mark a system app that has no version code as not updatable
    #[arg(long)]
    non_updatable_system: bool,
    /// Only warn of elements that Android does not know
    #[arg(long)]
    pub(super) warn_manifest_validation: bool,
}

impl ManifestFlags {
    pub(super) fn edits(&self) -> ManifestEdits<'_> {
        ManifestEdits {
            versions: vec![
                ("versionCode", self.version_code.as_deref()),
                ("versionCodeMajor", self.version_code_major.as_deref()),
                ("versionName", self.version_name.as_deref()),
                ("revisionCode", self.revision_code.as_deref()),
            ],
            replace_versions: self.replace_version,
            sdk: vec![
                ("minSdkVersion", self.min_sdk_version.as_deref()),
                ("targetSdkVersion", self.target_sdk_version.as_deref()),
            ],
            package: self.rename_manifest_package.as_deref(),
            instrumentation_target: self.rename_instrumentation_target_package.as_deref(),
            overlay: vec![
                ("targetPackage", self.rename_overlay_target_package.as_deref()),
                ("category", self.rename_overlay_category.as_deref()),
            ],
            fingerprint_prefixes: self.fingerprint_prefix.iter().map(String::as_str).collect(),
            debuggable: self.debug_mode,
            non_updatable_system: self.non_updatable_system,
        }
    }

    pub(super) fn compile_sdk(&self) -> Option<CompileSdk<'_>> {
        let (code, name) = (self.compile_sdk_version_code.as_deref(), self.compile_sdk_version_name.as_deref());
        (!self.no_compile_sdk_metadata).then_some(CompileSdk { code, name })
    }
}
