//! Collects a program's instructions. It works out constants at once, and never adds the same instruction twice.

use std::collections::HashMap;

use super::{
    operation::{Operation, Scalar},
    program::{Instruction, Place, Program, Register},
};

#[derive(Default)]
pub struct Builder {
    instructions: Vec<(Scalar, Instruction)>,
    known: HashMap<(Scalar, Instruction), Register>,
}

impl Builder {
    pub fn count(&self) -> usize {
        self.instructions.len()
    }

    fn add(&mut self, scalar: Scalar, instruction: Instruction) -> Register {
        *self.known.entry((scalar, instruction)).or_insert_with_key(|new| {
            self.instructions.push(new.clone());
            Register(self.instructions.len() - 1)
        })
    }

    pub fn constant(&mut self, scalar: Scalar, bits: u32) -> Register {
        self.add(scalar, Instruction::Constant(bits))
    }

    pub fn float(&mut self, value: f32) -> Register {
        self.constant(Scalar::Float, value.to_bits())
    }

    pub fn uint(&mut self, value: u32) -> Register {
        self.constant(Scalar::Uint, value)
    }

    pub fn read(&mut self, place: Place) -> Register {
        self.add(place.variable.scalar(), Instruction::Read(place))
    }

    /// The bits of a register that is a constant.
    pub fn constant_in(&self, Register(index): Register) -> Option<u32> {
        if let (_, Instruction::Constant(bits)) = self.instructions[index] { Some(bits) } else { None }
    }

    pub fn apply<const N: usize>(&mut self, operation: Operation, operands: [Register; N]) -> Register {
        let scalar = operation.result(self.instructions[operands[N - 1].0].0);
        let constants = operands.map(|operand| self.constant_in(operand));
        if constants.iter().all(Option::is_some) {
            let bits = std::array::from_fn(|index| constants.get(index).copied().flatten().unwrap_or(0));
            return self.constant(scalar, operation.evaluate(bits));
        }
        self.add(scalar, Instruction::Apply(operation, operands.into()))
    }

    /// Applies an operation whose second operand is a constant float.
    pub fn with_float(&mut self, operation: Operation, first: Register, second: f32) -> Register {
        let second = self.float(second);
        self.apply(operation, [first, second])
    }

    pub fn with_uint(&mut self, operation: Operation, first: Register, second: u32) -> Register {
        let second = self.uint(second);
        self.apply(operation, [first, second])
    }

    /// `from` minus `value`.
    pub fn subtract_from(&mut self, from: f32, value: Register) -> Register {
        let from = self.float(from);
        self.apply(Operation::Subtract, [from, value])
    }

    /// Lavapipe gives any number for a division by what it knows to be zero, so that case is spelled out.
    pub fn divide(&mut self, dividend: Register, divisor: Register) -> Register {
        let quotient = self.apply(Operation::Divide, [dividend, divisor]);
        let [has_no_dividend, has_no_divisor] =
            [dividend, divisor].map(|it| self.with_float(Operation::Equal, it, 0.0));
        let (nan, infinity) = (self.float(f32::NAN), self.with_float(Operation::Multiply, dividend, f32::INFINITY));
        let by_zero = self.select(has_no_dividend, nan, infinity);
        self.select(has_no_divisor, by_zero, quotient)
    }

    pub fn clamp(&mut self, value: Register, least: f32, most: f32) -> Register {
        let raised = self.with_float(Operation::Max, value, least);
        self.with_float(Operation::Min, raised, most)
    }

    /// Applies an operation to each pair of components, as far as both vectors go.
    pub fn each(&mut self, operation: Operation, a: &[Register], b: &[Register]) -> Vec<Register> {
        a.iter().zip(b).map(|(&a, &b)| self.apply(operation, [a, b])).collect()
    }

    pub fn cross(&mut self, a: &[Register], b: &[Register]) -> [Register; 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let products = [[a[i], b[j]], [a[j], b[i]]].map(|factors| self.apply(Operation::Multiply, factors));
            self.apply(Operation::Subtract, products)
        })
    }

    /// t² (3 - 2t), which goes from 0 to 1 and is level at both ends.
    pub fn ease(&mut self, t: Register) -> Register {
        let (square, twice) = (self.apply(Operation::Multiply, [t, t]), self.with_float(Operation::Multiply, t, 2.0));
        let rest = self.subtract_from(3.0, twice);
        self.apply(Operation::Multiply, [square, rest])
    }

    pub fn select(&mut self, condition: Register, if_true: Register, if_false: Register) -> Register {
        match self.constant_in(condition) {
            Some(0) => if_false,
            Some(_) => if_true,
            None if if_true == if_false => if_true,
            None => self.apply(Operation::Select, [condition, if_true, if_false]),
        }
    }

    /// The program that makes these `writes`, without those that change nothing or the instructions that none needs.
    pub fn finish(self, mut writes: Vec<(Place, Register)>) -> Program {
        writes.retain(|&(place, Register(index))| self.instructions[index].1 != Instruction::Read(place));
        let mut is_needed = vec![false; self.instructions.len()];
        writes.iter().for_each(|&(_, Register(index))| is_needed[index] = true);
        for (index, (_, instruction)) in self.instructions.iter().enumerate().rev() {
            if let (true, Instruction::Apply(_, operands)) = (is_needed[index], instruction) {
                operands.iter().for_each(|&Register(operand)| is_needed[operand] = true);
            }
        }

        let (mut instructions, mut renumbered) = (Vec::new(), Vec::new());
        for ((scalar, mut instruction), is_needed) in self.instructions.into_iter().zip(is_needed) {
            renumbered.push(Register(instructions.len()));
            if let Instruction::Apply(_, operands) = &mut instruction {
                operands.iter_mut().for_each(|operand| *operand = renumbered[operand.0]);
            }
            instructions.extend(is_needed.then_some((scalar, instruction)));
        }
        writes.iter_mut().for_each(|(_, result)| *result = renumbered[result.0]);
        Program { instructions, writes }
    }
}
