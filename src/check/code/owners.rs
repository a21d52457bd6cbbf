//! Tells the app's own classes from its libraries'.

use foldhash::HashMap;

use super::Bytecode;
use super::kinds::{descriptor, internal_name, outermost, package};
use crate::check::Subject;
use crate::source::file_name;

/// Libraries that give an app its `Application` or its first activity, or whose packages begin as Google's own apps' do.
const LIBRARY_PACKAGES: &str = "android androidx com/facebook/react com/google/android/datatransport
    com/google/android/exoplayer2 com/google/android/gms com/google/android/material com/google/android/play
    com/google/androidbrowserhelper com/google/androidgamesdk com/unity3d dagger io/flutter org/godotengine org/libsdl
    org/qtproject";

pub(super) struct Owners<'c> {
    /// For each class whose origin a project knows, its library, or `None` if it is the app's.
    known: HashMap<&'c str, Option<&'c str>>,
    /// Any other class is taken for the app's if it is in one of these packages, or below it.
    packages: Vec<String>,
}

impl<'c> Owners<'c> {
    pub(super) fn new(subject: &Subject, code: &'c Bytecode) -> Self {
        let mut known = HashMap::default();
        for (library, classes) in code.libraries.iter().rev() {
            known.extend(classes.iter().map(|class| (class.as_str(), Some(library.as_str()))));
        }
        known.extend(code.own_classes.iter().map(|class| (class.as_str(), None)));

        // An application id need not be the package of any class, but the first classes to run are the app's.
        let application = subject.manifest.named("application").filter_map(|it| subject.text(it, "name"));
        let launchers = subject.components().filter(|it| it.is_activity()).filter_map(|activity| {
            let is_main = subject.actions(activity.element).any(|action| action == "android.intent.action.MAIN");
            subject
                .text(activity.element, "targetActivity")
                .or(subject.text(activity.element, "name"))
                .filter(|_| is_main)
        });
        let entries = application.chain(launchers.take(1)).map(|name| descriptor(&subject.class_name(name)));
        let entries = entries.filter(|class| !is_well_known(package(class)));
        let mut packages: Vec<_> = entries.map(|class| root(package(&class)).to_owned()).collect();
        packages.push(root(&subject.package.replace('.', "/")).to_owned());
        Self { known, packages }
    }

    /// D8 makes classes too, and names them after those that need them.
    fn known(&self, class: &str) -> Option<Option<&'c str>> {
        self.known.get(internal_name(class)).or_else(|| self.known.get(outermost(class))).copied()
    }

    pub(super) fn is_own(&self, class: &str) -> bool {
        let package = package(class);
        let seems_own = || self.packages.iter().any(|own| is_within(package, own)) && !is_well_known(package);
        self.known(class).map_or_else(seems_own, |library| library.is_none())
    }

    /// A library's coordinates without its version, or its file's name, or else the start of the class's package.
    pub(super) fn library(&self, class: &str) -> String {
        match self.known(class).flatten().map(|name| name.split("!/").next().unwrap_or(name)) {
            Some(name) if name.ends_with(".aar") || name.ends_with(".jar") => file_name(name).to_owned(),
            Some(id) => id.rsplit_once(':').map_or(id, |(module, _)| module).to_owned(),
            // R8 gives packages names such as `a` and `b2`, or none.
            None if package(class).len() <= 2 => "renamed code".to_owned(),
            None => product(package(class)).replace('/', "."),
        }
    }
}

/// The first three parts, which as a rule name a maker and a product.
fn root(package: &str) -> &str {
    first_parts(package, 3)
}

/// As much of a library's package as people know it by: `okhttp3`, `androidx/work` or `com/google/android/gms`.
fn product(package: &str) -> &str {
    let count = match first_parts(package, 1) {
        "android" | "androidx" | "kotlinx" => 2,
        name if name.len() > "com".len() => 1,
        _ if root(package).ends_with("/android") => 4,
        _ => 3,
    };
    first_parts(package, count)
}

fn first_parts(package: &str, count: usize) -> &str {
    package.match_indices('/').nth(count - 1).map_or(package, |(end, _)| &package[..end])
}

fn is_within(package: &str, parent: &str) -> bool {
    package.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn is_well_known(package: &str) -> bool {
    LIBRARY_PACKAGES.split_ascii_whitespace().any(|library| is_within(package, library))
}
