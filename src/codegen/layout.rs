//! What view binding needs of one layout file: its root, and the views that have ids.

use crate::diagnostic::Location;
use crate::format::literal;
use crate::model::ResourceType;
use crate::model::xml::{Element, ns};

pub(super) const VIEW: &str = "android.view.View";

#[derive(Clone, Debug, Hash)]
pub(super) struct Layout {
    /// The class of the root view. `None` for `<merge>`, which has none.
    pub(super) root: Option<String>,
    pub(super) targets: Vec<Target>,
    pub(super) place: Location,
}

/// An element that has an id.
#[derive(Clone, Debug, Hash)]
pub(super) struct Target {
    pub(super) id: ViewId,
    pub(super) kind: Kind,
    pub(super) is_root: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ViewId {
    pub(super) name: String,
    pub(super) is_androids: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A view of this class.
    View(String),
    /// An `<include>` of this layout.
    Include(String),
}

impl Layout {
    /// `None` for a file that asks for no binding.
    pub(super) fn read(root: &Element) -> Option<Self> {
        if root.attribute(ns::TOOLS, "viewBindingIgnore").and_then(|ignore| ignore.as_bool()) == Some(true) {
            return None;
        }
        let mut targets = Vec::new();
        root.walk(&mut |element| targets.extend(Target::read(element, std::ptr::eq(element, root))));
        let class = (!root.is("merge")).then(|| class_of(root).unwrap_or(VIEW.to_owned()));
        Some(Self { root: class, targets, place: root.name_span().into() })
    }
}

impl Target {
    fn read(element: &Element, is_root: bool) -> Option<Self> {
        let name = |text, kind| literal::reference(text)?.name.filter(|name| name.kind == kind);
        let id = name(element.android("id")?.value, ResourceType::Id)?;
        let kind = match element.name {
            "include" => match element.plain("layout").and_then(|layout| name(layout.value, ResourceType::Layout)) {
                Some(layout) if layout.package != "android" => Kind::Include(layout.entry.to_owned()),
                _ => Kind::View(VIEW.to_owned()),
            },
            _ => Kind::View(class_of(element)?),
        };
        Some(Self { id: ViewId { name: id.entry.to_owned(), is_androids: id.package == "android" }, kind, is_root })
    }
}

/// The class that an element is inflated as, in Java's spelling. `None` if the element is not itself a view.
fn class_of(element: &Element) -> Option<String> {
    let written = match (element.attribute(ns::TOOLS, "viewBindingType"), element.name) {
        (_, "fragment" | "merge" | "include" | "tag" | "requestFocus") => return None,
        (Some(class), _) => class.value,
        (None, "view") => element.plain("class").map_or(VIEW, |class| class.value),
        (None, name) => name,
    };
    let package = match written.trim() {
        name if name.contains('.') => "",
        "View" | "ViewGroup" | "ViewStub" | "SurfaceView" | "TextureView" => "android.view.",
        "WebView" => "android.webkit.",
        _ => "android.widget.",
    };
    let class = [package, &written.trim().replace('$', ".")].concat();
    // What is no class's name cannot be inflated, and must not become code.
    Some(if super::is_dotted_name(&class) { class } else { VIEW.to_owned() })
}
