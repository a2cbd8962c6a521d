//! Starts frame graphs, submits them, and keeps the reports of those that have finished.

use std::{collections::VecDeque, sync::Arc};

use crate::{
    error::Result,
    gpu::Gpu,
    report::{FrameReport, PendingReport},
    settings::{Barriers, Settings},
    shaders,
    vulkan::{
        BarrierMasks, Device, FRAMES_IN_FLIGHT, FrameGraph, FrameResults, FramesInFlight, Placeholders, PlannedFrame,
        ShaderSet, SwapchainSemaphores,
    },
};

const MOST_REPORTS: usize = 256;

pub struct Submitter {
    /// Only a frame that draws has a report.
    frames: FramesInFlight<Option<PendingReport>>,
    device: Arc<Device>,
    pub shaders: ShaderSet,
    placeholders: Placeholders,
    barriers: Barriers,
    isolates_passes: bool,
    pub reports: VecDeque<FrameReport>,
}

impl Submitter {
    pub fn new(gpu: &Gpu, settings: &Settings) -> Result<Self> {
        Ok(Self {
            frames: FramesInFlight::new(&gpu.device, &gpu.pipelines)?,
            device: gpu.device.clone(),
            shaders: shaders::embedded(&gpu.device),
            placeholders: Placeholders::new(&gpu.device)?,
            barriers: settings.barriers,
            isolates_passes: settings.isolate_passes,
            reports: VecDeque::new(),
        })
    }

    pub fn configure(&mut self, settings: &Settings) {
        (self.barriers, self.isolates_passes) = (settings.barriers, settings.isolate_passes);
    }

    /// The only wait of a steady frame: for the frame before last, whose resources are needed again.
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.wait_and_read(FRAMES_IN_FLIGHT - 1, |_| ())
    }

    /// An empty graph, without waiting.
    pub fn new_graph(&self) -> FrameGraph {
        FrameGraph::new(&self.device, &self.shaders, &self.placeholders)
    }

    pub fn begin_frame(&mut self) -> Result<FrameGraph> {
        self.wait_for_free_frame()?;
        Ok(self.new_graph())
    }

    pub fn plan(&self, graph: FrameGraph) -> Result<PlannedFrame> {
        let mut planned = graph.plan(match self.barriers {
            Barriers::Precise => BarrierMasks::Precise,
            Barriers::Full => BarrierMasks::CatchAll,
        })?;
        planned.isolates_passes = self.isolates_passes;
        Ok(planned)
    }

    pub fn submit(
        &mut self,
        graph: FrameGraph,
        swapchain: Option<&SwapchainSemaphores>,
        report: Option<PendingReport>,
    ) -> Result<()> {
        self.frames.submit(self.plan(graph)?, swapchain, report)?;
        self.stop_cpu_clock();
        Ok(())
    }

    /// Submits a frame, waits for it, and reads from its results.
    pub fn run<T>(
        &mut self,
        graph: FrameGraph,
        report: Option<PendingReport>,
        read: impl Fn(&FrameResults) -> T,
    ) -> Result<T> {
        self.submit(graph, None, report)?;
        let (mut left, mut value) = (self.frames.len(), None);
        self.wait_and_read(0, |results| {
            left -= 1;
            if left == 0 {
                value = Some(read(results));
            }
        })?;
        Ok(value.expect("the frame was submitted and has finished"))
    }

    /// Waits until at most `in_flight` frames are unfinished, and shows `read` the results of each that has finished.
    pub fn wait_and_read(&mut self, in_flight: usize, mut read: impl FnMut(&FrameResults)) -> Result<()> {
        self.frames.wait(in_flight, |report, results| {
            read(&results);
            keep(&mut self.reports, report, results);
        })
    }

    pub fn wait_for_all(&mut self) -> Result<()> {
        self.wait_and_read(0, |_| ())
    }

    /// On a host's device: takes all but the newest `unfinished` frames as finished.
    ///
    /// # Safety
    /// The GPU must have finished them.
    #[allow(unsafe_code, reason = "only the host knows what has finished")]
    pub unsafe fn retire(&mut self, unfinished: usize) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.frames.retire(unfinished, |report, results| keep(&mut self.reports, report, results)) }
    }

    /// On a host's device: records a frame into its command buffer.
    ///
    /// # Safety
    /// As for [`FramesInFlight::record`].
    #[allow(unsafe_code, reason = "a host's handles cannot be checked")]
    pub unsafe fn record(
        &mut self,
        graph: FrameGraph,
        commands: ash::vk::CommandBuffer,
        report: PendingReport,
    ) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.frames.record(self.plan(graph)?, commands, Some(report))? };
        self.stop_cpu_clock();
        Ok(())
    }

    fn stop_cpu_clock(&mut self) {
        if let Some(Some(report)) = self.frames.newest() {
            report.stop_cpu_clock();
        }
    }
}

fn keep(reports: &mut VecDeque<FrameReport>, report: Option<PendingReport>, results: FrameResults) {
    reports.extend(report.map(|report| report.complete(results)));
    reports.drain(..reports.len().saturating_sub(MOST_REPORTS));
}
