//! The value of an expression while it is being compiled: a register for each of its components.

use std::fmt;

use super::{
    builder::Builder,
    operation::{Operation, Scalar},
    program::Register,
};

/// The problem, a semicolon and the remedy.
pub type Problem = String;

/// Only floats form vectors.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub scalar: Scalar,
    pub components: usize,
}

impl Type {
    pub const BOOL: Self = Self::single(Scalar::Bool);

    pub const fn single(scalar: Scalar) -> Self {
        Self { scalar, components: 1 }
    }

    pub const fn floats(components: usize) -> Self {
        Self { scalar: Scalar::Float, components }
    }

    pub fn is_integer(self) -> bool {
        matches!(self.scalar, Scalar::Int | Scalar::Uint)
    }
}

/// With its article, as in "an int".
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.scalar, self.components) {
            (Scalar::Bool, _) => f.write_str("a bool"),
            (Scalar::Int, _) => f.write_str("an int"),
            (Scalar::Uint, _) => f.write_str("a uint"),
            (Scalar::Float, 1) => f.write_str("a float"),
            (Scalar::Float, components) => write!(f, "a vec{components}"),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Value {
    pub scalar: Scalar,
    pub parts: Vec<Register>,
}

impl Value {
    pub fn single(scalar: Scalar, register: Register) -> Self {
        Self { scalar, parts: vec![register] }
    }

    pub fn floats(parts: impl IntoIterator<Item = Register>) -> Self {
        Self { scalar: Scalar::Float, parts: parts.into_iter().collect() }
    }

    pub fn ty(&self) -> Type {
        Type { scalar: self.scalar, components: self.parts.len() }
    }

    /// A single number stands for every component.
    pub fn part(&self, index: usize) -> Register {
        self.parts[index.min(self.parts.len() - 1)]
    }

    /// As a constructor such as `int(x)` converts.
    pub fn cast(&self, builder: &mut Builder, scalar: Scalar) -> Self {
        Self { scalar, parts: self.parts.iter().map(|&part| cast(builder, part, self.scalar, scalar)).collect() }
    }

    /// As GLSL converts without being asked.
    pub fn convert(&self, builder: &mut Builder, wanted: Type) -> Result<Self, Problem> {
        let given = self.ty();
        let widens = given.scalar != Scalar::Bool && given.scalar <= wanted.scalar;
        if given == wanted || widens && given.components == wanted.components {
            return Ok(self.cast(builder, wanted.scalar));
        }
        let remedy = match wanted.to_string().split_once(' ') {
            _ if wanted == Type::BOOL => "compare it with something".into(),
            _ if given.components > wanted.components => {
                format!("take a part, as in `.{}`", &"xyz"[..wanted.components])
            }
            name => format!("convert it with `{}(...)`", name.unwrap_or_default().1),
        };
        Err(format!("this is {given}, where {wanted} is needed; {remedy}"))
    }
}

fn cast(builder: &mut Builder, value: Register, from: Scalar, to: Scalar) -> Register {
    // The largest floats that each kind of integer can hold.
    const MOST_SIGNED: f32 = 2_147_483_520.0;
    const MOST_UNSIGNED: f32 = 4_294_967_040.0;
    match (from, to) {
        (Scalar::Bool, Scalar::Bool) | (Scalar::Float, Scalar::Float) => value,
        (Scalar::Int | Scalar::Uint, Scalar::Int | Scalar::Uint) => value,
        (Scalar::Int, Scalar::Float) => builder.apply(Operation::SignedToFloat, [value]),
        (Scalar::Uint, Scalar::Float) => builder.apply(Operation::UnsignedToFloat, [value]),
        (Scalar::Float, Scalar::Int) => {
            let in_range = builder.clamp(value, -MOST_SIGNED, MOST_SIGNED);
            builder.apply(Operation::FloatToSigned, [in_range])
        }
        (Scalar::Float, Scalar::Uint) => {
            let in_range = builder.clamp(value, 0.0, MOST_UNSIGNED);
            builder.apply(Operation::FloatToUnsigned, [in_range])
        }
        (Scalar::Bool, _) => {
            let one = if to == Scalar::Float { 1.0_f32.to_bits() } else { 1 };
            let [one, zero] = [one, 0].map(|bits| builder.constant(to, bits));
            builder.select(value, one, zero)
        }
        (_, Scalar::Bool) => {
            let zero = builder.constant(from, 0);
            let equal = if from == Scalar::Float { Operation::Equal } else { Operation::IntegerEqual };
            let is_zero = builder.apply(equal, [value, zero]);
            builder.apply(Operation::Not, [is_zero])
        }
    }
}

/// The type that several numbers or vectors are combined in.
pub fn common_type<'a>(values: impl IntoIterator<Item = &'a Value>) -> Result<Type, Problem> {
    let mut common = Type::single(Scalar::Int);
    for given in values.into_iter().map(Value::ty) {
        if given.scalar == Scalar::Bool {
            return Err("a bool is not a number; convert it with `float(...)`".into());
        }
        if given.components.min(common.components) > 1 && given.components != common.components {
            return Err(format!("{common} cannot be combined with {given}; take a part of one, as in `.xy`"));
        }
        common = Type { scalar: common.scalar.max(given.scalar), components: common.components.max(given.components) };
    }
    Ok(common)
}
