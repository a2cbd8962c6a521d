//! Finds how all the bodies of an effect pull on each other in a step. `shaders/gravity/pull.comp` has the method.

use glam::Vec4;

use crate::{
    interface::{BODIES_PER_WORKGROUP, Binding, WORKGROUP_SIZE},
    params::BodyRange,
    passes::PassKind,
    shaders::Shader,
    vulkan::{BufferSlice, Command, FrameGraph, Pass},
    world::{BodyBuffers, EmitterInputs},
};

pub const PASS: Pass = PassKind::Gravity.pass();

/// An emitter with `mutual_gravity`.
struct Bodies<'a> {
    inputs: &'a EmitterInputs<'a>,
    buffers: &'a BodyBuffers,
    range: &'a BodyRange,
}

/// `effects` holds the emitters of each effect that takes this step.
pub fn add_nodes(graph: &mut FrameGraph, effects: &[Vec<EmitterInputs>]) {
    let mut all = Vec::new();
    for emitters in effects {
        let Some(buffers) = emitters.first().and_then(|first| first.effect.bodies.as_ref()) else { continue };
        all.extend(buffers.list.ranges.iter().map(|range| Bodies { inputs: &emitters[range.emitter], buffers, range }));
    }
    graph.add_node(PASS, "bodies", all.iter().map(Bodies::list));
    graph.add_node(PASS, "pull", all.iter().map(Bodies::pull));
}

impl Bodies<'_> {
    fn list(&self) -> Command {
        let (emitter, &BodyRange { length, push, .. }) = (self.inputs.state(), self.range);
        let owners = self.buffers.owners.as_ref().map(|all| BufferSlice::of::<u32>(all, push.first_body, length));
        (self.inputs.kernel(Shader::BodiesComp))
            .reads(Binding::Counters, &emitter.counters)
            .reads(Binding::StateIn, &emitter.current().latest.state)
            .writes(Binding::Bodies, BufferSlice::of::<Vec4>(&self.buffers.bodies, push.first_body, length))
            .writes(Binding::BodyOwners, owners)
            .push_constants(push)
            .dispatch_items(length)
    }

    fn pull(&self) -> Command {
        let (emitter, accelerations) = (self.inputs.state(), self.inputs.interactions());
        (self.inputs.kernel(Shader::PullComp))
            .reads(Binding::Counters, &emitter.counters)
            .reads(Binding::Bodies, &self.buffers.bodies)
            .reads(Binding::BodyOwners, self.buffers.owners.as_ref())
            .reads(Binding::Interactions, accelerations.filter(|_| emitter.features.has_neighbours()))
            .writes(Binding::Interactions, accelerations)
            .push_constants(self.range.push)
            .looping(self.range.push.pulling_bodies / WORKGROUP_SIZE)
            .dispatch_items(self.range.length / BODIES_PER_WORKGROUP * WORKGROUP_SIZE)
    }
}
