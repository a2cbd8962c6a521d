//! The [`Neighbourhood`] of an emitter whose particles act on each other.

use crate::{
    effect::{Emitter, Modifier},
    interface::Neighbourhood,
};

/// A spring is as stiff, and a damper as strong, as a step allows: in a chain, or among twelve neighbours, they come to
/// about four fifths of the limit at which leapfrog integration would gain energy. Each is in units of the step.
const STIFFNESS: f32 = 0.7;
const DAMPING: f32 = 0.25;
/// In diameters.
const CROWDING_DISTANCE: f32 = 1.2;

/// The hash table has at least as many buckets as `slots`. With fewer than 1,024, two cells around one particle could
/// share a bucket.
pub fn table_bits(slots: u32) -> u32 {
    slots.clamp(1 << 10, 1 << 30).next_power_of_two().ilog2()
}

/// `slots` counts those of all its instances, and `step` is in seconds.
pub fn neighbourhood(emitter: &Emitter, slots: u32, step: f32) -> Neighbourhood {
    let mut rules = Neighbourhood { table_bits: table_bits(slots), ..Neighbourhood::default() };
    for modifier in &emitter.modifiers {
        match *modifier {
            Modifier::Flock { radius, separation, alignment, cohesion } => {
                // Any higher rate would overshoot within one step.
                let fastest = 0.5 / step;
                rules.flock_radius = radius;
                rules.separation = separation;
                rules.alignment = alignment.min(fastest);
                rules.cohesion = cohesion.min(fastest * fastest);
            }
            Modifier::SoftCollision { radius, friction, damping } => {
                rules.diameter = 2.0 * radius;
                rules.crowding_distance = CROWDING_DISTANCE * rules.diameter;
                rules.stiffness = STIFFNESS / (step * step);
                rules.grip = DAMPING / step;
                rules.damping = damping * rules.grip;
                rules.friction = friction;
            }
            Modifier::Gravity { .. }
            | Modifier::Drag { .. }
            | Modifier::Turn { .. }
            | Modifier::Attractor { .. }
            | Modifier::Vortex { .. }
            | Modifier::Turbulence { .. }
            | Modifier::Anchor { .. }
            | Modifier::DeJong { .. }
            | Modifier::VectorField { .. }
            | Modifier::Liquid { .. }
            | Modifier::Sand { .. }
            | Modifier::MutualGravity { .. }
            | Modifier::Formula { .. }
            | Modifier::ColorOverLife { .. }
            | Modifier::AlphaOverLife { .. }
            | Modifier::SizeOverLife { .. }
            | Modifier::Spin { .. }
            | Modifier::BounceFade { .. }
            | Modifier::BounceColor { .. }
            | Modifier::BounceInvert { .. } => {}
        }
    }
    Neighbourhood { cells_per_metre: rules.flock_radius.max(rules.crowding_distance).recip(), ..rules }
}
