//! The operations that programs are made of, and their results on the CPU.

/// The type of one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    Bool,
    // GLSL converts each of these three to any later one.
    Int,
    Uint,
    Float,
}

/// Each is one SPIR-V instruction. Where Vulkan leaves a result undefined and it could differ by more than rounding,
/// the compiler keeps the operands away from that case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    // On floats.
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Floor,
    Truncate,
    RoundToEven,
    Sqrt,
    InverseSqrt,
    Exp2,
    Log2,
    Sin,
    Cos,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    FloatToSigned,
    FloatToUnsigned,
    FloatBits,
    // On integers. They wrap around.
    IntegerAdd,
    IntegerSubtract,
    IntegerMultiply,
    UnsignedDivide,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    UnsignedShiftRight,
    SignedShiftRight,
    UnsignedLess,
    SignedLess,
    IntegerEqual,
    SignedToFloat,
    UnsignedToFloat,
    // On a condition.
    And,
    Or,
    Not,
    /// The second operand if the first is true, and otherwise the third.
    Select,
}

impl Operation {
    /// The type of the result, given that of the last operand.
    pub fn result(self, operand: Scalar) -> Scalar {
        match self {
            Self::Less | Self::LessOrEqual | Self::Equal => Scalar::Bool,
            Self::UnsignedLess | Self::SignedLess | Self::IntegerEqual => Scalar::Bool,
            Self::FloatToSigned => Scalar::Int,
            Self::FloatToUnsigned | Self::FloatBits => Scalar::Uint,
            Self::SignedToFloat | Self::UnsignedToFloat => Scalar::Float,
            _ => operand,
        }
    }

    /// Every number is passed as its 32 bits, and a condition as 0 or 1. Operands that it does not take are ignored.
    #[inline]
    pub fn evaluate(self, [a, b, c]: [u32; 3]) -> u32 {
        let (x, y) = (f32::from_bits(a), f32::from_bits(b));
        match self {
            Self::Add => (x + y).to_bits(),
            Self::Subtract => (x - y).to_bits(),
            Self::Multiply => (x * y).to_bits(),
            Self::Divide => (x / y).to_bits(),
            Self::Negate => (-x).to_bits(),
            Self::Abs => x.abs().to_bits(),
            Self::Floor => x.floor().to_bits(),
            Self::Truncate => x.trunc().to_bits(),
            Self::RoundToEven => x.round_ties_even().to_bits(),
            Self::Sqrt => x.sqrt().to_bits(),
            Self::InverseSqrt => x.sqrt().recip().to_bits(),
            Self::Exp2 => x.exp2().to_bits(),
            Self::Log2 => x.log2().to_bits(),
            Self::Sin => x.sin().to_bits(),
            Self::Cos => x.cos().to_bits(),
            Self::Atan2 => x.atan2(y).to_bits(),
            Self::Min => x.min(y).to_bits(),
            Self::Max => x.max(y).to_bits(),
            Self::Less => (x < y).into(),
            Self::LessOrEqual => (x <= y).into(),
            Self::Equal => (x == y).into(),
            Self::FloatToSigned => (x as i32).cast_unsigned(),
            Self::FloatToUnsigned => x as u32,
            Self::FloatBits => a,
            Self::IntegerAdd => a.wrapping_add(b),
            Self::IntegerSubtract => a.wrapping_sub(b),
            Self::IntegerMultiply => a.wrapping_mul(b),
            Self::UnsignedDivide => a.checked_div(b).unwrap_or(0),
            Self::BitAnd | Self::And => a & b,
            Self::BitOr | Self::Or => a | b,
            Self::BitXor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b),
            Self::UnsignedShiftRight => a.wrapping_shr(b),
            Self::SignedShiftRight => a.cast_signed().wrapping_shr(b).cast_unsigned(),
            Self::UnsignedLess => (a < b).into(),
            Self::SignedLess => (a.cast_signed() < b.cast_signed()).into(),
            Self::IntegerEqual => (a == b).into(),
            Self::SignedToFloat => (a.cast_signed() as f32).to_bits(),
            Self::UnsignedToFloat => (a as f32).to_bits(),
            Self::Not => a ^ 1,
            Self::Select => [c, b][usize::from(a != 0)],
        }
    }
}
