//! Decides how many particles are born, and writes them.

use crate::{
    algorithms::dispatch_in,
    interface::{Binding, Constant, EmitterDispatch},
    shaders::Shader,
    vulkan::{Call, Command},
    world::EmitterInputs,
};

/// One invocation updates the emitter's counters, and the arguments of its indirect dispatches.
pub fn count_births(inputs: &EmitterInputs) -> Command {
    let emitter = inputs.state();
    Call::new([Shader::CountBirthsComp])
        .constants(&emitter.constants)
        .reads(Binding::Motion, &inputs.motion)
        .reads(Binding::DeathScan, &emitter.buffers.deaths.output)
        .reads(Binding::EventScan, emitter.link.as_ref().map(|link| &link.event_counts.output).or(inputs.birth_scan()))
        .reads_and_writes(Binding::Counters, &emitter.counters)
        .writes(Binding::NearDispatch, emitter.collide.as_ref().map(|collide| &collide.dispatch))
        .dispatch_items(1)
}

/// Writes the new particles into the next state buffers, beside the survivors.
pub fn birth(inputs: &EmitterInputs) -> Command {
    let emitter = inputs.state();
    let next = &emitter.buffers.next;
    // The loop over rebirths costs registers, so it is left out where no life can be as short as a step.
    let (spec, step) = (inputs.spec(), inputs.clock.step);
    let may_die_at_once = f64::from(spec.lifetime.min) < 2.0 * step || spec.collision.die_after.is_some();
    next.stored_by(inputs.kernel_with_formulas(Shader::BirthComp))
        .constant(Constant::RebornInStep, emitter.features.population && may_die_at_once)
        .reads(Binding::Scene, &inputs.scene)
        .reads(Binding::Triangles, inputs.shape_triangles())
        .reads(Binding::VectorFields, inputs.vector_fields())
        .reads(Binding::DistanceFields, inputs.collider_fields())
        .reads(Binding::Depth, inputs.collider_depth())
        .reads(Binding::DeathScan, &emitter.buffers.deaths.output)
        .reads(Binding::EventsIn, inputs.birth_events())
        .reads(Binding::BirthScan, inputs.birth_scan())
        .reads_and_writes(Binding::InstanceCounts, inputs.instance_counts())
        .reads_and_writes(Binding::Counters, &emitter.counters)
        // A member of a population is reborn at the moment of its death, which it reads from its old state.
        .reads(Binding::StateOut, emitter.features.population.then_some(&next.state))
        .writes(Binding::TrailOut, next.trail.as_ref())
        .dispatch_indirect(dispatch_in(&emitter.counters, EmitterDispatch::Births))
}
