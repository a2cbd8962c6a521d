//! Reflection of what a specialized shader really reads and writes.
//!
//! A shader's `readonly` and `writeonly` qualifiers hold for every specialization, so they say too much. This follows
//! the constants through the code, finds the blocks that can still run, and looks at the memory instructions in those.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    fmt,
    ops::BitOrAssign,
};

use rspirv::{
    dr::{Block, Function, Instruction, Module, Operand},
    spirv::{Decoration, Op, Word},
};

use super::{
    interface::BindingNumber,
    specialization::{decorated, fold},
};

/// What shaders do with a binding. With neither flag set, they only ask for its length.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ShaderAccess {
    pub reads: bool,
    pub writes: bool,
}

impl ShaderAccess {
    pub const READ: Self = Self { reads: true, writes: false };
    pub const WRITE: Self = Self { reads: false, writes: true };
    pub const READ_WRITE: Self = Self { reads: true, writes: true };

    pub fn contains(self, other: Self) -> bool {
        (self.reads || !other.reads) && (self.writes || !other.writes)
    }
}

impl BitOrAssign for ShaderAccess {
    fn bitor_assign(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
    }
}

impl fmt::Display for ShaderAccess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match (self.reads, self.writes) {
            (true, true) => "reads and writes",
            (true, false) => "reads",
            (false, true) => "writes",
            (false, false) => "takes the length of",
        })
    }
}

/// The access to each binding that is used. `constants` has the values of the constants that are known, by result id.
pub fn accesses(module: &Module, constants: &HashMap<Word, u32>) -> BTreeMap<BindingNumber, ShaderAccess> {
    // The binding that each pointer leads into. It starts with the variables, and grows by the pointers made from them.
    let mut pointers = decorated(module, Decoration::Binding);
    let mut found = BTreeMap::<_, ShaderAccess>::new();
    let blocks = module.functions.iter().flat_map(|function| reachable_blocks(function, constants));
    for instruction in blocks.flat_map(|block| &block.instructions) {
        for operand in instruction.operands.iter().filter_map(Operand::id_ref_any) {
            let Some(&binding) = pointers.get(&operand) else { continue };
            let access = match instruction.class.opcode {
                Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject => {
                    pointers.extend(instruction.result_id.map(|pointer| (pointer, binding)));
                    continue;
                }
                Op::ArrayLength => ShaderAccess::default(),
                // A texture is loaded just before it is sampled, so this covers sampling too.
                Op::Load | Op::AtomicLoad => ShaderAccess::READ,
                Op::Store | Op::AtomicStore => ShaderAccess::WRITE,
                // The other atomics do both, and that is also the safe answer for any other instruction.
                _ => ShaderAccess::READ_WRITE,
            };
            *found.entry(BindingNumber(binding)).or_default() |= access;
        }
    }
    found
}

/// The blocks that can run, in their order in the function.
///
/// This is conditional constant propagation. It starts with only the first block known to run, and goes through the
/// function again and again. A round can find new branches that may be taken, and those can show that a value is not
/// constant after all. It ends when a round changes nothing.
fn reachable_blocks<'a>(function: &'a Function, constants: &HashMap<Word, u32>) -> Vec<&'a Block> {
    let mut known = constants.clone();
    // The branches that may be taken, as the labels of the blocks that they go from and to.
    let mut edges = HashSet::new();
    let mut reached: HashSet<_> = function.blocks.first().and_then(Block::label_id).into_iter().collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for block in &function.blocks {
            let Some(label) = block.label_id().filter(|label| reached.contains(label)) else { continue };
            for instruction in &block.instructions {
                if let Some(id) = instruction.result_id {
                    let value = match instruction.class.opcode {
                        Op::Phi => phi_value(instruction, |from| edges.contains(&(from, label)), &known),
                        operation => fold(operation, &instruction.operands, &known),
                    };
                    let before = match value {
                        Some(value) => known.insert(id, value),
                        None => known.remove(&id),
                    };
                    changed |= before != value;
                }
                for target in branch_targets(instruction, &known) {
                    changed |= edges.insert((label, target));
                    reached.insert(target);
                }
            }
        }
    }
    function.blocks.iter().filter(|block| block.label_id().is_some_and(|label| reached.contains(&label))).collect()
}

/// A phi picks a value by the block that control came from. It is constant if every block that control can come from
/// gives the same constant.
fn phi_value(phi: &Instruction, can_come_from: impl Fn(Word) -> bool, known: &HashMap<Word, u32>) -> Option<u32> {
    let incoming = phi.operands.as_chunks().0.iter().filter(|[_, block]| can_come_from(block.unwrap_id_ref()));
    let mut values = incoming.map(|[value, _]| known.get(&value.unwrap_id_ref()).copied());
    let first = values.next()??;
    values.all(|value| value == Some(first)).then_some(first)
}

/// The labels that an instruction may branch to.
fn branch_targets(instruction: &Instruction, known: &HashMap<Word, u32>) -> Vec<Word> {
    let labels = |operands: &[Operand]| operands.iter().filter_map(Operand::id_ref_any).collect();
    let value_of = |operand: &Operand| known.get(&operand.unwrap_id_ref()).copied();
    match (instruction.class.opcode, &instruction.operands[..]) {
        (Op::Branch, target) => labels(target),
        (Op::BranchConditional, [condition, targets @ ..]) => match value_of(condition) {
            Some(0) => labels(&targets[1..2]),
            Some(_) => labels(&targets[..1]),
            None => labels(targets),
        },
        (Op::Switch, [selector, default, cases @ ..]) => match value_of(selector) {
            Some(value) => {
                let case = cases.as_chunks().0.iter().find(|[literal, _]| *literal == Operand::LiteralBit32(value));
                vec![case.map_or(default, |[_, target]| target).unwrap_id_ref()]
            }
            None => labels(&instruction.operands[1..]),
        },
        _ => Vec::new(),
    }
}
