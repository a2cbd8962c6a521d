//! From light to the pixels of a display or a file.

use std::sync::Arc;

use ash::vk::Format;

use crate::{
    Settings, Shading,
    effect::{Post, Tonemap},
    gpu::{Attachments, Call, ColorLoad, Frame, Image, Pass, Raster},
    layout::{Constant, Slot, TonemapKind, TonemapPush},
    shaders::Shader,
};

pub(super) fn encodes_srgb(image: &Image) -> bool {
    matches!(image.shape.format, Format::B8G8R8A8_SRGB | Format::R8G8B8A8_SRGB | Format::A8B8G8R8_SRGB_PACK32)
}

pub fn record(
    frame: &mut Frame,
    post: &Post,
    settings: &Settings,
    source: &Arc<Image>,
    glow: Option<&Arc<Image>>,
    output: &Arc<Image>,
) {
    let curve = match post.tonemap {
        _ if settings.shading == Shading::Overdraw => TonemapKind::HeatMap,
        Tonemap::None => TonemapKind::None,
        Tonemap::Reinhard => TonemapKind::Reinhard,
        Tonemap::Filmic => TonemapKind::Filmic,
    };
    let bloom = post.bloom.as_ref().map_or(0.0, |bloom| bloom.strength);
    let draw = Call::new(&[Shader::FullscreenVert, Shader::TonemapFrag])
        .constant(Constant::Tonemap, curve as u32)
        .constant(Constant::HasBloom, glow.is_some())
        .constant(Constant::Transparent, settings.transparent)
        .constant(Constant::SrgbTarget, encodes_srgb(output))
        .reads(Slot::Source, source)
        .reads(Slot::Bloom, glow)
        .push(TonemapPush { texel: output.shape.size.as_vec2().recip(), exposure: post.exposure, bloom })
        .draw_fullscreen(Raster::PLAIN);
    frame.draw_stage(Pass::Tonemap, "tonemap", Attachments::color(output, ColorLoad::Discard), vec![draw]);
}
