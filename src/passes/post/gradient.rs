//! The gradient map: replaces each pixel with a colour chosen by its brightness.

use std::sync::Arc;

use crate::{
    effect::Post,
    error::Result,
    interface::{Binding, Constant},
    params::gradient_uniforms,
    passes::PassKind,
    shaders::Shader,
    view::TargetCache,
    vulkan::{Attachments, Call, ColorLoad, FrameGraph, Image, Pass, RasterState},
};

pub const PASS: Pass = PassKind::Gradient.pass();

/// Returns the image that now holds the picture.
pub fn add_nodes(
    graph: &mut FrameGraph,
    post: &Post,
    source: Arc<Image>,
    cache: &mut TargetCache,
) -> Result<Arc<Image>> {
    let Some(gradient) = &post.gradient else { return Ok(source) };
    let graded = cache.image("graded", TargetCache::HDR, source.shape.size)?;
    let draw = Call::new([Shader::FullscreenVert, Shader::GradientFrag])
        .constant(Constant::GradientKeys, gradient.0.len() as u32)
        .reads(Binding::Gradient, graph.upload(&gradient_uniforms(gradient)))
        .reads(Binding::Source, &source)
        .draw_fullscreen(RasterState::PLAIN);
    graph.add_draws(PASS, "gradient", Attachments::color(&graded, ColorLoad::Discard), vec![draw]);
    Ok(graded)
}
