//! Merges the trees. The children of all declarations of one element are sorted into slots, one for each
//! thing that they declare; then the same is done inside each slot.

use std::mem::take;

use foldhash::{HashMap, HashSet};

use super::attributes::{self, AttributeRules};
use super::layer::{Layer, Origin};
use super::markers::{self, NodeRule};
use super::schema::{self, Key, Matching, Shape};
use super::{Context, conflicts};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::model::xml::{Element, Node, ns};
use crate::source::Span;

/// `layers` go from the highest priority down.
pub(super) fn merge<'a>(layers: Vec<Layer<'a>>, context: &Context<'a, '_>) -> Element<'a> {
    let mut layers = layers.into_iter().map(without_root_marker);
    let Some(Layer { root, origin }) = layers.next() else { return Element::default() };
    let mut manifest = Slot::new(root, origin);
    for Layer { mut root, origin } in layers {
        manifest.element.namespaces.append(&mut root.namespaces);
        // A library's version, `sharedUserId` and the like say nothing about the app.
        if origin.is_library() {
            root.attributes.clear();
        }
        manifest.absorb(root, origin, context);
    }
    manifest.close(context)
}

/// The Gradle plugin reads `strict` and `replace` only where it matches two children, so on `<manifest>` they do nothing.
fn without_root_marker(mut layer: Layer) -> Layer {
    if matches!(NodeRule::of(&layer.root), NodeRule::Strict | NodeRule::Replace) {
        layer.root.attributes.retain(|attribute| attribute.namespace != ns::TOOLS || attribute.name != "node");
    }
    layer
}

/// A `tools:node` marker that keeps lower declarations out.
struct Barrier<'a> {
    /// The packages of the libraries that it holds against; none stands for every manifest.
    selector: Vec<&'a str>,
    /// Where it is, if the app should be told when it stops nothing.
    idle: Option<Span<'a>>,
}

impl<'a> Barrier<'a> {
    fn new(element: &Element<'a>, origin: Origin) -> Self {
        let is_watched = !origin.is_library() && !markers::is_silenced(element, "unused-marker");
        let idle = markers::tool(element, "node").map(|marker| marker.span).filter(|_| is_watched);
        Self { selector: markers::items(element, "selector").collect(), idle }
    }

    fn stops(&mut self, origin: Origin) -> bool {
        let applies = self.selector.is_empty() || origin.is_library() && self.selector.contains(&origin.package);
        self.idle = self.idle.filter(|_| !applies);
        applies
    }

    fn warning(&self, what: &str) -> Option<Diagnostic> {
        let message = format!("this marker has no effect: no manifest that it applies to declares `{what}`");
        Some(Diagnostic::warning(Code::UnusedMarker, message).at(self.idle?))
    }
}

/// One element of the result, while its declarations arrive.
struct Slot<'a> {
    /// The highest declaration, with the attributes merged so far and without its children.
    element: Element<'a>,
    origin: Origin<'a>,
    /// The children of each declaration.
    contents: Vec<(Vec<Node<'a>>, Origin<'a>)>,
    attributes: AttributeRules<'a>,
    barriers: Vec<Barrier<'a>>,
    /// What `tools:node="strict"` requires lower declarations to be, and where it stands.
    required: Option<(Shape<'a>, Span<'a>)>,
    takes_children: bool,
}

impl<'a> Slot<'a> {
    fn new(mut element: Element<'a>, origin: Origin<'a>) -> Self {
        let mut slot = Self {
            element: Element::default(),
            origin,
            contents: Vec::new(),
            attributes: AttributeRules::default(),
            barriers: Vec::new(),
            required: None,
            takes_children: true,
        };
        slot.attributes.learn(&element);
        slot.adopt(&mut element, origin);
        Self { element, ..slot }
    }

    /// Takes a declaration's children, and its `tools:node` for those that rank below it.
    fn adopt(&mut self, element: &mut Element<'a>, origin: Origin<'a>) {
        let takes_children = self.takes_children;
        match NodeRule::of(element) {
            NodeRule::Merge => {}
            NodeRule::MergeOnlyAttributes => self.takes_children = false,
            NodeRule::Remove | NodeRule::RemoveAll | NodeRule::Replace => {
                self.barriers.push(Barrier::new(element, origin));
            }
            NodeRule::Strict => {
                self.required = markers::tool(element, "node").map(|marker| (Shape::of(element), marker.span));
            }
        }
        let children = take(&mut element.children);
        if takes_children && !children.is_empty() {
            self.contents.push((children, origin));
        }
    }

    fn stops(&mut self, origin: Origin) -> bool {
        self.barriers.iter_mut().fold(false, |stopped, barrier| barrier.stops(origin) | stopped)
    }

    fn absorb(&mut self, mut lower: Element<'a>, origin: Origin<'a>, context: &Context<'a, '_>) {
        if self.stops(origin) {
            return;
        }
        // A removal is an order to those below it, and no declaration.
        if NodeRule::of(&lower).removes() {
            return self.barriers.push(Barrier::new(&lower, origin));
        }
        if let Some((_, marker)) = self.required.as_ref().filter(|(shape, _)| *shape != Shape::of(&lower)) {
            return context.error(conflicts::strict_conflict(*marker, &lower));
        }
        self.attributes.merge((&mut self.element, self.origin), &lower, context);
        // A library must not silence checks on what the app declares.
        if origin.is_library() == self.origin.is_library() {
            attributes::merge_ignored(&mut self.element, &lower, context);
        }
        self.adopt(&mut lower, origin);
    }

    /// With a selector, a removal turns away some declarations and is itself one.
    fn is_removed(&self) -> bool {
        NodeRule::of(&self.element) == NodeRule::Remove && markers::tool(&self.element, "selector").is_none()
    }

    fn close(mut self, context: &Context<'a, '_>) -> Element<'a> {
        self.warn_of_idle_removals(context);
        let mut siblings = Siblings::default();
        let is_contested = self.contents.len() > 1;
        for (children, origin) in self.contents {
            siblings.add(children, origin, is_contested, context);
        }
        self.element.children = siblings.close(context);
        self.element
    }

    fn warn_of_idle_removals(&self, context: &Context) {
        let Some(marker) = markers::tool(&self.element, "remove") else { return };
        if self.origin.is_library() || markers::is_silenced(&self.element, "unused-marker") {
            return;
        }
        let items = markers::items(&self.element, "remove");
        for item in items.filter(|item| !self.attributes.removed.contains(markers::local_name(item))) {
            let message = format!("this marker has no effect: no lower manifest sets `{item}` here");
            context.report.push(Diagnostic::warning(Code::UnusedMarker, message).at(marker.value_span().narrow(item)));
        }
    }
}

/// The children of one element of the result.
#[derive(Default)]
struct Siblings<'a> {
    slots: Vec<Slot<'a>>,
    /// The slots that a key leads to: more than one if they are under feature flags.
    index: HashMap<Key<'a>, Vec<usize>>,
    /// The intent filters so far.
    filters: HashSet<Shape<'a>>,
    /// Each `removeAll`, with the name of the elements that it removes.
    bans: Vec<(&'a str, Barrier<'a>)>,
}

impl<'a> Siblings<'a> {
    /// Adds the children of one declaration. They are matched against higher ones, never against each other.
    fn add(&mut self, children: Vec<Node<'a>>, origin: Origin<'a>, is_contested: bool, context: &Context<'a, '_>) {
        let (mut bans, mut keys) = (Vec::new(), Vec::new());
        for child in children {
            let Node::Element(child) = child else { continue };
            if self.bans.iter_mut().any(|(name, ban)| *name == child.name && ban.stops(origin)) {
                continue;
            }
            if NodeRule::of(&child) == NodeRule::RemoveAll {
                bans.push((child.name, Barrier::new(&child, origin)));
                continue;
            }
            let key = (is_contested && Matching::of(&child) != Matching::Never).then(|| Key::of(&child));
            let unmatched = match &key {
                Some(key) => self.place(key, child, origin, context),
                None => Some(child),
            };
            if let Some(child) = unmatched {
                let filter = (is_contested && Matching::of(&child) == Matching::ByContent).then(|| Shape::of(&child));
                keys.extend(key.map(|key| (key, self.slots.len(), filter)));
                self.slots.push(Slot::new(child, origin));
            }
        }
        self.bans.append(&mut bans);
        for (key, slot, filter) in keys {
            self.index.entry(key).or_default().push(slot);
            self.filters.extend(filter);
        }
    }

    /// Gives a child to the slots that declare the same thing, or back to the caller if it needs its own.
    fn place(
        &mut self,
        key: &Key<'a>,
        child: Element<'a>,
        origin: Origin<'a>,
        context: &Context<'a, '_>,
    ) -> Option<Element<'a>> {
        let Some(candidates @ [first, ..]) = self.index.get(key).map(Vec::as_slice) else { return Some(child) };
        if Matching::of(&child) == Matching::ByContent {
            let slot = &mut self.slots[*first];
            if NodeRule::of(&child) == NodeRule::Remove {
                slot.barriers.push(Barrier::new(&child, origin));
                return None;
            }
            return (!slot.stops(origin) && !self.filters.contains(&Shape::of(&child))).then_some(child);
        }
        let under = |flag| candidates.iter().copied().find(|&at| schema::feature_flag(&self.slots[at].element) == flag);
        let flag = schema::feature_flag(&child);
        match (under(flag), flag, under(None)) {
            (Some(same), ..) => self.slots[same].absorb(child, origin, context),
            // What holds under no flag holds under each.
            (None, None, _) => candidates.iter().for_each(|&at| self.slots[at].absorb(child.clone(), origin, context)),
            (None, Some(flag), Some(unflagged)) => {
                let slot = &mut self.slots[unflagged];
                if !slot.stops(origin) {
                    context.error(conflicts::flag_conflict(&slot.element, &child, flag));
                }
            }
            (None, Some(_), None) => return Some(child),
        }
        None
    }

    fn close(self, context: &Context<'a, '_>) -> Vec<Node<'a>> {
        let bans = self.bans.iter().filter_map(|(name, ban)| ban.warning(&format!("<{name}>")));
        bans.for_each(|warning| context.report.push(warning));
        for slot in self.slots.iter().filter(|slot| !slot.barriers.is_empty()) {
            let what = conflicts::describe(&slot.element);
            for warning in slot.barriers.iter().filter_map(|barrier| barrier.warning(&what)) {
                context.report.push(self.with_nearest_name(warning, &slot.element));
            }
        }
        let kept = self.slots.into_iter().filter(|slot| !slot.is_removed());
        kept.map(|slot| Node::Element(slot.close(context))).collect()
    }

    /// A marker that stops nothing is often on a misspelt name.
    fn with_nearest_name(&self, warning: Diagnostic, marked: &Element) -> Diagnostic {
        let others = self.slots.iter().filter(|slot| slot.origin.is_library() && slot.element.name == marked.name);
        let names = others.filter_map(|slot| Some(slot.element.android("name")?.value));
        match marked.android("name").and_then(|name| Some((name, nearest(name.value, names)?))) {
            Some((name, meant)) => warning.suggest(name.value_span(), Some(meant)),
            None => warning,
        }
    }
}
