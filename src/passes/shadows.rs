//! Works out how much of the sun's light reaches each point of the region that has shadows.
//!
//! The scenery is opaque, so a depth image from the sun describes it. That is drawn again only when it would differ. A
//! cloud is not opaque, so its particles are added to a grid of cells, and the light is followed through those.

use super::depth_prepass::scenery_depth;
use crate::{
    algorithms::dispatch_in,
    effect::Blend,
    interface::{Binding, BlendKind, Constant, DensityPush, EmitterDispatch},
    params::sun_camera,
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, Shadows},
    vulkan::{Attachments, Call, Command, DepthLoad, FrameGraph, KernelShape, Pass},
};

pub const PASS: Pass = PassKind::Shadows.pass();

/// About as many invocations as a large GPU runs at once. Up to this many, a larger team costs no more time.
const IDLE_INVOCATIONS: u32 = 1 << 17;

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let Some(shadows) = &context.light.shadows else { return };
    if let Some(map) = shadows.map.as_ref().filter(|_| !shadows.is_map_drawn) {
        let camera = sun_camera(context.light.uniforms.to_shadow_space, shadows.cells);
        let draws = scenery_depth(graph, context.world, &camera);
        let attachments = Attachments { depth: Some((map.clone(), DepthLoad::Clear)), ..Attachments::default() };
        graph.add_draws(PASS, "shadow-map", attachments, draws);
    }
    add_density(graph, context, shadows);

    let transmittance = Call::new([Shader::ShadowTransmittanceComp])
        .constant(Constant::ShadowCells, shadows.cells)
        .constant(Constant::HasShadowMap, shadows.map.is_some())
        .reads(Binding::Density, &shadows.density)
        .reads(Binding::ShadowMap, shadows.map.as_ref())
        .writes(Binding::TransmittanceOut, &shadows.texels);
    graph.add_node(PASS, "transmittance", [transmittance.dispatch_items(shadows.cells * shadows.cells)]);
    // As an image, it is filtered by the sampler.
    graph.add_node(PASS, "copy-transmittance", [Command::copy_to_image(&shadows.texels, &shadows.transmittance)]);
}

/// The side of the team of invocations that each particle gets, in an emitter with room for so many `slots`.
fn team_side(shape: KernelShape, slots: u32) -> u32 {
    let fits = |side: &u32| shape == KernelShape::Wide && slots <= IDLE_INVOCATIONS / (side * side);
    [8, 4, 2].into_iter().find(fits).unwrap_or(1)
}

fn add_density(graph: &mut FrameGraph, context: &DrawContext, shadows: &Shadows) {
    graph.add_node(PASS, "clear-density", [Command::zero(&shadows.density)]);
    // Atomic adds need no order among themselves. The validation layer cannot know that, so each emitter is a node.
    for group in &context.groups {
        let blend = if group.group.blend == Blend::Opaque { BlendKind::Opaque } else { BlendKind::Alpha };
        for (member, emitter) in &group.members {
            let (Some(caster), state) = (member.shadow, emitter.inputs.state()) else { continue };
            let side = team_side(context.device.kernel_shape(), state.current().slots);
            let call = emitter
                .interpolating(Shader::ShadowDensityComp)
                .constant(Constant::ShadowCells, shadows.cells)
                .constant(Constant::DensityTeamSide, side)
                .constant(Constant::Facing, emitter.facing())
                .constant(Constant::Blend, blend)
                .constant(Constant::Form, group.group.form)
                .constant(Constant::Elongates, caster.elongates)
                .reads(Binding::Counters, &state.counters)
                .reads_and_writes(Binding::Density, &shadows.density)
                .push_constants(DensityPush { proportions: caster.proportions, coverage: caster.coverage });
            let dispatch = match side {
                1 => call.dispatch_indirect(dispatch_in(&state.counters, EmitterDispatch::Slots)),
                _ => call.dispatch_items(state.current().slots * side * side),
            };
            graph.add_node(PASS, &format!("density-{}", state.name), [dispatch]);
        }
    }
}
