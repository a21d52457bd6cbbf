//! Leaves out the alternatives for devices that an APK is not meant for.

use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::model::config::{Axis, Device, Locale, likely_script};
use crate::model::{ApiLevel, Config, ResourceType, Variant};
use crate::plan::{ResourceOptions, Setting};

/// Which alternatives to keep. The default keeps all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    /// On the axes that any of these names, an alternative must be unqualified or match one of them.
    pub(crate) configs: Vec<Config>,
    /// Of alternatives that differ only in density, the best for each of these is kept.
    pub(crate) densities: Vec<u16>,
}

impl Filter {
    /// The filter that a project's `locales` and `densities` ask for.
    pub(crate) fn of(options: &ResourceOptions, report: &Diagnostics) -> Result<Self, Reported> {
        let configs = parse_all(&options.locales, Axis::Locale, "pt-rBR", report);
        let densities = densities(&options.densities, report)?;
        Ok(Self { configs: configs?, densities })
    }

    pub(super) fn apply(&self, kind: ResourceType, variants: &mut Vec<Variant>) {
        // A launcher may ask for an icon in a configuration that is not the device's.
        if kind == ResourceType::Mipmap {
            return;
        }
        if !self.configs.is_empty() {
            variants.retain(|variant| self.admits(variant.config));
        }
        if !self.densities.is_empty() {
            let offered: Vec<&Config> = variants.iter().map(|variant| variant.config).collect();
            variants.retain(|variant| {
                !variant.config.has(Axis::Density) || is_best(variant.config, &offered, &self.densities)
            });
        }
    }

    /// Whether an alternative for `offered` is kept, whatever its density.
    pub(crate) fn admits(&self, offered: &Config) -> bool {
        // Axes are compared by their change bits, as aapt2 does: `night` and `car` count as one.
        let axes = |config: &Config| config.without_version().changes(Config::DEFAULT);
        let named = self.configs.iter().fold(0, |all, wanted| all | axes(wanted)) & axes(offered);
        let matching = self.configs.iter().filter(|wanted| match wanted.changes(offered) & axes(wanted) {
            0 => true,
            bits if bits == Axis::Locale.change_bit() => is_fallback(&offered.locale, &wanted.locale),
            bits if bits == Axis::SmallestWidth.change_bit() => {
                (1..wanted[Axis::SmallestWidth]).contains(&offered[Axis::SmallestWidth])
            }
            _ => false,
        });
        matching.fold(0, |all, wanted| all | axes(wanted)) & named == named
    }
}

/// Whether `config` is the best for one of `densities`, among the alternatives that differ from it only in density.
pub(super) fn is_best(config: &Config, offered: &[&Config], densities: &[u16]) -> bool {
    let at = |density| {
        let mut other = *config;
        other[Axis::Density] = density;
        other
    };
    let rivals =
        || offered.iter().copied().filter(|rival| rival.has(Axis::Density) && at(rival[Axis::Density]) == **rival);
    let best = |density: &u16| rivals().nth(Device::new(at(*density).without_version()).choose(rivals())?);
    densities.iter().any(|density| best(density) == Some(config))
}

/// Leaves out each alternative, but for the default, that has all the qualifiers of one of `excluded`.
pub(super) fn exclude(excluded: &[Config], variants: &mut Vec<Variant>) {
    for unwanted in excluded {
        let axes = unwanted.changes(Config::DEFAULT);
        variants.retain(|variant| variant.config.is_default() || variant.config.changes(unwanted) & axes != 0);
    }
}

/// Densities that are named as in folders, in dots per inch.
pub(crate) fn densities(names: &[Setting<String>], report: &Diagnostics) -> Result<Vec<u16>, Reported> {
    Ok(parse_all(names, Axis::Density, "xxhdpi", report)?.iter().map(|config| config[Axis::Density]).collect())
}

/// Each name must be a qualifier on `axis`, and on no other.
fn parse_all(
    names: &[Setting<String>],
    axis: Axis,
    example: &str,
    report: &Diagnostics,
) -> Result<Vec<Config>, Reported> {
    let is_only_axis = |config: &Config| Axis::ALL.into_iter().all(|other| config.has(other) == (other == axis));
    let parse = |name: &Setting<String>| {
        let parsed = Config::parse(name);
        parsed.as_ref().ok().copied().filter(is_only_axis).ok_or_else(|| {
            Diagnostic::error(Code::BadSetting, format!("`{}` is not a {}", name.value, axis.name()))
                .suggest(name, parsed.err().and_then(|error| error.meant))
                .help(format!("write it as in the name of a folder, such as `{example}`"))
        })
    };
    let all: Vec<_> = names.iter().map(|name| parse(name).or_report(report)).collect();
    all.into_iter().collect()
}

/// Whether `offered` is the bare language of `wanted`, in the same script.
fn is_fallback(offered: &Locale, wanted: &Locale) -> bool {
    let script = |locale| likely_script(locale, ApiLevel::PREVIEW);
    let same_script = || offered.script == wanted.script || script(offered) == script(wanted);
    offered.language == wanted.language && offered.region.is_empty() && offered.variant.is_empty() && same_script()
}
