//! Gathers the light that falls on each visible sprite, so that no pixel has to visit the lights or the shadows.

use crate::{
    interface::Binding,
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, GroupContext},
    vulkan::{Call, FrameGraph, Pass},
};

pub const PASS: Pass = PassKind::Illumination.pass();

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let dispatch = |GroupContext { buffers, constants, scene, materials, light, .. }: &GroupContext| {
        let call = Call::new([Shader::IlluminateComp])
            .writes(Binding::LightsOut, buffers.sprite_lights.as_ref()?)
            .constants(constants)
            .reads(Binding::Scene, scene)
            .reads(Binding::Materials, materials)
            .reads(Binding::DrawCounters, &buffers.counters)
            .reads(Binding::DrawList, &buffers.draw_list)
            .reads(Binding::Sprites, &buffers.sprites);
        Some(light.with_shadows_in_air(light.with_point_lights(call)).dispatch_indirect(buffers.each_listed()))
    };
    graph.add_node(PASS, "illuminate", context.groups.iter().filter_map(dispatch));
}
