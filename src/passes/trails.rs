//! Draws a ribbon behind each particle that has a trail.

use std::mem::offset_of;

use ash::vk::PrimitiveTopology;

use super::{Canvas, Shot, draw::raster_for};
use crate::{
    effect::Blend,
    gpu::{Frame, Pass, Raster, Slice},
    layout::{BlendKind, Census, Constant, Slot, TrailPush},
    params::Schedule,
    scene::Layer,
    shaders::Shader,
};

pub fn record(frame: &mut Frame, shot: &Shot, canvas: &mut Canvas) {
    let raster = Raster { topology: PrimitiveTopology::TRIANGLE_STRIP, ..raster_for(shot, Layer::Alpha) };
    let members = shot.draws.iter().flat_map(|draw| draw.batch.members.iter().map(move |member| (draw, member)));
    let ribbons = members.filter_map(|(draw, member)| {
        let (spec, emitter) = (shot.scene.spec_of(member.emitter), &shot.scene.emitters[member.emitter]);
        let trail = spec.trail.as_ref()?;
        let push = TrailPush {
            since_point: (emitter.schedule.since_trail_point as f32 - shot.inputs.lag).max(0.0),
            interval: Schedule::trail_interval(spec, shot.settings.step_rate.recip()) as f32,
            width: trail.width,
            alpha: trail.alpha,
        };
        let mut call = shot.calls[member.emitter]
            .running(&[Shader::TrailVert, Shader::TrailFrag])
            .including(&draw.call)
            .push(push);
        if shot.settings.blending && draw.batch.blend == Blend::Opaque {
            call = call.constant(Constant::Blend, BlendKind::Alpha as u32);
        }
        let arguments = Slice::new(&emitter.census, offset_of!(Census, trail_draw) as u64, 16);
        Some(call.reads(Slot::Sprites, member.sprites(draw.batch)).draw_indirect(raster, arguments))
    });
    let ribbons: Vec<_> = ribbons.collect();
    if !ribbons.is_empty() {
        frame.draw_stage(Pass::Trails, "trails", canvas.translucent(), ribbons);
    }
}
