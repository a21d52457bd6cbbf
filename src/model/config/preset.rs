//! Named devices, and the qualifiers that refine them.

use super::{Axis, Config, Device, QualifierError, cldr};
use crate::diagnostic::nearest;

/// What the named devices have in common.
const COMMON: &str = "en-rUS-ldltr-notround-nowidecg-lowdr-notnight-keyssoft-nokeys-navhidden-nonav";
const PRESETS: [(&str, &str); 4] = [
    ("phone", "sw411dp-w411dp-h914dp-normal-long-port-420dpi-finger"),
    ("tablet", "sw800dp-w1280dp-h800dp-xlarge-notlong-land-xhdpi-finger"),
    ("watch", "sw192dp-w192dp-h192dp-small-notlong-round-port-watch-xhdpi-finger"),
    ("tv", "sw540dp-w960dp-h540dp-large-long-land-television-xhdpi-notouch-navexposed-dpad"),
];

impl Device {
    /// Reads qualifiers, or the name of a device and qualifiers that refine it: `tablet-fr-port`.
    pub(crate) fn parse(text: &str) -> Result<Self, QualifierError> {
        let (first, rest) = text.split_once('-').unwrap_or((text, ""));
        let Some((name, preset)) = PRESETS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(first)) else {
            return Config::parse(text).map(Self::new).map_err(|mut error| {
                let slip = nearest(first, PRESETS.map(|(name, _)| name)).filter(|_| first.len() > 3);
                error.meant = slip.map(|name| text.replacen(first, name, 1)).or(error.meant);
                error
            });
        };
        let changes = Config::parse(rest)
            .map_err(|error| QualifierError { meant: error.meant.map(|meant| format!("{name}-{meant}")), ..error })?;
        let base = Config::parse(COMMON)?.overlaid(&Config::parse(preset)?);
        Ok(Self::new(base.adapted_to(&changes).overlaid(&changes)))
    }
}

impl Config {
    fn overlaid(mut self, top: &Self) -> Self {
        for axis in Axis::ALL.into_iter().filter(|axis| top.has(*axis)) {
            self[axis] = top[axis];
        }
        if top.has(Axis::Locale) {
            self.locale = top.locale;
        }
        self
    }

    /// Makes the changes that follow from `changes` on a real device.
    fn adapted_to(mut self, changes: &Self) -> Self {
        if cldr::is_right_to_left(&changes.locale) {
            self[Axis::LayoutDirection] = Axis::LayoutDirection.value_of("ldrtl").unwrap_or_default();
        }
        let given = |axis| if changes.has(axis) { changes[axis] } else { self[axis] };
        let short = given(Axis::SmallestWidth);
        let long = self[Axis::Width].max(self[Axis::Height]).max(short);
        let is_landscape = Some(given(Axis::Orientation)) == Axis::Orientation.value_of("land");
        (self[Axis::Width], self[Axis::Height]) = if is_landscape { (long, short) } else { (short, long) };
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refining_a_named_device_turns_its_screen_and_its_layout() {
        let device = Device::parse("phone-ar-land-v30").unwrap().config().to_string();
        assert!(device.starts_with("ar-ldrtl-sw411dp-w914dp-h411dp-normal-long-"), "{device}");
        assert!(device.contains("-land-") && device.ends_with("-v30"), "{device}");
    }

    #[test]
    fn every_named_device_has_a_screen() {
        for (name, _) in PRESETS {
            assert!(Device::parse(name).unwrap().config().has(Axis::SmallestWidth));
        }
    }

    #[test]
    fn a_slip_in_a_name_or_after_it_gets_the_whole_spelling() {
        assert_eq!(Device::parse("tabelt-fr").err().unwrap().meant.unwrap(), "tablet-fr");
        assert_eq!(Device::parse("tv-en-US").err().unwrap().meant.unwrap(), "tv-en-rUS");
    }
}
