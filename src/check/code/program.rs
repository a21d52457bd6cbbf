//! All of an app's dex files as one program: its classes, what they inherit, and who calls whom.

use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashMap;
use rayon::prelude::*;

use super::flow::Flow;
use super::owners::Owners;
use crate::diagnostic::Diagnostic;
use crate::format::dex::{self, Access, Dex, Field, Instruction, Member, Op};
use crate::framework::calls;

/// Only a circle of superclasses is longer.
const LONGEST_LINEAGE: usize = 64;

pub(super) struct Program<'d> {
    files: Vec<File<'d>>,
    classes: Vec<Class<'d>>,
    by_name: HashMap<&'d str, usize>,
    methods: Vec<Body<'d>>,
    pub(super) is_minified: bool,
    /// The app's own classes that can have instances, by each class of the app that they extend or implement.
    descendants: OnceLock<HashMap<&'d str, Vec<usize>>>,
    /// For each method, the files and numbers by which the app's own code calls it.
    references: OnceLock<HashMap<MethodId, Vec<(usize, usize)>>>,
}

struct File<'d> {
    name: &'d str,
    dex: &'d Dex<'d>,
    /// For each method that it numbers, the definition.
    targets: Vec<OnceLock<Option<MethodId>>>,
    uses: Uses,
}

/// What the app's own code in one file does. After R8, any class may have some of that code, so all count.
#[derive(Default)]
struct Uses {
    /// For each method that the file numbers, where it is called.
    calls: Vec<Vec<Site>>,
    /// Where static fields are given objects, by the fields' numbers.
    stores: HashMap<usize, Vec<Site>>,
}

pub(super) struct Class<'d> {
    /// Its methods have moved to the program.
    pub(super) definition: dex::Class<'d>,
    pub(super) is_own: bool,
    file: usize,
    /// In the order of their names.
    methods: Range<usize>,
}

struct Body<'d> {
    class: usize,
    member: Member<'d>,
    flow: OnceLock<Box<Flow>>,
}

/// A method that the program defines.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct MethodId(u32);

/// An instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Site {
    pub(super) method: MethodId,
    address: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'d> {
    pub(super) site: Site,
    /// As the instruction names it, which may be by a class that only inherits it.
    pub(super) callee: dex::Method<'d>,
}

impl Site {
    pub(super) fn new(method: MethodId, address: usize) -> Self {
        Self { method, address: address as u32 }
    }

    pub(super) fn address(self) -> usize {
        self.address as usize
    }
}

impl<'d> Class<'d> {
    pub(super) fn name(&self) -> &'d str {
        self.definition.name
    }

    pub(super) fn methods(&self) -> impl Iterator<Item = MethodId> + use<> {
        self.methods.clone().map(|index| MethodId(index as u32))
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = (Field<'d>, Access)> {
        self.definition.fields.iter().map(|member| (self.definition.dex.field(member.index), member.access))
    }
}

impl<'d> Program<'d> {
    pub(super) fn new(files: &'d [(&'d str, Dex<'d>)], owners: &Owners) -> Result<Self, Diagnostic> {
        let define = |(name, dex): &'d (&'d str, Dex<'d>)| {
            let mut classes = dex.definitions().map_err(|fault| fault.in_file(name))?;
            classes.iter_mut().for_each(|class| class.methods.sort_by_key(|method| dex.method(method.index).name));
            Ok::<_, Diagnostic>(classes)
        };
        let defined: Vec<_> = files.par_iter().map(define).collect();
        let mut program = Self {
            files: Vec::new(),
            classes: Vec::new(),
            by_name: HashMap::default(),
            methods: Vec::new(),
            is_minified: files.iter().any(|(_, dex)| dex.is_by_r8()),
            descendants: OnceLock::new(),
            references: OnceLock::new(),
        };
        for (file, classes) in defined.into_iter().enumerate() {
            classes?.into_iter().for_each(|class| program.add(class, file, owners));
        }
        let file = |(index, (name, dex)): (usize, &'d (&'d str, Dex<'d>))| {
            let targets = vec![OnceLock::new(); dex.methods().len()];
            File { name, dex, targets, uses: program.uses(index, dex) }
        };
        let files = files.par_iter().enumerate().map(file).collect();
        Ok(Self { files, ..program })
    }

    fn add(&mut self, mut definition: dex::Class<'d>, file: usize, owners: &Owners) {
        let class = self.classes.len();
        // Of two classes with one name, Android loads the first.
        if *self.by_name.entry(definition.name).or_insert(class) != class {
            return;
        }
        let first = self.methods.len();
        let members = std::mem::take(&mut definition.methods).into_iter();
        self.methods.extend(members.map(|member| Body { class, member, flow: OnceLock::new() }));
        let is_own = owners.is_own(definition.name);
        self.classes.push(Class { definition, is_own, file, methods: first..self.methods.len() });
    }

    fn uses(&self, file: usize, dex: &Dex) -> Uses {
        let mut uses = Uses { calls: vec![Vec::new(); dex.methods().len()], ..Uses::default() };
        let classes = self.classes().filter(|class| class.file == file && (class.is_own || self.is_minified));
        for caller in classes.flat_map(Class::methods) {
            for Instruction { address, op } in self.instructions(caller) {
                let site = Site::new(caller, address);
                match op {
                    Op::Call { method, .. } if method < uses.calls.len() => uses.calls[method].push(site),
                    Op::Store { field, is_static: true, .. } if dex.field(field).holds.starts_with('L') => {
                        uses.stores.entry(field).or_default().push(site);
                    }
                    _ => {}
                }
            }
        }
        uses
    }

    pub(super) fn class_count(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = &Class<'d>> {
        self.classes.iter()
    }

    pub(super) fn own_classes(&self) -> impl Iterator<Item = &Class<'d>> {
        self.classes().filter(|class| class.is_own)
    }

    pub(super) fn class(&self, name: &str) -> Option<&Class<'d>> {
        self.by_name.get(name).map(|index| &self.classes[*index])
    }

    /// The name of the dex file that defines a class.
    pub(super) fn file_of(&self, class: &Class) -> &'d str {
        self.files[class.file].name
    }

    /// A class and its superclasses, as far as they are known.
    pub(super) fn lineage<'s>(&'s self, class: &'s str) -> impl Iterator<Item = &'s str> {
        let superclass = |name: &&str| self.class(name).map(|it| it.definition.superclass).or(calls::superclass(name));
        std::iter::successors(Some(class), superclass).take(LONGEST_LINEAGE)
    }

    /// Its [lineage](Self::lineage), and the interfaces that those name.
    pub(super) fn supertypes<'s>(&'s self, class: &'s str) -> impl Iterator<Item = &'s str> {
        let interfaces = |name| self.class(name).into_iter().flat_map(|it| it.definition.interfaces());
        self.lineage(class).flat_map(move |name| [name].into_iter().chain(interfaces(name).map(|it| -> &'s str { it })))
    }

    pub(super) fn is_a(&self, class: &str, base: &str) -> bool {
        self.supertypes(class).any(|name| name == base)
    }

    pub(super) fn is_any_of(&self, class: &str, bases: &[&str]) -> bool {
        self.supertypes(class).any(|name| bases.contains(&name))
    }

    fn body(&self, method: MethodId) -> &Body<'d> {
        &self.methods[method.0 as usize]
    }

    pub(super) fn class_of(&self, method: MethodId) -> &Class<'d> {
        &self.classes[self.body(method).class]
    }

    pub(super) fn dex_of(&self, method: MethodId) -> &'d Dex<'d> {
        self.class_of(method).definition.dex
    }

    pub(super) fn member(&self, method: MethodId) -> Member<'d> {
        self.body(method).member
    }

    pub(super) fn method(&self, method: MethodId) -> dex::Method<'d> {
        self.dex_of(method).method(self.member(method).index)
    }

    pub(super) fn instructions(&self, method: MethodId) -> impl Iterator<Item = Instruction> + use<'d> {
        self.member(method).code.into_iter().flat_map(|code| code.instructions())
    }

    pub(super) fn flow(&self, method: MethodId) -> &Flow {
        let body = self.body(method);
        body.flow.get_or_init(|| Box::new(body.member.code.map(Flow::of).unwrap_or_default()))
    }

    /// The methods of this name that a class itself defines.
    pub(super) fn methods_named<'s>(
        &'s self,
        class: &Class,
        name: &'s str,
    ) -> impl Iterator<Item = MethodId> + use<'s, 'd> {
        let is_before = |body: &Body| class.definition.dex.method(body.member.index).name < name;
        let skipped = self.methods[class.methods.clone()].partition_point(is_before);
        class.methods().skip(skipped).take_while(move |method| self.method(*method).name == name)
    }

    /// The definition that `class` has or inherits of a method with this signature.
    fn find(&self, class: &str, wanted: dex::Method) -> Option<MethodId> {
        let mut candidates =
            self.lineage(class).map_while(|name| self.class(name)).flat_map(|it| self.methods_named(it, wanted.name));
        candidates.find(|method| self.method(*method).has_signature_of(wanted))
    }

    /// The method that a call names, if the program defines it. A subclass may override that.
    pub(super) fn target(&self, call: &Call) -> Option<MethodId> {
        let known = self.files[self.class_of(call.site.method).file].targets.get(call.callee.index)?;
        *known.get_or_init(|| self.find(call.callee.class, call.callee))
    }

    /// The same, if that is the app's own. For an abstract method it is the app's implementation, if there is just one.
    pub(super) fn own_target(&self, call: &Call) -> Option<MethodId> {
        let declared = self.target(call).filter(|method| self.class_of(*method).is_own)?;
        if !self.member(declared).access.contains(Access::ABSTRACT) {
            return Some(declared);
        }
        let classes = self.descendants().get(call.callee.class)?.iter();
        let mut found = classes.map(|class| self.find(self.classes[*class].name(), call.callee));
        let first = found.next()?;
        first.filter(|_| found.all(|other| other == first))
    }

    fn descendants(&self) -> &HashMap<&'d str, Vec<usize>> {
        self.descendants.get_or_init(|| {
            let mut descendants = HashMap::<_, Vec<_>>::default();
            let is_concrete = |class: &Class| class.is_own && !class.definition.access.contains(Access::ABSTRACT);
            for (index, class) in self.classes.iter().enumerate().filter(|(_, class)| is_concrete(class)) {
                for parent in self.supertypes(class.name()).skip(1).filter_map(|name| self.class(name)) {
                    descendants.entry(parent.name()).or_default().push(index);
                }
            }
            descendants
        })
    }

    pub(super) fn calls_in(&self, caller: MethodId) -> impl Iterator<Item = Call<'d>> + use<'d> {
        let dex = self.dex_of(caller);
        self.instructions(caller).filter_map(move |Instruction { address, op }| match op {
            Op::Call { method, .. } => Some(Call { site: Site::new(caller, address), callee: dex.method(method) }),
            _ => None,
        })
    }

    /// The calls that the app's own code makes to the method with this number in this file.
    fn calls_to(&self, file: usize, index: usize) -> impl Iterator<Item = Call<'d>> {
        let File { dex, uses, .. } = &self.files[file];
        let dex: &'d Dex<'d> = dex;
        uses.calls[index].iter().map(move |site| Call { site: *site, callee: dex.method(index) })
    }

    /// One call for each method that the app's own code names, with its file.
    fn first_calls(&self) -> impl Iterator<Item = (usize, Call<'d>)> {
        let numbers =
            self.files.iter().enumerate().flat_map(|(file, it)| (0..it.targets.len()).map(move |at| (file, at)));
        numbers.filter_map(|(file, index)| Some((file, self.calls_to(file, index).next()?)))
    }

    /// Those of [`Self::calls`] that are in the app's own classes.
    pub(super) fn own_calls(&self, is_wanted: &dyn Fn(&Call<'d>) -> bool) -> Vec<Call<'d>> {
        self.calls(is_wanted).into_iter().filter(|call| self.class_of(call.site.method).is_own).collect()
    }

    /// The calls, in what may be the app's own code, to what `is_wanted`. That is asked once for each method called.
    pub(super) fn calls(&self, is_wanted: &dyn Fn(&Call<'d>) -> bool) -> Vec<Call<'d>> {
        let wanted = self.first_calls().filter(|(_, call)| is_wanted(call));
        wanted.flat_map(|(file, call)| self.calls_to(file, call.callee.index)).collect()
    }

    /// The calls in the app's own code to this method.
    pub(super) fn callers(&self, method: MethodId) -> impl Iterator<Item = Call<'d>> {
        let references = self.references.get_or_init(|| {
            let mut references = HashMap::<_, Vec<_>>::default();
            for (file, call) in self.first_calls() {
                self.own_target(&call).inspect(|it| references.entry(*it).or_default().push((file, call.callee.index)));
            }
            references
        });
        references.get(&method).into_iter().flatten().flat_map(|(file, index)| self.calls_to(*file, *index))
    }

    /// Each static field that the app's own code gives an object, and where. A field comes once for each dex file.
    pub(super) fn static_stores(&self) -> impl Iterator<Item = (Field<'d>, &[Site])> {
        let of_file = |file: usize| {
            let dex = self.files[file].dex;
            self.files[file].uses.stores.iter().map(move |(field, sites)| (dex.field(*field), sites.as_slice()))
        };
        (0..self.files.len()).flat_map(of_file)
    }
}
