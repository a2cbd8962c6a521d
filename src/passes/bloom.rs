//! Glow: the picture halved again and again, then each level blurred back over the one above.

use std::sync::Arc;

use glam::UVec2;

use crate::{
    Result,
    effect::Post,
    gpu::{Attachments, Call, ColorLoad, Frame, Image, Pass, Raster},
    layout::{BloomPush, Slot},
    scene::Targets,
    shaders::Shader,
};

/// The smallest level is about this many pixels high, so the glow covers the same share of any picture.
const SMALLEST: u32 = 8;

/// Returns the glow, at half the picture's size.
pub fn record(
    frame: &mut Frame,
    post: &Post,
    source: &Arc<Image>,
    targets: &mut Targets,
) -> Result<Option<Arc<Image>>> {
    let Some(bloom) = &post.bloom else { return Ok(None) };
    let size = source.shape.size;
    let count = (size.y / SMALLEST).max(2).ilog2();
    let level = |level: u32| targets.image(&format!("bloom-{level}"), Targets::HDR, (size >> level).max(UVec2::ONE));
    let levels = (1..=count).map(level).collect::<Result<Vec<_>>>()?;

    let mut filter = |name: String, shader, from: &Arc<Image>, to: &Arc<Image>, threshold| {
        let push = BloomPush { texel: to.shape.size.as_vec2().recip(), threshold, radius: bloom.radius };
        let (raster, load) = if shader == Shader::BloomUpFrag {
            (Raster::BLENDED, ColorLoad::Keep)
        } else {
            (Raster::PLAIN, ColorLoad::Discard)
        };
        let draw =
            Call::new(&[Shader::FullscreenVert, shader]).reads(Slot::Source, from).push(push).draw_fullscreen(raster);
        frame.draw_stage(Pass::Bloom, &name, Attachments::color(to, load), vec![draw]);
    };
    filter("down-1".into(), Shader::BloomDownFrag, source, &levels[0], bloom.threshold);
    for (index, pair) in levels.windows(2).enumerate() {
        filter(format!("down-{}", index + 2), Shader::BloomDownFrag, &pair[0], &pair[1], 0.0);
    }
    for (index, pair) in levels.windows(2).enumerate().rev() {
        filter(format!("up-{}", index + 1), Shader::BloomUpFrag, &pair[1], &pair[0], 0.0);
    }
    Ok(levels.into_iter().next())
}
