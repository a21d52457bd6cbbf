//! Checks for a layout that paints the whole window after its theme has.

use foldhash::HashMap;

use super::layouts::{MATCH_PARENT, size};
use super::subject::Component;
use super::{Check, Subject, ignore};
use crate::diagnostic::Diagnostic;
use crate::model::xml::Element;
use crate::model::{Item, RawValue, Reference, ReferenceKind, ResourceId, ResourceType, Value, ValueKind};

const WINDOW_BACKGROUND: ResourceId = ResourceId(0x0101_0054);
const COLOR_BACKGROUND: ResourceId = ResourceId(0x0101_0031);
const TRANSPARENT: ResourceId = ResourceId(0x0106_000d);
const WHITE: ResourceId = ResourceId(0x0106_000b);
const BLACK: ResourceId = ResourceId(0x0106_000c);
/// More parents than any theme has, so that a cycle in an APK ends.
const MOST_PARENTS: usize = 64;

/// The app's activities, by their class's name in lower case, without its package.
pub(super) struct Windows<'w, 's, 'a> {
    subject: &'w Subject<'s, 'a>,
    activities: HashMap<String, Component<'s, 'a>>,
}

fn simple_name(class: &str) -> String {
    class.rsplit('.').next().unwrap_or(class).to_ascii_lowercase()
}

impl<'w, 's, 'a> Windows<'w, 's, 'a> {
    pub(super) fn of(subject: &'w Subject<'s, 'a>) -> Self {
        let activities = subject.components().filter(|component| component.element.is("activity"));
        Self { subject, activities: activities.map(|activity| (simple_name(&activity.name), activity)).collect() }
    }

    pub(super) fn overdraw(&self, layout: &str, root: &Element<'a>) -> Option<Diagnostic> {
        let background = root.android("background").filter(|_| size(root) == [MATCH_PARENT; 2])?;
        self.is_opaque(background.compiled?).then_some(())?;
        let activity = self.activity_showing(layout, root)?;
        let application = self.subject.manifest.named("application").next()?;
        let theme = activity.element.android("theme").or(application.android("theme"));
        theme.is_none_or(|theme| matches!(theme.compiled, Some(Item::Reference(it)) if self.paints_window(it))).then(
            || {
                Check::Overdraw
                    .finding(format!("this background covers the one that the theme of {} paints", activity.title()))
                    .at(background.span)
                    .note("every pixel of the window is then painted twice in each frame")
                    .help("make it the theme's `android:windowBackground`, and remove it here")
            },
        )
    }

    /// Only code knows for sure. `tools:context` says so, and else the custom of `activity_main` for `MainActivity`.
    fn activity_showing(&self, layout: &str, root: &Element) -> Option<&Component<'s, 'a>> {
        let by_custom = || {
            let stem = layout.strip_prefix("activity_").or(layout.strip_suffix("_activity"))?;
            Some(stem.replace('_', "") + "activity")
        };
        self.activities.get(&ignore::tool(root, "context").map(simple_name).or_else(by_custom)?)
    }

    /// A drawable may have holes, so only a colour counts.
    fn is_opaque(&self, background: Item<'a>) -> bool {
        match (background, self.subject.value(background)) {
            (Item::Primitive(colour), _) => alpha(colour) == Some(0xff),
            (_, Some(Value::Item(Item::Primitive(colour)))) => alpha(*colour) == Some(0xff),
            (Item::Reference(Reference { kind: ReferenceKind::Theme, id, .. }), _) => {
                id == Some(WINDOW_BACKGROUND) || id == Some(COLOR_BACKGROUND)
            }
            (Item::Reference(Reference { id, .. }), _) => id == Some(WHITE) || id == Some(BLACK),
            _ => false,
        }
    }

    fn paints_window(&self, mut theme: Reference<'a>) -> bool {
        for _ in 0..MOST_PARENTS {
            let Some(Value::Style(style)) = self.subject.value(Item::Reference(theme)) else {
                let mut styles = self.subject.framework.all(ResourceType::Style);
                let name = styles.find(|(_, id, _)| Some(*id) == theme.id).map(|(name, ..)| name);
                let is_see_through = |name: &str| {
                    ["Translucent", "NoDisplay", "Wallpaper", "Panel", "Dialog"].iter().any(|it| name.contains(it))
                };
                return name.is_some_and(|name| !is_see_through(name.entry));
            };
            if let Some(item) = style.items.iter().find(|item| item.attr.id == Some(WINDOW_BACKGROUND)) {
                return match (item.value, self.subject.value(item.value)) {
                    (Item::Primitive(value), _) | (_, Some(&Value::Item(Item::Primitive(value)))) => {
                        alpha(value) == Some(0xff)
                    }
                    (Item::Reference(reference), _) => reference.id.is_some_and(|id| id != TRANSPARENT),
                    _ => false,
                };
            }
            let Some(parent) = style.parent else { return false };
            theme = parent;
        }
        false
    }
}

fn alpha(value: RawValue) -> Option<u32> {
    matches!(value.kind, ValueKind::ARGB8 | ValueKind::RGB8 | ValueKind::ARGB4 | ValueKind::RGB4)
        .then_some(value.data >> 24)
}
