//! Reads the attributes of a vector, which is not linked yet.

use tiny_skia::Color;

use crate::diagnostic::{Code, Diagnostic};
use crate::format::literal;
use crate::model::xml::{Attribute, Element};
use crate::model::{Formats, Item};

/// What every message about a vector's PNG says.
pub(super) const WHY: &str = "the app runs on versions of Android that cannot draw this vector, so it gets PNGs too";
pub(super) const WAY_OUT: &str = "write the value itself, or set `vectorDrawables.useSupportLibrary = true`";

/// No drawing has coordinates beyond this, and far larger ones overflow while they are drawn.
pub(super) const LARGEST: f32 = 1e6;

/// The value of `android:name`, if it is given.
pub(super) fn number(element: &Element, name: &str) -> Result<Option<f32>, Diagnostic> {
    element.android(name).map(|attribute| parse(attribute, attribute.value)).transpose()
}

/// The same without its unit. The plugin takes every unit for dp.
pub(super) fn dimension(element: &Element, name: &str) -> Result<Option<f32>, Diagnostic> {
    let without_unit =
        |attribute: &Attribute| parse(attribute, attribute.value.trim().trim_end_matches(char::is_alphabetic));
    element.android(name).map(without_unit).transpose()
}

fn parse(attribute: &Attribute, text: &str) -> Result<f32, Diagnostic> {
    text.trim().parse().ok().filter(|number: &f32| number.abs() <= LARGEST).ok_or_else(|| unreadable(attribute))
}

pub(super) fn unreadable(attribute: &Attribute) -> Diagnostic {
    let error = Diagnostic::error(Code::VectorPng, format!("a PNG cannot be drawn with this `{}`", attribute.name));
    let error = error.at(attribute.value_span()).note(WHY);
    if attribute.value.starts_with(['@', '?']) { error.help(WAY_OUT) } else { error }
}

/// A colour that is written out, or one of Android's that never change.
pub(super) fn color(attribute: &Attribute) -> Option<Color> {
    match attribute.value.trim() {
        "@android:color/white" => Some(Color::WHITE),
        "@android:color/black" => Some(Color::BLACK),
        "@android:color/transparent" | "@null" => Some(Color::TRANSPARENT),
        text => {
            let Item::Primitive(value) = literal::parse(text, Formats::COLOR)? else { return None };
            let [alpha, red, green, blue] = value.data.to_be_bytes();
            Some(Color::from_rgba8(red, green, blue, alpha))
        }
    }
}
