//! The picture that half-resolution emitters are drawn to. It has a quarter of the pixels to blend.
//!
//! It starts empty, with a shrunken copy of the scene's depth. Blending is associative, so laying it over the full
//! picture afterwards is like drawing its sprites there, before any other blended ones.

use std::sync::Arc;

use glam::Vec4;

use super::{raster::PASS, tiled::tile_count};
use crate::{
    error::Result,
    interface::{Binding, Constant, UpsampleFilter},
    shaders::Shader,
    view::{DrawContext, FixedDraw, RenderTargets, TargetCache},
    vulkan::{Bound, Call, DepthMode, FrameGraph, Image, RasterState},
};

pub struct HalfResolution {
    pub targets: RenderTargets,
    /// The number of tiles, the `SceneUniforms` and the depth of the full picture.
    tiles: u32,
    scene: Bound,
    full_depth: Option<Arc<Image>>,
    /// If that depth is a resolved copy, the image with all its samples.
    depth_samples: Option<Arc<Image>>,
}

impl HalfResolution {
    pub fn begin(
        graph: &mut FrameGraph,
        context: &DrawContext,
        full: &RenderTargets,
        cache: &mut TargetCache,
    ) -> Result<Self> {
        let scene = context.scene.clone();
        let color = cache.image("half-color", TargetCache::HDR, context.camera.halved().size)?;
        let targets = RenderTargets::new(Some(color), context.half_depth.clone(), full.reversed_depth, cache)?;
        let mut targets = targets.cleared_to(Vec4::ZERO);
        let (full_depth, depth_samples) =
            (full.sampled_depth().cloned(), full.depth.clone().filter(|_| full.resolved_depth.is_some()));
        if let Some(depth) = &full_depth {
            let shrink = match &depth_samples {
                Some(samples) => reading_samples([Shader::FullscreenVert, Shader::HalfDepthSamplesFrag], samples),
                None => Call::new([Shader::FullscreenVert, Shader::HalfDepthFrag]).reads(Binding::Depth, depth),
            };
            let shrink = shrink.draw_fullscreen(RasterState { depth: DepthMode::TestAndWrite, ..RasterState::PLAIN });
            graph.add_draws(PASS, "shrink-depth", targets.depth_only(), vec![shrink]);
        }
        Ok(Self { targets, tiles: tile_count(context.camera.size), scene, full_depth, depth_samples })
    }

    /// Returns the draws that lay it over the full picture: one for each filter that a tile can need.
    pub fn finish(self, graph: &mut FrameGraph, cache: &mut TargetCache) -> Result<Vec<FixedDraw>> {
        let (color, depth) = (self.targets.color.as_ref(), self.targets.depth.as_ref());
        let filters = cache.buffer("half-tiles", 4 * u64::from(self.tiles))?;
        let classify = Call::new([Shader::HalfClassifyComp])
            .constant(Constant::HasDepth, depth.is_some())
            .reads(Binding::Scene, &self.scene)
            .reads(Binding::Source, color)
            .reads(Binding::HalfDepth, depth)
            .writes(Binding::TileFilters, &filters);
        graph.add_node(PASS, "classify-tiles", [classify.dispatch_items(self.tiles)]);

        let upsample = |call: Call, filter: UpsampleFilter| {
            call.constant(Constant::UpsampleFilter, filter)
                .reads(Binding::Scene, &self.scene)
                .reads(Binding::TileFilters, &filters)
                .reads(Binding::Source, color)
        };
        let by_depth = |call| {
            upsample(call, UpsampleFilter::ByDepth)
                .reads(Binding::HalfDepth, depth)
                .reads(Binding::Depth, self.full_depth.as_ref())
        };
        let whole_pixels = Call::new([Shader::HalfUpsampleVert, Shader::HalfUpsampleFrag]);
        let mut calls = vec![upsample(whole_pixels.clone(), UpsampleFilter::Bilinear)];
        if let Some(samples) = &self.depth_samples {
            let call = by_depth(reading_samples([Shader::HalfUpsampleVert, Shader::HalfUpsampleSamplesFrag], samples));
            calls.extend([false, true].map(|greater| call.clone().constant(Constant::GreaterDepths, greater)));
        } else if self.full_depth.is_some() {
            calls.push(by_depth(whole_pixels));
        }
        Ok(calls.into_iter().map(|call| FixedDraw::new(call, RasterState::BLENDED, 6 * self.tiles)).collect())
    }
}

/// Starts a call whose fragment shader includes `draw/depth_samples.glsl`.
fn reading_samples(shaders: [Shader; 2], depth: &Arc<Image>) -> Call {
    Call::new(shaders).constant(Constant::Samples, depth.shape.samples as u32).reads(Binding::DepthSamples, depth)
}
