//! Times the draw paths on the device in hand. `path_search.rs` decides what to try, and what to make of it.

use glam::UVec2;

use super::{
    destination::Destination, headless::OffscreenFrame, path_search::PathTime, state::View, target_cache::TargetCache,
};
use crate::{
    error::{ErrorKind, Result},
    mutex::lock,
    passes::draw::tiling_bytes,
    report::{DrawCost, LatestCost, PendingReport},
    settings::{DrawPath, Reporting, Shading},
    world::World,
};

/// The share of the device's memory that a trial may bring the total to.
const HEAP_SHARE: f64 = 0.75;

impl View {
    /// Lets [`DrawPath::Auto`] go by the clock, in place of its fixed rules. Call it after each frame. It returns
    /// whether it is still searching, and [`draw_path_times`](Self::draw_path_times) then tells what it has found.
    ///
    /// A search takes some tens of frames. In each of them, this draws the same moment once more, off screen and by
    /// another path, and waits for that. The frames that are shown keep their path until the search ends. It starts
    /// again when the load has changed much, and otherwise this costs nothing.
    ///
    /// Paths differ slightly in their rounding, so a view that has measured may not give the same bytes in every run.
    /// It does nothing if the settings name a path, on a host's device, without timestamps or reports, or under
    /// [`Reporting::Detail`].
    pub fn measure_draw_paths(&mut self, world: &mut World) -> Result<bool> {
        self.follow(world)?;
        let settings = &self.settings;
        let is_usual = settings.shading == Shading::Normal && settings.blending && world.fault_model().is_none();
        let is_usual = is_usual && world.settings.reporting != Reporting::Detail;
        if settings.draw != DrawPath::Auto || !is_usual || self.gpu.device.is_hosted() || world.steps_due() > 0 {
            return Ok(false);
        }
        if let Some(shown) = &*lock(&self.latest_cost.clone()) {
            let mut search = std::mem::take(&mut self.path_search);
            search.observe(shown, || self.candidates(world));
            self.path_search = search;
        }
        if self.path_search.candidate().is_some() {
            self.guarded(world, Self::run_trial)?;
        }
        Ok(self.path_search.candidate().is_some())
    }

    /// What the last search of [`measure_draw_paths`](Self::measure_draw_paths) found. The path in use is first, and
    /// the others follow from fast to slow. It is empty while the fixed rules hold, or the settings name a path.
    pub fn draw_path_times(&self) -> Vec<PathTime> {
        if self.settings.draw == DrawPath::Auto { self.path_search.times() } else { Vec::new() }
    }

    fn latest_size(&self) -> UVec2 {
        self.destination.map_or(self.settings.size.into(), Destination::size)
    }

    /// The likely winners come first, so that the others can be given up early.
    fn candidates(&self, world: &World) -> Vec<DrawPath> {
        use DrawPath::{Auto, Compute, Geometry, Instanced, Mesh, Pulled, Tiled};
        let (device, groups) = (self.gpu.device.info(), world.lists.groups.iter());
        let largest_group = groups.map(|(group, _)| group.capacity).max().unwrap_or(0);
        let bytes = self.gpu.device.allocated_bytes() + tiling_bytes(device, largest_group, self.latest_size());
        let is_offered = |path: &DrawPath| match path {
            Geometry => device.geometry_shaders,
            Mesh => device.mesh_shaders,
            Tiled => bytes as f64 <= HEAP_SHARE * device.heap_bytes as f64,
            Auto | Compute | Instanced | Pulled => true,
        };
        [Tiled, Compute, Auto, Pulled, Mesh, Geometry, Instanced].into_iter().filter(is_offered).collect()
    }

    /// Draws one trial, with the first candidate that gives any group a path that has not been timed.
    fn run_trial(&mut self, world: &mut World) -> Result<()> {
        world.submitter.wait_for_all()?;
        let Some(shown) = lock(&self.latest_cost).clone() else { return Ok(()) };
        while let Some(candidate) = self.path_search.candidate() {
            let shadow_map = self.shadow_map.clone();
            match self.build_trial(world, candidate) {
                Ok(frame) if !self.path_search.has_timed(&frame.report.group_paths()) => {
                    return self.time_trial(world, frame, &shown);
                }
                Err(error) if error.kind() != ErrorKind::OutOfMemory => return Err(error),
                // Nothing has been planned yet, so frames can go on without a path whose buffers do not fit.
                Ok(_) | Err(_) => self.path_search.skip_candidate(&shown),
            }
            // A frame that is not submitted has not drawn the shadow map.
            self.shadow_map = shadow_map;
        }
        Ok(())
    }

    /// It counts as part of the frame before it, so the buffers of both stay allocated while they take turns.
    fn build_trial(&mut self, world: &mut World, candidate: DrawPath) -> Result<OffscreenFrame> {
        let (mut graph, mut report) = (world.new_graph(), PendingReport::begin());
        let output = self.picture_image(TargetCache::picture_shape(self.latest_size()))?;
        let chosen = std::mem::replace(&mut self.path_search.chosen, candidate);
        let added = self.add_picture(&mut graph, world, &output, &mut report);
        self.path_search.chosen = chosen;
        added.map(|()| OffscreenFrame { graph, report, output })
    }

    /// The trial leaves no trace among the reports.
    fn time_trial(&mut self, world: &mut World, mut frame: OffscreenFrame, shown: &DrawCost) -> Result<()> {
        let cost = frame.report.latest_cost.insert(LatestCost::default()).clone();
        world.submitter.run(frame.graph, Some(frame.report), |_| ())?;
        world.submitter.finished.reports.pop_back();
        if let Some(trial) = lock(&cost).take() {
            self.path_search.add_trial(shown, trial);
        }
        Ok(())
    }
}
