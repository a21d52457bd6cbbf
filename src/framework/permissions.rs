//! What Android's manifest does not say of its permissions: their groups, the features that they
//! imply, and those that it adds to old apps.

use std::ops::Range;

use crate::model::ApiLevel;

/// The start of nearly every platform permission's name.
pub(crate) const PREFIX: &str = "android.permission.";

/// `android:protectionLevel`: a base level in the low four bits, and flags above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Protection(pub(crate) u32);

/// Who can come to hold a permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    /// Any app that the user allows when it asks.
    Dangerous,
    /// Any app for which the user turns it on in Settings.
    Special,
    /// Only an app that is signed like the one that declares it, or is part of the system.
    Signature,
    /// Any app.
    Normal,
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        ["dangerous", "special", "signature", "normal"][self as usize]
    }
}

impl Protection {
    pub(crate) const NORMAL: Self = Self(0);
    pub(crate) const DANGEROUS: Self = Self(1);
    pub(crate) const SIGNATURE: Self = Self(2);

    pub(crate) fn level(self) -> Level {
        const APP_OP: u32 = 0x40;
        match self.0 & 0xf {
            0 => Level::Normal,
            1 => Level::Dangerous,
            _ if self.0 & APP_OP != 0 => Level::Special,
            _ => Level::Signature,
        }
    }

    /// Whether `adb shell pm grant` can give it.
    pub(crate) fn is_for_development(self) -> bool {
        self.0 & 0x20 != 0
    }

    /// Whether an app that targets API 22 or lower gets it unasked.
    pub(crate) fn is_free_before_23(self) -> bool {
        self.0 & 0x80 != 0
    }

    /// Whether it exists only to be given to an app that takes on a role, such as a device's manager.
    pub(crate) fn is_for_a_role(self) -> bool {
        const INTERNAL: u32 = 4;
        self.0 & 0xf == INTERNAL && self.0 & 0x0400_0000 != 0
    }
}

/// `CAMERA` for `android.permission.CAMERA`; any other name as it is.
pub(crate) fn short_name(name: &str) -> &str {
    name.strip_prefix(PREFIX).unwrap_or(name)
}

/// Whether `name` is a platform permission whose short name is one of the words of `list`.
fn is_among(name: &str, list: &str) -> bool {
    let short = short_name(name);
    (short != name || name.contains('.')) && list.split_ascii_whitespace().any(|word| word == short)
}

/// Names under `android.permission.` that are missing from the framework's manifest, because one of
/// Android's modules or apps declares them, or an earlier release did.
const DECLARED_ELSEWHERE: [(Protection, &str); 3] = [
    (
        Protection::NORMAL,
        "DOWNLOAD_WITHOUT_NOTIFICATION ACCESS_WIMAX_STATE CHANGE_WIMAX_STATE ACCESS_ADSERVICES_AD_ID
        ACCESS_ADSERVICES_ATTRIBUTION ACCESS_ADSERVICES_CUSTOM_AUDIENCE ACCESS_ADSERVICES_TOPICS
        ACCESS_ADSERVICES_PROTECTED_SIGNALS ACCESS_ADSERVICES_AD_SELECTION",
    ),
    // Root managers declare this one.
    (Protection::DANGEROUS, "ACCESS_SUPERUSER"),
    (
        Protection::SIGNATURE,
        "ACCESS_DOWNLOAD_MANAGER ACCESS_DOWNLOAD_MANAGER_ADVANCED ACCESS_ALL_DOWNLOADS SEND_DOWNLOAD_COMPLETED_INTENTS
        MAINLINE_NETWORK_STACK ACCESS_BLUETOOTH_SHARE GET_PACKAGE_IMPORTANCE CONFIGURE_DISPLAY_COLOR_TRANSFORM",
    ),
];

/// The protection of a platform permission that the framework's manifest does not list.
pub(crate) fn declared_elsewhere(name: &str) -> Option<Protection> {
    // Health Connect adds to these with every update of its module.
    if name.starts_with("android.permission.health.") {
        return Some(Protection::DANGEROUS);
    }
    DECLARED_ELSEWHERE.iter().find(|(_, names)| is_among(name, names)).map(|(protection, _)| *protection)
}

/// The permissions that the user allows or refuses together.
const GROUPS: [(&str, &str); 18] = [
    ("activity recognition", "ACTIVITY_RECOGNITION"),
    ("calendar", "READ_CALENDAR WRITE_CALENDAR"),
    ("call log", "READ_CALL_LOG WRITE_CALL_LOG PROCESS_OUTGOING_CALLS"),
    ("camera", "CAMERA"),
    ("contacts", "READ_CONTACTS WRITE_CONTACTS GET_ACCOUNTS"),
    ("location", "ACCESS_FINE_LOCATION ACCESS_COARSE_LOCATION ACCESS_BACKGROUND_LOCATION"),
    ("microphone", "RECORD_AUDIO"),
    ("music and audio", "READ_MEDIA_AUDIO"),
    ("nearby devices", "BLUETOOTH_SCAN BLUETOOTH_CONNECT BLUETOOTH_ADVERTISE UWB_RANGING NEARBY_WIFI_DEVICES RANGING"),
    ("notifications", "POST_NOTIFICATIONS"),
    (
        "phone",
        "READ_PHONE_STATE READ_PHONE_NUMBERS CALL_PHONE USE_SIP ANSWER_PHONE_CALLS ACCEPT_HANDOVER
        com.android.voicemail.permission.ADD_VOICEMAIL",
    ),
    ("photos and videos", "READ_MEDIA_IMAGES READ_MEDIA_VIDEO READ_MEDIA_VISUAL_USER_SELECTED ACCESS_MEDIA_LOCATION"),
    ("sensors", "BODY_SENSORS BODY_SENSORS_BACKGROUND"),
    ("SMS", "SEND_SMS RECEIVE_SMS READ_SMS RECEIVE_MMS RECEIVE_WAP_PUSH READ_CELL_BROADCASTS"),
    ("storage", "READ_EXTERNAL_STORAGE WRITE_EXTERNAL_STORAGE"),
    ("XR eye tracking", "EYE_TRACKING_FINE"),
    ("XR tracking", "EYE_TRACKING_COARSE FACE_TRACKING HAND_TRACKING SCENE_UNDERSTANDING_COARSE"),
    ("XR sensitive tracking", "HEAD_TRACKING SCENE_UNDERSTANDING_FINE"),
];

pub(crate) fn group(name: &str) -> Option<&'static str> {
    let listed = GROUPS.iter().find(|(_, names)| is_among(name, names)).map(|(group, _)| *group);
    listed.or(name.starts_with("android.permission.health.").then_some("health"))
}

/// Each feature, the permissions that imply it, and the targets for which they do.
const FEATURES: [(&str, &str, Range<u16>); 8] = [
    ("android.hardware.bluetooth", "BLUETOOTH BLUETOOTH_ADMIN", 5..u16::MAX),
    ("android.hardware.camera", "CAMERA", 0..u16::MAX),
    (
        "android.hardware.location",
        "ACCESS_FINE_LOCATION ACCESS_COARSE_LOCATION ACCESS_MOCK_LOCATION ACCESS_LOCATION_EXTRA_COMMANDS
        INSTALL_LOCATION_PROVIDER",
        0..u16::MAX,
    ),
    ("android.hardware.location.gps", "ACCESS_FINE_LOCATION", 0..21),
    ("android.hardware.location.network", "ACCESS_COARSE_LOCATION", 0..21),
    ("android.hardware.microphone", "RECORD_AUDIO", 0..u16::MAX),
    (
        "android.hardware.telephony",
        "CALL_PHONE CALL_PRIVILEGED MODIFY_PHONE_STATE PROCESS_OUTGOING_CALLS READ_SMS RECEIVE_SMS RECEIVE_MMS
        RECEIVE_WAP_PUSH SEND_SMS WRITE_APN_SETTINGS WRITE_SMS",
        0..u16::MAX,
    ),
    ("android.hardware.wifi", "ACCESS_WIFI_STATE CHANGE_WIFI_STATE CHANGE_WIFI_MULTICAST_STATE", 0..u16::MAX),
];

/// The features that a store takes an app with this permission to require, unless it says otherwise.
pub(crate) fn implied_features(name: &str, target: ApiLevel) -> impl Iterator<Item = &'static str> {
    let applies =
        move |(_, names, targets): &(&str, &str, Range<u16>)| targets.contains(&target.0) && is_among(name, names);
    FEATURES.into_iter().filter(applies).map(|(feature, ..)| feature)
}

/// A permission that Android adds to an app, because what it guards was once free or part of another.
pub(crate) struct Addition {
    /// Its short name.
    pub(crate) adds: &'static str,
    /// The permissions, any one of which brings it; none if every app gets it.
    brought_by: &'static str,
    /// The first target that does not get it, if there is one.
    pub(crate) below: Option<u16>,
}

/// In an order in which each can follow from those before it.
pub(crate) const ADDITIONS: [Addition; 17] = {
    const fn new(adds: &'static str, brought_by: &'static str, below: Option<u16>) -> Addition {
        Addition { adds, brought_by, below }
    }
    [
        new("WRITE_EXTERNAL_STORAGE", "", Some(4)),
        new("READ_PHONE_STATE", "", Some(4)),
        new("POST_NOTIFICATIONS", "", Some(33)),
        new("READ_EXTERNAL_STORAGE", "WRITE_EXTERNAL_STORAGE", None),
        new("ACCESS_COARSE_LOCATION", "ACCESS_FINE_LOCATION", None),
        new("READ_CALL_LOG", "READ_CONTACTS", Some(16)),
        new("WRITE_CALL_LOG", "WRITE_CONTACTS", Some(16)),
        new("ACCESS_BACKGROUND_LOCATION", "ACCESS_FINE_LOCATION ACCESS_COARSE_LOCATION", Some(29)),
        new("ACCESS_MEDIA_LOCATION", "READ_EXTERNAL_STORAGE", Some(29)),
        new("ACTIVITY_RECOGNITION", "com.google.android.gms.permission.ACTIVITY_RECOGNITION", Some(29)),
        new("BLUETOOTH_SCAN", "BLUETOOTH BLUETOOTH_ADMIN", Some(31)),
        new("BLUETOOTH_CONNECT", "BLUETOOTH BLUETOOTH_ADMIN", Some(31)),
        new("BLUETOOTH_ADVERTISE", "BLUETOOTH BLUETOOTH_ADMIN", Some(31)),
        new("BODY_SENSORS_BACKGROUND", "BODY_SENSORS", Some(33)),
        new("READ_MEDIA_AUDIO", "READ_EXTERNAL_STORAGE", Some(33)),
        new("READ_MEDIA_IMAGES", "READ_EXTERNAL_STORAGE", Some(33)),
        new("READ_MEDIA_VIDEO", "READ_EXTERNAL_STORAGE", Some(33)),
    ]
};

impl Addition {
    pub(crate) fn is_for_every_app(&self) -> bool {
        self.brought_by.is_empty()
    }

    pub(crate) fn is_brought_by(&self, name: &str) -> bool {
        is_among(name, self.brought_by)
    }
}
