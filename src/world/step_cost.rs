//! A rough estimate of the work in one step, to bound how many steps go into one submission.
//! [`work`] has the unit and the weights.

use super::{emitter::EmitterState, matter_buffers::MatterGrid, running_effect::RunningEffect};
use crate::effect::{
    Emitter,
    work::{self, GRAVITY_PAIR, MARCHED_COLLIDER, MATTER_SUBSTEP, NEIGHBOURS, SOLVED_COLLIDER},
};

/// A sub-emitter or a listener flies particles again, to count their events and then to write them.
const REPLAYS: f64 = 2.0;

/// An instance's record costs little time. This weight keeps a frame's records to 256 MiB of uploads.
const INSTANCE_RECORD: f64 = 40.0;
const INSTANCE_PROPERTY: f64 = 4.0;

/// Each substep of matter is several nodes, however few its particles. This keeps a frame to 1,024 of those.
const MATTER_NODES: f64 = 65_536.0;
const EMPTY_BLOCK: f64 = 8.0;

/// In plain updates, with every emitter full, for a step of so many seconds.
pub fn step_cost(effect: &RunningEffect, step: f64) -> f64 {
    let all_flights = |index: usize| {
        let emitter = &effect.emitters[index];
        f64::from(emitter.buffers.slots) * flight_cost(emitter, &effect.spec().emitters[index])
    };
    let substeps = f64::from(effect.spec().substeps());
    let matter_substeps = effect.shared_matter(step).map_or(0.0, |matter| matter.resolution.substeps.into());
    let (step, mut cost) = (step / substeps, MATTER_NODES * matter_substeps);
    cost += effect.bodies.as_ref().map_or(0.0, |bodies| GRAVITY_PAIR * bodies.list.pairs());
    for (index, (emitter, spec)) in effect.emitters.iter().zip(&effect.spec().emitters).enumerate() {
        cost += all_flights(index) * if emitter.features.population { work::flights(spec, step) } else { 1.0 };
        cost += emitter.neighbours.as_ref().map_or(0.0, |buffers| NEIGHBOURS * f64::from(buffers.slots));
        cost += emitter.matter.as_ref().map_or(0.0, |it| MATTER_SUBSTEP * matter_substeps * f64::from(it.slots));
        cost += emitter.link.as_ref().map_or(0.0, |link| REPLAYS * all_flights(link.parent));
        cost += REPLAYS * all_flights(index) * emitter.listeners.len() as f64;
        let record = INSTANCE_RECORD + INSTANCE_PROPERTY * f64::from(emitter.features.properties);
        cost += if emitter.features.is_instanced { record * f64::from(effect.blueprint.room()) } else { 0.0 };
    }
    // Automatic instances can appear in any step, and a program's only between frames.
    let listed = effect.instances.as_ref().filter(|_| effect.blueprint.is_loaded()).map(|table| table.listed().len());
    // Every block of the grid is looked at, also for an instance that is not there.
    let grid = EMPTY_BLOCK * MatterGrid::blocks(&effect.blueprint) as f64 * matter_substeps;
    substeps * (grid + cost * listed.map_or(1.0, |listed| listed as f64 / f64::from(effect.blueprint.room())))
}

fn flight_cost(emitter: &EmitterState, spec: &Emitter) -> f64 {
    let [_, _, solved, _, all] = emitter.features.collider_ends.map(f64::from);
    let memory = emitter.particle_bytes() as f64 / 32.0;
    memory + work::modifier_work(spec) + SOLVED_COLLIDER * solved + MARCHED_COLLIDER * (all - solved)
}
