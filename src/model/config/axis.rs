//! The ways in which devices differ, and the words for them.

use crate::model::ApiLevel;

/// Values of [`Axis::Density`] that are not just a number of dots per inch.
pub(crate) mod density {
    /// What a resource with no density is taken to have.
    pub(crate) const MEDIUM: u16 = 160;
    pub(crate) const ANY: u16 = 0xfffe;
    pub(crate) const NONE: u16 = 0xffff;
}

/// One kind of qualifier. Their order is that of a folder's name, and of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    Mcc,
    Mnc,
    Locale,
    Gender,
    LayoutDirection,
    SmallestWidth,
    Width,
    Height,
    ScreenSize,
    Aspect,
    Round,
    Gamut,
    Hdr,
    Orientation,
    UiMode,
    Night,
    Density,
    Touchscreen,
    KeysHidden,
    Keyboard,
    NavHidden,
    Navigation,
    PixelWidth,
    PixelHeight,
    Version,
    MinorVersion,
}

use Axis::*;

impl Axis {
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 26] = [
        Mcc, Mnc, Locale, Gender, LayoutDirection, SmallestWidth, Width, Height, ScreenSize, Aspect, Round, Gamut,
        Hdr, Orientation, UiMode, Night, Density, Touchscreen, KeysHidden, Keyboard, NavHidden, Navigation,
        PixelWidth, PixelHeight, Version, MinorVersion,
    ];

    /// The words that stand for values of this axis.
    #[rustfmt::skip]
    pub(crate) fn keywords(self) -> &'static [(&'static str, u16)] {
        match self {
            Gender => &[("neuter", 1), ("feminine", 2), ("masculine", 3)],
            LayoutDirection => &[("ldltr", 1), ("ldrtl", 2)],
            ScreenSize => &[("small", 1), ("normal", 2), ("large", 3), ("xlarge", 4)],
            Aspect => &[("notlong", 1), ("long", 2)],
            Round => &[("notround", 1), ("round", 2)],
            Gamut => &[("nowidecg", 1), ("widecg", 2)],
            Hdr => &[("lowdr", 1), ("highdr", 2)],
            Orientation => &[("port", 1), ("land", 2), ("square", 3)],
            UiMode => &[("desk", 2), ("car", 3), ("television", 4), ("appliance", 5), ("watch", 6), ("vrheadset", 7)],
            Night => &[("notnight", 1), ("night", 2)],
            Density => &[
                ("ldpi", 120), ("mdpi", density::MEDIUM), ("tvdpi", 213), ("hdpi", 240), ("xhdpi", 320),
                ("xxhdpi", 480), ("xxxhdpi", 640), ("anydpi", density::ANY), ("nodpi", density::NONE),
            ],
            Touchscreen => &[("notouch", 1), ("stylus", 2), ("finger", 3)],
            KeysHidden => &[("keysexposed", 1), ("keyshidden", 2), ("keyssoft", 3)],
            Keyboard => &[("nokeys", 1), ("qwerty", 2), ("12key", 3)],
            NavHidden => &[("navexposed", 1), ("navhidden", 2)],
            Navigation => &[("nonav", 1), ("dpad", 2), ("trackball", 3), ("wheel", 4)],
            _ => &[],
        }
    }

    /// The number for one of [`Self::keywords`].
    pub(crate) fn value_of(self, keyword: &str) -> Option<u16> {
        self.keywords().iter().find(|(word, _)| *word == keyword).map(|(_, value)| *value)
    }

    /// What stands before and after the number, on an axis that takes one.
    pub(super) fn affixes(self) -> Option<(&'static str, &'static str)> {
        match self {
            Mcc => Some(("mcc", "")),
            Mnc => Some(("mnc", "")),
            SmallestWidth => Some(("sw", "dp")),
            Width => Some(("w", "dp")),
            Height => Some(("h", "dp")),
            Density => Some(("", "dpi")),
            Version => Some(("v", "")),
            _ => None,
        }
    }

    /// The version that a value implies: the first that knows it.
    pub(super) fn implies(self, value: u16) -> ApiLevel {
        ApiLevel(match self {
            Gender => 34,
            Gamut | Hdr => 26,
            UiMode if self.value_of("vrheadset") == Some(value) => 26,
            Round => 23,
            Density if value == density::ANY => 21,
            SmallestWidth | Width | Height => 13,
            UiMode | Night => 8,
            ScreenSize | Aspect | Density => 4,
            _ => 0,
        })
    }

    /// The bit of a type spec's flags that says a resource varies on this axis.
    pub(crate) fn change_bit(self) -> u32 {
        1 << match self {
            Mcc => 0,
            Mnc => 1,
            Locale => 2,
            Touchscreen => 3,
            Keyboard => 4,
            KeysHidden | NavHidden => 5,
            Navigation => 6,
            Orientation => 7,
            Density => 8,
            PixelWidth | PixelHeight | Width | Height => 9,
            Version | MinorVersion => 10,
            ScreenSize | Aspect => 11,
            UiMode | Night => 12,
            SmallestWidth => 13,
            LayoutDirection => 14,
            Round => 15,
            Gamut | Hdr => 16,
            Gender => 17,
        }
    }

    /// What messages call this axis.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Mcc => "country code",
            Mnc => "network code",
            Locale => "locale",
            Gender => "grammatical gender",
            LayoutDirection => "layout direction",
            SmallestWidth => "smallest width",
            Width => "width",
            Height => "height",
            ScreenSize => "screen size",
            Aspect => "screen aspect",
            Round => "screen shape",
            Gamut => "colour gamut",
            Hdr => "dynamic range",
            Orientation => "orientation",
            UiMode => "UI mode",
            Night => "night mode",
            Density => "density",
            Touchscreen => "touchscreen",
            KeysHidden => "keyboard availability",
            Keyboard => "keyboard",
            NavHidden => "navigation key availability",
            Navigation => "navigation",
            PixelWidth | PixelHeight => "screen dimensions",
            Version | MinorVersion => "version",
        }
    }
}
