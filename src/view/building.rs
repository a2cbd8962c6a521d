//! Puts a view's frames together from the pieces in `frame.rs`.

use std::sync::Arc;

use glam::{UVec2, Vec4};

use super::{
    destination::{Destination, HostAttachments},
    render_targets::RenderTargets,
    state::View,
    target_cache::TargetCache,
};
use crate::{
    error::Result,
    frame,
    params::ViewProjection,
    passes::post::tonemap::Finish,
    report::PendingReport,
    settings::Shading,
    vulkan::{FrameGraph, Image, ImageShape},
    world::{DrawOrder, World},
};

impl View {
    /// Makes all ready for a frame that draws to `destination`, and starts its report.
    pub(super) fn begin_drawing(&mut self, world: &mut World, destination: Destination) -> Result<PendingReport> {
        let mut report = PendingReport::begin();
        report.latest_cost = Some(self.latest_cost.clone());
        report.compiled_pipelines = self.prepare_if_changed(world, destination)?;
        self.cache.begin_frame();
        Ok(report)
    }

    /// Adds the steps that are due, and draws the world to `targets`.
    pub(super) fn step_and_draw(
        &mut self,
        graph: &mut FrameGraph,
        world: &mut World,
        camera: &ViewProjection,
        targets: &mut RenderTargets,
        report: &mut PendingReport,
    ) -> Result<()> {
        frame::step_world(graph, world, Some((camera, targets)), report);
        world.look_from(Some(camera));
        frame::draw_world(graph, world, self, camera, targets, Some(report))
    }

    /// Adds a whole frame, which ends with the finished picture in `output`.
    pub(crate) fn add_picture(
        &mut self,
        graph: &mut FrameGraph,
        world: &mut World,
        output: &Arc<Image>,
        report: &mut PendingReport,
    ) -> Result<()> {
        let (hdr, mut targets) = self.picture_targets(world, output.shape.size)?;
        self.step_and_draw(graph, world, &ViewProjection::new(&self.camera, output.shape.size), &mut targets, report)?;
        frame::post_process(graph, self, hdr, output)
    }

    /// The image for a picture that is drawn off screen.
    pub(crate) fn picture_image(&mut self, shape: ImageShape) -> Result<Arc<Image>> {
        self.cache.shaped("picture", shape)
    }

    /// Only the view's own picture can be linear. A swapchain's image is encoded, even if it holds floats.
    pub(crate) fn finish_of(&self, output: &Image) -> Finish {
        let is_own = self.destination == Some(Destination::Picture(output.shape));
        if is_own && output.shape.format == TargetCache::HDR { Finish::Linear } else { Finish::Srgb }
    }

    /// Submits frames of steps alone until no more than `keep` steps are due. A depth collider sees a picture of
    /// `size`.
    pub(super) fn catch_up(&mut self, world: &mut World, keep: u64, size: UVec2) -> Result<()> {
        while world.steps_due() > keep {
            let mut targets = self.own_targets(world, None, size)?;
            world.submit_steps(Some((&ViewProjection::new(&self.camera, size), &mut targets)))?;
        }
        Ok(())
    }

    /// The image of a picture's linear colour, and the targets that it is among.
    pub(super) fn picture_targets(&mut self, world: &World, size: UVec2) -> Result<(Arc<Image>, RenderTargets)> {
        let hdr = self.cache.multisampled("hdr", TargetCache::HDR, size, self.settings.samples)?;
        Ok((hdr.clone(), self.own_targets(world, Some(hdr), size)?))
    }

    /// Targets that are cleared at their first use. They have a depth image only if something writes or reads one.
    pub(super) fn own_targets(
        &mut self,
        world: &World,
        color: Option<Arc<Image>>,
        size: UVec2,
    ) -> Result<RenderTargets> {
        let writes_depth = self.settings.axes
            || !world.objects.objects.is_empty()
            || world.effects.iter().flat_map(|effect| &effect.spec().emitters).any(|emitter| emitter.marker)
            || world.lists.groups.iter().any(|(group, _)| matches!(group.order, DrawOrder::Opaque | DrawOrder::Liquid));
        let has_depth = world.hits_depth() || writes_depth && color.is_some();
        let has_background = !self.settings.transparent && self.settings.shading != Shading::Overdraw;
        let background = if has_background { world.scenery.background.extend(1.0) } else { Vec4::ZERO };
        let depth =
            has_depth.then(|| self.cache.multisampled("depth", TargetCache::DEPTH, size, self.settings.samples));
        Ok(RenderTargets::new(color, depth.transpose()?, true, &mut self.cache)?.cleared_to(background))
    }

    /// Targets that keep what they hold. They are the same stand-ins in every frame, so a host may bring other images
    /// each time and still have its frames' plans reused.
    pub(super) fn host_targets(&mut self, host: HostAttachments) -> Result<RenderTargets> {
        for (stand_in, (name, shape)) in
            self.stand_ins.iter_mut().zip([("host color", Some(host.color)), ("host depth", host.depth)])
        {
            if stand_in.as_ref().map(|image| image.shape) != shape {
                *stand_in = shape.map(|shape| Image::stand_in(name, shape));
            }
        }
        let [color, depth] = self.stand_ins.clone();
        let targets = RenderTargets::new(color, depth, host.reversed_depth, &mut self.cache)?;
        Ok(RenderTargets { can_sample_color: host.can_sample_color, ..targets })
    }
}
