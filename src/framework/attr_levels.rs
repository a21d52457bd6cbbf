//! The API level that brought each of Android's attributes.

use crate::model::{ApiLevel, PackageId, ResourceId};

/// Each release appends its attributes, so the first entry of each says all. The levels up to 32 are
/// those by which aapt2 versions styles.
#[rustfmt::skip]
const FIRST_ENTRIES: [(u16, u16); 31] = [
    (0x0000, 1), (0x021d, 2), (0x021e, 3), (0x026a, 4), (0x028e, 5), (0x02ae, 6), (0x02b4, 7), (0x02b6, 8),
    (0x02be, 9), (0x02cc, 11), (0x0362, 12), (0x0364, 13), (0x0367, 14), (0x03a7, 16), (0x03af, 17), (0x03cd, 18),
    (0x03db, 19), (0x03f2, 20), (0x03f7, 21), (0x04cf, 22), (0x04d9, 23), (0x04f2, 24), (0x0528, 25), (0x0531, 26),
    (0x0569, 27), (0x056e, 28), (0x0587, 29), (0x0607, 30), (0x0617, 31), (0x064c, 32),
    // aapt2 takes every later attribute for one of API 22, which is enough to keep it from the
    // releases that would mistake its id for one of their private ones.
    (0x064d, 22),
];

/// The first release that may be given this attribute, if it is one of Android's public ones.
pub(crate) fn attr_level(id: ResourceId) -> Option<ApiLevel> {
    let later = FIRST_ENTRIES.partition_point(|(first, _)| *first <= id.entry());
    (id.package() == PackageId::ANDROID && id.type_id() == 1).then(|| ApiLevel(FIRST_ENTRIES[later - 1].1))
}
