//! The built-in functions. Each is made of a few operations, so the CPU and the GPU share its definition.

use std::f32::consts::{LN_2, LOG2_E, PI, TAU};

use super::{
    builder::Builder,
    operation::{
        Operation::{self, *},
        Scalar,
    },
    operators::{is_less, with_sign_of},
    program::Register,
    random::{noise, random},
    value::{Problem, Type, Value, common_type},
};
use crate::effect::diagnostic::suggest;

/// One that treats each component on its own. It gets one component of each argument.
type ForComponent = fn(&mut Builder, &[Register]) -> Register;
/// One that gets whole vectors, all of one size.
type ForVectors = fn(&mut Builder, &[Vec<Register>]) -> Vec<Register>;

#[derive(Clone, Copy)]
enum Body {
    Each(ForComponent),
    Whole(ForVectors),
    /// As `Whole`, for vectors of three components.
    InSpace(ForVectors),
}

/// Each with its number of arguments.
const FUNCTIONS: &[(&str, usize, Body)] = &[
    ("abs", 1, Body::Each(|b, x| b.apply(Abs, [x[0]]))),
    ("sign", 1, Body::Each(|b, x| sign(b, x[0]))),
    ("floor", 1, Body::Each(|b, x| b.apply(Floor, [x[0]]))),
    ("ceil", 1, Body::Each(|b, x| [Negate, Floor, Negate].into_iter().fold(x[0], |x, next| b.apply(next, [x])))),
    ("trunc", 1, Body::Each(|b, x| b.apply(Truncate, [x[0]]))),
    ("round", 1, Body::Each(|b, x| b.apply(RoundToEven, [x[0]]))),
    ("fract", 1, Body::Each(|b, x| fract(b, x[0]))),
    ("mod", 2, Body::Each(|b, x| modulo(b, x[0], x[1]))),
    ("min", 2, Body::Each(|b, x| b.apply(Min, [x[0], x[1]]))),
    ("max", 2, Body::Each(|b, x| b.apply(Max, [x[0], x[1]]))),
    ("clamp", 3, Body::Each(|b, x| [(Max, x[1]), (Min, x[2])].iter().fold(x[0], |x, it| b.apply(it.0, [x, it.1])))),
    ("mix", 3, Body::Each(|b, x| mix(b, x[0], x[1], x[2]))),
    ("step", 2, Body::Each(|b, x| one_if(b, LessOrEqual, x[0], x[1]))),
    ("smoothstep", 3, Body::Each(|b, x| smoothstep(b, x[0], x[1], x[2]))),
    ("sqrt", 1, Body::Each(|b, x| b.apply(Sqrt, [x[0]]))),
    ("inversesqrt", 1, Body::Each(|b, x| b.apply(InverseSqrt, [x[0]]))),
    ("pow", 2, Body::Each(|b, x| power(b, x[0], x[1]))),
    ("exp", 1, Body::Each(|b, x| exp(b, x[0], 1.0))),
    ("exp2", 1, Body::Each(|b, x| b.apply(Exp2, [x[0]]))),
    ("log", 1, Body::Each(|b, x| scaled(b, Log2, x[0], LN_2))),
    ("log2", 1, Body::Each(|b, x| b.apply(Log2, [x[0]]))),
    ("radians", 1, Body::Each(|b, x| b.with_float(Multiply, x[0], PI / 180.0))),
    ("degrees", 1, Body::Each(|b, x| b.with_float(Multiply, x[0], 180.0 / PI))),
    ("sin", 1, Body::Each(|b, x| of_angle(b, Sin, x[0]))),
    ("cos", 1, Body::Each(|b, x| of_angle(b, Cos, x[0]))),
    ("tan", 1, Body::Each(|b, x| tan(b, x[0]))),
    ("asin", 1, Body::Each(|b, x| asin(b, x[0]))),
    ("acos", 1, Body::Each(|b, x| acos(b, x[0]))),
    ("atan", 1, Body::Each(|b, x| b.with_float(Atan2, x[0], 1.0))),
    ("atan", 2, Body::Each(|b, x| angle_of(b, x[0], x[1]))),
    ("tanh", 1, Body::Each(|b, x| tanh(b, x[0]))),
    ("random", 1, Body::Each(|b, x| random(b, x[0]))),
    ("dot", 2, Body::Whole(|b, v| vec![dot(b, &v[0], &v[1])])),
    ("length", 1, Body::Whole(|b, v| vec![of_square(b, Sqrt, &v[0])])),
    ("distance", 2, Body::Whole(|b, v| distance(b, &v[0], &v[1]))),
    ("normalize", 1, Body::Whole(|b, v| normalize(b, &v[0]))),
    ("reflect", 2, Body::Whole(|b, v| reflect(b, &v[0], &v[1]))),
    ("cross", 2, Body::InSpace(|b, v| b.cross(&v[0], &v[1]).into())),
    ("noise", 1, Body::InSpace(|b, v| noise(b, &v[0]).into())),
];

pub fn call(builder: &mut Builder, name: &str, arguments: &[Value]) -> Result<Value, Problem> {
    let named = || FUNCTIONS.iter().filter(|function| function.0 == name);
    let Some(&(.., body)) = named().find(|function| function.1 == arguments.len()) else {
        let counts: Vec<_> = named().map(|function| function.1.to_string()).collect();
        return Err(match counts.join(" or ") {
            none if none.is_empty() => {
                format!("`{name}` is not a function; {}", suggest(name, FUNCTIONS.iter().map(|function| function.0)))
            }
            counts => format!("`{name}` is given {} arguments; give it {counts}", arguments.len()),
        });
    };

    if let ("mix", [first, second, Value { scalar: Scalar::Bool, parts: takes_second }]) = (name, arguments) {
        return choose(builder, [first, second], takes_second[0]);
    }
    let ty = common_type(arguments)?;
    if ty.is_integer()
        && let Some(result) = on_integers(builder, name, ty.scalar, arguments)
    {
        return Ok(Value::single(ty.scalar, result));
    }
    let (function, components) = match body {
        Body::Each(function) => {
            let floats: Vec<_> = arguments.iter().map(|argument| argument.cast(builder, Scalar::Float)).collect();
            let component = |index| floats.iter().map(|argument| argument.part(index)).collect::<Vec<_>>();
            return Ok(Value::floats((0..ty.components).map(|index| function(builder, &component(index)))));
        }
        Body::Whole(function) => (function, ty.components),
        Body::InSpace(function) => (function, 3),
    };
    let vectors = arguments.iter().map(|argument| Ok(argument.convert(builder, Type::floats(components))?.parts));
    let vectors = vectors.collect::<Result<Vec<_>, Problem>>()?;
    Ok(Value::floats(function(builder, &vectors)))
}

/// `mix` with a bool, which gives one of its values whatever the other holds.
fn choose(builder: &mut Builder, values: [&Value; 2], takes_second: Register) -> Result<Value, Problem> {
    let are_bools = values.iter().all(|value| value.scalar == Scalar::Bool);
    let Type { scalar, components } = if are_bools { Type::BOOL } else { common_type(values)? };
    let [first, second] = values.map(|value| value.cast(builder, scalar));
    let parts = (0..components).map(|index| builder.select(takes_second, second.part(index), first.part(index)));
    Ok(Value { scalar, parts: parts.collect() })
}

/// The functions that give an integer when they are given only integers.
fn on_integers(builder: &mut Builder, name: &str, scalar: Scalar, arguments: &[Value]) -> Option<Register> {
    let argument = |index: usize| arguments[index].parts[0];
    let mut in_order = |a, b| {
        let is_less = is_less(builder, scalar, a, b);
        (builder.select(is_less, a, b), builder.select(is_less, b, a))
    };
    match name {
        "min" => Some(in_order(argument(0), argument(1)).0),
        "max" => Some(in_order(argument(0), argument(1)).1),
        "clamp" => {
            let (_, raised) = in_order(argument(0), argument(1));
            Some(in_order(raised, argument(2)).0)
        }
        "abs" if scalar == Scalar::Int => Some(with_sign_of(builder, argument(0), argument(0))),
        "sign" if scalar == Scalar::Int => {
            let (least, most) = (builder.uint(u32::MAX), builder.uint(1));
            let bounded = [argument(0), least, most].map(|part| Value::single(scalar, part));
            on_integers(builder, "clamp", scalar, &bounded)
        }
        _ => None,
    }
}

fn scaled(builder: &mut Builder, operation: Operation, x: Register, factor: f32) -> Register {
    let result = builder.apply(operation, [x]);
    builder.with_float(Multiply, result, factor)
}

fn one_if(builder: &mut Builder, comparison: Operation, left: Register, right: Register) -> Register {
    let (holds, one, zero) = (builder.apply(comparison, [left, right]), builder.float(1.0), builder.float(0.0));
    builder.select(holds, one, zero)
}

fn sign(builder: &mut Builder, x: Register) -> Register {
    let zero = builder.float(0.0);
    let sides = [one_if(builder, Less, zero, x), one_if(builder, Less, x, zero)];
    builder.apply(Subtract, sides)
}

fn fract(builder: &mut Builder, x: Register) -> Register {
    let whole = builder.apply(Floor, [x]);
    builder.apply(Subtract, [x, whole])
}

/// A GPU divides by multiplying with a reciprocal, so 41 / 41 can fall just short of 1, and the remainder be 41. So what
/// the first division leaves is divided again, and then moved by one period if it is still out of range.
fn modulo(builder: &mut Builder, x: Register, period: Register) -> Register {
    let without = |builder: &mut Builder, x, periods| {
        let whole = builder.apply(Floor, [periods]);
        let start = builder.apply(Multiply, [period, whole]);
        builder.apply(Subtract, [x, start])
    };
    let periods = builder.divide(x, period);
    let rough = without(builder, x, periods);
    let periods = builder.apply(Divide, [rough, period]);
    let rest = without(builder, rough, periods);

    let (product, raised) = (builder.apply(Multiply, [rest, period]), builder.apply(Add, [rest, period]));
    let is_under = builder.with_float(Less, product, 0.0);
    let rest = builder.select(is_under, raised, rest);
    let sizes = [period, rest].map(|it| builder.apply(Abs, [it]));
    let (is_over, lowered) = (builder.apply(LessOrEqual, sizes), builder.apply(Subtract, [rest, period]));
    builder.select(is_over, lowered, rest)
}

fn mix(builder: &mut Builder, from: Register, to: Register, share: Register) -> Register {
    let rest = builder.subtract_from(1.0, share);
    dot(builder, &[from, to], &[rest, share])
}

fn smoothstep(builder: &mut Builder, from: Register, to: Register, x: Register) -> Register {
    let [offset, width] = [x, to].map(|end| builder.apply(Subtract, [end, from]));
    let share = builder.divide(offset, width);
    let share = builder.clamp(share, 0.0, 1.0);
    builder.ease(share)
}

/// exp(factor * x).
fn exp(builder: &mut Builder, x: Register, factor: f32) -> Register {
    let exponent = builder.with_float(Multiply, x, factor * LOG2_E);
    builder.apply(Exp2, [exponent])
}

/// A small whole exponent becomes multiplications, which are exact and allow a negative base.
fn power(builder: &mut Builder, base: Register, exponent: Register) -> Register {
    let constant = builder.constant_in(exponent).map(f32::from_bits);
    if let Some(whole) = constant.filter(|it| it.fract() == 0.0 && (0.0..=8.0).contains(it)) {
        return (0..whole as u32).fold(builder.float(1.0), |product, _| builder.apply(Multiply, [product, base]));
    }
    let logarithm = builder.apply(Log2, [base]);
    let product = builder.apply(Multiply, [logarithm, exponent]);
    builder.apply(Exp2, [product])
}

/// Vulkan promises the accuracy of a sine or cosine only within half a turn of zero.
fn of_angle(builder: &mut Builder, operation: Operation, angle: Register) -> Register {
    let turns = builder.with_float(Multiply, angle, TAU.recip());
    let whole_turns = scaled(builder, RoundToEven, turns, TAU);
    let wrapped = builder.apply(Subtract, [angle, whole_turns]);
    builder.apply(operation, [wrapped])
}

fn tan(builder: &mut Builder, angle: Register) -> Register {
    let sides = [Sin, Cos].map(|side| of_angle(builder, side, angle));
    builder.apply(Divide, sides)
}

/// The other leg of a right triangle whose hypotenuse is 1.
fn other_leg(builder: &mut Builder, leg: Register) -> Register {
    let square = builder.apply(Multiply, [leg, leg]);
    let rest = builder.subtract_from(1.0, square);
    builder.apply(Sqrt, [rest])
}

fn asin(builder: &mut Builder, y: Register) -> Register {
    let x = other_leg(builder, y);
    angle_of(builder, y, x)
}

fn acos(builder: &mut Builder, x: Register) -> Register {
    let y = other_leg(builder, x);
    angle_of(builder, y, x)
}

/// The origin's angle is zero. Drivers can lose a NaN in an arc tangent, so it is carried past.
fn angle_of(builder: &mut Builder, y: Register, x: Register) -> Register {
    let magnitudes = [x, y].map(|part| builder.apply(Abs, [part]));
    let reach = builder.apply(Add, magnitudes);
    let (is_origin, one) = (builder.with_float(Equal, reach, 0.0), builder.float(1.0));
    let x = builder.select(is_origin, one, x);
    let angle = builder.apply(Atan2, [y, x]);
    let bits = builder.apply(FloatBits, [reach]);
    let is_finite = builder.with_uint(UnsignedLess, bits, f32::INFINITY.to_bits());
    builder.select(is_finite, angle, reach)
}

fn tanh(builder: &mut Builder, x: Register) -> Register {
    let bounded = builder.clamp(x, -20.0, 20.0);
    let growth = exp(builder, bounded, 2.0);
    let terms = [Subtract, Add].map(|operation| builder.with_float(operation, growth, 1.0));
    builder.apply(Divide, terms)
}

fn dot(builder: &mut Builder, a: &[Register], b: &[Register]) -> Register {
    let products = builder.each(Multiply, a, b);
    products[1..].iter().fold(products[0], |sum, &product| builder.apply(Add, [sum, product]))
}

/// Applies an operation to a vector's squared length.
fn of_square(builder: &mut Builder, operation: Operation, vector: &[Register]) -> Register {
    let square = dot(builder, vector, vector);
    builder.apply(operation, [square])
}

fn distance(builder: &mut Builder, a: &[Register], b: &[Register]) -> Vec<Register> {
    let offset = builder.each(Subtract, a, b);
    vec![of_square(builder, Sqrt, &offset)]
}

fn normalize(builder: &mut Builder, vector: &[Register]) -> Vec<Register> {
    let factor = of_square(builder, InverseSqrt, vector);
    builder.each(Multiply, vector, &[factor; 4])
}

fn reflect(builder: &mut Builder, incident: &[Register], normal: &[Register]) -> Vec<Register> {
    let along = dot(builder, incident, normal);
    let twice = builder.with_float(Multiply, along, 2.0);
    let change = builder.each(Multiply, normal, &[twice; 4]);
    builder.each(Subtract, incident, &change)
}
