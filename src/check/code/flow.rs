//! How control and values move through one method.

use crate::format::dex::{Code, Instruction, Op};

/// Past this many instructions times registers, or this many steps, a method's values are left unknown.
const MOST_WORK: usize = 1 << 22;

/// What last gave a register its value, whichever way control came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Definition {
    Several,
    /// The register at this position among the method's arguments.
    Argument(u16),
    /// The instruction with this number.
    At(u32),
}

/// Instructions are known here by their numbers, which count from 0.
#[derive(Default)]
pub(super) struct Flow {
    pub(super) instructions: Vec<Instruction>,
    /// Where each can go without throwing.
    successors: Vec<Vec<usize>>,
    /// For a call, those of its arguments. For a store, that of the value.
    operands: Vec<Vec<Definition>>,
}

impl Flow {
    pub(super) fn of(code: Code) -> Self {
        let mut flow = Self { instructions: code.instructions().collect(), ..Self::default() };
        let mut room = MOST_WORK;
        flow.successors = (0..flow.instructions.len()).map(|at| flow.next_after(at, code, &mut room)).collect();
        flow.operands = flow.trace(code).unwrap_or_default();
        flow
    }

    pub(super) fn number(&self, address: usize) -> Option<usize> {
        self.instructions.binary_search_by_key(&address, |instruction| instruction.address).ok()
    }

    fn next_after(&self, at: usize, code: Code, room: &mut usize) -> Vec<usize> {
        let Instruction { address, op } = self.instructions[at];
        let next = Some(at + 1).filter(|next| *next < self.instructions.len());
        let all: Vec<_> = match op {
            Op::Return | Op::Throw => Vec::new(),
            Op::Jump { target } => Vec::from_iter(self.number(target)),
            Op::Branch { target } => next.into_iter().chain(self.number(target)).collect(),
            Op::Switch { table } => {
                let cases = code.cases(address, table).take(*room).map(|case| self.number(case).unwrap_or(at));
                cases.chain(next).collect()
            }
            _ => Vec::from_iter(next),
        };
        *room = room.saturating_sub(all.len());
        all
    }

    pub(super) fn operands(&self, at: usize) -> &[Definition] {
        self.operands.get(at).map_or(&[], Vec::as_slice)
    }

    /// Finds what reaches each register before each instruction, by going round until nothing changes.
    fn trace(&self, code: Code) -> Option<Vec<Vec<Definition>>> {
        let handlers = code.handlers();
        let cost = code.register_count() + handlers.len() + 1;
        if self.instructions.len().saturating_mul(cost) > MOST_WORK {
            return None;
        }
        let locals = code.register_count().checked_sub(code.argument_count())?;
        let mut entry = vec![Definition::Several; locals];
        entry.extend((0..code.argument_count()).map(|position| Definition::Argument(position as u16)));

        let mut states = States { before: vec![None; self.instructions.len()], pending: Vec::new(), work: 0 };
        states.merge(0, &entry);
        while let Some(at) = states.pending.pop() {
            let Instruction { address, op } = self.instructions[at];
            let mut registers = states.before[at].clone()?;
            // Of what a `try` holds, only calls are taken to throw.
            if matches!(op, Op::Call { .. } | Op::Throw) {
                let caught = handlers.iter().filter(|handler| handler.covers.contains(&address));
                caught.filter_map(|handler| self.number(handler.address)).for_each(|to| states.merge(to, &registers));
            }
            apply(op, at, &mut registers);
            self.successors[at].iter().for_each(|next| states.merge(*next, &registers));
            states.work += cost;
            if states.work > 8 * MOST_WORK {
                return None;
            }
        }
        let operands = |(instruction, before): (&Instruction, Option<Vec<Definition>>)| {
            let read = |register: usize| before.as_ref().and_then(|it| it.get(register).copied());
            let read = |register| read(register).unwrap_or(Definition::Several);
            match instruction.op {
                Op::Call { arguments, .. } => arguments.iter().map(read).collect(),
                Op::Store { from, .. } => vec![read(from)],
                _ => Vec::new(),
            }
        };
        Some(self.instructions.iter().zip(states.before).map(operands).collect())
    }

    /// Which instructions can be reached from `start` with nothing thrown, and without passing one that `is_barred`.
    pub(super) fn reached(&self, start: usize, is_barred: &dyn Fn(usize) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.instructions.len()];
        let mut pending = vec![start];
        while let Some(at) = pending.pop() {
            if reached.get(at) == Some(&false) && !is_barred(at) {
                reached[at] = true;
                pending.extend(&self.successors[at]);
            }
        }
        reached
    }

    /// Whether the method can return from `start` in that way.
    pub(super) fn can_return(&self, start: usize, is_barred: &dyn Fn(usize) -> bool) -> bool {
        let mut reached = self.instructions.iter().zip(self.reached(start, is_barred));
        reached.any(|(instruction, is_reached)| is_reached && matches!(instruction.op, Op::Return))
    }
}

struct States {
    /// `None` for an instruction that nothing has led to yet.
    before: Vec<Option<Vec<Definition>>>,
    pending: Vec<usize>,
    work: usize,
}

impl States {
    fn merge(&mut self, at: usize, incoming: &[Definition]) {
        let Some(state) = self.before.get_mut(at) else { return };
        let mut has_changed = state.is_none();
        for (known, new) in state.get_or_insert_with(|| incoming.to_vec()).iter_mut().zip(incoming) {
            if known != new && *known != Definition::Several {
                *known = Definition::Several;
                has_changed = true;
            }
        }
        self.pending.extend(has_changed.then_some(at));
        self.work += incoming.len();
    }
}

fn apply(op: Op, at: usize, registers: &mut [Definition]) {
    let (to, definition) = match op {
        Op::Move { to, from } => (to, registers.get(from).copied().unwrap_or(Definition::Several)),
        Op::MoveResult { to } => (to, Definition::At(at.saturating_sub(1) as u32)),
        Op::Number { to, .. } | Op::Text { to, .. } | Op::New { to, .. } | Op::Load { to, .. } | Op::Compute { to } => {
            (to, Definition::At(at as u32))
        }
        _ => return,
    };
    if let Some(register) = registers.get_mut(to) {
        *register = definition;
    }
}
