//! Formulas: a few statements of GLSL in an effect file, compiled to a [`Program`].
//!
//! A program is a straight list of operations on single numbers. It has no jumps, so it always ends, and no loads, so
//! it can see only its variables. The CPU twins interpret it, and `shaders/formula_function.rs` writes it as
//! SPIR-V.
//!
//! | File | Job |
//! |---|---|
//! | [`plain_text`], [`syntax`] | Read comments and numbers, and parse the rest with the `glsl-lang` crate. |
//! | [`statements`], [`expressions`] | Walk the syntax tree, and check names and types. |
//! | [`operators`], [`functions`], [`random`] | What each operator and built-in function is made of. |
//! | [`value`], [`scope`], [`variable`] | Numbers and vectors, the names that hold them, and Lutin's own names. |
//! | [`builder`], [`program`], [`operation`] | The list of operations, and running it on the CPU. |

mod builder;
mod expressions;
mod functions;
mod operation;
mod operators;
mod plain_text;
mod program;
mod random;
mod scope;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;
mod value;
mod variable;

pub use operation::{Operation, Scalar};
pub use program::{Formulas, Instruction, Place, Program, Register};
pub use statements::Compiler;
pub use variable::{Attribute, Moment, Variable};
