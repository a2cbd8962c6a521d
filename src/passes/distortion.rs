//! Bends the picture behind the sprites of emitters with `distortion`.
//!
//! It comes after all that writes depth and before all that is blended. The depth buffer then tells, for every pixel of
//! the picture so far, whether it lies in front of a sprite.

use glam::Vec4;

use super::{
    draw::{Draw, Rendering},
    resolve,
};
use crate::{
    error::Result,
    interface::{Binding, Constant, DistortionPush},
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, GroupDraw, ListDraw, RenderTargets, TargetCache},
    vulkan::{Attachments, Call, ColorLoad, FrameGraph, Pass, RasterState},
    world::DrawOrder,
};

pub const PASS: Pass = PassKind::Distortion.pass();

pub fn add_nodes(
    graph: &mut FrameGraph,
    context: &DrawContext,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    // A picture that is still to be cleared has one colour, and looks the same however it is bent.
    let can_bend = context.is_as_usual() && targets.can_sample_color && targets.clear_color.is_none();
    let distorting = draws.iter().filter(|draw| can_bend && draw.group.group.order == DrawOrder::Distortion);
    let draws: Vec<_> = distorting.flat_map(shifting).map(Draw::List).collect();
    let Some(color) = targets.color.clone().filter(|_| !draws.is_empty()) else { return Ok(()) };

    let shifts = cache.image("shifts", TargetCache::HDR, context.camera.size)?;
    let mut shift_targets = RenderTargets::new(Some(shifts.clone()), None, false, cache)?.cleared_to(Vec4::ZERO);
    let rendering = Rendering { pass: PASS, name: "shifts".into(), draws };
    rendering.add_nodes(graph, context.device, cache, || shift_targets.color_only())?;

    // A draw cannot read the image that it draws to, so the bent pixels go by way of another.
    let behind = resolve::add_color_nodes(graph, "resolve-for-distortion", &color, cache)?;
    let bent = cache.image("bent", TargetCache::HDR, context.camera.size)?;
    let bend = Call::new([Shader::FullscreenVert, Shader::BendFrag])
        .constant(Constant::HasDepth, targets.depth.is_some())
        .constant(Constant::Samples, color.shape.samples as u32)
        .reads(Binding::Scene, &context.scene)
        .reads(Binding::Shifts, &shifts)
        .reads(Binding::Source, &behind)
        .reads(Binding::Depth, targets.sampled_depth());
    let attachments = Attachments::color(&bent, ColorLoad::Discard);
    graph.add_draws(PASS, "bend", attachments, vec![bend.draw_fullscreen(RasterState::PLAIN)]);

    let replace = Call::new([Shader::FullscreenVert, Shader::ReplaceBentFrag]).reads(Binding::Source, &bent);
    graph.add_draws(PASS, "replace-bent", targets.color_only(), vec![replace.draw_fullscreen(RasterState::PLAIN)]);
    Ok(())
}

/// Such a group has one emitter.
fn shifting(GroupDraw { group, path, .. }: &GroupDraw) -> impl Iterator<Item = ListDraw> {
    let push = DistortionPush { strength: group.members[0].1.inputs.spec().distortion, ..DistortionPush::default() };
    path.draw(group).into_iter().map(move |draw| ListDraw { call: draw.call.push_constants(push), ..draw })
}
