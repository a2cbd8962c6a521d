//! The parts of a renderer, and how it builds a frame from them.

use std::{collections::HashMap, fmt, sync::Arc};

use glam::{UVec2, Vec4};

use super::{path_search::PathSearch, submitter::Submitter};
use crate::{
    effect::{Camera, Effect},
    error::{Error, ErrorKind, Result},
    frame::{self, Drawing},
    gpu::Gpu,
    params::ViewProjection,
    report::PendingReport,
    settings::{QueueCount, Settings, Shading, Simulation},
    view::{RenderTargets, TargetCache, View},
    vulkan::{FrameGraph, Image},
    world::{DrawOrder, ViewHandle, World, grid_camera},
};

/// Runs and draws an [`Effect`], and any instances of others in its [`World`].
///
/// An error from changing the effect or the settings leaves all as it was. After any error but [`ErrorKind::Input`] in
/// a frame, the renderer repeats that error and should be dropped.
pub struct Renderer {
    /// First, so that dropping waits for the GPU before anything else goes.
    pub(super) submitter: Submitter,
    pub(super) gpu: Gpu,
    pub(super) world: World,
    /// The one that is being drawn, and the others.
    pub(super) view: View,
    pub(super) other_views: HashMap<ViewHandle, View>,
    pub(super) settings: Settings,
    pub(super) path_search: PathSearch,
    failure: Option<Error>,
    #[cfg(feature = "window")]
    pub(super) overlay: crate::passes::overlay::OverlayPass,
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer")
            .field("effect", &self.world.main_effect().blueprint.effect.name())
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

impl Renderer {
    /// Starts `effect` at time zero, seen from its own camera.
    ///
    /// # Errors
    /// [`ErrorKind::Input`] if the device cannot do what is asked. The message names what it can.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        let world = World::new(&gpu.device, effect, settings)?;
        let mut renderer = Self {
            submitter: Submitter::new(gpu, &settings)?,
            gpu: gpu.clone(),
            world,
            view: View::new(&gpu.device, grid_camera(effect.camera(), settings.instances)),
            other_views: HashMap::new(),
            settings,
            path_search: PathSearch::default(),
            failure: None,
            #[cfg(feature = "window")]
            overlay: Default::default(),
        };
        renderer.configure_submitter();
        Ok(renderer)
    }

    /// A renderer with no effect of its own, for a program that only spawns instances. Its pictures have a black
    /// background and no post-processing.
    pub fn empty(gpu: &Gpu, settings: Settings) -> Result<Self> {
        Self::new(gpu, &Effect::blank()?, settings)
    }

    /// The instances that it runs and draws beside its own effect.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The same, to load effects, spawn and change instances, and take events.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// The camera that it starts with: its effect's, moved back to show any [copies](Settings::instances).
    pub fn home_camera(&self) -> Camera {
        grid_camera(self.world.main_effect().spec().camera, self.settings.instances)
    }

    /// Why frames run on one queue although [`Settings::queues`] asks for two. `None` if they run as asked.
    pub fn one_queue_reason(&self) -> Option<&'static str> {
        if self.settings.queues == QueueCount::One {
            None
        } else if self.gpu.device.is_hosted() {
            Some("a host gives Lutin one command buffer")
        } else if self.settings.simulation == Simulation::Cpu {
            Some("the CPU simulates, so a compute queue would have nothing to do")
        } else if self.world.hits_depth() {
            Some("a depth collider needs the depth that the same frame draws, so a step cannot run ahead")
        } else if !self.gpu.device.info().compute_queue {
            Some("the device has no second queue family that can compute")
        } else {
            None
        }
    }

    fn queues(&self) -> QueueCount {
        if self.one_queue_reason().is_some() { QueueCount::One } else { self.settings.queues }
    }

    pub(super) fn configure_submitter(&mut self) {
        self.submitter.configure(Settings { queues: self.queues(), ..self.settings });
        self.path_search.expect_change();
    }

    /// Runs work that builds frames, and remembers a failure. Planning a frame changes the histories of its resources,
    /// so after a frame has failed, no later one would get the right barriers.
    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        // An effect that has been loaded since the last frame may have a depth collider.
        self.submitter.set_queues(self.queues());
        let outcome = work(self);
        self.submitter.finished.take_arrivals().for_each(|arrival| self.world.receive(arrival));
        outcome.inspect_err(|error| {
            self.failure = (error.kind() != ErrorKind::Input).then(|| error.clone());
            // The frame that was to draw it may not have been submitted.
            self.view.forget_shadow_map();
        })
    }

    /// Adds the steps that are due, and draws the world to `targets`.
    pub(super) fn step_and_draw(
        &mut self,
        graph: &mut FrameGraph,
        camera: &ViewProjection,
        targets: &mut RenderTargets,
    ) -> Result<PendingReport> {
        let mut report = PendingReport::begin();
        frame::step_world(graph, &mut self.world, self.settings.simulation, camera, targets, &mut report);
        let drawing = Drawing { settings: &self.settings, measured_path: self.path_search.chosen };
        frame::draw_world(graph, &mut self.world, &mut self.view, drawing, camera, targets, &mut report)?;
        Ok(report)
    }

    /// Adds a whole frame, which ends with the finished picture in `output`.
    pub(super) fn build_picture(&mut self, graph: &mut FrameGraph, output: &Arc<Image>) -> Result<PendingReport> {
        self.view.cache.begin_frame(output.shape.size, self.world.has_instanced_effects());
        self.add_picture(graph, output)
    }

    /// The same, without freeing the images and buffers that the last frame did not use.
    pub(super) fn add_picture(&mut self, graph: &mut FrameGraph, output: &Arc<Image>) -> Result<PendingReport> {
        let size = output.shape.size;
        let hdr = self.view.cache.multisampled("hdr", TargetCache::HDR, size, self.settings.samples)?;
        let mut targets = self.own_targets(Some(hdr.clone()), size)?;
        let report = self.step_and_draw(graph, &ViewProjection::new(&self.view.camera, size), &mut targets)?;
        let post = &self.world.main_effect().spec().post;
        frame::post_process(graph, &mut self.view, &self.settings, post, hdr, output)?;
        Ok(report)
    }

    /// Starts a frame that takes steps and draws nothing. A depth collider sees a picture of `size`.
    pub(super) fn begin_steps_only(&mut self, size: UVec2) -> Result<(FrameGraph, RenderTargets, PendingReport)> {
        let mut graph = self.submitter.begin_frame()?;
        let (camera, mut targets) = (ViewProjection::new(&self.view.camera, size), self.own_targets(None, size)?);
        let mut report = PendingReport::begin();
        frame::step_world(&mut graph, &mut self.world, self.settings.simulation, &camera, &mut targets, &mut report);
        Ok((graph, targets, report))
    }

    /// Submits frames of steps alone until no more than `keep` steps are due.
    pub(super) fn catch_up(&mut self, keep: u64, size: UVec2) -> Result<()> {
        while self.world.clock.steps_due() > keep {
            let (graph, _, report) = self.begin_steps_only(size)?;
            self.submitter.submit(graph, None, Some(report).filter(|report| !report.events.is_empty()))?;
            // A long run would otherwise hold the events of all its steps.
            self.submitter.finished.take_arrivals().for_each(|arrival| self.world.receive(arrival));
        }
        Ok(())
    }

    /// Targets that are cleared at their first use. They have a depth image only if something writes or reads one.
    fn own_targets(&mut self, color: Option<Arc<Image>>, size: UVec2) -> Result<RenderTargets> {
        let effect = self.world.main_effect();
        let writes_depth = self.settings.axes
            || !effect.scenery.objects.is_empty()
            || effect.spec().emitters.iter().any(|emitter| emitter.marker)
            || self.world.lists.groups.iter().any(|(group, _)| group.order == DrawOrder::Opaque);
        let has_depth = self.world.hits_depth() || writes_depth && color.is_some();
        let has_background = !self.settings.transparent && self.settings.shading != Shading::Overdraw;
        let background = if has_background { effect.spec().background.0.with_w(1.0) } else { Vec4::ZERO };
        let cache = &mut self.view.cache;
        let depth = has_depth.then(|| cache.multisampled("depth", TargetCache::DEPTH, size, self.settings.samples));
        Ok(RenderTargets::new(color, depth.transpose()?, true, cache)?.cleared_to(background))
    }
}
