//! Gives every resource its id: by type and then by name, around those that are fixed.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::model::{Entry, ResourceId, ResourceName, ResourceType, Table, Visibility};
use crate::source::Span;

pub(super) fn assign<'a>(
    table: &mut Table<'a>,
    stable: &HashMap<ResourceName<'a>, ResourceId>,
    report: &Diagnostics,
) -> Result<(), Reported> {
    let mut fixed = Fixed::default();
    let mut result = Ok(());
    let mut reserve = |name, id: ResourceId, staged, span: Span| {
        let problem = match id.package() == table.id {
            true => fixed.reserve(name, id, staged),
            false => Err(format!("the package's ids start with {:#04x}", table.id.0)),
        };
        if let Err(problem) = problem {
            let error = Diagnostic::error(Code::IdConflict, format!("`{name}` cannot have the id {id}: {problem}"));
            result = Err(report.fail(error.at(span)));
        }
    };
    for of_type in &mut table.types {
        for entry in &mut of_type.entries {
            let name = ResourceName::local(of_type.kind, entry.name);
            if !stable.is_empty() {
                entry.id = stable.get(&name).copied().or(entry.id);
            }
            if let Some(id) = entry.id {
                reserve(name, id, entry.visibility == Visibility::Staged, place(entry));
            }
            entry.staged_id.into_iter().for_each(|id| reserve(name, id, true, place(entry)));
        }
    }
    let mut stable: Vec<_> = stable.iter().collect();
    stable.sort();
    stable.into_iter().for_each(|(name, id)| reserve(*name, *id, false, Span::default()));
    result?;

    let taken_types: HashSet<u8> = fixed.ids.keys().map(|id| id.type_id()).collect();
    let mut free_types = (1..=u8::MAX).filter(|id| !taken_types.contains(id));
    for of_type in &mut table.types {
        let (kind, count) = (of_type.kind, of_type.entries.len());
        let mut unnumbered = of_type.entries.iter_mut().filter(|entry| entry.id.is_none()).peekable();
        let Some(first) = unnumbered.peek().map(|entry| place(entry)) else { continue };
        let type_id = fixed.types.get(&kind).copied().or_else(|| free_types.next());
        let ids = type_id.into_iter().flat_map(|of| (0..u16::MAX).map(move |at| (of, at)));
        let mut free = ids.map(|(of, at)| ResourceId::new(table.id, of, at)).filter(|id| !fixed.ids.contains_key(id));
        if unnumbered.try_for_each(|entry| free.next().map(|id| entry.id = Some(id))).is_none() {
            let message = format!("there are {count} `{kind}` resources, and ids for at most 65,535");
            return Err(report.fail(Diagnostic::error(Code::LimitExceeded, message).at(first)));
        }
    }
    Ok(())
}

/// A static library's resources get their ids in each app.
pub(super) fn require_none(table: &Table, report: &Diagnostics) -> Result<(), Reported> {
    for (kind, entry) in table.entries().filter(|(_, entry)| entry.id.is_some()) {
        let message = format!("`{}` cannot have a fixed id in a static library", ResourceName::local(kind, entry.name));
        report.push(
            Diagnostic::error(Code::IdConflict, message).at(place(entry)).help("remove the `id` from its `<public>`"),
        );
    }
    report.check()
}

fn place<'a>(entry: &Entry<'a>) -> Span<'a> {
    entry.variants.first().map(|variant| variant.span).unwrap_or_default()
}

/// The ids that are not ours to choose.
#[derive(Default)]
struct Fixed<'a> {
    ids: HashMap<ResourceId, ResourceName<'a>>,
    /// The type id of each type's ordinary resources. Staged ones have type ids apart.
    types: HashMap<ResourceType, u8>,
    kinds: HashMap<u8, ResourceType>,
}

impl<'a> Fixed<'a> {
    fn reserve(&mut self, name: ResourceName<'a>, id: ResourceId, staged: bool) -> Result<(), String> {
        let owner = *self.ids.entry(id).or_insert(name);
        let kind = *self.kinds.entry(id.type_id()).or_insert(name.kind);
        let type_id = if staged { id.type_id() } else { *self.types.entry(name.kind).or_insert(id.type_id()) };
        match () {
            () if owner != name => Err(format!("`{owner}` has it")),
            () if kind != name.kind => Err(format!("its type id is that of `{kind}`")),
            () if type_id != id.type_id() => Err(format!("the type id of `{kind}` is {type_id:#04x}")),
            () => Ok(()),
        }
    }
}
