//! Draws a ribbon behind each particle that has a trail.

use std::mem::offset_of;

use ash::vk::PrimitiveTopology;
use glam::UVec4;

use crate::{
    effect::Blend,
    interface::{Binding, BlendKind, Constant, EmitterCounters, TrailPush},
    params::Schedule,
    shaders::Shader,
    view::{DrawContext, RenderTargets},
    vulkan::{BufferSlice, Call, FrameGraph, Pass, RasterState},
    world::DrawOrder,
};

pub const PASS: Pass = Pass("trails");

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, targets: &mut RenderTargets) {
    let raster = RasterState { topology: PrimitiveTopology::TRIANGLE_STRIP, ..context.raster_state(DrawOrder::Alpha) };
    let mut ribbons = Vec::new();
    for group in &context.groups {
        // A ribbon fades along its length, so it is blended even behind an opaque particle.
        let mut constants = group.constants.clone();
        if context.settings.blending && group.group.blend == Blend::Opaque {
            constants = constants.with(Constant::Blend, BlendKind::Alpha);
        }
        for (member, emitter) in &group.members {
            let (inputs, clock) = (&emitter.inputs, &group.effect.clock);
            let (spec, state) = (inputs.spec(), inputs.state());
            let Some(trail) = &spec.trail else { continue };
            let push = TrailPush {
                since_point: (state.schedule.since_trail_point as f32 - clock.lag()).max(0.0),
                interval: Schedule::trail_interval(spec, clock.step) as f32,
                width: trail.width,
                alpha: trail.alpha,
            };
            let offset = offset_of!(EmitterCounters, trail_draw) as u64;
            let ribbon = Call::new([Shader::TrailsVert, Shader::TrailsFrag])
                .constants(&state.constants)
                .constants(&constants)
                .reads(Binding::Scene, &inputs.scene)
                .reads(Binding::Motion, &inputs.motion)
                .reads(Binding::Sprites, group.buffers.sprites_of(member))
                .reads(Binding::TrailIn, state.current().latest.trail.as_ref())
                .push_constants(push)
                .count_samples()
                .draw_indirect(raster, BufferSlice::new(&state.counters, offset, size_of::<UVec4>() as u64));
            ribbons.push(ribbon);
        }
    }
    if !ribbons.is_empty() {
        graph.add_draws(PASS, "trails", targets.translucent(), ribbons);
    }
}
