//! Lists the frame's point lights: a sample of the particles that act as lights, and then the host's.

use crate::{
    interface::{Binding, Light, LightPush},
    shaders::Shader,
    view::{DrawContext, PointLights},
    vulkan::{BufferSlice, Command, FrameGraph, Pass},
};

pub const PASS: Pass = Pass("lights");

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let Some(PointLights { buffer, of_host, .. }) = &context.light.points else { return };
    let (mut commands, mut written) = (Vec::new(), 0);
    // Only the main effect's emitters can act as lights. Instances cast no light.
    for emitter in &context.emitters[0] {
        let Some(light) = &emitter.inputs.spec().light else { continue };
        let count = light.samples.next_multiple_of(PointLights::ALIGNMENT);
        let dispatch = emitter
            .interpolating(Shader::LightsComp)
            .reads(Binding::Counters, &emitter.inputs.state().counters)
            .writes(Binding::LightsOut, BufferSlice::of::<Light>(buffer, written, count))
            .push_constants(LightPush { samples: light.samples, power: light.power, ..LightPush::default() })
            .dispatch_items(count);
        commands.push(dispatch);
        written += count;
    }
    if !of_host.is_empty() {
        let place = BufferSlice::of::<Light>(buffer, written, of_host.len() as u32);
        commands.push(Command::copy(graph.upload_slice(of_host), place));
    }
    graph.add_node(PASS, "lights", commands);
}
