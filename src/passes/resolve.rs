//! Turns multisampled images into ones with a sample for each pixel, which is what all other shaders read.

use std::sync::Arc;

use crate::{
    error::Result,
    interface::{Binding, Constant},
    passes::PassKind,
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

/// Returns the image that now holds the picture.
pub fn add_color_nodes(graph: &mut FrameGraph, source: Arc<Image>, cache: &mut TargetCache) -> Result<Arc<Image>> {
    if source.shape.samples == SampleCount::One {
        return Ok(source);
    }
    let resolved = cache.image("resolved", TargetCache::HDR, source.shape.size)?;
    let draw = Call::new([Shader::FullscreenVert, Shader::ResolveColorFrag])
        .constant(Constant::Samples, source.shape.samples as u32)
        .reads(Binding::Source, &source)
        .draw_fullscreen(RasterState::PLAIN);
    graph.add_draws(PASS, "resolve-color", Attachments::color(&resolved, ColorLoad::Discard), vec![draw]);
    Ok(resolved)
}
