//! `ResTable_config`.

use crate::format::bytes::{Malformed, Reader};
use crate::model::config::{Axis, Config, Locale, Subtag};

const SIZE: usize = 64;

/// Each axis, the offset of its field, and its bits in the 16 from there on.
const FIELDS: [(Axis, usize, u16); 25] = [
    (Axis::Mcc, 4, 0xffff),
    (Axis::Mnc, 6, 0xffff),
    (Axis::Orientation, 12, 0xff),
    (Axis::Touchscreen, 13, 0xff),
    (Axis::Density, 14, 0xffff),
    (Axis::Keyboard, 16, 0xff),
    (Axis::Navigation, 17, 0xff),
    (Axis::KeysHidden, 18, 0x03),
    (Axis::NavHidden, 18, 0x0c),
    (Axis::Gender, 19, 0x03),
    (Axis::PixelWidth, 20, 0xffff),
    (Axis::PixelHeight, 22, 0xffff),
    (Axis::Version, 24, 0xffff),
    (Axis::MinorVersion, 26, 0xffff),
    (Axis::ScreenSize, 28, 0x0f),
    (Axis::Aspect, 28, 0x30),
    (Axis::LayoutDirection, 28, 0xc0),
    (Axis::UiMode, 29, 0x0f),
    (Axis::Night, 29, 0x30),
    (Axis::SmallestWidth, 30, 0xffff),
    (Axis::Width, 32, 0xffff),
    (Axis::Height, 34, 0xffff),
    (Axis::Round, 48, 0x03),
    (Axis::Gamut, 49, 0x03),
    (Axis::Hdr, 49, 0x0c),
];
const LANGUAGE: usize = 8;
const REGION: usize = 10;
const SCRIPT: usize = 36;
const VARIANT: usize = 40;
const SCRIPT_WAS_COMPUTED: usize = 52;
const NUMBERS: usize = 53;

pub(super) fn put(out: &mut Vec<u8>, config: &Config) {
    let mut bytes = [0; SIZE];
    let mut set = |at: usize, field: &[u8]| bytes[at..].iter_mut().zip(field).for_each(|(byte, bits)| *byte |= bits);
    set(0, &[SIZE as u8]);
    for (axis, at, mask) in FIELDS {
        set(at, &(config[axis] << mask.trailing_zeros() & mask).to_le_bytes());
    }
    set(LANGUAGE, &config.locale.packed());
    set(SCRIPT, &config.locale.script.0);
    set(VARIANT, &config.locale.variant.0);
    set(NUMBERS, &config.locale.numbers.0);
    out.extend_from_slice(&bytes);
}

/// The offset and the bits of each byte that [`read`] has no place for: a qualifier of a later Android, perhaps.
pub(super) fn unknown_bits(from: Reader, config: &Config) -> Vec<(usize, u8)> {
    let mut known = Vec::new();
    put(&mut known, config);
    let stored = from.rest();
    let is_computed = stored.get(SCRIPT_WAS_COMPUTED).is_some_and(|flag| *flag != 0);
    let counts = |at| at >= size_of::<u32>() && !(is_computed && matches!(at, SCRIPT..VARIANT | SCRIPT_WAS_COMPUTED));
    let left = stored.iter().enumerate().map(|(at, byte)| (at, byte ^ known.get(at).unwrap_or(&0)));
    left.filter(|(at, bits)| *bits != 0 && counts(*at)).take(SIZE).collect()
}

/// Older tools wrote fewer fields, and newer ones may write more.
pub(super) fn read(from: Reader) -> Result<Config, Malformed> {
    let size = { from }.size()?.min(SIZE).min(from.rest().len());
    let mut bytes = [0; SIZE];
    bytes[..size].copy_from_slice(&from.rest()[..size]);
    fn field<const N: usize>(bytes: &[u8; SIZE], at: usize) -> [u8; N] {
        std::array::from_fn(|index| bytes[at + index])
    }
    let mut config = Config::default();
    for (axis, at, mask) in FIELDS {
        config[axis] = (u16::from_le_bytes(field(&bytes, at)) & mask) >> mask.trailing_zeros();
    }
    config.locale = Locale {
        language: Subtag::unpack(field(&bytes, LANGUAGE), b'a'),
        region: Subtag::unpack(field(&bytes, REGION), b'0'),
        script: if bytes[SCRIPT_WAS_COMPUTED] == 0 { Subtag(field(&bytes, SCRIPT)) } else { Subtag::EMPTY },
        variant: Subtag(field(&bytes, VARIANT)),
        numbers: Subtag(field(&bytes, NUMBERS)),
    };
    Ok(config)
}
