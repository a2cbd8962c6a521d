//! Turns multisampled images into ones with a sample for each pixel, which is what all other shaders read.

use std::sync::Arc;

use super::post::tonemap::{Finish, toning};
use crate::{
    effect::Post,
    error::Result,
    interface::{Binding, Constant},
    params::gradient_uniforms,
    passes::PassKind,
    settings::ViewSettings,
    shaders::Shader,
    view::{RenderTargets, TargetCache},
    vulkan::{Attachments, Call, ColorLoad, DepthLoad, DepthMode, FrameGraph, Image, Pass, RasterState, SampleCount},
};

pub const PASS: Pass = PassKind::Resolve.pass();

/// Brings [`RenderTargets::sampled_depth`] up to date, in a node called `name`.
pub fn add_depth_nodes(graph: &mut FrameGraph, name: &str, targets: &RenderTargets) {
    let Some((depth, resolved)) = targets.depth.as_ref().zip(targets.resolved_depth.clone()) else { return };
    let reversed_depth = targets.reversed_depth;
    let draw = Call::new([Shader::FullscreenVert, Shader::ResolveDepthFrag])
        .constant(Constant::Samples, depth.shape.samples as u32)
        .constant(Constant::ReversedDepth, reversed_depth)
        .reads(Binding::Depth, depth)
        .draw_fullscreen(RasterState { depth: DepthMode::TestAndWrite, ..RasterState::PLAIN });
    let attachments = Attachments { color: None, depth: Some((resolved, DepthLoad::Clear)), reversed_depth };
    graph.add_draws(PASS, name, attachments, vec![draw]);
}

/// Returns an image with the mean light of each pixel of `source`, which a node called `name` writes if need be.
pub fn add_color_nodes(
    graph: &mut FrameGraph,
    name: &str,
    source: &Arc<Image>,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    if source.shape.samples == SampleCount::One {
        return Ok(source.clone());
    }
    let call = Call::new([Shader::FullscreenVert, Shader::ResolveColorFrag]).reads(Binding::Source, source);
    add_resolving(graph, name, call, source, cache)
}

/// Applies all of `post` to each sample of `source`, and returns an image with the means. It only needs encoding.
pub fn add_toning_nodes(
    graph: &mut FrameGraph,
    post: &Post,
    settings: &ViewSettings,
    source: &Arc<Image>,
    glow: Option<&Arc<Image>>,
    finish: Finish,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let gradient = post.gradient.as_ref();
    let call = toning(Shader::ResolveTonedFrag, post, settings, source, glow, finish)
        .constant(Constant::GradientKeys, gradient.map_or(0, |gradient| gradient.0.len() as u32))
        .reads(Binding::Gradient, gradient.map(|gradient| graph.upload(&gradient_uniforms(gradient))));
    add_resolving(graph, "resolve-color", call, source, cache)
}

fn add_resolving(
    graph: &mut FrameGraph,
    name: &str,
    call: Call,
    source: &Image,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let resolved = cache.image("resolved", TargetCache::HDR, source.shape.size)?;
    let draw = call.constant(Constant::Samples, source.shape.samples as u32).draw_fullscreen(RasterState::PLAIN);
    graph.add_draws(PASS, name, Attachments::color(&resolved, ColorLoad::Discard), vec![draw]);
    Ok(resolved)
}
