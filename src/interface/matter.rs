//! The data of the kernels that move liquid and sand, and of those that draw a liquid.

use glam::{UVec4, Vec2, Vec3};

shared! {
    /// The grid reaches this many cells each way from its middle.
    const GRID_REACH: f32 = 2048.0;
    const BLOCK_NODES: u32 = 64;
    /// The places in its table that a block can have.
    const MOST_PROBES: u32 = 16;
    const LAST_MATTER_KEY: u32 = 0xffff;
    /// The vectors of 16 bytes in the working copy of a particle.
    const POINT_PLANES: u32 = 8;
    /// In cells a substep, along an axis.
    const FASTEST_MATTER: f32 = 4.0;
    /// The fixed-point mass of a node in matter at rest. The sums overflow at 64 times this at the greatest speed.
    const FULL_NODE: f32 = 8_388_608.0;
    /// In cells. With less, matter would be pressed into a wall that lies between two nodes. With more, it would stay
    /// clear of one that lies on a node.
    const WALL_REACH: f32 = 0.9;
    /// A viscosity against changes of volume. It is about two thirds of the most that is stable for a lone particle.
    const SOUND_DAMPING: f32 = 0.04;
    const LEAST_SWELLING: f32 = -0.5;
    const MOST_SWELLING: f32 = 2.0;
    /// Sand counts as packed within this swelling of its volume at rest.
    const SAND_SLACK: f32 = 0.05;
    /// Matter loses its pressure this many times faster than it has gained it.
    const UNLOADING: f32 = 11.0;
    /// But liquid springs back in full from this much squeezing, which is a little more than its `depth` causes.
    const LIQUID_ELASTICITY: f32 = 0.07;
    /// The greatest thickness that is drawn, in metres.
    const DEEPEST_LIQUID: f32 = 16.0;
    ---
    enum MatterKind as "MATTER" { None, Liquid, Sand }
    ---
    /// The grid of an effect, and the material of one of its emitters. `matter/materials.glsl` has the equations.
    struct MatterRules {
        /// The grid's middle and the side of a cell, in metres of the effect's space.
        origin: Vec3,
        cell: f32,
        /// In seconds.
        substep: f32,
        substeps: u32,
        /// The places that a search of one instance's table can start at.
        homes: u32,
        /// A particle's, in fixed point.
        mass: f32,
        /// The rest are in cells and substeps. This is the square of the speed of sound.
        stiffness: f32,
        viscosity: f32,
        friction: f32,
        settling: f32,
        calm_shear: f32,
        foaming: f32,
        foam_kept: f32,
        /// The pressure that friction counts on at the surface of sand.
        surface_pressure: f32,
        pad: Vec3,
        /// This substep's length over the usual one, in whose units particles store their state.
        substep_share: f32,
    }

    /// What the matter pass has made of one particle in a step, in the particle's own space.
    struct MatterStep {
        mean_velocity: Vec3,
        /// Zero if it took no part.
        is_solved: u32,
        /// From the mean to its velocity at the end.
        last_change: Vec3,
        pad: u32,
        state: [UVec4; 2],
    }

    /// One round of smoothing, and the share of a ball's volume that is liquid.
    struct LiquidPush { direction: Vec2, reach: f32, filled_share: f32 }
}
