//! Samples particles as point lights for the scenery.

use crate::{
    interface::{Binding, Light, LightPush},
    shaders::Shader,
    view::DrawContext,
    vulkan::{BufferSlice, FrameGraph, Pass},
};

pub const PASS: Pass = Pass("lights");

/// An emitter's lights start at a multiple of this, which is 256 bytes, so that they can be bound on their own.
const ALIGNMENT: u32 = 8;

/// Returns how many lights were written.
pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) -> u32 {
    let (stage, mut dispatches, mut written) = (context.world.stage(), Vec::new(), 0);
    let buffer = stage.lights.as_ref().filter(|_| !stage.scenery.objects.is_empty());
    for emitter in &context.emitters[0] {
        let (Some(buffer), Some(light)) = (buffer, &emitter.inputs.spec().light) else { continue };
        let count = light.samples.next_multiple_of(ALIGNMENT);
        let dispatch = emitter
            .interpolating(Shader::LightsComp)
            .reads(Binding::Counters, &emitter.inputs.state().counters)
            .writes(Binding::LightsOut, BufferSlice::of::<Light>(buffer, written, count))
            .push_constants(LightPush { samples: light.samples, power: light.power, ..LightPush::default() })
            .dispatch_items(count);
        dispatches.push(dispatch);
        written += count;
    }
    graph.add_node(PASS, "lights", dispatches);
    written
}
