//! `apkiln link`.

use std::path::PathBuf;

use super::flags;
use crate::aapt2::{Encoding, Generated, Link, ManifestEdits, Sparse, Stored};
use crate::cli::console::Console;
use crate::codegen::{KeepOptions, is_dotted_name};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::literal;
use crate::format::proto::table::Sources;
use crate::link::{self, CompileSdk, Filter};
use crate::model::{ApiLevel, Config, PackageId};
use crate::package::Format;
use crate::source::Arena;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// .flat files, archives of them, or @FILE for a list of those
    files: Vec<String>,
    /// The APK to write
    #[arg(short, value_name = "PATH")]
    output: PathBuf,
    /// The app's manifest, merged already
    #[arg(long, value_name = "FILE")]
    manifest: PathBuf,
    /// The platform's android.jar, or another APK to link against
    #[arg(short = 'I', value_name = "FILE")]
    includes: Vec<PathBuf>,
    /// A folder of assets
    #[arg(short = 'A', value_name = "DIR")]
    assets: Vec<PathBuf>,
    /// Like FILES, but overriding all that came before
    #[arg(short = 'R', value_name = "FILE")]
    overlays: Vec<String>,
    /// Say what was written
    #[arg(short)]
    verbose: bool,
    #[command(flatten)]
    resources: ResourceFlags,
    #[command(flatten)]
    edits: ManifestFlags,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    package: PackageFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Resources")]
struct ResourceFlags {
    /// Let -R define resources that nothing before it does
    #[arg(long)]
    auto_add_overlay: bool,
    /// Let a style in -R replace the earlier one, not add to it
    #[arg(long)]
    override_styles_instead_of_overlaying: bool,
    /// Keep only these configurations, such as en,fr-rCA
    #[arg(short, value_name = "LIST", value_delimiter = ',', value_parser = flags::config)]
    configs: Vec<Config>,
    /// Keep only the best images for this density
    #[arg(long, value_name = "DENSITY", value_parser = flags::density)]
    preferred_density: Option<u16>,
    /// Keep the values for these products in place of the default ones
    #[arg(long, value_name = "LIST")]
    product: Option<String>,
    /// The first byte of every id, from 0x7f up
    #[arg(long, value_name = "ID", value_parser = package_id, default_value = "0x7f")]
    package_id: PackageId,
    /// Let --package-id be below 0x7f
    #[arg(long)]
    allow_reserved_package_id: bool,
    /// The package of the table, if not the manifest's
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    rename_resources_package: Option<String>,
    /// Give resources the ids that --emit-ids listed in this file
    #[arg(long, value_name = "FILE")]
    stable_ids: Option<PathBuf>,
    /// Make no copies of styles and XML files for later versions of Android
    #[arg(long)]
    no_auto_version: bool,
    /// Make no such copies of vector drawables
    #[arg(long)]
    no_version_vectors: bool,
    /// Make no such copies of transitions
    #[arg(long)]
    no_version_transitions: bool,
    /// Keep a value that equals the one that it would fall back to
    #[arg(long)]
    no_resource_deduping: bool,
    /// Keep a resource that has translations and no default
    #[arg(long)]
    no_resource_removal: bool,
    /// Changes nothing, as in aapt2
    #[arg(short = 'z', hide = true)]
    _require_localization: bool,
    /// Changes nothing without static libraries
    #[arg(long = "no-static-lib-packages", hide = true)]
    _no_static_lib_packages: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The manifest")]
struct ManifestFlags {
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
    warn_manifest_validation: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Generated files")]
struct CodeFlags {
    /// Write R.java below this folder
    #[arg(long, value_name = "DIR")]
    java: Option<PathBuf>,
    /// The package of R.java, if not the manifest's
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    custom_package: Option<String>,
    /// Write R.java for these packages too, separated by colons
    #[arg(long, value_name = "LIST", value_delimiter = ':', value_parser = package_or_nothing)]
    extra_packages: Vec<String>,
    /// Leave the fields of R not final, as a library's are
    #[arg(long)]
    non_final_ids: bool,
    /// Write R.txt here
    #[arg(long, value_name = "FILE")]
    output_text_symbols: Option<PathBuf>,
    /// Write R8's rules for what XML files name here
    #[arg(long, value_name = "FILE")]
    proguard: Option<PathBuf>,
    /// Write the rules for the first dex file here
    #[arg(long, value_name = "FILE")]
    proguard_main_dex: Option<PathBuf>,
    /// Keep a layout's classes only if code uses the layout
    #[arg(long)]
    proguard_conditional_keep_rules: bool,
    /// Keep only the constructors that Android calls
    #[arg(long)]
    proguard_minimal_keep_rules: bool,
    /// Do not say in the rules where each name was found
    #[arg(long)]
    no_proguard_location_reference: bool,
    /// List each resource's id here, for --stable-ids
    #[arg(long, value_name = "FILE")]
    emit_ids: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The APK")]
struct PackageFlags {
    /// Write the APK's files into the folder that -o names
    #[arg(long)]
    output_to_dir: bool,
    /// Write the table and XML as protobuf, for bundletool
    #[arg(long)]
    proto_format: bool,
    /// Leave source paths out of a protobuf table
    #[arg(long)]
    exclude_sources: bool,
    /// List only the entries that a configuration has, if the minimum is API 32 or later
    #[arg(long)]
    enable_sparse_encoding: bool,
    /// Use eight-byte entries, if the minimum is API 34 or later
    #[arg(long)]
    enable_compact_entries: bool,
    /// Keep the text of every XML attribute beside its typed value
    #[arg(long)]
    keep_raw_values: bool,
    /// Do not compress files whose paths end so
    #[arg(short = '0', value_name = "ENDING", allow_hyphen_values = true)]
    stored_endings: Vec<String>,
    /// Compress no asset and no resource but compiled XML
    #[arg(long)]
    no_compress: bool,
    /// Do not compress files whose paths match
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    no_compress_regex: Option<regex_lite::Regex>,
    /// Do not compress .ttf, .otf and .ttc files
    #[arg(long)]
    no_compress_fonts: bool,
}

fn package(text: &str) -> Result<String, &'static str> {
    is_dotted_name(text).then(|| text.to_owned()).ok_or("write a package's name, such as org.example.notes")
}

fn package_or_nothing(text: &str) -> Result<String, &'static str> {
    if text.is_empty() { Ok(String::new()) } else { package(text) }
}

fn package_id(text: &str) -> Result<PackageId, &'static str> {
    let byte = literal::integer(text).and_then(|number| u8::try_from(number.data).ok());
    byte.filter(|byte| *byte > PackageId::ANDROID.0).map(PackageId).ok_or("write a number from 0x02 to 0xff")
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let arena = Arena::default();
        self.link(&arena, console)?;
        console.dispose(arena);
        super::say_written(self.verbose, &self.output, console);
        Ok(())
    }

    fn link(&self, arena: &Arena, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let paths = |values| flags::expand(values, arena).or_report(report);
        let Self { resources, edits, code, package, .. } = self;
        let link = Link {
            manifest: &self.manifest,
            edits: edits.edits(),
            tolerates_unknown_elements: edits.warn_manifest_validation,
            includes: &self.includes,
            inputs: &paths(&self.files)?,
            overlays: &paths(&self.overlays)?,
            assets: &self.assets,
            stable_ids: resources.stable_ids.as_deref(),
            options: link::Options { compile_sdk: edits.compile_sdk(), ..resources.options(report)? },
            generated: code.generated(),
            output: &self.output,
            output_is_folder: package.output_to_dir,
            format: package.format(),
            encoding: package.encoding(),
            stored: package.stored(),
        };
        link.run(arena, report).map(|linked| console.dispose(linked))
    }
}

impl ResourceFlags {
    fn options(&self, report: &Diagnostics) -> Result<link::Options<'_>, Reported> {
        if self.package_id < PackageId::APP && !self.allow_reserved_package_id {
            let message = format!("the package id {:#04x} is kept for shared libraries", self.package_id.0);
            let help = "use 0x7f or above, or pass `--allow-reserved-package-id`";
            return Err(report.fail(Diagnostic::error(Code::IdConflict, message).help(help)));
        }
        let unversioned =
            [(self.no_version_vectors, link::VECTOR_ROOTS), (self.no_version_transitions, link::TRANSITION_ROOTS)];
        let unversioned = unversioned.into_iter().filter(|(given, _)| *given);
        Ok(link::Options {
            package: self.rename_resources_package.as_deref(),
            package_id: self.package_id,
            products: self
                .product
                .iter()
                .flat_map(|list| list.split(','))
                .filter(|one| !["", "default"].contains(one))
                .collect(),
            overlays_may_add: self.auto_add_overlay,
            merge_styles: !self.override_styles_instead_of_overlaying,
            auto_version: !self.no_auto_version,
            unversioned_roots: unversioned.flat_map(|(_, roots)| roots).copied().collect(),
            dedupe: !self.no_resource_deduping,
            remove_without_default: !self.no_resource_removal,
            refuse_cycles: false,
            public_needs_definition: true,
            default_min_sdk: ApiLevel(0),
            filter: Filter {
                configs: flags::without_densities(&self.configs, report),
                densities: self.preferred_density.into_iter().collect(),
            },
            ..link::Options::default()
        })
    }
}

impl ManifestFlags {
    fn edits(&self) -> ManifestEdits<'_> {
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

    fn compile_sdk(&self) -> Option<CompileSdk<'_>> {
        let (code, name) = (self.compile_sdk_version_code.as_deref(), self.compile_sdk_version_name.as_deref());
        (!self.no_compile_sdk_metadata).then_some(CompileSdk { code, name })
    }
}

impl CodeFlags {
    fn generated(&self) -> Generated<'_> {
        Generated {
            java: self.java.as_deref(),
            java_package: self.custom_package.as_deref(),
            extra_packages: self.extra_packages.iter().map(String::as_str).filter(|one| !one.is_empty()).collect(),
            final_ids: !self.non_final_ids,
            text_symbols: self.output_text_symbols.as_deref(),
            ids: self.emit_ids.as_deref(),
            keep_rules: self.proguard.as_deref(),
            main_dex_rules: self.proguard_main_dex.as_deref(),
            keep: KeepOptions {
                minimal: self.proguard_minimal_keep_rules,
                conditional: self.proguard_conditional_keep_rules,
                locations: !self.no_proguard_location_reference,
            },
        }
    }
}

impl PackageFlags {
    fn format(&self) -> Format {
        let sources = if self.exclude_sources { Sources::Omitted } else { Sources::Kept };
        if self.proto_format { Format::Proto(sources) } else { Format::Binary }
    }

    fn encoding(&self) -> Encoding {
        Encoding {
            sparse: if self.enable_sparse_encoding { Sparse::On } else { Sparse::Off },
            compact: self.enable_compact_entries,
            share_entries: false,
            keep_raw_values: self.keep_raw_values,
        }
    }

    fn stored(&self) -> Stored<'_> {
        let mut endings: Vec<_> = self.stored_endings.iter().map(String::as_str).collect();
        endings.extend(self.no_compress.then_some(""));
        endings.extend([".ttf", ".otf", ".ttc"].into_iter().filter(|_| self.no_compress_fonts));
        Stored { endings, pattern: self.no_compress_regex.as_ref() }
    }
}
