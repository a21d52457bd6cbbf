//! The hardware that an app needs: what it declares, and what its permissions and activities imply.

use std::collections::{BTreeMap, BTreeSet};

use super::{Line, Values};
use crate::model::xml::Element;

const HARDWARE: &str = "android.hardware.";
/// The version of OpenGL ES that the Android Extension Pack builds on.
const GL_ES_3_1: i32 = 0x0003_0001;

/// The version that aapt2 gives a feature which only another one needs.
const UNSTATED: i32 = -1;

/// The features that need the one that their name extends.
#[rustfmt::skip]
const REFINEMENTS: [&str; 10] = [
    "camera.autofocus", "camera.flash", "location.gps", "location.network", "faketouch.multitouch",
    "faketouch.multitouch.distinct", "faketouch.multitouch.jazzhands", "touchscreen.multitouch",
    "touchscreen.multitouch.distinct", "touchscreen.multitouch.jazzhands",
];

#[derive(Default)]
pub(super) struct Features<'t> {
    common: Group<'t>,
    /// Alternatives, of which a device must satisfy one.
    groups: Vec<Group<'t>>,
    implied: BTreeMap<String, Implied>,
}

#[derive(Default)]
struct Group<'t> {
    label: &'t str,
    gl_es: i32,
    declared: BTreeMap<&'t str, Declared>,
}

#[derive(Clone, Copy)]
struct Declared {
    required: bool,
    version: Option<i32>,
}

#[derive(Default)]
struct Implied {
    reasons: BTreeSet<String>,
    /// Not only by permissions that are asked for from Android 6 on.
    on_every_version: bool,
}

impl<'t> Features<'t> {
    /// Reads `<uses-feature>` or `<feature-group>`.
    pub(super) fn declare(&mut self, values: &Values<'t>, element: &Element<'t>) {
        if element.is("uses-feature") {
            return self.common.read(values, element, values.is_required(element));
        }
        let mut group = Group { label: values.text(element, "label").unwrap_or_default(), ..Group::default() };
        element.named("uses-feature").for_each(|feature| group.read(values, feature, true));
        self.groups.push(group);
    }

    pub(super) fn imply_for_permission(&mut self, permission: &str, target_sdk: i32, from_23: bool) {
        let requested = format!("requested {permission} permission");
        let mut imply = |feature, reasons: &[&str]| self.imply(feature, reasons, from_23);
        match permission.strip_prefix("android.permission.").unwrap_or_default() {
            "CAMERA" => imply("camera", &[&requested]),
            "RECORD_AUDIO" => imply("microphone", &[&requested]),
            "ACCESS_WIFI_STATE" | "CHANGE_WIFI_STATE" | "CHANGE_WIFI_MULTICAST_STATE" => imply("wifi", &[&requested]),
            "BLUETOOTH" | "BLUETOOTH_ADMIN" if target_sdk > 4 => {
                imply("bluetooth", &[&requested, "targetSdkVersion > 4"])
            }
            short @ ("ACCESS_FINE_LOCATION" | "ACCESS_COARSE_LOCATION") => {
                imply("location", &[&requested]);
                if target_sdk < 21 {
                    let source = if short == "ACCESS_FINE_LOCATION" { "location.gps" } else { "location.network" };
                    imply(source, &[&requested, "targetSdkVersion < 21"]);
                }
            }
            "ACCESS_MOCK_LOCATION" | "ACCESS_LOCATION_EXTRA_COMMANDS" | "INSTALL_LOCATION_PROVIDER" => {
                imply("location", &[&requested]);
            }
            "CALL_PHONE"
            | "CALL_PRIVILEGED"
            | "MODIFY_PHONE_STATE"
            | "PROCESS_OUTGOING_CALLS"
            | "READ_SMS"
            | "RECEIVE_SMS"
            | "RECEIVE_MMS"
            | "RECEIVE_WAP_PUSH"
            | "SEND_SMS"
            | "WRITE_APN_SETTINGS"
            | "WRITE_SMS" => {
                imply("telephony", &["requested a telephony permission"]);
            }
            _ => {}
        }
    }

    /// Each way round has a fixed, a sensor's and a reversed value of `android:screenOrientation`.
    pub(super) fn imply_for_orientation(&mut self, orientation: Option<i32>) {
        let way = match orientation {
            Some(0 | 6 | 8) => "landscape",
            Some(1 | 7 | 9) => "portrait",
            _ => return,
        };
        let reason = format!("one or more activities have specified a {way} orientation");
        self.imply(&format!("screen.{way}"), &[&reason], false);
    }

    fn imply(&mut self, feature: &str, reasons: &[&str], from_23: bool) {
        let implied = self.implied.entry(format!("{HARDWARE}{feature}")).or_default();
        implied.reasons.extend(reasons.iter().map(|reason| (*reason).to_owned()));
        implied.on_every_version |= !from_23;
    }

    pub(super) fn into_lines(mut self) -> Vec<Line> {
        if !self.common.declared.contains_key("android.hardware.touchscreen") {
            self.imply("faketouch", &["default feature for all apps"], false);
        }
        let Self { common, groups, implied } = self;
        if groups.is_empty() {
            let undeclared = implied.iter().filter(|(name, _)| !common.declared.contains_key(name.as_str()));
            return vec![common.line().with(undeclared.flat_map(|(name, implied)| implied.lines(name)))];
        }
        let with_common = |mut group: Group<'t>| {
            group.gl_es = group.gl_es.max(common.gl_es);
            common.declared.iter().for_each(|(name, declared)| _ = group.declared.entry(name).or_insert(*declared));
            group.line()
        };
        groups.into_iter().map(with_common).collect()
    }
}

impl<'t> Group<'t> {
    fn read(&mut self, values: &Values<'t>, element: &Element<'t>, required: bool) {
        match values.text(element, "name") {
            Some(name) => self.add(name, Declared { required, version: values.number(element, "version") }),
            None => self.gl_es = self.gl_es.max(values.number(element, "glEsVersion").unwrap_or(0)),
        }
    }

    /// The last mention of a feature stands.
    fn add(&mut self, name: &'t str, declared: Declared) {
        self.declared.insert(name, declared);
        match (name.strip_prefix(HARDWARE).filter(|_| declared.required), name.rsplit_once('.')) {
            (Some("opengles.aep"), _) => self.gl_es = self.gl_es.max(GL_ES_3_1),
            (Some(short), Some((base, _))) if REFINEMENTS.contains(&short) => {
                self.add(base, Declared { required: true, version: Some(UNSTATED) });
            }
            _ => {}
        }
    }

    fn line(&self) -> Line {
        let gl_es = (self.gl_es > 0)
            .then(|| Line::joined("uses-gl-es", ": ", format!("{:#x}", self.gl_es)).unprinted(self.gl_es));
        let declared = self.declared.iter().map(|(name, Declared { required, version })| {
            let kind = if *required { "uses-feature" } else { "uses-feature-not-required" };
            Line::record(kind)
                .field("name", *name)
                .field("version", version.filter(|version| *version > 0))
                .unprinted(version.unwrap_or(0))
        });
        Line::record("feature-group").field("label", self.label).with(gl_es).with(declared)
    }
}

impl Implied {
    fn lines(&self, name: &str) -> [Line; 2] {
        let suffix = if self.on_every_version { "" } else { "-sdk-23" };
        let reasons: Vec<&str> = self.reasons.iter().map(String::as_str).collect();
        let sentence = match &reasons[..] {
            [rest @ .., last] if !rest.is_empty() => format!("{}, and {last}", rest.join(", ")),
            _ => reasons.concat(),
        };
        let line = |kind| Line::record(&format!("{kind}{suffix}")).field("name", name);
        [line("uses-feature"), line("uses-implied-feature").field("reason", sentence).unprinted(reasons)]
    }
}
