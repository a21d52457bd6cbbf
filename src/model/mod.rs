//! What every phase and command works on: names, ids, values, configurations, the table, the XML tree.

mod attr;
pub(crate) mod config;
mod feature_flags;
mod id;
mod item;
mod name;
mod sealed;
mod table;
mod value;
pub(crate) mod xml;

pub(crate) use attr::{Attr, Formats, Symbol};
pub(crate) use config::Config;
pub(crate) use feature_flags::{Condition, FeatureFlag, FeatureFlags, Flagged};
pub(crate) use id::{ApiLevel, PackageId, ResourceId};
pub(crate) use item::{Item, RawValue, Reference, ReferenceKind, StyleSpan, StyledText, ValueKind};
pub(crate) use name::{ResourceName, ResourceType, is_java_keyword};
pub(crate) use sealed::Sealed;
pub(crate) use table::{
    Batch, Declaration, Definition, Entry, Layer, Overlayable, OverlayableItem, Policies, Table, TypeTable, Variant,
    Visibility,
};
pub(crate) use value::{Contents, FileResource, Macro, Quantity, Style, StyleItem, Value};
