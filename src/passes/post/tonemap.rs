//! Tone mapping: from linear, high-dynamic-range colour to the pixels of a display or a file.

use std::sync::Arc;

use crate::{
    effect::{Post, Tonemap},
    interface::{Binding, Constant, TonemapKind, TonemapPush},
    passes::PassKind,
    settings::{Shading, ViewSettings},
    shaders::Shader,
    vulkan::{Attachments, Call, ColorLoad, FrameGraph, Image, Pass, RasterState},
};

pub const PASS: Pass = PassKind::Tonemap.pass();

/// How the finished picture holds its colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    /// Clipped at 1, and encoded for a display.
    Srgb,
    /// As premultiplied light.
    Linear,
}

pub fn add_nodes(
    graph: &mut FrameGraph,
    post: &Post,
    settings: &ViewSettings,
    source: &Arc<Image>,
    glow: Option<&Arc<Image>>,
    finish: Finish,
    output: &Arc<Image>,
) {
    let draw = toning(Shader::TonemapFrag, post, settings, source, glow, finish)
        .constant(Constant::Transparent, settings.transparent)
        .constant(Constant::SrgbTarget, output.shape.encodes_srgb())
        .draw_fullscreen(RasterState::PLAIN);
    graph.add_draws(PASS, "tonemap", Attachments::color(output, ColorLoad::Discard), vec![draw]);
}

/// Starts a call of a fragment shader that reads `source` and includes `post/tone.glsl`.
pub fn toning(
    shader: Shader,
    post: &Post,
    settings: &ViewSettings,
    source: &Arc<Image>,
    glow: Option<&Arc<Image>>,
    finish: Finish,
) -> Call {
    let curve = match post.tonemap {
        _ if settings.shading == Shading::Overdraw => TonemapKind::HeatMap,
        Tonemap::None => TonemapKind::None,
        Tonemap::Reinhard => TonemapKind::Reinhard,
        Tonemap::Filmic => TonemapKind::Filmic,
    };
    let bloom = post.bloom.as_ref().map_or(0.0, |bloom| bloom.strength);
    Call::new([Shader::FullscreenVert, shader])
        .constant(Constant::Tonemap, curve)
        .constant(Constant::LinearTarget, finish == Finish::Linear)
        .constant(Constant::HasBloom, glow.is_some())
        .reads(Binding::Source, source)
        .reads(Binding::Bloom, glow)
        .push_constants(TonemapPush { texel: source.shape.size.as_vec2().recip(), exposure: post.exposure, bloom })
}
