//! `Configuration`.

use super::{Problem, schema};
use crate::model::config::{Axis, Config, Locale, Subtag};

/// The field for each axis but the locale.
fn fields(message: &mut schema::Configuration) -> [(Axis, &mut u32); 25] {
    [
        (Axis::Mcc, &mut message.mcc),
        (Axis::Mnc, &mut message.mnc),
        (Axis::Gender, &mut message.grammatical_gender),
        (Axis::LayoutDirection, &mut message.layout_direction),
        (Axis::SmallestWidth, &mut message.smallest_screen_width_dp),
        (Axis::Width, &mut message.screen_width_dp),
        (Axis::Height, &mut message.screen_height_dp),
        (Axis::ScreenSize, &mut message.screen_layout_size),
        (Axis::Aspect, &mut message.screen_layout_long),
        (Axis::Round, &mut message.screen_round),
        (Axis::Gamut, &mut message.wide_color_gamut),
        (Axis::Hdr, &mut message.hdr),
        (Axis::Orientation, &mut message.orientation),
        (Axis::UiMode, &mut message.ui_mode_type),
        (Axis::Night, &mut message.ui_mode_night),
        (Axis::Density, &mut message.density),
        (Axis::Touchscreen, &mut message.touchscreen),
        (Axis::KeysHidden, &mut message.keys_hidden),
        (Axis::Keyboard, &mut message.keyboard),
        (Axis::NavHidden, &mut message.nav_hidden),
        (Axis::Navigation, &mut message.navigation),
        (Axis::PixelWidth, &mut message.screen_width),
        (Axis::PixelHeight, &mut message.screen_height),
        (Axis::Version, &mut message.sdk_version),
        (Axis::MinorVersion, &mut message.sdk_version_minor),
    ]
}

/// Android numbers "no" before "yes", and the schema the other way round.
fn renumber(axis: Axis, value: u16) -> u16 {
    match (axis, value) {
        (Axis::Aspect | Axis::Round | Axis::Gamut | Axis::Hdr | Axis::Night, 1 | 2) => 3 - value,
        _ => value,
    }
}

pub(super) fn encode(config: &Config, product: &str) -> schema::Configuration {
    let locale = config.locale.subtags().join("-");
    let mut message = schema::Configuration { locale, product: product.to_owned(), ..Default::default() };
    for (axis, field) in fields(&mut message) {
        *field = renumber(axis, config[axis]).into();
    }
    message
}

/// The configuration, and the product.
pub(super) fn decode(mut message: schema::Configuration) -> Result<(Config, String), Problem> {
    let mut config = Config::default();
    for (axis, field) in fields(&mut message) {
        config[axis] = renumber(axis, u16::try_from(*field).map_err(|_| "a qualifier is out of range")?);
    }
    // The Gradle plugin's own compiler pads subtags with NULs, and leaves a `-` where one is empty.
    let tag = message.locale.replace('\0', "");
    if tag.contains(|character| character != '-') {
        let (tag, numbers) = tag.split_once("-u-nu-").unwrap_or((&tag, ""));
        let subtags = tag.split('-').filter(|subtag| !subtag.is_empty());
        let locale = Locale::from_subtags(subtags).ok_or("a locale is not a BCP 47 tag")?;
        config.locale = Locale { numbers: Subtag::new(numbers), ..locale };
    }
    Ok((config, message.product))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradle_plugins_padded_locales_are_read() {
        let read = |tag: &str| decode(schema::Configuration { locale: tag.into(), ..Default::default() });
        for (tag, qualifiers) in [
            ("ca-ES-", "ca-rES"),
            ("ca-ES-valencia", "b+ca+ES+valencia"),
            ("de-DE-1996\0\0\0\0", "b+de+DE+1996"),
            ("sr-Latn-\0\0", "b+sr+Latn"),
            ("ar--u-nu-latn\0\0\0\0", "b+ar+u+nu+latn"),
            ("\0\0", ""),
        ] {
            assert_eq!(read(tag).unwrap().0.to_string(), qualifiers);
        }
        assert!(read("e-n").is_err());
    }
}
