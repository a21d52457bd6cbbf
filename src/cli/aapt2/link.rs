//! `apkiln link`.

use std::path::PathBuf;

use super::flags::{self, package};
use super::manifest_flags::ManifestFlags;
use crate::aapt2::{Encoding, Generated, Link, Packaging, Sparse, Split, Stored, Trace};
use crate::cli::console::Console;
use crate::codegen::KeepOptions;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::literal;
use crate::format::proto::table::Sources;
use crate::link::{self, Filter, Stage};
use crate::model::{ApiLevel, Config, PackageId};
use crate::package::Format;
use crate::source::Arena;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// .flat files, archives of them, static libraries, or @FILE for a list of those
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
    /// Write the timings into this folder, for Perfetto
    #[arg(long, value_name = "DIR")]
    pub(super) trace_folder: Option<PathBuf>,
    /// Say what was written
    #[arg(short)]
    verbose: bool,
    #[command(flatten)]
    resources: ResourceFlags,
    #[command(flatten)]
    library: LibraryFlags,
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
    /// Leave out what has all of these qualifiers, such as fr-land
    #[arg(long, value_name = "CONFIG", value_parser = flags::qualifiers)]
    exclude_configs: Vec<Config>,
    /// The feature flags, such as a:ro=true,b=false, or @FILE for a list of those
    #[arg(long, value_name = "LIST")]
    feature_flags: Vec<String>,
    /// Let no later file change whether a resource is public
    #[arg(long)]
    strict_visibility: bool,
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
    /// Changes nothing, as in aapt2, where the package `android` has the id 0x01 with or without it
    #[arg(short = 'x', hide = true)]
    _framework: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Libraries")]
struct LibraryFlags {
    /// Make a static library, for an app to link in
    #[arg(long, conflicts_with_all = ["shared_lib", "proto_format", "package_id"])]
    static_lib: bool,
    /// Do not check a static library's references
    #[arg(long, requires = "static_lib")]
    merge_only: bool,
    /// Put the resources of static libraries into the app's own package
    #[arg(long)]
    no_static_lib_packages: bool,
    /// Make a shared library, for apps to load on the device
    #[arg(long, conflicts_with_all = ["proto_format", "package_id", "private_symbols"])]
    shared_lib: bool,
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
    /// List only what is public in R, and that and each `<java-symbol>` in an R of this package
    #[arg(long, value_name = "PACKAGE", value_parser = package)]
    private_symbols: Option<String>,
    /// Put this Javadoc tag, such as hide, on every class of R
    #[arg(long, value_name = "TAG")]
    add_javadoc_annotation: Vec<String>,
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
    /// Move the resources for these configurations to an APK of their own
    #[arg(long, value_name = flags::SPLIT, value_parser = flags::split)]
    split: Vec<Split>,
    /// Leave namespaces out of compiled XML
    #[arg(long)]
    no_xml_namespaces: bool,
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
        super::traced("aapt2 link", self.trace_folder.as_deref(), console, &|trace| self.link(&arena, trace, console))?;
        console.dispose(arena);
        let outputs = [&self.output].into_iter().chain(self.package.split.iter().map(|split| &split.output));
        outputs.for_each(|output| super::say_written(self.verbose, output, console));
        Ok(())
    }

    fn link(&self, arena: &Arena, trace: &Trace, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let paths = |values| flags::expand(values, arena).or_report(report);
        let Self { resources, library, edits, code, package, .. } = self;
        let options = link::Options { compile_sdk: edits.compile_sdk(), ..resources.options(report)? };
        if library.static_lib {
            self.warn_of_choices(report);
        }
        let link = Link {
            manifest: &self.manifest,
            edits: edits.edits(),
            tolerates_unknown_elements: edits.warn_manifest_validation,
            includes: &self.includes,
            inputs: &paths(&self.files)?,
            overlays: &paths(&self.overlays)?,
            assets: &self.assets,
            stable_ids: resources.stable_ids.as_deref(),
            libraries_keep_packages: !library.no_static_lib_packages,
            strict_visibility: resources.strict_visibility,
            feature_flags: flags::feature_flags(&resources.feature_flags, arena).or_report(report)?,
            options: library.adjust(options),
            generated: code.generated(library),
            output: &self.output,
            splits: if library.static_lib { &[] } else { &package.split },
            packaging: Packaging {
                as_folder: package.output_to_dir,
                format: package.format(library),
                encoding: package.encoding(),
                stored: package.stored(),
                keeps_namespaces: !package.no_xml_namespaces,
            },
        };
        link.run(arena, trace, report).map(|linked| console.dispose(linked))
    }

    /// A static library keeps every alternative, since only an app can choose among them.
    fn warn_of_choices(&self, report: &Diagnostics) {
        let choices = [
            ("-c", !self.resources.configs.is_empty()),
            ("--preferred-density", self.resources.preferred_density.is_some()),
            ("--product", self.resources.product.is_some()),
            ("--split", !self.package.split.is_empty()),
        ];
        for (flag, _) in choices.into_iter().filter(|(_, given)| *given) {
            let warning =
                Diagnostic::warning(Code::IgnoredQualifier, format!("`{flag}` does nothing to a static library"));
            report.push(warning.help("pass it when the app is linked"));
        }
    }
}

impl LibraryFlags {
    fn adjust<'a>(&self, options: link::Options<'a>) -> link::Options<'a> {
        if self.static_lib {
            let stage = if self.merge_only { Stage::Merged } else { Stage::Checked };
            return link::Options { stage, auto_version: false, filter: Filter::default(), ..options };
        }
        link::Options { package_id: if self.shared_lib { PackageId::SHARED } else { options.package_id }, ..options }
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
            public_wins: true,
            excluded: self.exclude_configs.clone(),
            default_min_sdk: ApiLevel(0),
            filter: Filter {
                configs: flags::without_densities(&self.configs, report),
                densities: self.preferred_density.into_iter().collect(),
            },
            ..link::Options::default()
        })
    }
}

impl CodeFlags {
    fn generated(&self, library: &LibraryFlags) -> Generated<'_> {
        Generated {
            java: self.java.as_deref(),
            java_package: self.custom_package.as_deref(),
            extra_packages: self.extra_packages.iter().map(String::as_str).filter(|one| !one.is_empty()).collect(),
            private_package: self.private_symbols.as_deref(),
            javadoc_tags: self.add_javadoc_annotation.iter().map(String::as_str).collect(),
            final_ids: !(self.non_final_ids || library.static_lib || library.shared_lib),
            text_symbols: self.output_text_symbols.as_deref(),
            ids: self.emit_ids.as_deref().filter(|_| !library.static_lib),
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
    fn format(&self, library: &LibraryFlags) -> Format {
        let sources = if self.exclude_sources { Sources::Omitted } else { Sources::Kept };
        if self.proto_format || library.static_lib { Format::Proto(sources) } else { Format::Binary }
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
