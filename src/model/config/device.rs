//! Which of a resource's alternatives a device gets, as Android's loader decides it.

use std::cmp::Ordering;

use super::language::Speaker;
use super::{Axis, Config, density};
use crate::model::{ApiLevel, Variant};

/// Android 13 scales a denser image down rather than a nearer one up.
const ALWAYS_SCALES_DOWN_SINCE: ApiLevel = ApiLevel(33);
/// The value of `normal` on [`Axis::ScreenSize`].
const NORMAL_SCREEN: u16 = 2;

/// A device that asks for resources. It has none of the qualifiers that its configuration leaves open.
#[derive(Clone)]
pub(crate) struct Device {
    config: Config,
    speaker: Speaker,
}

/// Why a device does not get an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elimination {
    /// It asks for what the device is not.
    Contradicts(Axis),
    /// The one that is chosen suits the device better on this axis, and as well on all before it.
    Outranked(Axis),
    /// It suits the device as well as the one that is chosen, or better. The loader compares each
    /// alternative only with the best before it, so their order in the table decided.
    Order,
}

impl Elimination {
    /// Its place among the steps of an elimination.
    pub(crate) fn step(self) -> usize {
        match self {
            Self::Contradicts(axis) => axis as usize,
            Self::Outranked(axis) => Axis::ALL.len() + weighed_at(axis) as usize,
            Self::Order => 2 * Axis::ALL.len(),
        }
    }
}

/// The loader weighs the axes in the order of a folder's name, but for two that change places.
fn weighed_at(axis: Axis) -> Axis {
    match axis {
        Axis::Keyboard => Axis::NavHidden,
        Axis::NavHidden => Axis::Keyboard,
        _ => axis,
    }
}

impl Device {
    /// A configuration with no version stands for the newest Android.
    pub(crate) fn new(config: Config) -> Self {
        let config = if config.has(Axis::Version) { config } else { config.with_version(ApiLevel::PREVIEW) };
        Self { speaker: Speaker::new(config.locale, config.version()), config }
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    /// The first qualifier of `offered` that this device contradicts.
    pub(crate) fn contradiction(&self, offered: &Config) -> Option<Axis> {
        Axis::ALL.into_iter().find(|&axis| match axis {
            Axis::Locale => !self.speaker.reads(&offered.locale),
            _ => !offered.admits(&self.config, axis),
        })
    }

    /// The alternative that this device gets. Their order must be the table's.
    pub(crate) fn pick<'v, 'a>(&self, variants: &'v [Variant<'a>]) -> Option<&'v Variant<'a>> {
        variants.get(self.choose(variants.iter().map(|variant| variant.config))?)
    }

    /// The place in `offered` of the configuration that this device gets.
    pub(crate) fn choose<'c>(&self, offered: impl IntoIterator<Item = &'c Config>) -> Option<usize> {
        let usable = offered.into_iter().enumerate().filter(|(_, config)| self.contradiction(config).is_none());
        usable.reduce(|best, next| if self.displaces(next.1, best.1) { next } else { best }).map(|(index, _)| index)
    }

    /// Why each of `offered` is passed over; `None` for the one that is chosen.
    pub(crate) fn explain(&self, offered: &[&Config]) -> Vec<Option<Elimination>> {
        let chosen = self.choose(offered.iter().copied());
        let eliminate = |(index, config): (usize, &&Config)| {
            if let Some(axis) = self.contradiction(config) {
                return Some(Elimination::Contradicts(axis));
            }
            let chosen = chosen.filter(|chosen| *chosen != index)?;
            let (earlier, later) = (offered[index.min(chosen)], offered[index.max(chosen)]);
            Some(match self.differences(later, earlier).next() {
                Some((axis, later_wins)) if later_wins == (chosen > index) => Elimination::Outranked(axis),
                _ => Elimination::Order,
            })
        };
        offered.iter().enumerate().map(eliminate).collect()
    }

    fn displaces(&self, later: &Config, earlier: &Config) -> bool {
        let decides =
            |&(axis, later_wins): &(Axis, bool)| later_wins || axis != Axis::Locale || self.speaker.is_strict();
        self.differences(later, earlier).find(decides).is_some_and(|(_, later_wins)| later_wins)
    }

    /// Each axis on which one of two usable alternatives is the better, and whether that is `later`.
    fn differences(&self, later: &Config, earlier: &Config) -> impl Iterator<Item = (Axis, bool)> {
        Axis::ALL.into_iter().map(weighed_at).filter_map(move |axis| {
            let order = match axis {
                Axis::Locale => self.speaker.compare(&later.locale, &earlier.locale),
                Axis::Density => self.compare_densities(later[axis], earlier[axis]),
                _ => self.fit(later, axis).cmp(&self.fit(earlier, axis)),
            };
            order.is_ne().then_some((axis, order.is_gt()))
        })
    }

    /// How well a usable alternative suits this device on one axis. More is better.
    fn fit(&self, offered: &Config, axis: Axis) -> u32 {
        let value = |axis| u32::from(offered[axis]);
        match axis {
            // Width and height count together: the least room left over wins.
            Axis::Width => value(Axis::Width) + value(Axis::Height),
            Axis::PixelWidth => value(Axis::PixelWidth) + value(Axis::PixelHeight),
            Axis::Height | Axis::PixelHeight => 0,
            // No size is just short of `normal`, so it beats `small` on all but a small screen.
            Axis::ScreenSize if !offered.has(axis) && self.config[axis] >= NORMAL_SCREEN => {
                2 * u32::from(NORMAL_SCREEN) - 1
            }
            Axis::ScreenSize => 2 * value(axis),
            // On the other axes a usable value is the device's own, a lower bound, or `keysexposed` for `keyssoft`.
            _ => value(axis),
        }
    }

    fn compare_densities(&self, later: u16, earlier: u16) -> Ordering {
        if later == earlier {
            return Ordering::Equal;
        }
        let dots = |value| i64::from(if value == 0 || value == density::ANY { density::MEDIUM } else { value });
        let (low, high) = (dots(later).min(dots(earlier)), dots(later).max(dots(earlier)));
        let wanted = dots(self.config[Axis::Density]);
        let higher_wins = if wanted >= high || wanted <= low {
            wanted >= high
        } else {
            // Before Android 13, scaling down was held to be only twice as good as scaling up.
            self.config.version() >= ALWAYS_SCALES_DOWN_SINCE || (2 * low - wanted) * high <= wanted * wanted
        };
        let later_wins = match (later, earlier) {
            (density::ANY, _) => true,
            (_, density::ANY) => false,
            _ => higher_wins == (dots(later) == high),
        };
        if later_wins { Ordering::Greater } else { Ordering::Less }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The alternatives in the order of a table, and the device.
    fn setting(device: &str, folders: &[&str]) -> (Device, Vec<Config>) {
        let mut offered: Vec<Config> = folders.iter().map(|folder| Config::parse(folder).unwrap()).collect();
        offered.sort();
        (Device::new(Config::parse(device).unwrap()), offered)
    }

    fn gets(device: &str, folders: &[&str]) -> Option<String> {
        let (device, offered) = setting(device, folders);
        device.choose(&offered).map(|index| offered[index].to_string())
    }

    #[test]
    fn a_locale_falls_back_by_script_and_parent_region() {
        for (device, folders, expected) in [
            ("en-rAU", &["", "en-rUS", "en-rGB"][..], "en-rGB"),
            ("zh-rHK", &["", "zh", "zh-rTW"], "zh-rTW"),
            ("zh-rMO", &["", "zh-rHK", "zh-rTW"], "zh-rHK"),
            ("es-rMX", &["", "es", "es-rES", "b+es+419"], "es-r419"),
            ("es-rAR", &["", "es", "es-rUS"], "es-rUS"),
            ("pt-rAO", &["", "pt", "pt-rPT"], "pt-rPT"),
            ("b+sr+Latn", &["", "sr"], ""),
            ("en-rUS", &["", "en-rGB"], ""),
            ("en-rGB", &["", "en-rXA"], ""),
            ("fil", &["", "tl"], "tl"),
        ] {
            assert_eq!(gets(device, folders).as_deref(), Some(expected), "{device}");
        }
    }

    #[test]
    fn before_android_7_a_region_must_be_the_devices_own() {
        assert_eq!(gets("fr-rCH-v23", &["", "fr-rFR"]).unwrap(), "");
        assert_eq!(gets("fr-rCH-v24", &["", "fr-rFR"]).unwrap(), "fr-rFR");
    }

    #[test]
    fn from_android_13_an_image_is_always_scaled_down() {
        assert_eq!(gets("260dpi-v29", &["hdpi", "xxhdpi"]).unwrap(), "hdpi");
        assert_eq!(gets("260dpi", &["hdpi", "xxhdpi"]).unwrap(), "xxhdpi");
        assert_eq!(gets("hdpi", &["hdpi", "anydpi"]).unwrap(), "anydpi");
    }

    #[test]
    fn the_largest_size_that_fits_wins() {
        assert_eq!(gets("sw700dp", &["", "sw320dp", "sw600dp", "sw720dp"]).unwrap(), "sw600dp");
        assert_eq!(gets("w700dp-h800dp", &["w600dp", "h720dp"]).unwrap(), "h720dp");
        assert_eq!(gets("large", &["", "small"]).unwrap(), "");
        assert_eq!(gets("small", &["", "small"]).unwrap(), "small");
    }

    #[test]
    fn a_soft_keyboard_takes_keysexposed_unless_keyssoft_is_there() {
        assert_eq!(gets("keyssoft", &["", "keysexposed", "keyshidden"]).unwrap(), "keysexposed");
        assert_eq!(gets("keyssoft", &["", "keysexposed", "keyssoft"]).unwrap(), "keyssoft");
    }

    #[test]
    fn navigation_keys_outweigh_the_keyboard_though_they_follow_it_in_a_name() {
        assert_eq!(gets("nokeys-navexposed", &["nokeys", "navexposed"]).unwrap(), "navexposed");
    }

    #[test]
    fn a_device_that_contradicts_every_alternative_gets_none() {
        assert_eq!(gets("port", &["land", "night"]), None);
    }

    #[test]
    fn a_later_alternative_with_a_worse_locale_can_win_on_a_lesser_qualifier() {
        let (device, offered) = setting("en-rGB-land", &["en-rGB", "en-rAU-land"]);
        assert_eq!(device.explain(&[&offered[0], &offered[1]]), [Some(Elimination::Order), None]);
    }
}
