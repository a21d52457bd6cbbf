//! Checks for a resource that is used on a device for which it has no alternative. Android throws there.
//!
//! Most resources have an alternative that every device can take. For each use of one that has not, this
//! looks for a device that reaches the use and suits no alternative.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::subject::document;
use super::{Check, Findings, Subject};
use crate::diagnostic::list;
use crate::framework::attr_level;
use crate::model::config::{Axis, Locale};
use crate::model::xml::Element;
use crate::model::{ApiLevel, Config, Entry, Item, Reference, ResourceId, ResourceType, Value, Variant};
use crate::source::Span;

/// Devices tried for one use. Folders seldom differ on more than two axes.
const MOST_DEVICES: usize = 64;
/// The side of the smallest screens, a watch's, in dp.
const SMALLEST_SIDE: u16 = 192;

/// A place that refers to a resource.
#[derive(Clone, Copy)]
struct Use<'s, 'a> {
    target: ResourceId,
    /// The alternative that holds the reference, and its resource; `None` for the manifest.
    user: Option<(&'s Entry<'a>, &'s Variant<'a>)>,
    /// The attribute that the reference is the value of.
    attribute: Option<ResourceId>,
    span: Span<'a>,
}

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let oldest = smallest_device(Config::DEFAULT, subject.sdk.min);
    let suits_all = |variant: &Variant| variant.config.is_default() || is_unconditional(variant.config, &oldest);
    let has_gaps = |entry: &Entry| !entry.variants.is_empty() && !entry.variants.iter().any(suits_all);
    let partial: HashMap<_, _> = (subject.table.entries())
        .filter(|(kind, entry)| !matches!(kind, ResourceType::Id | ResourceType::Attr) && has_gaps(entry))
        .filter_map(|(kind, entry)| Some((entry.id?, (kind, entry))))
        .collect();
    if partial.is_empty() {
        return;
    }
    // A library's code tests the version before it uses what is only for new devices, and cannot be seen here.
    let is_wanted = |it: &Variant| it.span.library().is_none() && findings.wants(Check::MissingAlternative, it.span);
    let mut reported = HashSet::default();
    let mut everywhere = None;
    for found in uses(subject, &is_wanted, &|id| partial.contains_key(&id)) {
        let (kind, entry) = partial[&found.target];
        // Older devices never read an attribute that came after them.
        let since = found.attribute.and_then(attr_level).unwrap_or_default();
        let config = found.user.map_or(Config::DEFAULT, |(_, variant)| variant.config);
        let mut devices = devices_without(entry, smallest_device(config, subject.sdk.min.max(since)), config);
        // An APK does not say what is a library's, so there a gap on old versions counts only from the manifest.
        let newest = smallest_device(config, ApiLevel::PREVIEW);
        let from_code = !found.span.text().is_empty() || devices_without(entry, newest, config).next().is_some();
        let Some(device) = devices.find(|device| {
            is_chosen(found, device)
                && is_reached(found, device, from_code, everywhere.get_or_insert_with(|| uses_by_target(subject)))
        }) else {
            continue;
        };
        if reported.insert(found.target) {
            report(kind, entry, &device, (found.span, "such a device throws `NotFoundException` here"), findings);
        }
    }

    // Code may test the size or version before it asks for a resource, but hardly a layout's orientation.
    for entry in subject.table.of_type(ResourceType::Layout) {
        let is_partial = entry.id.is_some_and(|id| partial.contains_key(&id) && !reported.contains(&id));
        let Some(first) = entry.variants.first().filter(|first| is_partial && is_wanted(first)) else { continue };
        let mut either_way = *first.config;
        either_way[Axis::Orientation] = 0;
        if is_unconditional(&either_way, &oldest)
            && let Some(device) = devices_without(entry, oldest, Config::DEFAULT).next()
            && entry.id.is_some_and(|id| !everywhere.get_or_insert_with(|| uses_by_target(subject)).contains_key(&id))
        {
            let place =
                (document(&first.value).map_or(first.span, Element::name_span), "code that inflates it there throws");
            report(ResourceType::Layout, entry, &device, place, findings);
        }
    }
}

fn report<'a>(
    kind: ResourceType,
    entry: &Entry<'a>,
    device: &Config,
    (span, words): (Span<'a>, &str),
    findings: &Findings,
) {
    let folders = list(entry.variants.iter().map(|variant| format!("`{}`", variant.config)), "and");
    let finding = Check::MissingAlternative
        .finding(format!("`@{kind}/{}` has no alternative for {}", entry.name, describe(device, entry)))
        .label(span, words)
        .note(format!("it is defined only for {folders}"))
        .help("define it in a folder with no qualifiers too");
    let definition = |variant: &Variant<'a>| document(&variant.value).map_or(variant.span, |root| root.span);
    let definitions: Vec<Span> = [span].into_iter().chain(entry.variants.iter().map(definition)).collect();
    findings.in_values(&definitions, finding);
}

fn is_unconditional(config: &Config, oldest: &Config) -> bool {
    let is_conditional = |axis: &Axis| config.has(*axis) && *axis != Axis::Density;
    Axis::ALL
        .iter()
        .filter(|axis| is_conditional(axis))
        .all(|axis| axis.is_lower_bound() && config.admits(oldest, *axis))
}

/// The oldest and smallest device that can use `config`, which the fewest other alternatives suit.
fn smallest_device(config: &Config, version: ApiLevel) -> Config {
    let mut device = config.with_version(config.version().max(version));
    for axis in [Axis::SmallestWidth, Axis::Width, Axis::Height, Axis::PixelWidth, Axis::PixelHeight] {
        device[axis] = device[axis].max(SMALLEST_SIDE).max(config[Axis::SmallestWidth]);
    }
    // Each size class promises a shorter side of so many dp.
    let classes = [(2, 320), (3, 480), (4, 720)];
    let promised = classes.iter().find(|(class, _)| *class == config[Axis::ScreenSize]).map_or(0, |(_, side)| *side);
    for axis in [Axis::SmallestWidth, Axis::Width, Axis::Height] {
        device[axis] = device[axis].max(promised);
    }
    let earned = classes.iter().rfind(|(_, side)| *side <= config[Axis::SmallestWidth]).map_or(1, |(class, _)| *class);
    device[Axis::ScreenSize] = device[Axis::ScreenSize].max(earned);
    device
}

fn suits(config: &Config, device: &Config) -> bool {
    let speaks = config.locale == Locale::ANY || config.locale.language == device.locale.language;
    speaks && Axis::ALL.into_iter().all(|axis| config.admits(device, axis))
}

/// The devices like `base` that no alternative of `entry` suits. They differ only where `fixed` is silent.
fn devices_without(entry: &Entry, base: Config, fixed: &Config) -> impl Iterator<Item = Config> {
    let mut devices = vec![base];
    for axis in Axis::ALL {
        let matters = entry.variants.iter().any(|variant| variant.config.has(axis));
        // An ordinary device has none of the UI modes, and any country, network and language but those named.
        let may_be_none = matches!(axis, Axis::UiMode | Axis::Gender | Axis::Density) || axis.keywords().is_empty();
        if matters && !may_be_none && !axis.is_lower_bound() && !fixed.has(axis) {
            let values = axis.keywords().iter().filter(|(word, _)| !matches!(*word, "square" | "stylus"));
            let with = |mut device: Config, value| {
                device[axis] = value;
                device
            };
            let varied = devices.iter().flat_map(|device| values.clone().map(|(_, value)| with(*device, *value)));
            devices = varied.take(MOST_DEVICES).collect();
        }
    }
    devices.into_iter().filter(|device| !entry.variants.iter().any(|variant| suits(variant.config, device)))
}

/// Whether `device` takes the alternative that holds this use. Where that is in doubt, it does not.
fn is_chosen(found: Use, device: &Config) -> bool {
    let Some((entry, variant)) = found.user else { return true };
    let without_density = |config: &Config| {
        let mut config = *config;
        config[Axis::Density] = 0;
        config
    };
    let yields = |other: &Variant| without_density(other.config).dominates(&without_density(variant.config));
    suits(variant.config, device) && entry.variants.iter().filter(|other| suits(other.config, device)).all(yields)
}

/// Whether a chain of uses on `device` leads here from the manifest, or with `from_code` from a resource
/// that only code can use.
fn is_reached(found: Use, device: &Config, from_code: bool, everywhere: &HashMap<ResourceId, Vec<Use>>) -> bool {
    let (mut waiting, mut seen) = (vec![found], HashSet::default());
    while let Some(Use { user, .. }) = waiting.pop() {
        let Some(id) = user.and_then(|(entry, _)| entry.id) else { return true };
        match everywhere.get(&id) {
            None if from_code => return true,
            Some(outer) if seen.insert(id) => waiting.extend(outer.iter().filter(|outer| is_chosen(**outer, device))),
            _ => {}
        }
    }
    false
}

/// Names a device by what keeps it from the alternatives of `entry`.
fn describe(device: &Config, entry: &Entry) -> String {
    let excludes = |axis| {
        entry.variants.iter().any(|it| it.config.has(axis) && (axis == Axis::Locale || !it.config.admits(device, axis)))
    };
    let is_implied = |axis| {
        axis == Axis::Version
            && entry
                .variants
                .iter()
                .all(|it| it.config.version() <= it.config.without_version().with_implied_version().version())
    };
    let traits = Axis::ALL.into_iter().filter(|axis| excludes(*axis) && !is_implied(*axis)).map(|axis| {
        match device.qualifier(axis) {
            _ if axis == Axis::Version => format!("API {}", device.version()),
            _ if axis.is_lower_bound() => format!("a lower {}", axis.name()),
            Some(value) if axis != Axis::Locale => format!("`{value}`"),
            _ => format!("another {}", axis.name()),
        }
    });
    match list(traits, "and") {
        traits if traits.is_empty() => format!("a device with API {}", device.version()),
        traits => format!("a device with {traits}"),
    }
}

fn uses_by_target<'s, 'a>(subject: &Subject<'s, 'a>) -> HashMap<ResourceId, Vec<Use<'s, 'a>>> {
    let mut by_target: HashMap<_, Vec<_>> = HashMap::default();
    let all = uses(subject, &|_| true, &|id| id.package() == subject.table.id);
    all.into_iter().for_each(|found| by_target.entry(found.target).or_default().push(found));
    by_target
}

/// The references to wanted targets, from the manifest and from wanted alternatives, in the table's order.
fn uses<'s, 'a>(
    subject: &Subject<'s, 'a>,
    wants_user: &(dyn Fn(&Variant) -> bool + Sync),
    wants_target: &(dyn Fn(ResourceId) -> bool + Sync),
) -> Vec<Use<'s, 'a>> {
    let gather = |found: &mut Vec<Use<'s, 'a>>, user, item: Option<Item>, attribute, span| {
        if let Some(Item::Reference(Reference { id: Some(target), .. })) = item
            && wants_target(target)
        {
            found.push(Use { target, user, attribute, span });
        }
    };
    let in_xml = |found: &mut Vec<_>, user, root: &Element<'a>| {
        root.walk(&mut |element| {
            let references = element.attributes.iter().filter(|it| matches!(it.compiled, Some(Item::Reference(_))));
            references.for_each(|it| gather(found, user, it.compiled, it.id, it.span));
        });
    };
    let in_entry = |entry: &'s Entry<'a>| {
        let mut found = Vec::new();
        let can_refer = |variant: &&Variant| {
            !matches!(
                variant.value,
                Value::Item(Item::Text(_) | Item::Primitive(_)) | Value::Sealed(_) | Value::Plurals(_)
            )
        };
        for variant in entry.variants.iter().filter(can_refer).filter(|variant| wants_user(variant)) {
            let user = Some((entry, variant));
            match &variant.value {
                Value::Style(style) => {
                    gather(&mut found, user, style.parent.map(Item::Reference), None, variant.span);
                    style.items.iter().for_each(|it| gather(&mut found, user, Some(it.value), it.attr.id, it.span));
                }
                value if let Some(root) = document(value) => in_xml(&mut found, user, root),
                value => value.for_each_item(|item| gather(&mut found, user, Some(*item), None, variant.span)),
            }
        }
        found
    };
    let mut found = Vec::new();
    in_xml(&mut found, None, subject.manifest);
    // Strings are most of a table, and refer only to each other.
    let is_string = |kind| matches!(kind, ResourceType::String | ResourceType::Plurals);
    let wants_strings = subject.table.of_type(ResourceType::String).iter().any(|it| it.id.is_some_and(wants_target));
    let types = subject.table.types.par_iter().filter(|of_type| wants_strings || !is_string(of_type.kind));
    let entries = types.flat_map(|of_type| of_type.entries.par_iter().with_min_len(128));
    found.par_extend(entries.flat_map_iter(in_entry));
    found
}
