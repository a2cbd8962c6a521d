//! Compiles a view's pipelines ahead of the frames that need them.
//!
//! A *rehearsal* builds the graph of a frame in which every effect is drawn, and goes no further than its pipelines.
//! The view then holds those, and the intermediate images, until it or its world changes.

use std::mem;

use super::{
    destination::Destination,
    state::{Prepared, View},
    target_cache::TargetCache,
};
use crate::{
    error::Result,
    frame,
    params::ViewProjection,
    passes::{depth_prepass, sort},
    settings::Simulation,
    vulkan::Rehearsal,
    world::World,
};

impl View {
    /// Compiles every pipeline with which this view can draw `world` as it now is, on several threads, and allocates
    /// its images. Without this, the first frame after a change of the world's effects or of the settings does so.
    ///
    /// It prepares for the window or the host's images that the view last drew to, and otherwise for pictures. For a
    /// host's first frame there is [`prepare_for_host`](Self::prepare_for_host).
    pub fn prepare(&mut self, world: &mut World) -> Result<()> {
        self.follow(world)?;
        self.prepare_for(world, self.usual_destination(), true).map(drop)
    }

    pub(crate) fn usual_destination(&self) -> Destination {
        let outside = self.destination.filter(|it| !matches!(it, Destination::Picture(_)));
        outside.unwrap_or(Destination::Picture(TargetCache::picture_shape(self.settings.size)))
    }

    /// Returns how many pipelines it compiled.
    pub(super) fn prepare_if_changed(&mut self, world: &mut World, destination: Destination) -> Result<u32> {
        let is_current = |it: &Prepared| (it.destination, it.measured_path) == (destination, self.path_search.chosen);
        if self.prepared.as_ref().is_some_and(is_current) {
            return Ok(0);
        }
        // A picture is often the only one. Any other frame is followed by more, which must not wait.
        self.prepare_for(world, destination, self.prepares_fully || !matches!(destination, Destination::Picture(_)))
    }

    /// Unless it `is_full`, it prepares only for a frame like the next one.
    pub(super) fn prepare_for(&mut self, world: &mut World, destination: Destination, is_full: bool) -> Result<u32> {
        let mut rehearsal = Rehearsal::default();
        self.destination = Some(destination);
        self.cache.begin_rehearsal();
        let rehearsed = match is_full {
            true => self.rehearse_fully(world, destination, &mut rehearsal),
            false => self.rehearse(world, destination, &mut rehearsal),
        };
        self.cache.end_rehearsal();
        rehearsed?;
        let pipelines = self.gpu.pipelines.prepare(&rehearsal)?;
        let compiled = pipelines.compiled;
        self.prepared = Some(Prepared { destination, measured_path: self.path_search.chosen, _pipelines: pipelines });
        Ok(compiled)
    }

    /// Rehearses a frame at the end of a step and one between two steps, with lists of any length.
    pub(crate) fn rehearse_fully(
        &mut self,
        world: &mut World,
        destination: Destination,
        rehearsal: &mut Rehearsal,
    ) -> Result<()> {
        self.follow(world)?;
        self.prepares_fully = true;
        for is_between_steps in [false, true] {
            let showing = world.clock.showing(is_between_steps);
            let clock = mem::replace(&mut world.clock, showing);
            let rehearsed = self.rehearse(world, destination, rehearsal);
            world.clock = clock;
            rehearsed?;
        }
        if world.settings.simulation == Simulation::Gpu {
            let mut graph = world.submitter.new_graph();
            sort::add_both_sorts(&mut graph, world);
            rehearsal.add(graph);
        }
        Ok(())
    }

    fn rehearse(&mut self, world: &mut World, destination: Destination, rehearsal: &mut Rehearsal) -> Result<()> {
        let (mut graph, size) = (world.submitter.new_graph(), destination.size());
        let (mut targets, output) = match destination {
            Destination::Host(attachments) => (self.host_targets(attachments)?, None),
            Destination::Picture(shape) => (self.picture_targets(world, size)?.1, Some(self.picture_image(shape)?)),
            #[cfg(feature = "window")]
            Destination::Window(shape) => {
                (self.picture_targets(world, size)?.1, Some(crate::vulkan::Image::stand_in("swapchain", shape)))
            }
        };
        let camera = self.host_camera.filter(|_| output.is_none()).unwrap_or(ViewProjection::new(&self.camera, size));
        depth_prepass::add_nodes(&mut graph, world, &camera, &mut targets);
        world.look_from(None);
        // The shadow map is rehearsed too, and stays as it was.
        let shadow_map = mem::take(&mut self.shadow_map);
        let drawn = frame::draw_world(&mut graph, world, self, &camera, &mut targets, None);
        self.shadow_map = shadow_map;
        drawn?;
        if let Some((hdr, output)) = targets.color.zip(output) {
            frame::post_process(&mut graph, self, hdr, &output)?;
        }
        rehearsal.add(graph);
        Ok(())
    }
}
