//! Simulating and drawing with no display.

use std::sync::Arc;

use glam::UVec2;

use super::{destination::Destination, state::View};
use crate::{
    error::Result,
    report::PendingReport,
    vulkan::{FrameGraph, Image},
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
            let OffscreenFrame { graph, report, .. } = view.build_offscreen(world, view.settings.size.into())?;
            world.submitter.submit(graph, None, Some(report))
        })
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, world: &mut World) -> Result<Picture> {
        self.guarded(world, |view, world| view.build_offscreen(world, view.settings.size.into())?.read_back(world))
    }

    pub(super) fn build_offscreen(&mut self, world: &mut World, size: UVec2) -> Result<OffscreenFrame> {
        self.catch_up(world, world.steps_per_frame(), size)?;
        let mut graph = world.begin_frame()?;
        let mut report = self.begin_drawing(world, Destination::Picture(size))?;
        let output = self.picture_image(size)?;
        self.add_picture(&mut graph, world, &output, &mut report)?;
        Ok(OffscreenFrame { graph, report, output })
    }
}

impl OffscreenFrame {
    pub fn read_back(mut self, world: &mut World) -> Result<Picture> {
        let pixels = self.graph.read_back(&self.output);
        let rgba = world.submitter.run(self.graph, Some(self.report), |results| results.read(&pixels))?;
        Ok(Picture { size: self.output.shape.size.into(), rgba })
    }
}
