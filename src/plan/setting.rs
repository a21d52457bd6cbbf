//! A value, with the place that gave it.

use std::ops::Deref;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::diagnostic::{Extent, Location};

#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Setting<T> {
    pub(crate) value: T,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, Default, Hash)]
pub(crate) enum Origin {
    /// Nobody said it: it is apkiln's choice, the plugin's, or follows from the project's layout.
    #[default]
    Default,
    /// The command line, or the program that calls the library.
    Caller,
    File(Location),
}

impl<T> Setting<T> {
    pub(crate) fn at(value: T, place: impl Into<Location>) -> Self {
        Self { value, origin: Origin::File(place.into()) }
    }

    pub(crate) fn by_default(value: T) -> Self {
        Self { value, origin: Origin::Default }
    }

    pub(crate) fn by_caller(value: T) -> Self {
        Self { value, origin: Origin::Caller }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Setting<U> {
        Setting { value: change(self.value), origin: self.origin }
    }
}

impl<T> Deref for Setting<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// A setting that is in no file is nowhere, which a diagnostic then leaves out.
impl<T> From<&Setting<T>> for Location {
    fn from(setting: &Setting<T>) -> Self {
        match &setting.origin {
            Origin::File(place) => place.clone(),
            Origin::Default | Origin::Caller => Self::new("", Extent::WholeFile),
        }
    }
}

/// `{"value": …, "from": "file", "file": …, "line": …}`, or `"from": "default"` or `"caller"` alone.
impl<T: Serialize> Serialize for Setting<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("value", &self.value)?;
        match &self.origin {
            Origin::Default => map.serialize_entry("from", "default")?,
            Origin::Caller => map.serialize_entry("from", "caller")?,
            Origin::File(place) => {
                map.serialize_entry("from", "file")?;
                map.serialize_entry("file", place.file())?;
                map.serialize_entry("line", &place.start().map(|start| start.line))?;
            }
        }
        map.end()
    }
}
