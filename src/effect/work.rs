//! What each feature adds to the work of a step, for one particle.
//!
//! The unit is a *plain update*: one particle of 32 bytes, read, moved under gravity and written. The weights are
//! reasoned from the bytes and instructions of each feature, and err on the high side.

use super::format::{Emitter, Geometry, Modifier, Spec};
use super::matter::MatterResolution;
use crate::interface::{MAX_REBIRTHS, NEIGHBOURS_PER_CELL};

/// A collider that is solved in closed form, and one that is marched through sample by sample.
pub const SOLVED_COLLIDER: f64 = 2.0;
pub const MARCHED_COLLIDER: f64 = 16.0;
const TURBULENCE: f64 = 2.0;
const OTHER_FORCE: f64 = 0.25;
const VECTOR_FIELD: f64 = 4.0;
const FORMULA_OPERATION: f64 = 0.005;
/// Sorting, and two searches that each meet the most particles that the cells around one can offer.
pub const NEIGHBOURS: f64 = 4.0 + (2 * 27 * NEIGHBOURS_PER_CELL) as f64 / 16.0;
/// One particle's trip to the grid and back, with its share of the nodes.
pub const MATTER_SUBSTEP: f64 = 12.0;
/// The pull of one body on another.
pub const GRAVITY_PAIR: f64 = 1.0 / 32.0;

/// The work of an emitter's modifiers in one flight of a particle, but for those that need its neighbours.
pub fn modifier_work(emitter: &Emitter) -> f64 {
    let of_modifier = |modifier: &Modifier| match *modifier {
        Modifier::Turbulence { .. } => TURBULENCE,
        Modifier::DeJong { iterations, .. } => OTHER_FORCE * f64::from(iterations),
        Modifier::VectorField { .. } => VECTOR_FIELD,
        Modifier::Drag { .. }
        | Modifier::Turn { .. }
        | Modifier::Attractor { .. }
        | Modifier::Vortex { .. }
        | Modifier::Anchor {} => OTHER_FORCE,
        Modifier::Gravity { .. }
        | Modifier::Flock { .. }
        | Modifier::SoftCollision { .. }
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
        | Modifier::BounceInvert {} => 0.0,
    };
    let operations: usize = emitter.formulas.all().map(|program| program.instructions.len()).sum();
    emitter.modifiers.iter().map(of_modifier).sum::<f64>() + FORMULA_OPERATION * operations as f64
}

/// The times that a particle flies in so many `seconds`. A member of a population can live and die many times in them.
pub fn flights(emitter: &Emitter, seconds: f64) -> f64 {
    let lives = if emitter.population.is_some() { seconds / f64::from(emitter.lifetime.min) } else { 0.0 };
    lives.clamp(1.0, MAX_REBIRTHS.into())
}

/// The work for one particle in a step of so many `seconds`, as far as its file shows it.
pub(super) fn step_work(spec: &Spec, emitter: &Emitter, seconds: f64) -> f64 {
    let of_collider = |geometry: &Geometry| match geometry {
        Geometry::Mesh { .. } | Geometry::Depth { .. } => MARCHED_COLLIDER,
        _ => SOLVED_COLLIDER,
    };
    let colliders = spec.colliders.iter().filter(|_| emitter.collision.enabled);
    let memory = 1.0 + emitter.trail.as_ref().map_or(0.0, |trail| f64::from(trail.points) / 2.0);
    let flight = memory + modifier_work(emitter) + colliders.map(|it| of_collider(&it.geometry)).sum::<f64>();
    let meets =
        emitter.modifiers.iter().any(|it| matches!(it, Modifier::Flock { .. } | Modifier::SoftCollision { .. }));
    let substeps = f64::from(spec.substeps());
    let resolution = MatterResolution::of(&spec.emitters, seconds / substeps).filter(|_| emitter.matter().is_some());
    let matter = resolution.map_or(0.0, |it| MATTER_SUBSTEP * f64::from(it.substeps));
    substeps * (flight * flights(emitter, seconds / substeps) + matter + if meets { NEIGHBOURS } else { 0.0 })
}
