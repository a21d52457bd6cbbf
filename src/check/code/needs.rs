//! Which permissions a call needs.

use super::program::{Call, Program};
use super::values::Value;
use crate::format::dex::Field;
use crate::framework::calls::{self, KnownCall};

const URI: &str = "Landroid/net/Uri;";
const URL: &str = "Ljava/net/URL;";
/// How many calls a URI or a URL is followed back through.
const DEPTH: usize = 6;

/// One of Android's content providers.
pub(super) struct Provider {
    pub(super) name: &'static str,
    /// How the classes that hold its URIs begin.
    contract: &'static str,
    authority: &'static str,
    pub(super) to_read: &'static str,
    pub(super) to_write: &'static str,
}

const PROVIDERS: [Provider; 3] = [
    Provider {
        name: "the contacts",
        contract: "Landroid/provider/ContactsContract",
        authority: "com.android.contacts",
        to_read: "READ_CONTACTS",
        to_write: "WRITE_CONTACTS",
    },
    Provider {
        name: "the calendar",
        contract: "Landroid/provider/CalendarContract",
        authority: "com.android.calendar",
        to_read: "READ_CALENDAR",
        to_write: "WRITE_CALENDAR",
    },
    Provider {
        name: "the call log",
        contract: "Landroid/provider/CallLog",
        authority: "call_log",
        to_read: "READ_CALL_LOG",
        to_write: "WRITE_CALL_LOG",
    },
];

impl Provider {
    /// The one whose URI this field is.
    pub(super) fn with_field(field: Field) -> Option<&'static Self> {
        PROVIDERS.iter().find(|provider| field.holds == URI && field.class.starts_with(provider.contract))
    }

    pub(super) fn with_uri(uri: &str) -> Option<&'static Self> {
        let authority = uri.strip_prefix("content://")?.split('/').next()?;
        PROVIDERS.iter().find(|provider| provider.authority == authority)
    }

    pub(super) fn permission(&self, access: Use) -> &'static str {
        if access == Use::Read { self.to_read } else { self.to_write }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    Write,
}

impl<'d> Program<'d> {
    /// What the table says of the method that is called, whatever the arguments.
    pub(super) fn known_call(&self, call: &Call) -> Option<&'static KnownCall> {
        let callee = call.callee;
        let is_of =
            |class| if callee.name == "<init>" { callee.class == class } else { self.is_a(callee.class, class) };
        let mut named = calls::named(callee.name).iter();
        let known = named.find(|known| is_of(known.class) && callee.signature().starts_with(known.signature))?;
        // If the app overrides the method, what counts is what that does.
        self.target(call).is_none_or(|target| !self.class_of(target).is_own).then_some(known)
    }

    /// Whether it opens a URL that is known to be a file, or a resource of the class path.
    pub(super) fn opens_local_url(&self, call: &Call) -> bool {
        let mut url = self.operand(call.site, 0);
        for _ in 0..DEPTH {
            url = match url {
                Value::Text(text) => return text.starts_with("file:") || text.starts_with("jar:"),
                Value::New(URL, site) => self.construction(site).map_or(Value::Unknown, |it| self.operand(it.site, 1)),
                Value::Result(maker) => match (maker.callee.class, maker.callee.name) {
                    (_, "getResource" | "getSystemResource" | "nextElement") | ("Ljava/io/File;", _) => return true,
                    (_, "openConnection" | "toURL") => self.operand(maker.site, 0),
                    _ => return false,
                },
                _ => return false,
            };
        }
        false
    }

    /// What the method that is called does with the provider whose URI it is given.
    pub(super) fn provider_use(&self, call: &Call) -> Option<Use> {
        let is_of = |class| self.is_a(call.callee.class, class);
        match call.callee.name {
            "query" if is_of("Landroid/content/ContentResolver;") => Some(Use::Read),
            "<init>" if call.callee.class.ends_with("/CursorLoader;") => Some(Use::Read),
            "insert" | "bulkInsert" | "update" | "delete" if is_of("Landroid/content/ContentResolver;") => {
                Some(Use::Write)
            }
            "newInsert" | "newUpdate" | "newDelete" if is_of("Landroid/content/ContentProviderOperation;") => {
                Some(Use::Write)
            }
            _ => None,
        }
    }

    /// The provider whose URI a call is given.
    pub(super) fn provider(&self, call: &Call) -> Option<&'static Provider> {
        let origins = self.origins(call.site, self.position_of(call, URI)?);
        origins.into_iter().find_map(|(_, uri)| self.provider_of(uri))
    }

    fn provider_of(&self, mut uri: Value<'d>) -> Option<&'static Provider> {
        for _ in 0..DEPTH {
            uri = match uri {
                Value::Text(text) => return Provider::with_uri(text),
                Value::Field(field) if field.class.starts_with("Landroid/") => return Provider::with_field(field),
                // A constant of the app's own.
                Value::Field(field) => {
                    let class = self.class(field.class)?;
                    let initializer = self.methods_named(class, "<clinit>").next()?;
                    let sites =
                        self.static_stores().filter(|(stored, _)| *stored == field).flat_map(|(_, sites)| sites);
                    self.operand(sites.copied().find(|site| site.method == initializer)?, 0)
                }
                // Each of these makes a URI of its first operand.
                Value::Result(call) if call.callee.class.starts_with("Landroid/net/Uri") => self.operand(call.site, 0),
                Value::Result(call) if call.callee.class == "Landroid/content/ContentUris;" => {
                    self.operand(call.site, 0)
                }
                _ => return None,
            };
        }
        None
    }
}

/// Whether such a call in a library needs a permission only if the app has given the library a reason to. A URL may be
/// a file's, and a builder passes on whatever it holds, which is most often nothing.
pub(super) fn depends_on_the_caller(Call { callee, .. }: &Call) -> bool {
    matches!(callee.class, URL | "Ljava/net/URLConnection;" | "Lkotlin/io/TextStreamsKt;")
        || callee.class.ends_with("$Builder;") && callee.name != "build"
}

/// A permission that took over from another.
pub(super) struct Successor {
    pub(super) name: &'static str,
    /// An app that targets less than this does not need it.
    pub(super) since: u16,
    /// What such an app needs in its place, if anything.
    pub(super) before: Option<&'static str>,
}

pub(super) const SUCCESSORS: [Successor; 8] = [
    Successor { name: "ACCESS_FINE_LOCATION", since: 29, before: Some("ACCESS_COARSE_LOCATION") },
    Successor { name: "BLUETOOTH_ADVERTISE", since: 31, before: Some("BLUETOOTH") },
    Successor { name: "BLUETOOTH_CONNECT", since: 31, before: Some("BLUETOOTH") },
    Successor { name: "BLUETOOTH_SCAN", since: 31, before: Some("BLUETOOTH") },
    Successor { name: "MANAGE_EXTERNAL_STORAGE", since: 33, before: None },
    Successor { name: "NEARBY_WIFI_DEVICES", since: 33, before: None },
    Successor { name: "SCHEDULE_EXACT_ALARM", since: 31, before: None },
    Successor { name: "USE_FULL_SCREEN_INTENT", since: 29, before: None },
];

/// Each permission that an annotation names, and another that does as well on some release or for some calls.
const STAND_INS: [(&str, &str); 7] = [
    ("ACCESS_FINE_LOCATION", "NEARBY_WIFI_DEVICES"),
    ("MANAGE_EXTERNAL_STORAGE", "READ_EXTERNAL_STORAGE"),
    ("NEARBY_WIFI_DEVICES", "ACCESS_FINE_LOCATION"),
    ("READ_PHONE_STATE", "READ_PRIVILEGED_PHONE_STATE"),
    ("SCHEDULE_EXACT_ALARM", "USE_EXACT_ALARM"),
    ("USE_BIOMETRIC", "USE_FINGERPRINT"),
    ("USE_FINGERPRINT", "USE_BIOMETRIC"),
];

pub(super) fn stand_ins(permission: &str) -> impl Iterator<Item = &'static str> {
    STAND_INS.iter().filter(move |(name, _)| *name == permission).map(|(_, other)| *other)
}
