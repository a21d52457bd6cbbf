//! Configurations: the qualifiers of a resource folder, or the state of a device.

mod axis;
mod cldr;
mod device;
mod dominance;
mod index;
mod language;
mod locale;
mod parse;
mod preset;

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Index, IndexMut};

pub(crate) use axis::{Axis, density};
pub(crate) use cldr::script as likely_script;
pub(crate) use device::{Device, Elimination};
pub(crate) use index::ConfigIndex;
pub(crate) use locale::{Locale, Subtag};
pub(crate) use parse::QualifierError;

use super::{ApiLevel, ResourceType};

/// A value on each [`Axis`], in Android's own numbering. Zero leaves an axis open.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Config {
    pub(crate) locale: Locale,
    /// The slot of [`Axis::Locale`] stays zero.
    values: [u16; Axis::ALL.len()],
}

impl Config {
    /// No qualifiers.
    pub(crate) const DEFAULT: &Self = &Self { locale: Locale::ANY, values: [0; Axis::ALL.len()] };

    pub(crate) fn is_default(&self) -> bool {
        self.is(Self::DEFAULT)
    }

    /// Equality, settled at once for two values from one folder.
    pub(crate) fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self == other
    }

    /// The folder in which an APK keeps the files of this configuration: `res/drawable-hdpi-v4`.
    pub(crate) fn folder(&self, kind: ResourceType) -> String {
        if self.is_default() { format!("res/{kind}") } else { format!("res/{kind}-{self}") }
    }

    /// Whether this says anything about `axis`.
    pub(crate) fn has(&self, axis: Axis) -> bool {
        self.differs(Self::DEFAULT, axis)
    }

    pub(crate) fn differs(&self, other: &Self, axis: Axis) -> bool {
        if axis == Axis::Locale { self.locale != other.locale } else { self[axis] != other[axis] }
    }

    pub(crate) fn version(&self) -> ApiLevel {
        ApiLevel(self[Axis::Version])
    }

    pub(crate) fn with_version(mut self, version: ApiLevel) -> Self {
        self[Axis::Version] = version.0;
        self
    }

    pub(crate) fn without_version(mut self) -> Self {
        self[Axis::MinorVersion] = 0;
        self.with_version(ApiLevel(0))
    }

    /// Raises the version to the first that knows all of the qualifiers, so that an older Android
    /// does not take the resource for an unqualified one.
    pub(crate) fn with_implied_version(self) -> Self {
        let implied = Axis::ALL.into_iter().filter(|axis| self[*axis] != 0).map(|axis| axis.implies(self[axis]));
        self.with_version(implied.fold(self.version(), ApiLevel::max))
    }

    /// The `ActivityInfo.CONFIG_*` bits, in their native numbering, of the axes on which two differ.
    pub(crate) fn changes(&self, other: &Self) -> u32 {
        Axis::ALL.into_iter().filter(|axis| self.differs(other, *axis)).fold(0, |bits, axis| bits | axis.change_bit())
    }

    /// The qualifier for one axis, as aapt2 spells it in a folder's name.
    pub(crate) fn qualifier(&self, axis: Axis) -> Option<String> {
        let value = self[axis];
        let keyword = axis.keywords().iter().find(|(_, number)| *number == value);
        Some(match (axis, keyword) {
            _ if !self.has(axis) => return None,
            (_, Some((word, _))) => (*word).to_owned(),
            (Axis::Locale, _) => self.locale.to_string(),
            (Axis::PixelWidth, _) => format!("{value}x{}", self[Axis::PixelHeight]),
            (Axis::Version, _) if self.has(Axis::MinorVersion) => format!("v{value}.{}", self[Axis::MinorVersion]),
            (Axis::PixelHeight | Axis::MinorVersion, _) => return None,
            _ => match axis.affixes() {
                Some((before, after)) => format!("{before}{value}{after}"),
                None => format!("{}={value}", axis.name()),
            },
        })
    }
}

impl Index<Axis> for Config {
    type Output = u16;

    fn index(&self, axis: Axis) -> &u16 {
        &self.values[axis as usize]
    }
}

impl IndexMut<Axis> for Config {
    fn index_mut(&mut self, axis: Axis) -> &mut u16 {
        &mut self.values[axis as usize]
    }
}

/// The order in which aapt2 keeps a resource's alternatives. It says nothing of which is the better
/// match, but de-duplication depends on it.
impl Ord for Config {
    fn cmp(&self, other: &Self) -> Ordering {
        use Axis::*;
        #[rustfmt::skip]
        const AFTER_LOCALE: [Axis; 23] = [
            Gender, Density, Touchscreen, Orientation, NavHidden, KeysHidden, Navigation, Keyboard, PixelHeight,
            PixelWidth, MinorVersion, Version, LayoutDirection, Aspect, ScreenSize, Round, Hdr, Gamut, Night, UiMode,
            SmallestWidth, Height, Width,
        ];
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        (self[Mnc], self[Mcc])
            .cmp(&(other[Mnc], other[Mcc]))
            .then_with(|| self.locale.cmp(&other.locale))
            .then_with(|| AFTER_LOCALE.map(|axis| self[axis]).cmp(&AFTER_LOCALE.map(|axis| other[axis])))
    }
}

impl PartialOrd for Config {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The qualifiers joined by `-`; nothing for the default.
impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let qualifiers: Vec<String> = Axis::ALL.into_iter().filter_map(|axis| self.qualifier(axis)).collect();
        f.write_str(&qualifiers.join("-"))
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({self})")
    }
}
