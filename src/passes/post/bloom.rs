//! Bloom: the picture is halved again and again, and then each level is blurred and blended over the next larger one.

use std::sync::Arc;

use glam::UVec2;

use crate::{
    effect::Post,
    error::Result,
    interface::{Binding, BloomPush},
    passes::PassKind,
    shaders::Shader,
    view::TargetCache,
    vulkan::{Attachments, Call, ColorLoad, FrameGraph, Image, Pass, RasterState},
};

pub const PASS: Pass = PassKind::Bloom.pass();

/// The smallest level is about this many pixels high, so the glow covers the same share of any picture.
const SMALLEST: u32 = 8;

/// Returns the glow, at half the picture's size, if the effect has bloom.
pub fn add_nodes(
    graph: &mut FrameGraph,
    post: &Post,
    source: &Arc<Image>,
    cache: &mut TargetCache,
) -> Result<Option<Arc<Image>>> {
    let Some(bloom) = &post.bloom else { return Ok(None) };
    // Level 0 is the picture itself.
    let mut levels = vec![source.clone()];
    let size = source.shape.size;
    for level in 1..=(size.y / SMALLEST).max(2).ilog2() {
        levels.push(cache.image(&format!("bloom-{level}"), TargetCache::HDR, (size >> level).max(UVec2::ONE))?);
    }
    let push = |target: &Image, threshold| BloomPush {
        texel: target.shape.size.as_vec2().recip(),
        threshold,
        radius: bloom.radius,
    };

    for level in 1..levels.len() {
        let draw = Call::new([Shader::FullscreenVert, Shader::BloomDownFrag])
            .reads(Binding::Source, &levels[level - 1])
            .push_constants(push(&levels[level], if level == 1 { bloom.threshold } else { 0.0 }))
            .draw_fullscreen(RasterState::PLAIN);
        graph.add_draws(
            PASS,
            &format!("down-{level}"),
            Attachments::color(&levels[level], ColorLoad::Discard),
            vec![draw],
        );
    }
    for level in (1..levels.len() - 1).rev() {
        let draw = Call::new([Shader::FullscreenVert, Shader::BloomUpFrag])
            .reads(Binding::Source, &levels[level + 1])
            .push_constants(push(&levels[level], 0.0))
            .draw_fullscreen(RasterState::BLENDED);
        graph.add_draws(PASS, &format!("up-{level}"), Attachments::color(&levels[level], ColorLoad::Keep), vec![draw]);
    }
    Ok(Some(levels.swap_remove(1)))
}
