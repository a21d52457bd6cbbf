//! Holds the classes that the manifest, layouts and navigation graphs name against the code.

use foldhash::HashSet;

use super::Review;
use super::kinds::{
    ACTIVITY, APPLICATION, FRAGMENTS, RECEIVER, SERVICE, VIEW, descriptor, full_name, package, simple_name,
};
use crate::check::classes::is_the_platforms;
use crate::check::ignore::Document;
use crate::check::subject::document;
use crate::check::{Check, Subject};
use crate::diagnostic::{Diagnostic, nearest};
use crate::format::dex::Access;
use crate::framework::calls;
use crate::model::ResourceType;
use crate::model::xml::{Attribute, Element, ns};
use crate::source::Span;

/// The packages in which Android looks for a view that is named without one.
const VIEW_PACKAGES: [&str; 4] = ["android/widget", "android/view", "android/webkit", "android/app"];
/// Finding a near name takes a look at every class, and only the first few warnings are shown.
const SUGGESTED: usize = 10;

/// A class that XML names.
struct Mention<'a> {
    /// In full, with dots.
    class: String,
    span: Span<'a>,
    /// It must extend one of these.
    kinds: &'static [&'static str],
}

pub(super) fn check(review: &Review) {
    let Review { subject, findings, .. } = *review;
    let mut judge = Judge { review, suggestions: SUGGESTED };
    for (element, mention) in in_manifest(subject) {
        judge.finding(element, &mention).into_iter().for_each(|finding| findings.in_manifest(element, finding));
    }
    // A library's layouts may be for features that need another library, which the app does without.
    for (kind, root) in documents(subject).filter(|(_, root)| root.span.library().is_none()) {
        let document = Document::new(root);
        root.walk(&mut |element| {
            let named = in_resource(subject, kind, element).into_iter().filter_map(|it| judge.finding(element, &it));
            let misspelt = Some(element).filter(|_| kind == ResourceType::Layout).and_then(misspelt_view);
            named.chain(misspelt).for_each(|finding| findings.in_document(&document, element, finding));
        });
    }
}

/// The descriptors of the classes that Android makes because XML names them.
pub(super) fn all(subject: &Subject) -> Vec<String> {
    let mut mentions: Vec<_> = in_manifest(subject).into_iter().map(|(_, mention)| mention).collect();
    for (kind, root) in documents(subject) {
        root.walk(&mut |element| mentions.extend(in_resource(subject, kind, element)));
    }
    let mut classes: Vec<_> = mentions.iter().map(|mention| descriptor(&mention.class)).collect();
    // App Startup, Firebase and CameraX find classes in the names and values of `<meta-data>`.
    subject.manifest.walk(&mut |element| {
        let texts = ["name", "value"]
            .into_iter()
            .filter_map(|it| subject.text(element, it).filter(|_| element.is("meta-data")));
        classes.extend(texts.filter_map(|text| text.rsplit(':').next()).map(descriptor));
    });
    classes
}

/// The methods that layouts name in `android:onClick`.
pub(super) fn click_handlers<'a>(subject: &Subject<'_, 'a>) -> HashSet<&'a str> {
    let mut names = HashSet::default();
    documents(subject).for_each(|(_, root)| root.walk(&mut |element| names.extend(subject.text(element, "onClick"))));
    names
}

fn documents<'s, 'a>(subject: &Subject<'s, 'a>) -> impl Iterator<Item = (ResourceType, &'s Element<'a>)> + use<'s, 'a> {
    let table = subject.table;
    let of_type = move |kind| {
        let variants = table.of_type(kind).iter().flat_map(|entry| &entry.variants);
        variants.filter_map(move |variant| Some((kind, document(&variant.value)?)))
    };
    // Old apps keep screens of settings among their layouts.
    let all = [ResourceType::Layout, ResourceType::Navigation].into_iter().flat_map(of_type);
    all.filter(|(_, root)| !root.name.ends_with("PreferenceScreen"))
}

fn in_manifest<'s, 'a>(subject: &Subject<'s, 'a>) -> Vec<(&'s Element<'a>, Mention<'a>)> {
    let mention = |element: &'s Element<'a>, attribute, kinds| {
        let class = subject.class_name(subject.text(element, attribute)?).into_owned();
        Some((element, Mention { class, span: element.android(attribute)?.value_span(), kinds }))
    };
    let mut found = Vec::new();
    for application in subject.manifest.named("application") {
        found.extend(mention(application, "name", &[APPLICATION][..]));
        found.extend(mention(application, "backupAgent", &["Landroid/app/backup/BackupAgent;"]));
    }
    // A disabled one may only carry settings, as Google Play's do, and that of a split is in another APK.
    for component in subject.components().filter(|it| it.is_enabled && it.element.android("splitName").is_none()) {
        let kinds: &[_] = match component.element.name {
            "activity" => &[ACTIVITY],
            "service" => &[SERVICE],
            "receiver" => &[RECEIVER],
            "provider" => &["Landroid/content/ContentProvider;"],
            _ => continue,
        };
        found.extend(mention(component.element, "name", kinds));
    }
    found
}

fn in_resource<'a>(subject: &Subject<'_, 'a>, kind: ResourceType, element: &Element<'a>) -> Vec<Mention<'a>> {
    let mention = |attribute: Option<&Attribute<'a>>, kinds: &'static [&'static str]| {
        let name = subject.item(attribute?)?.text().filter(|name| !name.is_empty())?;
        let class = if name.starts_with('.') { subject.class_name(name).into_owned() } else { name.to_owned() };
        Some(Mention { class, span: attribute?.value_span(), kinds })
    };
    let name = element.android("name");
    let is_elsewhere = ["moduleName", "targetPackage"].iter().any(|it| element.attribute(ns::AUTO, it).is_some());
    let mut found = Vec::new();
    match (kind, element.name) {
        (ResourceType::Navigation, _) if is_elsewhere => {}
        (ResourceType::Navigation, "fragment" | "dialog") => found.extend(mention(name, &FRAGMENTS)),
        (ResourceType::Navigation, "activity") => found.extend(mention(name, &[ACTIVITY])),
        (ResourceType::Navigation, _) => {}
        (_, "view") => found.extend(mention(element.plain("class"), &[VIEW])),
        (_, tag) => {
            if tag.contains('.') {
                found.push(Mention { class: tag.to_owned(), span: element.name_span(), kinds: &[VIEW] });
            }
            if tag == "fragment" || tag.ends_with(".FragmentContainerView") {
                found.extend(mention(element.plain("class").or(name), &FRAGMENTS));
            }
        }
    }
    found
}

/// An app can teach its inflater other names, so only one that is a slip away from a view of Android's is wrong.
fn misspelt_view(element: &Element) -> Option<Diagnostic> {
    let exists = |package| calls::superclass(&format!("L{package}/{};", element.name)).is_some();
    if !element.name.starts_with(char::is_uppercase)
        || element.name.contains('.')
        || VIEW_PACKAGES.into_iter().any(exists)
    {
        return None;
    }
    let views = calls::classes().filter(|class| VIEW_PACKAGES.contains(&package(class))).map(simple_name);
    let meant = views.filter(|view| strsim::osa_distance(view, element.name) <= 2).min()?;
    let finding = Check::MissingClass.finding(format!("Android has no view `{}`", element.name));
    Some(finding.suggest(element.name_span(), Some(meant)).note(CRASH))
}

const CRASH: &str = "the app will crash when Android makes this object";

struct Judge<'j, 'r, 'a, 'd> {
    review: &'j Review<'r, 'a, 'd>,
    /// How many more may be made.
    suggestions: usize,
}

impl Judge<'_, '_, '_, '_> {
    fn finding(&mut self, element: &Element, Mention { class, span, kinds }: &Mention) -> Option<Diagnostic> {
        let Review { subject, program, .. } = *self.review;
        let name = descriptor(class);
        let defined = program.class(&name);
        let mut shared = subject.manifest.named("application").flat_map(|it| subject.names(it, "uses-library"));
        if defined.is_none() && !is_the_platforms(class) && !shared.any(|library| class.starts_with(library)) {
            let message = match element.name == class {
                true => format!("the app's code has no class `{class}`"),
                false => format!("the app's code has no class `{class}` for this `<{}>`", element.name),
            };
            return Some(Check::MissingClass.finding(message).suggest(*span, self.meant(class)).note(CRASH));
        }
        // Only a lineage that is known to its end shows what a class is not. R8 renames AndroidX's `Fragment`.
        let is_known = program.lineage(&name).last().is_some_and(|root| root.starts_with("Ljava/"));
        let is_renamed = program.is_minified && **kinds == FRAGMENTS;
        let wanted = simple_name(kinds[0]);
        let fault = if defined.is_some_and(|class| class.definition.access.contains(Access::ABSTRACT)) {
            "is abstract".to_owned()
        } else if is_known && !is_renamed && !program.is_any_of(&name, kinds) {
            format!("does not extend `{wanted}`")
        } else {
            return None;
        };
        let finding = Check::WrongClass.finding(format!("the class `{class}` {fault}")).at(*span).note(CRASH);
        Some(finding.help(format!("name a subclass of `{wanted}` that is not abstract")))
    }

    /// The same class in another package, or else a near name.
    fn meant(&mut self, class: &str) -> Option<String> {
        self.suggestions = self.suggestions.checked_sub(1)?;
        let program = self.review.program;
        let own: Vec<_> = program.own_classes().map(|class| full_name(class.name())).collect();
        let is_moved = |other: &&String| other.rsplit('.').next() == class.rsplit('.').next();
        let all: Vec<_> = program.classes().map(|class| full_name(class.name())).collect();
        let near = || nearest(class, all.iter().map(String::as_str)).map(str::to_owned);
        own.iter().find(is_moved).cloned().or_else(near)
    }
}
