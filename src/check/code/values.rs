//! What a call is given, or a field.

use super::flow::Definition;
use super::program::{Call, MethodId, Program, Site};
use crate::format::dex::{Access, Field, Instruction, Op};

/// How far a parameter is followed to its callers: Kotlin puts a setter and an accessor before a static field.
const CALLERS: usize = 3;
/// How many of each method's callers are asked.
const MOST_CALLERS: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Value<'d> {
    Unknown,
    /// The object that the method runs on, with its class.
    This(&'d str),
    /// The method's argument at this position among the registers.
    Parameter(usize),
    /// 0 is also `null`.
    Number(i64),
    Text(&'d str),
    /// An object of this class, and where it is made.
    New(&'d str, Site),
    Field(Field<'d>),
    Result(Call<'d>),
}

impl<'d> Value<'d> {
    /// The class that it is known to be of.
    pub(super) fn class(self) -> Option<&'d str> {
        match self {
            Self::This(class) | Self::New(class, _) => Some(class),
            Self::Field(field) => Some(field.holds),
            Self::Result(call) => Some(call.callee.returns()),
            _ => None,
        }
    }
}

impl<'d> Program<'d> {
    /// What a store stores, or what a call has in each register. The object that it is called on comes first.
    pub(super) fn operand(&self, site: Site, position: usize) -> Value<'d> {
        let flow = self.flow(site.method);
        let dex = self.dex_of(site.method);
        match flow.number(site.address()).and_then(|at| flow.operands(at).get(position)) {
            None | Some(Definition::Several) => Value::Unknown,
            Some(Definition::Argument(0)) if !self.member(site.method).access.contains(Access::STATIC) => {
                Value::This(self.class_of(site.method).name())
            }
            Some(Definition::Argument(position)) => Value::Parameter(usize::from(*position)),
            Some(Definition::At(at)) => {
                let Instruction { address, op } = flow.instructions[*at as usize];
                let site = Site::new(site.method, address);
                match op {
                    Op::Number { value, .. } => Value::Number(value),
                    Op::Text { string, .. } => Value::Text(dex.string(string)),
                    Op::New { class, .. } => Value::New(dex.descriptor(class), site),
                    Op::Load { field, .. } => Value::Field(dex.field(field)),
                    Op::Call { method, .. } => Value::Result(Call { site, callee: dex.method(method) }),
                    _ => Value::Unknown,
                }
            }
        }
    }

    /// The register of a call that has its first parameter of this type.
    pub(super) fn position_of(&self, call: &Call, parameter: &str) -> Option<usize> {
        let flow = self.flow(call.site.method);
        let registers = flow.operands(flow.number(call.site.address())?).len();
        let from_there = call.callee.parameters().skip_while(|it| *it != parameter);
        let width: usize = from_there.map(|it| if matches!(it, "J" | "D") { 2 } else { 1 }).sum();
        registers.checked_sub(width).filter(|_| width > 0)
    }

    /// As [`Self::operand`], but for a parameter it is what each caller gives. Each value has the site that has it.
    pub(super) fn origins(&self, site: Site, position: usize) -> Vec<(Site, Value<'d>)> {
        let mut found = vec![(site, self.operand(site, position))];
        for _ in 0..CALLERS {
            found = found.into_iter().flat_map(|origin| self.given_by_callers(origin)).collect();
        }
        found
    }

    fn given_by_callers(&self, (site, value): (Site, Value<'d>)) -> Vec<(Site, Value<'d>)> {
        let Value::Parameter(position) = value else { return vec![(site, value)] };
        let callers = self.callers(site.method).take(MOST_CALLERS);
        let given: Vec<_> = callers.map(|call| (call.site, self.operand(call.site, position))).collect();
        if given.is_empty() { vec![(site, value)] } else { given }
    }

    /// The call of the constructor of the object that is made at `site`.
    pub(super) fn construction(&self, site: Site) -> Option<Call<'d>> {
        let mut later = self.calls_in(site.method).skip_while(|call| call.site.address() < site.address());
        later.find(|call| {
            call.callee.name == "<init>" && matches!(self.operand(call.site, 0), Value::New(_, at) if at == site)
        })
    }

    /// The fields that a method reads.
    pub(super) fn loads_in(&self, method: MethodId) -> impl Iterator<Item = Field<'d>> + use<'d> {
        let dex = self.dex_of(method);
        self.instructions(method)
            .filter_map(|it| if let Op::Load { field, .. } = it.op { Some(dex.field(field)) } else { None })
    }

    /// The strings that a method has as constants.
    pub(super) fn texts_in(&self, method: MethodId) -> impl Iterator<Item = &'d str> + use<'d> {
        let dex = self.dex_of(method);
        self.instructions(method)
            .filter_map(|it| if let Op::Text { string, .. } = it.op { Some(dex.string(string)) } else { None })
    }
}
