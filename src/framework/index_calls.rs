//! Makes the table that [`calls`](super::calls) reads, from a JAR of Robolectric's `android-all`.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::Framework;
use super::permissions::{Level, Protection, short_name};
use crate::diagnostic::{Code, Diagnostic};
use crate::format::class_file::{self, Annotation, Declaration};
use crate::format::zip::{Archive, Entry};
use crate::source::{Arena, InputFile};

/// The classes whose descendants the checks must recognise, beside those that have calls in the table.
const KINDS: [&str; 8] = [
    "android/app/Fragment",
    "android/content/BroadcastReceiver",
    "android/content/ContentProvider",
    "android/content/Context",
    "android/os/AsyncTask",
    "android/os/Handler",
    "android/view/View",
    "java/lang/Thread",
];
/// What has one of these is not in the SDK.
const HIDDEN: [&str; 2] = ["Landroid/annotation/SystemApi;", "Landroid/annotation/TestApi;"];
const REQUIRES_PERMISSION: &str = "Landroid/annotation/RequiresPermission;";

struct Class {
    superclass: String,
    is_in_sdk: bool,
    rows: BTreeSet<String>,
}

pub(crate) fn index_calls(jar: &InputFile, arena: &Arena) -> Result<String, Diagnostic> {
    let archive = Archive::read(jar, arena)?;
    let framework = Framework::embedded();
    let read = |entry: &Entry| {
        let bytes = entry.file.read()?;
        let (class, methods) = class_file::annotated(&bytes).map_err(|fault| fault.in_file(entry.file.name))?;
        let is_in_sdk = is_in_sdk(&class) && !is_binder(class.name);
        let rows = methods.iter().filter(|_| is_in_sdk).filter_map(|method| row(method, &framework)).collect();
        Ok((class.name.to_owned(), Class { superclass: class.detail.to_owned(), is_in_sdk, rows }))
    };
    let is_wanted = |path: &str| path.starts_with("android/") && !path.starts_with("android/car/");
    let entries = archive.entries().par_iter().filter(|entry| is_wanted(entry.path) && entry.path.ends_with(".class"));
    let classes: BTreeMap<String, Class> = entries.map(read).collect::<Result<_, Diagnostic>>()?;
    if classes.values().all(|class| class.rows.is_empty()) {
        let error = Diagnostic::error(Code::BadFramework, "no method in this JAR says which permission it needs");
        return Err(error
            .at(jar)
            .help("an SDK's `android.jar` lacks those annotations: use `org.robolectric:android-all`"));
    }

    let matters = |name: &str| KINDS.contains(&name) || classes.get(name).is_some_and(|class| !class.rows.is_empty());
    let mut listed = BTreeSet::new();
    for (name, _) in classes.iter().filter(|(_, class)| class.is_in_sdk) {
        let parent = |name: &&String| classes.get(*name).map(|class| &class.superclass);
        let lineage: Vec<_> = std::iter::successors(Some(name), parent).take(classes.len()).collect();
        if lineage.iter().any(|name| matters(name)) {
            listed.extend(lineage);
        }
    }
    let mut table = String::from("# Made by `apkiln index-framework --calls`. Do not edit.\n");
    for (name, class) in classes.iter().filter(|(name, _)| listed.contains(name)) {
        table += &format!("L{name}; L{};\n", class.superclass);
        table.extend(class.rows.iter().flat_map(|row| ["  ", row, "\n"]));
    }
    Ok(table)
}

fn is_in_sdk(declaration: &Declaration) -> bool {
    declaration.is_visible && !declaration.annotations.iter().any(|annotation| HIDDEN.contains(&annotation.kind))
}

/// Whether it is an interface such as `IWifiManager`, or a part of one, through which the platform talks to itself.
fn is_binder(class: &str) -> bool {
    let name = class.rsplit('/').next().unwrap_or(class);
    matches!(name.as_bytes(), [b'I', second, ..] if second.is_ascii_uppercase())
}

/// `None` unless an ordinary app can call the method, and can hold a permission that it needs.
fn row(method: &Declaration, framework: &Framework) -> Option<String> {
    let Annotation { values, .. } = method.annotations.iter().find(|it| it.kind == REQUIRES_PERMISSION)?;
    // On a callback, the annotation says what it takes to be called.
    let is_callback = method.name.strip_prefix("on").is_some_and(|rest| rest.starts_with(char::is_uppercase));
    let can_be_held = |name: &str| {
        framework.permission(name).is_some_and(|it| Protection(it.protection_level).level() != Level::Signature)
    };
    if !is_in_sdk(method) || is_callback || !values.iter().any(|(_, name)| can_be_held(name)) {
        return None;
    }
    // A few annotations have prose, such as "carrier privileges", in place of a name.
    let names = |element: &'static str| {
        values
            .iter()
            .filter(move |(key, name)| *key == element && !name.contains(' '))
            .map(|(_, name)| short_name(name))
    };
    let parameters = method.detail.split_inclusive(')').next()?;
    let mut words = vec![[method.name, parameters].concat()];
    words.extend(names("value").chain(names("allOf")).map(str::to_owned));
    words.extend(Some(Vec::from_iter(names("anyOf")).join("|")).filter(|any| !any.is_empty()));
    words.extend(names("conditional").map(|_| "maybe".to_owned()));
    Some(words.join(" "))
}
