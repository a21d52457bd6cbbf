//! What one module's own files declare, which is all that its `R` class and its bindings are made from.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::Layout;
use super::names_in_r_txt;
use super::symbols::field;
use crate::model::{Contents, Layer, ResourceType, Value};

/// It borrows nothing, since linking uses up the layers that it is read from.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Declared {
    /// As fields of `R`.
    names: BTreeSet<(ResourceType, String)>,
    /// The alternatives of each layout. There are none unless the module has view binding.
    pub(super) layouts: BTreeMap<String, Vec<Layout>>,
    has_bindings: bool,
}

impl Declared {
    /// Reads the compiled layers of a module, of which a later one overrides an earlier.
    pub(crate) fn of(layers: &[Layer], has_bindings: bool) -> Self {
        let mut names = BTreeSet::new();
        let mut files = BTreeMap::new();
        for definition in layers.iter().flat_map(|layer| &layer.batches).flat_map(|batch| &batch.definitions) {
            names.insert((definition.kind, definition.name));
            if let (true, ResourceType::Layout, Value::File(file)) =
                (has_bindings, definition.kind, &definition.variant.value)
                && let Contents::Xml(root) = &file.contents
                && !definition.name.contains('$')
            {
                files.insert((definition.name, definition.variant.config), root);
            }
        }
        let mut layouts: BTreeMap<String, Vec<Layout>> = BTreeMap::new();
        for (name, layout) in files.into_iter().filter_map(|((name, _), root)| Some((name, Layout::read(root)?))) {
            layouts.entry(name.to_owned()).or_default().push(layout);
        }
        let names = names.into_iter().map(|(kind, name)| (kind, field(name).into_owned())).collect();
        Self { names, layouts, has_bindings }
    }

    pub(crate) fn has_bindings(&self) -> bool {
        self.has_bindings
    }

    /// Takes in the layouts of `layers`, which have all the module's alternatives of each.
    pub(crate) fn replace_layouts(&mut self, layers: &[Layer]) {
        let edited = Self::of(layers, true);
        self.layouts.retain(|name, _| !edited.has(ResourceType::Layout, name));
        self.layouts.extend(edited.layouts);
    }

    /// What a library says of itself in its `R.txt`.
    pub(crate) fn listed(r_txt: &str) -> Self {
        let names = names_in_r_txt(r_txt).map(|(kind, name)| (kind, name.to_owned()));
        Self { names: names.collect(), ..Self::default() }
    }

    fn names(&self) -> impl Iterator<Item = (ResourceType, &str)> {
        self.names.iter().map(|(kind, name)| (*kind, name.as_str()))
    }

    /// The names as lines of an `R.txt`, with no numbers and no indices of styleables.
    pub(crate) fn r_txt(&self) -> String {
        let line = |(kind, name)| match kind {
            ResourceType::Styleable => format!("int[] styleable {name} {{ }}\n"),
            _ => format!("int {kind} {name} 0x0\n"),
        };
        self.names().filter(|(kind, name)| *kind != ResourceType::Macro && !name.contains('$')).map(line).collect()
    }

    pub(super) fn has(&self, kind: ResourceType, name: &str) -> bool {
        self.names.contains(&(kind, field(name).into_owned()))
    }
}
