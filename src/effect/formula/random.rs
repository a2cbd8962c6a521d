//! `random(n)` and `noise(p)`. They follow `hash` in `attributes.glsl` and `lattice_curl` in `noise.glsl`.

use super::{
    builder::Builder,
    operation::Operation::*,
    program::{Place, Register},
    variable::Variable,
};

fn hash(builder: &mut Builder, value: Register) -> Register {
    let fold = |builder: &mut Builder, x, shift| {
        let upper = builder.with_uint(UnsignedShiftRight, x, shift);
        builder.apply(BitXor, [x, upper])
    };
    let stirred = [(16, 0x7feb_352d), (15, 0x846c_a68b)].into_iter().fold(value, |x, (shift, factor)| {
        let folded = fold(builder, x, shift);
        builder.with_uint(IntegerMultiply, folded, factor)
    });
    fold(builder, stirred, 16)
}

/// The particle's random number for the float `n`, from 0 up to 1.
pub fn random(builder: &mut Builder, n: Register) -> Register {
    // The offset keeps these apart from the particle's other random numbers, as the hash of zero is zero.
    let bits = builder.apply(FloatBits, [n]);
    let offset = builder.with_uint(IntegerAdd, bits, 0x632b_e5ab);
    let (stream, key) = (hash(builder, offset), builder.read(Place { variable: Variable::RandomKey, component: 0 }));
    let sum = builder.apply(IntegerAdd, [key, stream]);
    let mixed = hash(builder, sum);
    let upper = builder.with_uint(UnsignedShiftRight, mixed, 8);
    let whole = builder.apply(UnsignedToFloat, [upper]);
    builder.with_float(Multiply, whole, 1.0 / 16_777_216.0)
}

/// One of the two lattice planes around a point, along one axis.
#[derive(Clone, Copy)]
struct Plane {
    /// Its term in the hash of a lattice point.
    key: Register,
    weight: Register,
    /// The derivative of the weight.
    slope: Register,
}

fn planes_around(builder: &mut Builder, coordinate: Register, hash_factor: u32) -> [Plane; 2] {
    let coordinate = builder.clamp(coordinate, -1e8, 1e8);
    let below = builder.apply(Floor, [coordinate]);
    let share = builder.apply(Subtract, [coordinate, below]);
    let factors = [builder.with_float(Multiply, share, 6.0), builder.subtract_from(1.0, share)];
    let (weight, slope) = (builder.ease(share), builder.apply(Multiply, factors));
    let cell = builder.apply(FloatToSigned, [below]);
    let key = builder.with_uint(IntegerMultiply, cell, hash_factor);
    [
        Plane { key, weight: builder.subtract_from(1.0, weight), slope: builder.apply(Negate, [slope]) },
        Plane { key: builder.with_uint(IntegerAdd, key, hash_factor), weight, slope },
    ]
}

/// The curl of a field that blends one random vector at each lattice point.
pub fn noise(builder: &mut Builder, point: &[Register]) -> [Register; 3] {
    let hash_factors = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
    let planes = [0, 1, 2].map(|axis| planes_around(builder, point[axis], hash_factors[axis]));
    let mut curl = [builder.float(0.0); 3];
    for corner in 0..8 {
        let [x, y, z] = [0, 1, 2].map(|axis| planes[axis][corner >> axis & 1]);
        let key = [y.key, z.key].into_iter().fold(x.key, |sum, key| builder.apply(IntegerAdd, [sum, key]));
        let bits = hash(builder, key);
        let potential = [0, 10, 20].map(|shift| {
            let shifted = builder.with_uint(UnsignedShiftRight, bits, shift);
            let ten_bits = builder.with_uint(BitAnd, shifted, 1023);
            let whole = builder.apply(UnsignedToFloat, [ten_bits]);
            let up_to_two = builder.with_float(Multiply, whole, 1.0 / 511.5);
            builder.with_float(Subtract, up_to_two, 1.0)
        });
        let gradient = [(x, y, z), (y, z, x), (z, x, y)].map(|(along, second, third)| {
            let across = builder.apply(Multiply, [second.weight, third.weight]);
            builder.apply(Multiply, [along.slope, across])
        });
        let term = builder.cross(&gradient, &potential);
        curl = [0, 1, 2].map(|axis| builder.apply(Add, [curl[axis], term[axis]]));
    }
    curl
}
