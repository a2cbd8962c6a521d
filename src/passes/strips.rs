//! What trails and ribbons share. Both are *strips*: a line of joints, with a piece from each to the next.

use crate::{
    effect::Strip,
    interface::{Binding, Constant, TrailPush, TrailUniforms},
    params::{strip_texture, strip_uniforms},
    shaders::Shader,
    view::{EmitterContext, GroupContext},
    vulkan::{Call, FrameGraph},
    world::GroupMember,
};

/// Starts a call of `shaders` with what `strip_style.glsl` needs. `material_index` is the strip's, if it is listed.
pub fn styled(
    graph: &mut FrameGraph,
    shaders: &[Shader],
    emitter @ EmitterContext { inputs, .. }: &EmitterContext,
    strip: Strip,
    material_index: u32,
) -> Call {
    let (spec, state) = (inputs.spec(), inputs.state());
    let points = spec.ribbon.as_ref().and_then(|ribbon| ribbon.points).unwrap_or(0);
    let duration = spec.trail.as_ref().map_or(0.0, |trail| trail.duration);
    (inputs.with_instances(Call::new(shaders.iter().copied())))
        .constants(&state.constants)
        .constant(Constant::Facing, emitter.facing())
        .constant(Constant::TrailTexture, strip_texture(strip))
        .constant(Constant::TrailKeys, strip.gradient.map_or(0, |gradient| gradient.0.len() as u32))
        .constant(Constant::Tapers, strip.taper)
        .reads(Binding::Scene, &inputs.scene)
        .reads(Binding::Gradient, graph.upload(&TrailUniforms { material_index, points, ..strip_uniforms(strip) }))
        .push_constants(TrailPush { near_fade: state.appearance.near_fade, duration, pad: 0.0 })
}

/// Adds what `store_joint.glsl` needs, to fill a member's range of its group's buffers.
pub fn storing_joints(call: Call, group: &GroupContext, member: &GroupMember) -> Call {
    call.writes(Binding::Sprites, group.buffers.sprites_of(member))
        .reads_and_writes(Binding::VisibleMask, group.buffers.mask_of(member, 1))
}
