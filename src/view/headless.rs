//! Simulating and drawing with no display.

use std::sync::Arc;

use half::f16;

use super::{destination::Destination, state::View, target_cache::TargetCache};
use crate::{
    error::Result,
    report::PendingReport,
    vulkan::{FrameGraph, Image, ImageShape},
    world::World,
};

/// A frame that draws off screen, and has not been submitted yet.
pub(super) struct OffscreenFrame {
    pub graph: FrameGraph,
    pub report: PendingReport,
    pub output: Arc<Image>,
}

/// The pixels of a frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// Rows from the top, in sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

/// The pixels of a frame, as light. [`View::render_linear`] makes one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinearPicture {
    /// Width and height.
    pub size: [u32; 2],
    /// Rows from the top, linear and premultiplied. Alpha is the share of the background that is hidden, so additive
    /// light has none.
    pub rgba: Vec<[f32; 4]>,
}

impl View {
    /// Like [`World::simulate`], with this view's camera for instances that sleep, and its depth for depth colliders.
    pub fn simulate(&mut self, world: &mut World, seconds: f64) -> Result<()> {
        self.follow(world)?;
        world.make_due(seconds)?;
        self.guarded(world, |view, world| view.catch_up(world, 0, view.settings.size.into()))
    }

    /// Submits a frame that is drawn off screen, for its [report](World::reports). It waits only until a frame
    /// [is free](World::wait_for_free_frame).
    pub fn draw(&mut self, world: &mut World) -> Result<()> {
        self.guarded(world, |view, world| {
            let shape = TargetCache::picture_shape(view.settings.size);
            let OffscreenFrame { graph, report, .. } = view.build_offscreen(world, shape)?;
            world.submitter.submit(graph, None, Some(report))
        })
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, world: &mut World) -> Result<Picture> {
        let shape = TargetCache::picture_shape(self.settings.size);
        self.guarded(world, |view, world| view.build_offscreen(world, shape)?.read_back(world))
    }

    /// The same frame, post-processed, but neither clipped nor encoded. Without a tone curve its light may exceed 1.
    pub fn render_linear(&mut self, world: &mut World) -> Result<LinearPicture> {
        let size = self.settings.size;
        let shape = ImageShape::flat(TargetCache::HDR, size.into());
        let bytes = self.guarded(world, |view, world| view.build_offscreen(world, shape)?.read_bytes(world))?;
        let pixel = |bytes: &[u8; 8]| bytemuck::pod_read_unaligned::<[f16; 4]>(bytes).map(f16::to_f32);
        Ok(LinearPicture { size, rgba: bytes.as_chunks().0.iter().map(pixel).collect() })
    }

    pub(super) fn build_offscreen(&mut self, world: &mut World, shape: ImageShape) -> Result<OffscreenFrame> {
        self.catch_up(world, world.steps_per_frame(), shape.size)?;
        let mut graph = world.begin_frame()?;
        let mut report = self.begin_drawing(world, Destination::Picture(shape))?;
        let output = self.picture_image(shape)?;
        self.add_picture(&mut graph, world, &output, &mut report)?;
        Ok(OffscreenFrame { graph, report, output })
    }
}

impl OffscreenFrame {
    pub fn read_back(self, world: &mut World) -> Result<Picture> {
        Ok(Picture { size: self.output.shape.size.into(), rgba: self.read_bytes(world)? })
    }

    fn read_bytes(mut self, world: &mut World) -> Result<Vec<u8>> {
        let pixels = self.graph.read_back(&self.output);
        world.submitter.run(self.graph, Some(self.report), |results| results.read(&pixels))
    }
}
