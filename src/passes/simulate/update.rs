//! Advances the particles that are alive, and marks those that die.

use crate::{
    algorithms::dispatch_in,
    effect::formula::Moment,
    interface::{Binding, EmitterDispatch},
    shaders::Shader,
    vulkan::Command,
    world::EmitterInputs,
};

/// From the latest state buffers to the next ones. Particles near a collider are only listed, for [`collide`].
pub fn update(inputs: &EmitterInputs) -> Command {
    let emitter = inputs.state();
    let (latest, next, collide) = (&emitter.current().latest, &emitter.buffers.next, emitter.collide.as_ref());
    next.stored_by(latest.loaded_by(inputs.kernel_with_formulas(Shader::UpdateComp)))
        .reads(Binding::Scene, &inputs.scene)
        .reads(Binding::Triangles, inputs.anchor_triangles())
        .reads(Binding::DistanceFields, inputs.collider_fields())
        .reads(Binding::VectorFields, inputs.vector_fields())
        .reads(Binding::Interactions, inputs.interactions())
        .reads(Binding::Counters, &emitter.counters)
        .reads_and_writes(Binding::Failures, emitter.features.has_formula(Moment::Step).then_some(&emitter.counters))
        .reads(Binding::DeathScan, &emitter.current().deaths.output)
        .reads(Binding::TrailIn, latest.trail.as_ref())
        .writes(Binding::TrailOut, next.trail.as_ref())
        .reads_and_writes(Binding::DeathMask, &emitter.buffers.deaths.input)
        .writes(Binding::NearList, collide.map(|collide| &collide.list))
        .reads_and_writes(Binding::NearDispatch, collide.map(|collide| &collide.dispatch))
        .dispatch_indirect(dispatch_in(&emitter.counters, EmitterDispatch::Slots))
}

/// Advances the listed particles in place, with the full collision solver. `None` for an emitter with no colliders.
pub fn collide(inputs: &EmitterInputs) -> Option<Command> {
    let emitter = inputs.state();
    let (collide, next) = (emitter.collide.as_ref()?, &emitter.buffers.next);
    let call = (next.changed_by(inputs.kernel_with_formulas(Shader::CollideComp)))
        .reads(Binding::Scene, &inputs.scene)
        .reads(Binding::Triangles, inputs.anchor_triangles())
        .reads(Binding::DistanceFields, inputs.collider_fields())
        .reads(Binding::VectorFields, inputs.vector_fields())
        .reads(Binding::Interactions, inputs.interactions())
        .reads(Binding::Depth, inputs.collider_depth())
        .reads(Binding::NearDispatch, &collide.dispatch)
        .reads(Binding::NearList, &collide.list)
        .reads_and_writes(Binding::TrailOut, next.trail.as_ref())
        .reads_and_writes(Binding::DeathMask, &emitter.buffers.deaths.input);
    Some(call.dispatch_indirect(&collide.dispatch))
}
