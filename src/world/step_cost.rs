//! A rough estimate of the work in one step, to bound how many steps go into one submission.
//!
//! The unit is a *plain update*: one particle of 32 bytes, read, moved under gravity and written. The weights are
//! reasoned from the bytes and instructions of each feature, and err on the high side.

use super::{emitter::EmitterState, running_effect::RunningEffect};
use crate::interface::{ForceKind, MAX_REBIRTHS, NEIGHBOURS_PER_CELL};

/// A collider that is solved in closed form, and one that is marched through sample by sample.
const SOLVED_COLLIDER: f64 = 2.0;
const MARCHED_COLLIDER: f64 = 16.0;
const TURBULENCE: f64 = 2.0;
const OTHER_FORCE: f64 = 0.25;
const VECTOR_FIELD: f64 = 4.0;
const FORMULA_OPERATION: f64 = 0.005;
/// Sorting, and two searches that each meet the most particles that the cells around one can offer.
const NEIGHBOURS: f64 = 4.0 + (2 * 27 * NEIGHBOURS_PER_CELL) as f64 / 16.0;
/// A sub-emitter or a listener flies particles again, to count their events and then to write them.
const REPLAYS: f64 = 2.0;

/// An instance's record costs little time. This weight keeps a frame's records to 256 MiB of uploads.
const INSTANCE_RECORD: f64 = 40.0;
const INSTANCE_PROPERTY: f64 = 4.0;

/// In plain updates, with every emitter full, for a step of so many seconds.
pub fn step_cost(effect: &RunningEffect, step: f64) -> f64 {
    let all_flights = |emitter: &EmitterState| f64::from(emitter.buffers.slots) * flight_cost(emitter);
    let substeps = f64::from(effect.spec().substeps());
    let (step, mut cost) = (step / substeps, 0.0);
    for (emitter, spec) in effect.emitters.iter().zip(&effect.spec().emitters) {
        // A member of a population can live and die many times in one step.
        let lives_per_step = if emitter.features.population { step / f64::from(spec.lifetime.min) } else { 0.0 };
        cost += all_flights(emitter) * lives_per_step.clamp(1.0, MAX_REBIRTHS.into());
        cost += emitter.neighbours.as_ref().map_or(0.0, |buffers| NEIGHBOURS * f64::from(buffers.slots));
        cost += emitter.link.as_ref().map_or(0.0, |link| REPLAYS * all_flights(&effect.emitters[link.parent]));
        cost += REPLAYS * all_flights(emitter) * emitter.listeners.len() as f64;
        let record = INSTANCE_RECORD + INSTANCE_PROPERTY * f64::from(emitter.features.properties);
        cost += if emitter.features.is_instanced { record * f64::from(effect.blueprint.room()) } else { 0.0 };
    }
    // Automatic instances can appear in any step, and a program's only between frames.
    let listed = effect.instances.as_ref().filter(|_| effect.blueprint.is_loaded()).map(|table| table.listed().len());
    substeps * cost * listed.map_or(1.0, |listed| listed as f64 / f64::from(effect.blueprint.room()))
}

fn flight_cost(emitter: &EmitterState) -> f64 {
    let (features, memory) = (&emitter.features, emitter.particle_bytes() as f64 / 32.0);
    let force_cost = |&kind: &ForceKind| match kind {
        ForceKind::Gravity => 0.0,
        ForceKind::Turbulence => TURBULENCE,
        ForceKind::DeJong => OTHER_FORCE * f64::from(features.de_jong_iterations),
        _ => OTHER_FORCE,
    };
    let [_, _, solved, _, all] = features.collider_ends.map(f64::from);
    memory
        + features.forces.iter().map(force_cost).sum::<f64>()
        + VECTOR_FIELD * f64::from(features.vector_fields)
        + FORMULA_OPERATION * features.formulas.all().map(|program| program.instructions.len() as f64).sum::<f64>()
        + SOLVED_COLLIDER * solved
        + MARCHED_COLLIDER * (all - solved)
}
