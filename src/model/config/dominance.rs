//! Whether a resource suits a device, and how two alternatives of one resource relate.

use super::{Axis, Config};

impl Config {
    /// Whether this qualifier lets `device` use the resource. The locale has rules of its own.
    pub(crate) fn admits(&self, device: &Self, axis: Axis) -> bool {
        let (wanted, actual) = (self[axis], device[axis]);
        match axis {
            _ if wanted == 0 => true,
            // An image of any density can be scaled.
            Axis::Density => true,
            // `keysexposed` is older than `keyssoft`, and meant any keyboard that is at hand.
            Axis::KeysHidden
                if (Some(wanted), Some(actual)) == (axis.value_of("keysexposed"), axis.value_of("keyssoft")) =>
            {
                true
            }
            Axis::MinorVersion => self.version() < device.version() || wanted <= actual,
            _ if axis.is_lower_bound() => wanted <= actual,
            _ => wanted == actual,
        }
    }

    /// Whether every device that can use `other` falls back to this when `other` is gone.
    /// Both must have the same country code, network code and locale.
    pub(crate) fn dominates(&self, other: &Self) -> bool {
        if self == other || self.is_default() {
            return true;
        }
        let covers = |wide: &Self, narrow: &Self| {
            Axis::ALL.into_iter().all(|axis| wide.admits(narrow, axis))
                && (!wide.has(Axis::Density) || narrow.has(Axis::Density))
        };
        covers(self, other) && !covers(other, self) && !other.outranks(self)
    }

    /// Whether one device could use either, with neither being the other's fallback.
    pub(crate) fn competes_with(&self, other: &Self) -> bool {
        let excludes = |axis: Axis| {
            let exact = !axis.is_lower_bound() && axis != Axis::Density;
            exact && self.has(axis) && other.has(axis) && self.differs(other, axis)
        };
        !Axis::ALL.into_iter().any(excludes) && !self.dominates(other) && !other.dominates(self)
    }

    /// Whether the weightiest qualifier that either has is one that `other` lacks.
    fn outranks(&self, other: &Self) -> bool {
        let first = Axis::ALL.into_iter().find(|axis| self.has(*axis) || other.has(*axis));
        first.is_some_and(|axis| !other.has(axis))
    }
}

impl Axis {
    /// Whether the qualifier means "at least this".
    pub(crate) fn is_lower_bound(self) -> bool {
        use Axis::*;
        matches!(self, SmallestWidth | Width | Height | ScreenSize | PixelWidth | PixelHeight | Version | MinorVersion)
    }
}
