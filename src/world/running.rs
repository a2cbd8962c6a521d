//! Moving a world's time on, running its frames, and taking their reports.

use super::state::World;
use crate::{
    error::{Error, ErrorKind, Result},
    frame,
    params::ViewProjection,
    report::{FrameReport, PendingReport},
    settings::{QueueCount, Simulation},
    view::RenderTargets,
    vulkan::{FaultInjector, FrameGraph, proof::FaultModel},
};

impl World {
    /// The seconds that the world will have run in the next frame.
    pub fn now(&self) -> f64 {
        self.clock.time()
    }

    /// Moves the next frame on by real time. Steps stay fixed, and drawing is smooth between them. One frame makes up
    /// an eighth of a second at most, so a stall brings no flood of births.
    pub fn advance(&mut self, seconds: f64) {
        self.clock.advance(seconds);
    }

    /// Takes one more step, and moves the next frame on to the end of it.
    pub fn step(&mut self) {
        self.clock.step_once();
    }

    /// The steps that are waiting for a frame to take them. The first view to draw the world does that.
    pub fn steps_due(&self) -> u64 {
        self.clock.steps_due()
    }

    /// Runs for `seconds`, drawing nothing. What is left after whole steps becomes a shorter one. No view sees these
    /// steps, so instances that may sleep do.
    ///
    /// # Errors
    /// [`ErrorKind::Input`] on a host's device, or if an effect has a depth collider. That needs
    /// [`View::simulate`](crate::View::simulate).
    pub fn simulate(&mut self, seconds: f64) -> Result<()> {
        if self.hits_depth() {
            return Err(Error::input("a depth collider needs a view's depth buffer; use `View::simulate`"));
        }
        self.make_due(seconds)?;
        self.guarded(|world| {
            while world.steps_due() > 0 {
                world.submit_steps(None)?;
            }
            Ok(())
        })
    }

    /// Queues the steps of exactly `seconds`.
    pub(crate) fn make_due(&mut self, seconds: f64) -> Result<()> {
        if !(0.0..=1e6).contains(&seconds) {
            return Err(Error::input(format!("cannot simulate {seconds} seconds; give from 0 to 1000000")));
        }
        // On a host's device this fails, before the clock has changed.
        self.wait_for_free_frame()?;
        self.clock.run(seconds);
        Ok(())
    }

    /// Submits a frame of steps alone.
    pub(crate) fn submit_steps(&mut self, seen_from: Option<(&ViewProjection, &mut RenderTargets)>) -> Result<()> {
        let (mut graph, mut report) = (self.begin_frame()?, PendingReport::begin());
        frame::step_world(&mut graph, self, seen_from, &mut report);
        self.submitter.submit(graph, None, Some(report).filter(|report| !report.events.is_empty()))?;
        // A long run would otherwise hold the events of all its steps.
        self.receive_arrivals();
        Ok(())
    }

    /// Waits until fewer than [`frames_in_flight`](crate::WorldSettings) frames are unfinished. Drawing does that
    /// anyway. A program that does it first, and then reads its input, shows that input sooner.
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.guarded(|world| world.submitter.wait_for_free_frame())
    }

    /// Waits until every frame has finished.
    pub fn wait(&mut self) -> Result<()> {
        self.guarded(|world| world.submitter.wait_for_all())
    }

    /// Takes the reports of the drawn frames that are known to have finished, oldest first and whatever their views. It
    /// never waits. The latest 256 are kept.
    pub fn reports(&mut self) -> Vec<FrameReport> {
        self.submitter.finished.reports.drain(..).map(|report| report.take(self.settings.reporting)).collect()
    }

    /// Why frames run on one queue although [`queues`](crate::WorldSettings) asks for two. `None` if they run as asked.
    pub fn one_queue_reason(&self) -> Option<&'static str> {
        if self.settings.queues == QueueCount::One {
            None
        } else if self.gpu.device.is_hosted() {
            Some("a host gives Lutin one command buffer")
        } else if self.settings.simulation == Simulation::Cpu {
            Some("the CPU simulates, so a compute queue would have nothing to do")
        } else if self.hits_depth() {
            Some("a depth collider needs the depth that the same frame draws, so a step cannot run ahead")
        } else if !self.gpu.device.info().compute_queue {
            Some("the device has no second queue family that can compute")
        } else {
            None
        }
    }

    /// Makes the frames from now on act out a missing barrier or semaphore, or with `None` stops that. Damage that the
    /// model does to the particles stays until they die.
    pub fn set_fault_model(&mut self, model: Option<FaultModel>) {
        self.submitter.frames.fault = model.map(FaultInjector::new);
    }

    /// The fault that frames act out.
    pub fn fault_model(&self) -> Option<&FaultModel> {
        self.submitter.frames.fault.as_ref().map(|fault| &fault.model)
    }

    /// Compiles the shaders in `folder` and uses them from the next frame on. If any fails, the error has its file and
    /// line, and the old ones go on running. A shader that uses a binding in a way that the built-in one does not is
    /// refused in the same way. Other worlds keep their own shaders.
    ///
    /// # Safety
    /// They must fit Lutin's pipelines as its own do, and stay within their buffers.
    #[cfg(feature = "shader-reload")]
    #[allow(unsafe_code, reason = "nothing can check what a shader does")]
    pub unsafe fn reload_shaders(&mut self, folder: &std::path::Path) -> Result<()> {
        let shaders = crate::shaders::compile_folder(&self.gpu.device, folder)?;
        let old = std::mem::replace(&mut self.submitter.shaders, shaders);
        let pipelines = self.gpu.pipelines.prepare(&self.rehearse_steps(self.effects.iter(), &self.settings));
        let pipelines = std::sync::Arc::new(pipelines.inspect_err(|_| self.submitter.shaders = old)?);
        self.effects.iter_mut().for_each(|effect| effect.pipelines = pipelines.clone());
        self.shader_revision = crate::vulkan::UniqueId::new();
        self.note_change();
        Ok(())
    }

    /// An empty graph, without waiting.
    pub(crate) fn new_graph(&self) -> FrameGraph {
        let has_two_queues = self.settings.queues == QueueCount::Two && self.one_queue_reason().is_none();
        self.submitter.new_graph().with_two_queues(has_two_queues)
    }

    pub(crate) fn begin_frame(&mut self) -> Result<FrameGraph> {
        self.submitter.wait_for_free_frame()?;
        Ok(self.new_graph())
    }

    /// Runs work that builds frames or waits for them, and remembers a failure.
    pub(crate) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.submitter.failure.clone().map_or(Ok(()), Err)?;
        let outcome = work(self);
        self.receive_arrivals();
        if let Some(error) = outcome.as_ref().err().filter(|error| error.kind() != ErrorKind::Input) {
            self.submitter.failure = Some(error.clone());
        }
        outcome
    }

    fn receive_arrivals(&mut self) {
        Vec::from_iter(self.submitter.finished.take_arrivals()).into_iter().for_each(|arrival| self.receive(arrival));
    }
}
