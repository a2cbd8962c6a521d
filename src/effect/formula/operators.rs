//! GLSL's operators.

use glsl_lang::ast::BinaryOpData as Binary;

use super::{
    builder::Builder,
    operation::{Operation, Scalar},
    program::Register,
    value::{Problem, Type, Value, common_type},
};

pub fn negate(builder: &mut Builder, value: &Value) -> Result<Value, Problem> {
    common_type([value])?;
    if value.scalar == Scalar::Float {
        return Ok(Value::floats(value.parts.iter().map(|&part| builder.apply(Operation::Negate, [part]))));
    }
    Ok(Value::single(value.scalar, negate_integer(builder, value.parts[0])))
}

pub fn binary(builder: &mut Builder, operator: &Binary, left: &Value, right: &Value) -> Result<Value, Problem> {
    let compares_bools = matches!(operator, Binary::Equal | Binary::NonEqual) && left.scalar == Scalar::Bool;
    if compares_bools || matches!(operator, Binary::And | Binary::Or | Binary::Xor) {
        let (left, right) = (left.convert(builder, Type::BOOL)?, right.convert(builder, Type::BOOL)?);
        return Ok(Value::single(Scalar::Bool, logic(builder, operator, left.parts[0], right.parts[0])));
    }

    let mut ty = common_type([left, right])?;
    if matches!(operator, Binary::LShift | Binary::RShift) && ty.is_integer() {
        ty = left.ty();
    }
    let (left, right) = (left.cast(builder, ty.scalar), right.cast(builder, ty.scalar));
    match operator {
        Binary::Equal | Binary::NonEqual | Binary::Lt | Binary::Gt | Binary::Lte | Binary::Gte => {
            Ok(Value::single(Scalar::Bool, compare(builder, operator, ty, &left, &right)?))
        }
        _ if ty.is_integer() => {
            Ok(Value::single(ty.scalar, on_integers(builder, operator, ty.scalar, left.parts[0], right.parts[0])))
        }
        Binary::Div => Ok(Value::floats((0..ty.components).map(|i| builder.divide(left.part(i), right.part(i))))),
        _ => {
            let operation = match operator {
                Binary::Add => Operation::Add,
                Binary::Sub => Operation::Subtract,
                Binary::Mult => Operation::Multiply,
                Binary::Mod => return Err("`%` is for integers; write `mod(x, y)`".into()),
                _ => return Err("this operator is for integers; convert with `int(...)`".into()),
            };
            Ok(Value::floats((0..ty.components).map(|i| builder.apply(operation, [left.part(i), right.part(i)]))))
        }
    }
}

fn logic(builder: &mut Builder, operator: &Binary, left: Register, right: Register) -> Register {
    let not_right = builder.apply(Operation::Not, [right]);
    match operator {
        Binary::And => builder.apply(Operation::And, [left, right]),
        Binary::Or => builder.apply(Operation::Or, [left, right]),
        Binary::Equal => builder.select(left, right, not_right),
        _ => builder.select(left, not_right, right),
    }
}

pub fn is_less(builder: &mut Builder, scalar: Scalar, left: Register, right: Register) -> Register {
    let operation = match scalar {
        Scalar::Float => Operation::Less,
        Scalar::Int => Operation::SignedLess,
        Scalar::Uint | Scalar::Bool => Operation::UnsignedLess,
    };
    builder.apply(operation, [left, right])
}

fn compare(
    builder: &mut Builder,
    operator: &Binary,
    ty: Type,
    left: &Value,
    right: &Value,
) -> Result<Register, Problem> {
    if matches!(operator, Binary::Equal | Binary::NonEqual) {
        let equal = if ty.is_integer() { Operation::IntegerEqual } else { Operation::Equal };
        let each: Vec<_> = (0..ty.components).map(|i| builder.apply(equal, [left.part(i), right.part(i)])).collect();
        let all = each[1..].iter().fold(each[0], |all, &next| builder.apply(Operation::And, [all, next]));
        return Ok(if *operator == Binary::Equal { all } else { builder.apply(Operation::Not, [all]) });
    }
    if ty.components > 1 {
        return Err("vectors have no order; compare a component such as `.x`, or a `length(...)`".into());
    }
    let (left, right) = (left.parts[0], right.parts[0]);
    let (low, high) = if matches!(operator, Binary::Lt | Binary::Lte) { (left, right) } else { (right, left) };
    Ok(match operator {
        Binary::Lt | Binary::Gt => is_less(builder, ty.scalar, low, high),
        _ if ty.scalar == Scalar::Float => builder.apply(Operation::LessOrEqual, [low, high]),
        _ => {
            let is_greater = is_less(builder, ty.scalar, high, low);
            builder.apply(Operation::Not, [is_greater])
        }
    })
}

fn on_integers(builder: &mut Builder, operator: &Binary, scalar: Scalar, left: Register, right: Register) -> Register {
    let count = builder.with_uint(Operation::BitAnd, right, u32::BITS - 1);
    match operator {
        Binary::Add => builder.apply(Operation::IntegerAdd, [left, right]),
        Binary::Sub => builder.apply(Operation::IntegerSubtract, [left, right]),
        Binary::Mult => builder.apply(Operation::IntegerMultiply, [left, right]),
        Binary::Div => divide(builder, scalar, left, right),
        Binary::Mod => {
            let quotient = divide(builder, scalar, left, right);
            let multiple = builder.apply(Operation::IntegerMultiply, [quotient, right]);
            builder.apply(Operation::IntegerSubtract, [left, multiple])
        }
        Binary::LShift => builder.apply(Operation::ShiftLeft, [left, count]),
        Binary::RShift if scalar == Scalar::Int => builder.apply(Operation::SignedShiftRight, [left, count]),
        Binary::RShift => builder.apply(Operation::UnsignedShiftRight, [left, count]),
        Binary::BitAnd => builder.apply(Operation::BitAnd, [left, right]),
        Binary::BitOr => builder.apply(Operation::BitOr, [left, right]),
        _ => builder.apply(Operation::BitXor, [left, right]),
    }
}

fn negate_integer(builder: &mut Builder, value: Register) -> Register {
    builder.with_uint(Operation::IntegerMultiply, value, u32::MAX)
}

/// Negates `value` if `sign` is a negative int.
pub fn with_sign_of(builder: &mut Builder, value: Register, sign: Register) -> Register {
    let (is_negative, negated) = (builder.with_uint(Operation::SignedLess, sign, 0), negate_integer(builder, value));
    builder.select(is_negative, negated, value)
}

/// Rounds toward zero. A divisor of zero counts as one, since SPIR-V leaves the behaviour undefined. So it does for one
/// signed division, which is why only magnitudes are divided.
fn divide(builder: &mut Builder, scalar: Scalar, dividend: Register, divisor: Register) -> Register {
    let (is_zero, one) = (builder.with_uint(Operation::IntegerEqual, divisor, 0), builder.uint(1));
    let divisor = builder.select(is_zero, one, divisor);
    if scalar == Scalar::Uint {
        return builder.apply(Operation::UnsignedDivide, [dividend, divisor]);
    }
    let magnitudes = [dividend, divisor].map(|value| with_sign_of(builder, value, value));
    let quotient = builder.apply(Operation::UnsignedDivide, magnitudes);
    let sign = builder.apply(Operation::BitXor, [dividend, divisor]);
    with_sign_of(builder, quotient, sign)
}
