//! Specialization constants, and folding them into a shader.

use std::{
    collections::HashMap,
    hash::{Hash, Hasher},
};

use rspirv::{
    dr::{Instruction, Module, Operand},
    spirv::{Decoration, Op, Word},
};

/// The `constant_id` of a specialization constant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstantId(pub u32);

const MOST_CONSTANTS: usize = 144;

/// Values for specialization constants, whose ids must be below [`MOST_CONSTANTS`]. A `bool` is 0 or 1.
///
/// It is a plain array, because every call of every frame copies one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constants {
    /// A bit for each id that has a value. The other values are zero.
    given: [u64; MOST_CONSTANTS.div_ceil(64)],
    values: [u32; MOST_CONSTANTS],
}

impl Default for Constants {
    fn default() -> Self {
        Self { given: [0; _], values: [0; _] }
    }
}

impl Hash for Constants {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.given.hash(state);
        let last_word = self.given.iter().rposition(|&word| word != 0);
        let up_to_last_given = last_word.map_or(0, |index| 64 * index + self.given[index].ilog2() as usize + 1);
        state.write(bytemuck::cast_slice(&self.values[..up_to_last_given]));
    }
}

impl Constants {
    #[inline]
    pub fn with(mut self, constant: impl Into<ConstantId>, value: impl Into<u32>) -> Self {
        self.set(constant, value);
        self
    }

    pub fn set(&mut self, constant: impl Into<ConstantId>, value: impl Into<u32>) {
        let ConstantId(id) = constant.into();
        self.values[id as usize] = value.into();
        self.given[id as usize / 64] |= 1 << (id % 64);
    }

    /// Sets each constant that `other` has.
    pub fn set_all(&mut self, other: &Self) {
        if self.given == [0; _] {
            return self.clone_from(other);
        }
        other.iter().for_each(|(constant, value)| self.set(constant, value));
    }

    pub fn get(&self, ConstantId(id): ConstantId) -> Option<u32> {
        self.values.get(id as usize).copied().filter(|_| self.given[id as usize / 64] >> (id % 64) & 1 == 1)
    }

    /// In order of id.
    pub fn iter(&self) -> impl Iterator<Item = (ConstantId, u32)> {
        let mut left = self.given;
        std::iter::from_fn(move || {
            let (index, word) = (0..).zip(&mut left).find(|(_, word)| **word != 0)?;
            let id: u32 = 64 * index + word.trailing_zeros();
            *word &= *word - 1;
            Some((ConstantId(id), self.values[id as usize]))
        })
    }

    /// Only those that are `wanted`.
    pub fn filtered(&self, wanted: impl Fn(ConstantId) -> bool) -> Self {
        let mut kept = Self::default();
        self.iter().filter(|&(constant, _)| wanted(constant)).for_each(|(constant, value)| kept.set(constant, value));
        kept
    }
}

/// The number that `decoration` gives each result id that has it.
pub fn decorated(module: &Module, decoration: Decoration) -> HashMap<Word, u32> {
    let number = |instruction: &Instruction| match instruction.operands[..] {
        [Operand::IdRef(target), Operand::Decoration(found), Operand::LiteralBit32(number)] if found == decoration => {
            Some((target, number))
        }
        _ => None,
    };
    module.annotations.iter().filter_map(number).collect()
}

/// The value of every scalar constant of the module after specialization, by result id.
pub fn constant_values(module: &Module, constants: &Constants) -> HashMap<Word, u32> {
    values_with(module, constants, true)
}

/// The same without the specialization constants that keep their defaults, or any that depend on those.
pub fn given_values(module: &Module, constants: &Constants) -> HashMap<Word, u32> {
    values_with(module, constants, false)
}

fn values_with(module: &Module, constants: &Constants, takes_defaults: bool) -> HashMap<Word, u32> {
    let constant_ids = decorated(module, Decoration::SpecId);
    let mut values = HashMap::new();
    for instruction in &module.types_global_values {
        let Some(id) = instruction.result_id else { continue };
        let given = constant_ids.get(&id).and_then(|&constant| constants.get(ConstantId(constant)));
        let declared = match (instruction.class.opcode, &instruction.operands[..]) {
            _ if !takes_defaults && constant_ids.contains_key(&id) => None,
            (Op::ConstantTrue | Op::SpecConstantTrue, _) => Some(1),
            (Op::ConstantFalse | Op::SpecConstantFalse, _) => Some(0),
            (Op::Constant | Op::SpecConstant, &[Operand::LiteralBit32(value)]) => Some(value),
            (Op::SpecConstantOp, [Operand::LiteralSpecConstantOpInteger(operation), inputs @ ..]) => {
                fold(*operation, inputs, &values)
            }
            _ => None,
        };
        values.extend(given.or(declared).map(|value| (id, value)));
    }
    values
}

/// The result of an unsigned or logical operation, if the `known` values of its inputs decide it.
pub fn fold(operation: Op, inputs: &[Operand], known: &HashMap<Word, u32>) -> Option<u32> {
    let input = |index: usize| known.get(&inputs.get(index)?.id_ref_any()?).copied();
    let both = || input(0).zip(input(1));
    let compare = |holds: fn(&u32, &u32) -> bool| both().map(|(a, b)| u32::from(holds(&a, &b)));
    match operation {
        // One known input can be enough for these three.
        Op::LogicalAnd if input(0) == Some(0) || input(1) == Some(0) => Some(0),
        Op::LogicalOr if input(0) == Some(1) || input(1) == Some(1) => Some(1),
        Op::Select => input(if input(0)? != 0 { 1 } else { 2 }),

        Op::LogicalNot => input(0).map(|a| u32::from(a == 0)),
        Op::LogicalAnd | Op::BitwiseAnd => both().map(|(a, b)| a & b),
        Op::LogicalOr | Op::BitwiseOr => both().map(|(a, b)| a | b),
        Op::IAdd => both().map(|(a, b)| a.wrapping_add(b)),
        Op::ISub => both().map(|(a, b)| a.wrapping_sub(b)),
        Op::IMul => both().map(|(a, b)| a.wrapping_mul(b)),
        Op::UDiv => both().and_then(|(a, b)| a.checked_div(b)),
        Op::ShiftRightLogical => both().and_then(|(a, b)| a.checked_shr(b)),
        Op::ShiftLeftLogical => both().and_then(|(a, b)| a.checked_shl(b)),
        Op::LogicalEqual | Op::IEqual => compare(u32::eq),
        Op::LogicalNotEqual | Op::INotEqual => compare(u32::ne),
        Op::UGreaterThan => compare(u32::gt),
        Op::UGreaterThanEqual => compare(u32::ge),
        Op::ULessThan => compare(u32::lt),
        Op::ULessThanEqual => compare(u32::le),
        _ => None,
    }
}

/// Replaces the module's specialization constants with ordinary ones. Any that cannot be folded are left as they are.
pub fn freeze(module: &mut Module, constants: &Constants) {
    let values = constant_values(module, constants);
    let is_bool = |instruction: &&Instruction| instruction.class.opcode == Op::TypeBool;
    let bool_type = module.types_global_values.iter().find(is_bool).and_then(|instruction| instruction.result_id);
    for instruction in &mut module.types_global_values {
        let Some(&value) = instruction.result_id.and_then(|id| values.get(&id)) else { continue };
        let (opcode, operands) = match (instruction.result_type == bool_type, value) {
            (true, 0) => (Op::ConstantFalse, vec![]),
            (true, _) => (Op::ConstantTrue, vec![]),
            (false, _) => (Op::Constant, vec![Operand::LiteralBit32(value)]),
        };
        *instruction = Instruction::new(opcode, instruction.result_type, instruction.result_id, operands);
    }
    module.annotations.retain(|annotation| !annotation.operands.contains(&Operand::Decoration(Decoration::SpecId)));
}
