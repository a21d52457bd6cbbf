//! Reads `locales` and `densities`, the settings that keep only some alternatives.

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::link;
use crate::project::Settings;
use crate::source::Source;

/// Adds the project's filter to `options`. `file` is the project file.
pub(super) fn apply<'a>(
    options: link::Options<'a>,
    settings: &Settings,
    file: &Source,
    report: &Diagnostics,
) -> Result<link::Options<'a>, Reported> {
    use crate::diagnostic::OrReport;
    use crate::model::config::{Axis, Config};

    let read = |names: &[toml::Spanned<String>], axis: Axis, example: &str| {
        let is_only_axis = |config: &Config| Axis::ALL.into_iter().all(|other| config.has(other) == (other == axis));
        let read_one = |name: &toml::Spanned<String>| {
            let (text, parsed) = (name.get_ref(), Config::parse(name.get_ref()));
            parsed.as_ref().ok().copied().filter(is_only_axis).ok_or_else(|| {
                Diagnostic::error(Code::BadSetting, format!("`{text}` is not a {}", axis.name()))
                    .suggest(file.span(name.span()).narrow(text), parsed.err().and_then(|error| error.meant))
                    .help(format!("write it as in the name of a folder, such as `{example}`"))
            })
        };
        let all: Vec<_> = names.iter().map(|name| read_one(name).or_report(report)).collect();
        all.into_iter().collect::<Result<Vec<_>, _>>()
    };
    let configs = read(&settings.package.locales, Axis::Locale, "pt-rBR");
    let densities = read(&settings.package.densities, Axis::Density, "xxhdpi")?;
    let densities = densities.iter().map(|config| config[Axis::Density]).collect();
    Ok(link::Options { filter: link::Filter { configs: configs?, densities }, ..options })
}
