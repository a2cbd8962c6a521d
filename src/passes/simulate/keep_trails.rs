//! Saves the trails of the particles that die, so that they can outlive them.

use crate::{interface::Binding, shaders::Shader, vulkan::Command, world::EmitterInputs};

/// `None` for an emitter whose trails end with its particles.
pub fn keep_trails(inputs: &EmitterInputs) -> Option<Command> {
    let emitter = inputs.state();
    let (ring, updated) = (emitter.ended_trails.as_ref()?, &emitter.buffers.next);
    let call = (updated.loaded_by(inputs.kernel(Shader::KeepTrailsComp)))
        .reads(Binding::Counters, &emitter.counters)
        .reads(Binding::DeathScan, &emitter.buffers.deaths.output)
        .reads(Binding::TrailIn, updated.trail.as_ref())
        .writes(Binding::TrailOut, &ring.points)
        .writes(Binding::EndedTrails, &ring.trails);
    Some(call.dispatch_items(ring.slots))
}
