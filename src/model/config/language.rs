//! Which locales a user can read, and which of two is nearer to theirs.

use std::cmp::{Ordering, Reverse};
use std::iter::successors;

use super::{Locale, Subtag, cldr};
use crate::model::ApiLevel;

/// Android 7 began to fall back by script and parent region. Before it, a region had to be the device's.
const FALLS_BACK_SINCE: ApiLevel = ApiLevel(24);
/// Android 8 lets `tl` stand for `fil`, and `es-MX` and `es-US` for `es-419`.
const HAS_STAND_INS_SINCE: ApiLevel = ApiLevel(26);

type Region = Subtag<3>;

/// The locale of a device, as its version of Android understands it.
#[derive(Clone)]
pub(super) struct Speaker {
    /// With the likely script filled in, if one is known.
    locale: Locale,
    version: ApiLevel,
    /// The device's region, each wider one, and last none.
    regions: Vec<Region>,
}

impl Speaker {
    pub(super) fn new(locale: Locale, version: ApiLevel) -> Self {
        let script = cldr::script(&locale, version).filter(|_| version >= FALLS_BACK_SINCE).unwrap_or(locale.script);
        let mut speaker = Self { locale: Locale { script, ..locale }, version, regions: Vec::new() };
        speaker.regions = speaker.lineage(locale.region).collect();
        speaker
    }

    /// Whether a resource in `offered` is of any use.
    pub(super) fn reads(&self, offered: &Locale) -> bool {
        if offered.language.is_empty() && offered.region.is_empty() {
            return true;
        }
        if !self.speaks(offered.language) {
            return false;
        }
        let compares_scripts = self.version >= FALLS_BACK_SINCE && !self.locale.script.is_empty();
        match compares_scripts.then(|| cldr::script(offered, self.version)).flatten() {
            Some(script) => script == self.locale.script,
            None => offered.region.is_empty() || offered.region == self.locale.region,
        }
    }

    /// Orders two locales that the device [reads](Self::reads). The greater suits it better.
    pub(super) fn compare(&self, a: &Locale, b: &Locale) -> Ordering {
        let wanted = &self.locale;
        if a == b || wanted.language.is_empty() {
            return Ordering::Equal;
        }
        if self.version < FALLS_BACK_SINCE {
            let precision = |offered: &Locale| {
                let script = !wanted.script.is_empty() && !offered.script.is_empty();
                let variant = !wanted.variant.is_empty() && !offered.variant.is_empty();
                (!offered.language.is_empty(), !offered.region.is_empty(), script, variant)
            };
            return precision(a).cmp(&precision(b));
        }
        let details = |offered: &Locale| {
            (offered.variant == wanted.variant, offered.numbers == wanted.numbers, offered.language == wanted.language)
        };
        match (a.language.is_empty(), b.language.is_empty()) {
            (true, true) => Ordering::Equal,
            (false, true) => self.against_default(a),
            (true, false) => self.against_default(b).reverse(),
            (false, false) => self.compare_regions(a.region, b.region).then_with(|| details(a).cmp(&details(b))),
        }
    }

    /// Whether a worse locale rules an alternative out. From Android 7 on the loader asks only whether
    /// a locale is better, and if it is not goes on to the lesser qualifiers.
    pub(super) fn is_strict(&self) -> bool {
        self.version < FALLS_BACK_SINCE
    }

    fn speaks(&self, language: Subtag<3>) -> bool {
        let is_filipino = |language: Subtag<3>| matches!(language.as_str(), "tl" | "fil");
        language == self.locale.language
            || self.version >= HAS_STAND_INS_SINCE && is_filipino(language) && is_filipino(self.locale.language)
    }

    /// A translation beats the default, except that the default is taken for American English.
    fn against_default(&self, offered: &Locale) -> Ordering {
        let is_american = |region| self.lineage(region).all(|wider| wider.as_str() != "001");
        let wins = match (self.locale.language.as_str(), self.locale.region.as_str()) {
            ("en", "US") => matches!(offered.region.as_str(), "" | "US"),
            ("en", _) => !is_american(self.locale.region) || is_american(offered.region),
            _ => true,
        };
        if wins { Ordering::Greater } else { Ordering::Less }
    }

    fn compare_regions(&self, a: Region, b: Region) -> Ordering {
        let latin_america = Region::new("419");
        let stands_in = |region: Region| {
            self.version >= HAS_STAND_INS_SINCE
                && self.locale.language.as_str() == "es"
                && matches!(region.as_str(), "MX" | "US")
        };
        let beside = |region, rival| {
            if stands_in(region) && !stands_in(rival) && rival != latin_america { latin_america } else { region }
        };
        self.remoteness(beside(b, a)).cmp(&self.remoteness(beside(a, b)))
    }

    /// The device's own regions come first, from the narrowest; then the others by their distance in the
    /// tree of regions, the representative ones before the rest, and last by the alphabet.
    fn remoteness(&self, region: Region) -> impl Ord {
        let meeting = self.lineage(region).enumerate().find_map(|(up, wider)| {
            let down = self.regions.iter().position(|own| *own == wider)?;
            Some((up, down))
        });
        let (up, down) = meeting.unwrap_or_default();
        let representative = cldr::is_representative(&Locale { region, ..self.locale });
        (up > 0, up + down, Reverse(representative), region.pack(b'0'))
    }

    /// `region`, each wider one that the device's language has for it, and last none.
    fn lineage(&self, region: Region) -> impl Iterator<Item = Region> {
        successors(Some(region), |&region| {
            let parent = || cldr::parent_region(&Locale { region, ..self.locale }, self.version);
            (!region.is_empty()).then(|| parent().unwrap_or(Region::EMPTY))
        })
    }
}
