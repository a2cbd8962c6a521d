//! A compiled formula, and its interpreter.

use super::{
    operation::{Operation, Scalar},
    variable::{Moment, Variable},
};
use crate::interface::FormulaVariables;

/// The result of an instruction, by that instruction's index.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Register(pub usize);

/// One component of a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: Variable,
    pub component: usize,
}

impl Place {
    fn word(self) -> usize {
        self.variable.location().1 + self.component
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// The number's bits.
    Constant(u32),
    /// The value from before the program.
    Read(Place),
    /// The operands are always earlier instructions.
    Apply(Operation, Vec<Register>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Program {
    /// Each with the type of its result.
    pub instructions: Vec<(Scalar, Instruction)>,
    pub writes: Vec<(Place, Register)>,
}

/// All of an emitter's formulas, as one program for each moment.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Formulas(pub [Program; 3]);

impl Formulas {
    pub fn at(&self, moment: Moment) -> &Program {
        &self.0[moment as usize]
    }

    /// In the order of the moments.
    pub fn all(&self) -> impl Iterator<Item = &Program> {
        self.0.iter()
    }

    pub fn has_effect(&self) -> bool {
        self.all().any(Program::has_effect)
    }

    /// What they read after a particle's birth. It must store those of these that are from its birth.
    pub fn later_reads(&self) -> impl Iterator<Item = Place> {
        self.at(Moment::Step).reads().chain(self.at(Moment::Draw).reads())
    }

    /// A bit for each number of the attributes that is among those.
    pub fn attribute_words(&self) -> u32 {
        self.later_reads().fold(0, |words, Place { variable, component }| match variable {
            Variable::Attribute(first) => words | 1 << (first + component),
            _ => words,
        })
    }
}

impl Program {
    /// Whether it changes any variable.
    pub fn has_effect(&self) -> bool {
        !self.writes.is_empty()
    }

    /// All that its results depend on.
    pub fn reads(&self) -> impl Iterator<Item = Place> {
        self.instructions.iter().filter_map(|(_, instruction)| match instruction {
            Instruction::Read(place) => Some(*place),
            _ => None,
        })
    }

    /// The index of each property among those.
    pub fn properties(&self) -> impl Iterator<Item = usize> {
        self.reads().filter_map(|place| if let Variable::Property(index) = place.variable { Some(index) } else { None })
    }

    pub fn changes(&self, variable: Variable) -> bool {
        self.writes.iter().any(|(place, _)| place.variable == variable)
    }

    pub fn run(&self, mut variables: FormulaVariables) -> FormulaVariables {
        let words: &mut [u32] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut variables));
        let mut registers = Vec::with_capacity(self.instructions.len());
        for (_, instruction) in &self.instructions {
            registers.push(match instruction {
                Instruction::Constant(bits) => *bits,
                Instruction::Read(place) => words[place.word()],
                Instruction::Apply(operation, operands) => {
                    let operand = |index| operands.get(index).map_or(0, |&Register(at)| registers[at]);
                    operation.evaluate(std::array::from_fn(operand))
                }
            });
        }
        for &(place, Register(result)) in &self.writes {
            words[place.word()] = registers[result];
        }
        variables
    }
}
