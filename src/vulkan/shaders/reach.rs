//! Finds the blocks of a function that can still run, once its constants have their values.

use std::collections::{HashMap, HashSet};

use rspirv::{
    dr::{Block, Function, Instruction, Operand},
    spirv::{Op, Word},
};

use super::specialization::fold;

pub struct Reach {
    /// The labels of the blocks that can run.
    pub labels: HashSet<Word>,
    /// The constants, and every result that follows from them.
    pub known: HashMap<Word, u32>,
}

impl Reach {
    /// `constants` has the values of the constants that are known, by result id.
    ///
    /// This is conditional constant propagation. It starts with only the first block known to run, and goes through the
    /// function again and again. A round can find new branches that may be taken, and those can show that a value is
    /// not constant after all. It ends when a round changes nothing.
    pub fn of(function: &Function, constants: &HashMap<Word, u32>) -> Self {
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
        Self { labels: reached, known }
    }

    pub fn has(&self, block: &Block) -> bool {
        block.label_id().is_some_and(|label| self.labels.contains(&label))
    }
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
pub fn branch_targets(instruction: &Instruction, known: &HashMap<Word, u32>) -> Vec<Word> {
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
