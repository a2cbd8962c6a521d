//! Estimates what one invocation of a specialized shader does, by following one path through its SPIR-V.
//!
//! The path takes each branch that the constants decide, so a loop with constant bounds counts as often as it runs. A
//! loop that depends on data counts once. Where a branch depends on data, the arithmetic is that of its cheaper side,
//! and the memory is that of the side which moves more. A side that leaves early is ignored.

use std::collections::{BTreeMap, HashMap};

use rspirv::{
    dr::{Block, Function, Instruction, Module, Operand},
    spirv::{Decoration, GlslStd450Op, Op, Word},
};

use super::{
    interface::BindingNumber,
    reach::branch_targets,
    specialization::{decorated, fold},
};

/// The path is cut short after so many blocks.
const MOST_BLOCKS: u32 = 1 << 16;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct InvocationWork {
    /// Adding or multiplying two floats counts as one. A GPU does both in one instruction, so any other simple
    /// instruction counts as two. One that its special function unit runs, such as a sine, counts as eight.
    pub operations: u64,
    /// The bytes that it reads from each binding, and those that it writes.
    pub read: BTreeMap<BindingNumber, u64>,
    pub written: BTreeMap<BindingNumber, u64>,
    /// Whether it filters a texture.
    pub samples: bool,
}

impl InvocationWork {
    /// `constants` has the values of the module's constants, by result id.
    pub(super) fn of(module: &Module, constants: HashMap<Word, u32>) -> Self {
        let blocks = module.functions.iter().flat_map(|function| &function.blocks);
        let mut walk = Walk {
            functions: &module.functions,
            blocks: blocks.filter_map(|block| Some((block.label_id()?, block))).collect(),
            definitions: module.all_inst_iter().filter_map(|it| Some((it.result_id?, it))).collect(),
            pointers: decorated(module, Decoration::Binding),
            known: constants,
            blocks_left: MOST_BLOCKS,
        };
        let mut work = Self::default();
        walk.function(module.entry_points[0].operands[1].unwrap_id_ref(), &mut work);
        work
    }

    /// Adds a branch that depends on data, with these `sides`.
    fn add_either(&mut self, sides: &[Self]) {
        self.operations += sides.iter().map(|side| side.operations).min().unwrap_or(0);
        self.samples |= sides.iter().any(|side| side.samples);
        add_most(&mut self.read, sides.iter().map(|side| &side.read));
        add_most(&mut self.written, sides.iter().map(|side| &side.written));
    }
}

fn add_most<'a>(
    sums: &mut BTreeMap<BindingNumber, u64>,
    sides: impl Iterator<Item = &'a BTreeMap<BindingNumber, u64>>,
) {
    let before = sums.clone();
    for (&binding, bytes) in sides.flatten() {
        let sum = sums.entry(binding).or_default();
        *sum = (*sum).max(before.get(&binding).unwrap_or(&0) + bytes);
    }
}

struct Walk<'a> {
    functions: &'a [Function],
    blocks: HashMap<Word, &'a Block>,
    definitions: HashMap<Word, &'a Instruction>,
    /// The binding that each pointer or image leads into.
    pointers: HashMap<Word, u32>,
    /// The results that are the same for every invocation, as far as the path has come.
    known: HashMap<Word, u32>,
    blocks_left: u32,
}

#[derive(Clone, Copy)]
struct Loop {
    header: Word,
    /// The block after it, and the one that starts its next round.
    exits: [Word; 2],
    /// Whether constants have decided that it goes on in this round.
    is_counted: bool,
}

impl Walk<'_> {
    fn function(&mut self, id: Word, work: &mut InvocationWork) {
        let function = self.functions.iter().find(|function| function.def_id() == Some(id));
        if let Some(first) = function.and_then(|function| function.blocks.first()?.label_id()) {
            self.follow([0, first], None, None, work);
        }
    }

    /// Goes on from the branch `[from, to]`. Returns whether it came to the block `until` without leaving the function,
    /// or this round of the loop that it started `inside`.
    fn follow(
        &mut self,
        [mut from, mut to]: [Word; 2],
        until: Option<Word>,
        inside: Option<Loop>,
        work: &mut InvocationWork,
    ) -> bool {
        let mut loops = Vec::<Loop>::new();
        while Some(to) != until {
            if self.blocks_left == 0 || inside.is_some_and(|it| it.exits.contains(&to)) {
                return false;
            }
            self.blocks_left -= 1;
            loops.pop_if(|it| it.exits[0] == to);
            if let Some(repeated) = loops.last_mut().filter(|it| it.header == to)
                && !std::mem::take(&mut repeated.is_counted)
            {
                (from, to) = (0, repeated.exits[0]);
                continue;
            }

            let block = self.blocks[&to];
            self.run(block, from, work);
            let merge = block.instructions.iter().rev().nth(1).map(|it| (it.class.opcode, &it.operands[..]));
            if let Some((Op::LoopMerge, [after, next_round, ..])) = merge
                && loops.last().is_none_or(|it| it.header != to)
            {
                loops.push(Loop {
                    header: to,
                    exits: [after, next_round].map(Operand::unwrap_id_ref),
                    is_counted: false,
                });
            }
            let Some(branch) = block.instructions.last() else { return false };
            let (targets, innermost) = (branch_targets(branch, &self.known), loops.last().copied().or(inside));
            let is_exit = |label: Word| innermost.is_some_and(|it| it.exits[0] == label);
            (from, to) = match (&targets[..], merge) {
                ([], _) => return false,
                (&[only], _) => {
                    let could_exit = branch.operands.iter().filter_map(Operand::id_ref_any).any(is_exit);
                    loops.last_mut().into_iter().for_each(|it| it.is_counted |= could_exit);
                    (to, only)
                }
                (_, Some((Op::SelectionMerge, [after, ..]))) => {
                    let (after, mut sides) = (after.unwrap_id_ref(), Vec::new());
                    for &target in &targets {
                        let mut side = InvocationWork::default();
                        if self.follow([to, target], Some(after), innermost, &mut side) {
                            sides.push(side);
                        }
                    }
                    work.add_either(&sides);
                    if sides.is_empty() { (to, targets[0]) } else { (0, after) }
                }
                _ => (to, targets[usize::from(is_exit(targets[0]))]),
            };
        }
        true
    }

    /// Counts a block's instructions. A phi takes its value by the block that control came `from`, or 0 if unknown.
    fn run(&mut self, block: &Block, from: Word, work: &mut InvocationWork) {
        for instruction in &block.instructions {
            self.count(instruction, work);
            let Some(id) = instruction.result_id else { continue };
            let input = |index: usize| self.known.get(&instruction.operands.get(index)?.id_ref_any()?).copied();
            let signed = || input(0).zip(input(1)).map(|(a, b)| (a as i32, b as i32));
            let value = match instruction.class.opcode {
                Op::Phi => {
                    instruction.operands.iter().position(|it| *it == Operand::IdRef(from)).and_then(|at| input(at - 1))
                }
                Op::Bitcast => input(0),
                Op::SLessThan => signed().map(|(a, b)| u32::from(a < b)),
                Op::SLessThanEqual => signed().map(|(a, b)| u32::from(a <= b)),
                operation => fold(operation, &instruction.operands, &self.known),
            };
            match value {
                // A driver works this out before the shader runs.
                Some(value) => self.known.insert(id, value),
                None => {
                    work.operations += self.operations(instruction);
                    self.known.remove(&id)
                }
            };
        }
    }

    /// Counts what an instruction does other than arithmetic.
    fn count(&mut self, instruction: &Instruction, work: &mut InvocationWork) {
        let operand = |index: usize| instruction.operands.get(index).and_then(Operand::id_ref_any).unwrap_or(0);
        if instruction.class.opcode == Op::FunctionCall {
            return self.function(operand(0), work);
        }
        let Some(&binding) = self.pointers.get(&operand(0)) else { return };
        let (number, result) = (BindingNumber(binding).declared_as(), instruction.result_id.unwrap_or(0));
        let bytes = |value| 4 * self.components_of(value);
        match instruction.class.opcode {
            Op::Store => *work.written.entry(number).or_default() += bytes(operand(1)),
            Op::ImageSampleImplicitLod | Op::ImageSampleExplicitLod | Op::ImageGather => {
                work.samples = true;
                *work.read.entry(number).or_default() += bytes(result);
            }
            // A pointer or an image has no components.
            _ if bytes(result) == 0 => drop(self.pointers.insert(result, binding)),
            _ => *work.read.entry(number).or_default() += bytes(result),
        }
    }

    fn operations(&self, instruction: &Instruction) -> u64 {
        let of_result = instruction.result_type.map_or(0, |id| self.components(id));
        let of_input = |index: usize| {
            instruction.operands.get(index).and_then(Operand::id_ref_any).map_or(0, |id| self.components_of(id))
        };
        match instruction.class.opcode {
            Op::FAdd | Op::FSub | Op::FMul | Op::VectorTimesScalar | Op::MatrixTimesScalar => of_result,
            Op::Dot | Op::MatrixTimesVector => 2 * of_input(0),
            Op::VectorTimesMatrix => 2 * of_input(1),
            Op::MatrixTimesMatrix => 2 * of_result * of_input(0).isqrt(),
            Op::FDiv | Op::FMod | Op::UDiv | Op::UMod | Op::SDiv | Op::SMod => 8 * of_result,
            Op::ExtInst => {
                use GlslStd450Op::*;
                let Operand::LiteralExtInstInteger(number) = instruction.operands[1] else { return 0 };
                match GlslStd450Op::from_u32(number) {
                    Some(
                        Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Pow | Exp | Log | Exp2 | Log2 | Sqrt
                        | InverseSqrt,
                    ) => 8 * of_result,
                    Some(Length | Distance | Normalize) => 8 + 2 * of_input(2),
                    Some(FAbs) => 0,
                    _ => 2 * of_result,
                }
            }
            // The specification numbers conversions, then the other arithmetic, and later comparisons and bits.
            other if (Op::ConvertFToU..=Op::ConvertUToF).contains(&other) => 2 * of_result,
            Op::IAdd | Op::ISub | Op::IMul => 2 * of_result,
            other if (Op::Select..=Op::BitCount).contains(&other) => 2 * of_result,
            _ => 0,
        }
    }

    fn components_of(&self, value: Word) -> u64 {
        self.definitions.get(&value).and_then(|it| it.result_type).map_or(0, |id| self.components(id))
    }

    /// The scalars in a value of the type `id`.
    fn components(&self, id: Word) -> u64 {
        let definition = self.definitions[&id];
        match (definition.class.opcode, &definition.operands[..]) {
            (Op::TypeBool | Op::TypeInt | Op::TypeFloat, _) => 1,
            (Op::TypeVector | Op::TypeMatrix, &[Operand::IdRef(item), Operand::LiteralBit32(count)]) => {
                self.components(item) * u64::from(count)
            }
            (Op::TypeArray, &[Operand::IdRef(item), Operand::IdRef(count)]) => {
                self.components(item) * self.known.get(&count).map_or(1, |&count| count.into())
            }
            (Op::TypeStruct, members) => members.iter().map(|member| self.components(member.unwrap_id_ref())).sum(),
            _ => 0,
        }
    }
}
