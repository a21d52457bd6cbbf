//! Merges layers of definitions into one table, by the rules for overlays.

use foldhash::HashMap;
use rayon::prelude::*;

use super::{Options, Stage, conflicts};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, list};
use crate::model::{
    Batch, Declaration, Definition, Entry, Item, Layer, ResourceName, ResourceType, Style, TypeTable, Value, Variant,
    Visibility,
};
use crate::source::Span;

/// All that the layers say about one resource, in their order.
#[derive(Default)]
struct Mentions<'l, 'a> {
    name: &'a str,
    /// Each with the index of its layer.
    variants: Vec<(usize, &'l mut Variant<'a>)>,
    declarations: Vec<(Declaration<'a>, Span<'a>)>,
}

/// The resources of one type, in the order in which they were first mentioned.
#[derive(Default)]
struct Gathered<'l, 'a> {
    index: HashMap<&'a str, usize>,
    resources: Vec<Mentions<'l, 'a>>,
}

impl<'l, 'a> Gathered<'l, 'a> {
    fn get(&mut self, name: &'a str) -> &mut Mentions<'l, 'a> {
        let index = *self.index.entry(name).or_insert(self.resources.len());
        if index == self.resources.len() {
            self.resources.push(Mentions { name, ..Mentions::default() });
        }
        &mut self.resources[index]
    }

    fn append(&mut self, later: Self) {
        for Mentions { name, variants, declarations } in later.resources {
            let mentions = self.get(name);
            mentions.variants.extend(variants);
            mentions.declarations.extend(declarations);
        }
    }
}

/// Sorts what batches say by type and name, moving nothing but pointers. Each core takes an equal run of them.
fn gather<'l, 'a>(batches: Vec<(usize, &'l mut Batch<'a>)>) -> Vec<Gathered<'l, 'a>> {
    let share =
        batches.iter().map(|(_, batch)| batch.definitions.len()).sum::<usize>() / rayon::current_num_threads() + 1;
    let (mut runs, mut passed) = (Vec::new(), 0);
    for (level, batch) in batches {
        runs.resize_with(passed / share + 1, Vec::new);
        let run = passed / share;
        passed += batch.definitions.len();
        runs[run].push((level, batch));
    }
    let gather_run = |run: Vec<(usize, &'l mut Batch<'a>)>| {
        let mut types: Vec<Gathered> = ResourceType::ALL.iter().map(|_| Gathered::default()).collect();
        for (level, batch) in run {
            for (name, declaration, span) in &batch.declarations {
                types[name.kind as usize].get(name.entry).declarations.push((*declaration, *span));
            }
            for Definition { kind, name, variant } in &mut batch.definitions {
                types[*kind as usize].get(name).variants.push((level, variant));
            }
        }
        types
    };
    let join = |mut earlier: Vec<Gathered<'l, 'a>>, later: Vec<Gathered<'l, 'a>>| {
        earlier.par_iter_mut().zip(later).for_each(|(earlier, later)| earlier.append(later));
        earlier
    };
    runs.into_par_iter().map(gather_run).reduce_with(join).unwrap_or_default()
}

pub(super) fn merge<'a>(mut layers: Vec<Layer<'a>>, options: &Options, report: &Diagnostics) -> Vec<TypeTable<'a>> {
    let mut batches = Vec::new();
    for (level, layer) in layers.iter_mut().enumerate() {
        // In this order, each resource's alternatives arrive nearly sorted.
        layer.batches.sort_by_key(|batch| batch.definitions.last().map(|last| last.variant.config));
        batches.extend(layer.batches.iter_mut().map(|batch| (level, batch)));
    }
    let types = gather(batches);
    let merge_type = |(kind, Gathered { mut resources, .. }): (&ResourceType, Gathered<'_, 'a>)| {
        resources.par_sort_unstable_by_key(|resource| resource.name);
        let entries = resources.into_par_iter().filter_map(|mentions| {
            Merger { name: ResourceName::local(*kind, mentions.name), options, report }.entry(mentions)
        });
        TypeTable { kind: *kind, entries: entries.collect() }
    };
    let merged = ResourceType::ALL
        .par_iter()
        .zip(types)
        .filter(|(_, gathered)| !gathered.resources.is_empty())
        .map(merge_type)
        .filter(|of_type| !of_type.entries.is_empty())
        .collect();
    layers.into_par_iter().flat_map(|layer| layer.batches).for_each(drop);
    merged
}

pub(super) struct Merger<'a, 'm> {
    pub(super) name: ResourceName<'a>,
    pub(super) options: &'m Options<'m>,
    pub(super) report: &'m Diagnostics,
}

impl<'a> Merger<'a, '_> {
    /// `None` if nothing is left of the resource.
    fn entry(&self, Mentions { name, mut variants, mut declarations }: Mentions<'_, 'a>) -> Option<Entry<'a>> {
        let is_announced = declarations.iter().any(|(declared, _)| matches!(declared, Declaration::MayBeAdded));
        if let Some((1.., first)) = variants.first().filter(|_| !self.options.overlays_may_add && !is_announced)
            && !first.weak
            && !matches!(first.value, Value::File(_))
        {
            let error =
                Diagnostic::error(Code::OverlayAdds, format!("`{}` overrides nothing", self.name)).at(first.span);
            self.report.push(error.help("declare it with `<add-resource>`, or pass `--auto-add-overlay`"));
        }
        let mut entry = Entry { variants: Vec::with_capacity(variants.len()), ..Entry::new(name) };
        variants.sort_by(|(_, a), (_, b)| (a.config, a.product).cmp(&(b.config, b.product)));
        let (mut last_level, count) = (0, variants.len());
        for (level, slot) in variants {
            let variant = Variant { value: std::mem::replace(&mut slot.value, Value::Item(Item::Id)), ..*slot };
            match entry.variants.last_mut() {
                Some(old) if old.config.is(variant.config) && old.product == variant.product => {
                    if self.collide(old, variant, level > last_level) {
                        last_level = level;
                    }
                }
                _ => {
                    entry.variants.push(variant);
                    last_level = level;
                }
            }
        }
        if entry.variants.len() < count {
            entry.variants.iter_mut().for_each(tidy_styleable);
        }
        // A bare `<attr>` is weak only until it is known that nothing else defines it.
        if self.name.kind == ResourceType::Attr {
            entry.variants.iter_mut().for_each(|variant| variant.weak = false);
        }
        if self.options.stage == Stage::Complete && entry.variants.iter().any(|variant| !variant.product.is_empty()) {
            entry.variants = self.choose_products(&entry.variants);
        }
        if entry.variants.is_empty() && !self.options.public_needs_definition {
            declarations.retain(|(declaration, span)| !self.passes_over(*declaration, *span));
            declarations.first()?;
        }
        declarations.into_iter().for_each(|(declaration, span)| self.declare(&mut entry, declaration, span));
        Some(entry)
    }

    /// Whether a declaration of what has no definition is dropped, as the Gradle plugin drops every `<public>`.
    fn passes_over(&self, declaration: Declaration, span: Span) -> bool {
        let Declaration::Visibility(_, id) = declaration else { return false };
        // Without an id, this is how a library says that nothing else of it is public.
        if let Some(id) = id.filter(|_| span.library().is_none()) {
            let message = format!("`{}` has no definition, so the id {id} is not kept for it", self.name);
            self.report
                .push(Diagnostic::warning(Code::BadDeclaration, message).at(span).help("define it, or remove this"));
        }
        true
    }

    /// Settles two definitions for one configuration, and says whether the new one had any effect.
    pub(super) fn collide(&self, old: &mut Variant<'a>, new: Variant<'a>, is_overlay: bool) -> bool {
        let replaces = match (&mut old.value, &new.value) {
            _ if old.flagged != new.flagged => Some(new.flagged > old.flagged),
            (Value::Styleable(members), Value::Styleable(more)) => {
                // The caller tidies these, when it has them all.
                members.extend(more);
                return true;
            }
            (Value::Style(style), Value::Style(overlay)) if is_overlay && self.options.merge_styles => {
                overlay_style(style, overlay);
                return true;
            }
            (Value::Attr(first), Value::Attr(second)) if first.is_interchangeable_with(second) => Some(false),
            _ if new.weak => Some(false),
            _ => old.weak.then_some(true),
        };
        match replaces {
            None if is_overlay => {
                conflicts::redefined_attr(self.name, old, &new).into_iter().for_each(|it| self.report.push(it))
            }
            None => self.report.push(conflicts::duplicate(self.name, old, &new)),
            Some(_) => {}
        }
        if replaces != Some(false) {
            *old = new;
        }
        replaces != Some(false)
    }

    /// Keeps, for each configuration, the alternative for the product being built, or else the default.
    fn choose_products(&self, variants: &[Variant<'a>]) -> Vec<Variant<'a>> {
        let choose = |alternatives: &[Variant<'a>]| {
            let those =
                |is: &dyn Fn(&str) -> bool| alternatives.iter().filter(|one| is(one.product)).collect::<Vec<_>>();
            let chosen = those(&|product| self.options.products.contains(&product));
            let defaults = those(&|product| matches!(product, "" | "default"));
            let error = match (&chosen[..], &defaults[..]) {
                ([first, second, ..], _) | (_, [first, second, ..]) => conflicts::duplicate(self.name, first, second),
                ([only], _) | ([], [only]) => return Variant { product: "", ..(*only).clone() },
                ([], []) => {
                    let products = list(alternatives.iter().map(|one| format!("`{}`", one.product)), "and");
                    Diagnostic::error(Code::NoDefaultProduct, format!("`{}` is defined only for {products}", self.name))
                        .at(alternatives[0].span)
                        .help("add a definition with `product=\"default\"`")
                }
            };
            self.report.push(error);
            alternatives[0].clone()
        };
        variants.chunk_by(|a, b| a.config == b.config).map(choose).collect()
    }

    fn declare(&self, entry: &mut Entry<'a>, declaration: Declaration<'a>, span: Span<'a>) {
        let problem = match declaration {
            Declaration::MayBeAdded => None,
            _ if entry.variants.is_empty() && self.options.stage > Stage::Merged => {
                Some("is declared, but has no definition: define it, or remove this".to_owned())
            }
            Declaration::Visibility(visibility, id) => {
                let was = entry.visibility;
                if visibility.is_public() || visibility == Visibility::Private && !was.is_public() {
                    entry.visibility = visibility;
                }
                let earlier = id.and_then(|id| entry.id.replace(id)).filter(|earlier| Some(*earlier) != id);
                let contradicts = !self.options.public_wins
                    && ![was, visibility].contains(&Visibility::Undeclared)
                    && was.is_public() != visibility.is_public();
                (earlier.map(|earlier| format!("already has the id {earlier}")))
                    .or(contradicts.then(|| "is declared both public and private".to_owned()))
            }
            Declaration::StagedId(id) => {
                entry.staged_id.replace(id).map(|old| format!("already has the staged id {old}"))
            }
            Declaration::Overlayable(item) => {
                entry.overlayable.replace(item).map(|old| format!("is already overlayable in `{}`", old.set.name))
            }
        };
        if let Some(problem) = problem {
            self.report.push(Diagnostic::error(Code::BadDeclaration, format!("`{}` {problem}", self.name)).at(span));
        }
    }
}

/// Leaves each member once in a styleable that was merged from several.
pub(super) fn tidy_styleable(variant: &mut Variant) {
    if let Value::Styleable(members) = &mut variant.value {
        members.sort_by_key(|(member, _)| member.name);
        members.dedup_by_key(|(member, _)| member.name);
    }
}

fn overlay_style<'a>(style: &mut Style<'a>, overlay: &Style<'a>) {
    if overlay.parent.is_some() {
        (style.parent, style.parent_is_implied) = (overlay.parent, overlay.parent_is_implied);
    }
    style.items.splice(..0, overlay.items.iter().copied());
    style.items.sort_by_key(|item| item.attr.name);
    style.items.dedup_by_key(|item| item.attr.name);
}
