//! What Android's classes extend, and which of their methods need a permission or wait.
//!
//! Both tables are text. A line at the margin has a class and its superclass. Each indented line below it has a method
//! of that class, with as much of its parameters as must match, and then words: a permission that it needs, `A|B` if
//! either will do, `maybe` if it needs them only at times, and `blocks` if it waits.

use std::sync::LazyLock;

use foldhash::HashMap;

/// Made by `apkiln index-framework --calls`: see `docs/architecture.md`.
const ANNOTATED: &str = include_str!("android-36.calls");
const UNANNOTATED: &str = include_str!("unannotated.calls");

pub(crate) struct KnownCall {
    /// A descriptor, such as `Landroid/os/Vibrator;`.
    pub(crate) class: &'static str,
    /// How the signature begins, such as `vibrate(J)`.
    pub(crate) signature: &'static str,
    /// It needs one permission of each of these lists, which have short names.
    pub(crate) needs: Vec<Vec<&'static str>>,
    /// Whether it needs them depends on its arguments, or on the device.
    pub(crate) is_conditional: bool,
    pub(crate) blocks: bool,
}

#[derive(Default)]
struct Table {
    superclasses: HashMap<&'static str, &'static str>,
    by_name: HashMap<&'static str, Vec<KnownCall>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let mut class = "";
    for line in UNANNOTATED.lines().chain(ANNOTATED.lines()) {
        let mut words = line.split_ascii_whitespace();
        let Some(first) = words.next().filter(|word| !word.starts_with('#')) else { continue };
        if !line.starts_with(' ') {
            class = first;
            table.superclasses.extend(words.next().map(|superclass| (class, superclass)));
            continue;
        }
        let mut call = KnownCall { class, signature: first, needs: Vec::new(), is_conditional: false, blocks: false };
        for word in words {
            match word {
                "maybe" => call.is_conditional = true,
                "blocks" => call.blocks = true,
                any_of => call.needs.push(any_of.split('|').collect()),
            }
        }
        table.by_name.entry(first.split('(').next().unwrap_or(first)).or_default().push(call);
    }
    table
});

/// `None` for a class that no check asks about.
pub(crate) fn superclass(class: &str) -> Option<&'static str> {
    TABLE.superclasses.get(class).copied()
}

/// Those whose [`superclass`] is known.
pub(crate) fn classes() -> impl Iterator<Item = &'static str> {
    TABLE.superclasses.keys().copied()
}

/// The methods of this name, of any class. Where two match a call, the first counts.
pub(crate) fn named(method: &str) -> &'static [KnownCall] {
    TABLE.by_name.get(method).map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::framework::Framework;
    use crate::framework::permissions::PREFIX;

    #[test]
    fn the_table_has_any_of_and_all_of() {
        let needs = |name| &named(name)[0].needs;
        assert_eq!(*needs("getLastKnownLocation"), [["ACCESS_COARSE_LOCATION", "ACCESS_FINE_LOCATION"]]);
        assert_eq!(*needs("getScanResults"), [["ACCESS_WIFI_STATE"], ["ACCESS_FINE_LOCATION"]]);
        assert_eq!(superclass("Landroid/widget/Button;"), Some("Landroid/widget/TextView;"));
    }

    #[test]
    fn each_permission_that_was_written_by_hand_exists() {
        let framework = Framework::embedded();
        let rows = UNANNOTATED.lines().filter(|line| line.starts_with(' ') && !line.contains('#'));
        let words = rows.flat_map(|row| row.trim().split([' ', '|']).skip(1));
        for name in words.filter(|word| !["maybe", "blocks"].contains(word)) {
            assert!(framework.permission(&format!("{PREFIX}{name}")).is_some(), "{name}");
        }
    }
}
