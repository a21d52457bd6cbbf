//! What Android knows about languages, scripts and regions: CLDR's data, and a few additions of its own.

mod tables;
#[cfg(test)]
mod tests;

use super::{Locale, Subtag};
use crate::model::ApiLevel;

/// Each Android has the CLDR of its day. The few facts below in which Android 10's differs from today's are
/// held to stand until Android 13, which brought CLDR 40.
const RECENT_DATA_SINCE: ApiLevel = ApiLevel(33);

/// The script that a locale names, or else the one that it most likely uses.
pub(crate) fn script(locale: &Locale, version: ApiLevel) -> Option<Subtag<4>> {
    match (locale.language.as_str(), locale.region.as_str()) {
        _ if !locale.script.is_empty() => Some(locale.script),
        // Pseudo-locales have scripts of their own, so that no real locale falls back to them.
        ("en", "XA") => Some(Subtag::new("~~~A")),
        ("ar", "XB") => Some(Subtag::new("~~~B")),
        ("zh", "MY") if version < RECENT_DATA_SINCE => Some(Subtag::new("Hant")),
        // CLDR has given this a script of its own since the newest Android.
        ("ku", "IQ") => Some(Subtag::new("Latn")),
        _ => tables::likely(locale).map(|likely| likely.script),
    }
}

/// The wider region whose usage `locale` follows, as `es-MX` follows `es-419`.
pub(super) fn parent_region(locale: &Locale, version: ApiLevel) -> Option<Subtag<3>> {
    match (locale.language.as_str(), locale.region.as_str()) {
        ("ar", "DZ" | "EH" | "LY" | "MA" | "TN") => return Some(Subtag::new("015")),
        // CLDR lists this parent under the script, which is left out where it is the usual one.
        ("zh", "MO") if locale.script.as_str() == "Hant" => return Some(Subtag::new("HK")),
        ("ar", "AE") if version >= RECENT_DATA_SINCE => return Some(Subtag::new("015")),
        ("en", "BE" | "CA" | "PH") if version < RECENT_DATA_SINCE => return Some(Subtag::new("001")),
        ("es", "BZ") if version < RECENT_DATA_SINCE => return None,
        _ => {}
    }
    tables::parent_region(locale)
}

/// Whether the region is the one that stands for its language and script, or for a group of regions.
pub(super) fn is_representative(locale: &Locale) -> bool {
    let likely = || {
        let of_script = tables::likely(&Locale { region: Subtag::EMPTY, ..*locale })?;
        let usual = tables::likely(&Locale { language: locale.language, ..Locale::ANY })?;
        // A script that CLDR has no region for is lent the language's, which does not stand for it.
        Some(of_script.region).filter(|region| of_script.script == usual.script || *region != usual.region)
    };
    matches!((locale.language.as_str(), locale.region.as_str()), ("en", "GB") | ("es", "MX" | "US"))
        || likely().is_some_and(|region| region == locale.region && region.0[0].is_ascii_alphabetic())
}

pub(super) fn is_right_to_left(locale: &Locale) -> bool {
    tables::is_right_to_left(locale)
}
