//! What a kernel hands to a formula.

use glam::{Vec3, Vec4};

shared! {
    /// The most properties of an effect. As an index, it stands for none.
    const MOST_PROPERTIES: u32 = 16;
    /// The numbers in all of an emitter's `attributes`.
    const CUSTOM_NUMBERS: u32 = 8;
    /// No formula places a particle farther from the origin along an axis. That keeps squared distances finite.
    const FARTHEST_BIRTH: f32 = 1e9;
    ---
    /// The places in the kernels where formulas run.
    enum FormulaHook as "HOOK" { Birth, Step, Draw }
    ---
    /// All that a formula can see. It is passed by value, and never stored in a buffer.
    struct FormulaVariables {
        position: Vec3,
        age: f32,
        velocity: Vec3,
        lifetime: f32,
        acceleration: Vec3,
        dt: f32,
        color: Vec4,
        size: f32,
        time: f32,
        id: u32,
        /// What the particle's random numbers are hashed from.
        random_key: u32,
        properties: [Vec4; 16],
        /// The last component of these two is unused.
        birth_position: Vec4,
        birth_normal: Vec4,
        custom: [Vec4; 2],
    }
}
