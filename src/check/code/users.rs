//! Finds whose code uses each permission.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use super::kinds::descriptor;
use super::named_classes;
use super::needs::{Provider, SUCCESSORS, depends_on_the_caller, stand_ins};
use super::owners::Owners;
use super::program::{Call, Class, MethodId, Program, Site};
use crate::check::Subject;
use crate::format::dex::{Access, Instruction, Op};
use crate::framework::permissions::short_name;

const APP: &str = "app";
/// These use a permission if the app happens to hold it, which is no reason to. The first works out when the sun sets.
const BYSTANDERS: [&str; 2] = ["Landroidx/appcompat/app/TwilightManager;", "Landroidx/core/content/FileProvider;"];
/// Whatever uses the first is also the use of the second, which widens it or stands for it on old devices.
const COMPANIONS: [(&str, &str); 5] = [
    ("ACCESS_COARSE_LOCATION", "ACCESS_BACKGROUND_LOCATION"),
    ("BLUETOOTH_SCAN", "ACCESS_COARSE_LOCATION"),
    ("BLUETOOTH_SCAN", "ACCESS_FINE_LOCATION"),
    ("BLUETOOTH_SCAN", "BLUETOOTH_ADMIN"),
    ("BODY_SENSORS", "BODY_SENSORS_BACKGROUND"),
];
/// How the classes, paths, URIs and actions begin whose mention shows a use that no one call does.
const SIGNS: [(&str, &str); 18] = [
    ("/sdcard", FILES),
    ("/storage/", FILES),
    ("Landroid/media/MediaScannerConnection", FILES),
    ("Landroid/provider/MediaStore$Audio", "READ_MEDIA_AUDIO READ_EXTERNAL_STORAGE WRITE_EXTERNAL_STORAGE"),
    ("Landroid/provider/MediaStore$Downloads", "READ_EXTERNAL_STORAGE WRITE_EXTERNAL_STORAGE"),
    ("Landroid/provider/MediaStore$Files", FILES),
    ("Landroid/provider/MediaStore$Images", FILES),
    ("Landroid/provider/MediaStore$Video", FILES),
    ("Landroid/provider/Telephony$", "READ_SMS"),
    ("android.bluetooth.device.action.", "BLUETOOTH_CONNECT"),
    ("android.intent.action.BOOT_COMPLETED", "RECEIVE_BOOT_COMPLETED"),
    ("android.intent.action.CALL", "CALL_PHONE"),
    ("android.intent.action.NEW_OUTGOING_CALL", "PROCESS_OUTGOING_CALLS"),
    ("android.intent.action.PHONE_STATE", "READ_PHONE_STATE READ_CALL_LOG"),
    ("android.provider.Telephony.SMS_", "RECEIVE_SMS"),
    ("android.provider.Telephony.WAP_", "RECEIVE_MMS RECEIVE_WAP_PUSH"),
    ("content://mms", "READ_SMS"),
    ("content://sms", "READ_SMS"),
];
const FILES: &str = "READ_EXTERNAL_STORAGE WRITE_EXTERNAL_STORAGE MANAGE_EXTERNAL_STORAGE READ_MEDIA_AUDIO
    READ_MEDIA_IMAGES READ_MEDIA_VIDEO READ_MEDIA_VISUAL_USER_SELECTED ACCESS_MEDIA_LOCATION";

/// By each permission's short name.
#[derive(Default)]
pub(crate) struct Users(BTreeMap<&'static str, BTreeSet<String>>);

impl Users {
    /// `app` first, and then libraries.
    pub(crate) fn of(&self, permission: &str) -> Vec<String> {
        let mut users = Vec::from_iter(self.0.get(short_name(permission)).into_iter().flatten().cloned());
        users.sort_by_key(|user| user != APP);
        users
    }

    /// Libraries have calls for all kinds of app, so only what this app can reach counts.
    pub(super) fn find(subject: &Subject, program: &Program, owners: &Owners) -> Self {
        let mut walk = Walk { program, made: HashSet::default(), seen: HashSet::default(), pending: Vec::new() };
        program.own_classes().flat_map(Class::methods).for_each(|method| walk.reach(method));
        named_classes::all(subject).iter().for_each(|class| walk.make(class));
        let mut users = Self::default();
        let user = |class: &str| if owners.is_own(class) { APP.to_owned() } else { owners.library(class) };
        for receiver in subject.components().filter(|component| component.element.is("receiver")) {
            let used = subject.actions(receiver.element).flat_map(shown_by);
            used.for_each(|permission| users.add(permission, user(&descriptor(&receiver.name))));
        }
        while let Some(method) = walk.pending.pop() {
            let class = program.class_of(method).name();
            let used = walk.visit(method).into_iter().filter(|_| !BYSTANDERS.contains(&class));
            used.for_each(|permission| users.add(permission, user(class)));
        }
        users
    }

    fn add(&mut self, permission: &'static str, user: String) {
        let earlier = SUCCESSORS.iter().filter(|it| it.name == permission).filter_map(|it| it.before);
        let companions = COMPANIONS.iter().filter(|(name, _)| *name == permission).map(|(_, other)| *other);
        for name in stand_ins(permission).chain(earlier).chain(companions).chain([permission]) {
            self.0.entry(name).or_default().insert(user.clone());
        }
    }
}

/// Takes any method of an object that is made to be called, since Android or an interface may call it.
struct Walk<'p, 'd> {
    program: &'p Program<'d>,
    made: HashSet<&'d str>,
    seen: HashSet<MethodId>,
    pending: Vec<MethodId>,
}

impl Walk<'_, '_> {
    fn reach(&mut self, method: MethodId) {
        if self.seen.insert(method) {
            self.pending.push(method);
        }
    }

    fn make(&mut self, class: &str) {
        let program = self.program;
        for class in program.lineage(class).map_while(|name| program.class(name)) {
            if !self.made.insert(class.name()) {
                break;
            }
            let is_static = |method: &MethodId| program.member(*method).access.contains(Access::STATIC);
            class.methods().filter(|method| !is_static(method)).for_each(|method| self.reach(method));
        }
    }

    /// Goes on to all that a method leads to, and gives the permissions that it uses itself.
    fn visit(&mut self, method: MethodId) -> Vec<&'static str> {
        let program = self.program;
        let dex = program.dex_of(method);
        let is_own = program.class_of(method).is_own;
        let mut used = Vec::new();
        let mut mentioned = Vec::new();
        let mut is_explained = false;
        for Instruction { address, op } in program.instructions(method) {
            match op {
                Op::New { class, .. } => self.make(dex.descriptor(class)),
                Op::Text { string, .. } => {
                    let text = dex.string(string);
                    mentioned.extend(Provider::with_uri(text));
                    used.extend(shown_by(text));
                    // It may name a class that is made by reflection.
                    if text.contains('.') && !text.contains(' ') {
                        self.make(&descriptor(text));
                    }
                }
                Op::Load { field, .. } => {
                    let field = dex.field(field);
                    let class = program.class(field.class).into_iter();
                    class.flat_map(|it| program.methods_named(it, "<clinit>")).for_each(|it| self.reach(it));
                    mentioned.extend(Provider::with_field(field));
                    used.extend(shown_by(field.class));
                }
                Op::Call { method: index, .. } => {
                    let call = Call { site: Site::new(method, address), callee: dex.method(index) };
                    program.target(&call).into_iter().for_each(|target| self.reach(target));
                    let known = program.known_call(&call).filter(|_| is_own || !depends_on_the_caller(&call));
                    used.extend(known.into_iter().flat_map(|known| known.needs.concat()));
                    used.extend(shown_by(call.callee.class));
                    let access = program
                        .provider_use(&call)
                        .and_then(|access| Some(program.provider(&call)?.permission(access)));
                    is_explained |= access.is_some() || call.callee.class == "Landroid/content/Intent;";
                    used.extend(access);
                }
                _ => {}
            }
        }
        // A provider's URI that goes neither to a query nor into an intent may be put to any use.
        used.extend(mentioned.iter().filter(|_| !is_explained).flat_map(|it| [it.to_read, it.to_write]));
        used
    }
}

fn shown_by(name: &str) -> impl Iterator<Item = &'static str> {
    let sign = SIGNS.iter().find(|(sign, _)| name.starts_with(sign));
    sign.into_iter().flat_map(|(_, permissions)| permissions.split_ascii_whitespace())
}
