//! Draws the particles of every emitter whose `sprite.shape` is "liquid" as one surface, in screen space.
//!
//! They are drawn twice as balls: for the nearest depth, and for the thickness along each ray. The depth is smoothed,
//! and each pixel is shaded from its slope. It comes after all that is opaque, which is what it refracts.

use std::{f32::consts::PI, sync::Arc};

use ash::vk::Format;
use glam::{Vec2, Vec4};

use super::{
    draw::{Draw, Rendering},
    resolve,
    scenery::with_sky,
};
use crate::{
    effect::Emitter,
    error::Result,
    interface::{Binding, Constant, LiquidPush},
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, GroupDraw, ListDraw, RenderTargets, TargetCache},
    vulkan::{Attachments, Call, ColorLoad, DepthMode, FrameGraph, Image, Pass, RasterState},
};

pub const PASS: Pass = PassKind::Liquid.pass();

/// Normals come from the differences between depths, for which half floats are too coarse.
const SURFACE: Format = Format::R32G32B32A32_SFLOAT;
/// The direction of each round of smoothing, and its share of the filter's reach. Two directions alone would leave
/// streaks. The last two rounds are short, and fill in between the samples of the others.
const SMOOTHING: [([f32; 2], f32); 6] = [
    ([1.0, 0.0], 1.0),
    ([0.0, 1.0], 1.0),
    ([0.7, 0.7], 0.8),
    ([0.7, -0.7], 0.8),
    ([1.0, 0.0], 0.18),
    ([0.0, 1.0], 0.18),
];

pub fn add_nodes(
    graph: &mut FrameGraph,
    context: &DrawContext,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    let liquids: Vec<_> = draws.iter().filter(|draw| draw.group.is_liquid_surface).collect();
    if liquids.is_empty() {
        return Ok(());
    }
    resolve::add_depth_nodes(graph, "resolve-depth-for-liquid", targets);
    let balls = add_nearest_balls(graph, context, &liquids, targets.reversed_depth, cache)?;
    let thickness = add_thickness(graph, context, &liquids, cache)?;
    let surface = add_smoothing(graph, context, balls, cache)?;

    if targets.clear_color.is_some() {
        graph.add_draws(PASS, "clear-behind-liquid", targets.color_only(), Vec::new());
    }
    let behind = targets.color.as_ref().filter(|_| targets.can_sample_color);
    let behind = behind.map(|color| resolve::add_color_nodes(graph, "resolve-for-liquid", color, cache)).transpose()?;
    let depth = targets.sampled_depth().filter(|_| behind.is_some());

    // A draw cannot read the image that it draws to, so the shaded pixels go by way of another.
    let shaded = cache.image("liquid-shaded", TargetCache::HDR, context.camera.size)?;
    let shade = with_sky(graph, context, Call::new([Shader::FullscreenVert, Shader::ShadeLiquidFrag]));
    let shade = (context.light.with_shadows_on_surface(shade))
        .constant(Constant::Refracts, behind.is_some())
        .constant(Constant::HasDepth, depth.is_some())
        .reads(Binding::LiquidSurface, &surface)
        .reads(Binding::LiquidThickness, &thickness)
        .reads(Binding::Source, behind.as_ref())
        .reads(Binding::Depth, depth);
    let attachments = Attachments::color(&shaded, ColorLoad::Discard);
    graph.add_draws(PASS, "shade-liquid", attachments, vec![shade.draw_fullscreen(RasterState::PLAIN)]);

    let place = Call::new([Shader::FullscreenVert, Shader::PlaceLiquidFrag])
        .reads(Binding::Scene, &context.scene)
        .reads(Binding::LiquidSurface, &surface)
        .reads(Binding::Source, &shaded);
    let raster = RasterState { blends: behind.is_none(), depth: DepthMode::TestAndWrite, ..RasterState::PLAIN };
    graph.add_draws(PASS, "place-liquid", targets.opaque(), vec![place.draw_fullscreen(raster)]);
    Ok(())
}

fn add_nearest_balls(
    graph: &mut FrameGraph,
    context: &DrawContext,
    liquids: &[&GroupDraw],
    reversed_depth: bool,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let balls = cache.image("liquid-surface", SURFACE, context.camera.size)?;
    let depth = cache.image("liquid-depth", TargetCache::DEPTH, context.camera.size)?;
    let mut targets =
        RenderTargets::new(Some(balls.clone()), Some(depth), reversed_depth, cache)?.cleared_to(Vec4::ZERO);
    let solid = |draw: ListDraw| {
        Draw::List(ListDraw {
            raster: RasterState { blends: false, depth: DepthMode::TestAndWrite, ..draw.raster },
            ..draw
        })
    };
    let draws = liquids.iter().flat_map(|it| it.path.draw(it.group)).map(solid).collect();
    let rendering = Rendering { pass: PASS, name: "nearest-balls".into(), draws };
    rendering.add_nodes(graph, context.device, cache, || targets.opaque())?;
    Ok(balls)
}

fn add_thickness(
    graph: &mut FrameGraph,
    context: &DrawContext,
    liquids: &[&GroupDraw],
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let thickness = cache.image("liquid-thickness", TargetCache::HDR, context.camera.size)?;
    let mut targets = RenderTargets::new(Some(thickness.clone()), None, false, cache)?.cleared_to(Vec4::ZERO);
    let mut draws = Vec::new();
    for GroupDraw { group, path, .. } in liquids {
        // Such a group has one emitter.
        let push = LiquidPush { filled_share: filled_share(group.members[0].1.inputs.spec()), ..LiquidPush::default() };
        for draw in path.draw(group) {
            let call = draw.call.ending_with(Shader::ThicknessFrag).push_constants(push);
            let raster = RasterState { depth: DepthMode::Ignore, ..draw.raster };
            draws.push(Draw::List(ListDraw { call, raster, ..draw }));
        }
    }
    let rendering = Rendering { pass: PASS, name: "thickness".into(), draws };
    rendering.add_nodes(graph, context.device, cache, || targets.color_only())?;
    Ok(thickness)
}

/// The volume that a particle stands for, over that of its ball. It is 1 for one that is not matter.
fn filled_share(emitter: &Emitter) -> f32 {
    let diameter = emitter.size.mean()[0] * emitter.scale;
    emitter.matter().map_or(1.0, |matter| (6.0 / PI * (matter.spacing / diameter).powi(3)).min(100.0))
}

/// It goes back and forth between the image of the `balls` and another, and returns the last that it wrote.
fn add_smoothing(
    graph: &mut FrameGraph,
    context: &DrawContext,
    balls: Arc<Image>,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let (mut from, mut to) = (balls, cache.image("liquid-surface-spare", SURFACE, context.camera.size)?);
    for (round, (direction, reach)) in SMOOTHING.into_iter().enumerate() {
        let smooth = Call::new([Shader::FullscreenVert, Shader::SmoothFrag])
            .reads(Binding::Scene, &context.scene)
            .reads(Binding::Source, &from)
            .push_constants(LiquidPush { direction: Vec2::from(direction), reach, ..LiquidPush::default() });
        let attachments = Attachments::color(&to, ColorLoad::Discard);
        graph.add_draws(
            PASS,
            &format!("smooth-{round}"),
            attachments,
            vec![smooth.draw_fullscreen(RasterState::PLAIN)],
        );
        std::mem::swap(&mut from, &mut to);
    }
    Ok(from)
}
