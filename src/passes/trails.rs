//! Draws a ribbon behind each particle that has a trail, and the ribbons that have outlived their particles.

use std::{mem::offset_of, sync::Arc};

use ash::vk::PrimitiveTopology;
use glam::UVec4;

use crate::{
    algorithms::dispatch_in,
    effect::{Blend, Trail},
    error::Result,
    interface::{
        Binding, BlendKind, Constant, EmitterCounters, EmitterDispatch, FacingKind, ListKind, TrailHeadPush, TrailPush,
        TrailTexture,
    },
    params::{trail_uniforms, trail_vertices},
    passes::PassKind,
    passes::draw::{Draw, Rendering},
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupContext, ListCommand, ListDraw, RenderTargets, TargetCache},
    vulkan::{Buffer, BufferSlice, Call, Command, FrameGraph, Pass, RasterState},
    world::DrawOrder,
};

pub const PASS: Pass = PassKind::Trails.pass();

pub fn add_nodes(
    graph: &mut FrameGraph,
    context: &DrawContext,
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    let raster = RasterState { topology: PrimitiveTopology::TRIANGLE_STRIP, ..context.raster_state(DrawOrder::Alpha) };
    let (mut heads, mut ribbons) = (Vec::new(), Vec::new());
    for group in &context.groups {
        for (member, emitter) in &group.members {
            let buffers = &group.buffers.trail_heads[member.material_index as usize];
            let (Some(trail), Some(buffers)) = (&emitter.inputs.spec().trail, buffers) else { continue };
            let state = emitter.inputs.state();
            let uniforms = graph.upload(&trail_uniforms(trail));
            let ribbon = ribbon(context, group, emitter, trail)
                .reads(Binding::Gradient, uniforms)
                .reads(Binding::SpriteArray, member.trail_texture.as_ref());
            let shaded_vertices = trail_vertices(trail);
            let command = ListCommand { kind: ListKind::Instances, vertices: shaded_vertices };
            let draw = |call, arguments, capacity| {
                Draw::List(ListDraw { call, raster, command, arguments, indices: None, capacity, shaded_vertices })
            };

            if let Some((ring, ring_heads)) = state.ended_trails.as_ref().zip(buffers.ended.as_ref()) {
                heads.push(ended_heads(emitter, trail, &ring.trails, ring_heads).dispatch_items(ring.slots));
                let arguments = graph.upload(&command.arguments(ring.slots));
                let ribbon =
                    ribbon.clone().reads(Binding::TrailHeads, ring_heads).reads(Binding::TrailIn, &ring.points);
                ribbons.push(draw(ribbon, arguments, ring.slots));
            }

            heads.push(living_heads(emitter, trail, &buffers.living));
            let offset = offset_of!(EmitterCounters, trail_draw) as u64;
            let arguments = BufferSlice::new(&state.counters, offset, size_of::<UVec4>() as u64);
            let points = state.current().latest.trail.as_ref();
            let ribbon = ribbon.reads(Binding::TrailHeads, &buffers.living).reads(Binding::TrailIn, points);
            ribbons.push(draw(ribbon, arguments.into(), state.buffers.slots));
        }
    }
    graph.add_node(PASS, "trail-heads", heads);
    let rendering = Rendering { pass: PASS, name: "trails".into(), draws: ribbons };
    rendering.add_nodes(graph, context.device, cache, || targets.translucent())
}

fn head_push(trail: &Trail) -> TrailHeadPush {
    TrailHeadPush { width: trail.width, alpha: trail.alpha, ..TrailHeadPush::default() }
}

fn living_heads(emitter: &EmitterContext, trail: &Trail, heads: &Arc<Buffer>) -> Command {
    let counters = &emitter.inputs.state().counters;
    emitter
        .interpolating(Shader::LivingHeadsComp)
        .reads(Binding::Counters, counters)
        .writes(Binding::TrailHeads, heads)
        .push_constants(head_push(trail))
        .dispatch_indirect(dispatch_in(counters, EmitterDispatch::Slots))
}

fn ended_heads(emitter: &EmitterContext, trail: &Trail, ended: &Arc<Buffer>, heads: &Arc<Buffer>) -> Call {
    (emitter.inputs.kernel_with_formulas(Shader::EndedHeadsComp))
        .reads(Binding::Scene, &emitter.inputs.scene)
        .reads(Binding::Appearance, &emitter.appearance)
        .reads(Binding::EndedTrails, ended)
        .writes(Binding::TrailHeads, heads)
        .push_constants(head_push(trail))
}

fn ribbon(
    context: &DrawContext,
    group: &GroupContext,
    EmitterContext { inputs, .. }: &EmitterContext,
    trail: &Trail,
) -> Call {
    let (spec, state) = (inputs.spec(), inputs.state());
    let mut constants = group.constants.clone();
    // A ribbon fades along its length, so it is blended even behind an opaque particle.
    if context.settings.blending && group.group.blend == Blend::Opaque {
        constants = constants.with(Constant::Blend, BlendKind::Alpha);
    }
    let texture = match (&trail.texture, trail.tile) {
        (None, _) => TrailTexture::None,
        (Some(_), None) => TrailTexture::Stretched,
        (Some(_), Some(_)) => TrailTexture::Tiled,
    };
    (inputs.with_instances(Call::new([Shader::TrailsVert, Shader::TrailsFrag])))
        .constants(&state.constants)
        .constants(&constants)
        .constant(Constant::Facing, if spec.is_sized_in_pixels() { FacingKind::Pixels } else { FacingKind::Camera })
        .constant(Constant::TrailTexture, texture)
        .constant(Constant::TrailKeys, trail.gradient.as_ref().map_or(0, |gradient| gradient.0.len() as u32))
        .constant(Constant::Tapers, trail.taper)
        .reads(Binding::Scene, &inputs.scene)
        .push_constants(TrailPush { near_fade: state.appearance.near_fade, duration: trail.duration, pad: 0.0 })
        .count_samples()
}
