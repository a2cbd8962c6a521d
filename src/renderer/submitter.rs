//! Starts frame graphs, submits them, and keeps the reports of those that have finished.

use std::{collections::VecDeque, sync::Arc, time::Instant};

use crate::{
    error::{Error, Result},
    gpu::Gpu,
    report::{DrawCost, FrameReport, PendingReport},
    settings::{Barriers, QueueCount, Settings},
    shaders,
    vulkan::{
        BarrierMasks, Device, FaultInjector, FrameGraph, FrameResults, FramesInFlight, Placeholders, PlannedFrame,
        ShaderSet, Span, SwapchainSemaphores, Timeline, barriers::Timelines,
    },
    world::Arrival,
};

const MOST_REPORTS: usize = 256;

pub struct Submitter {
    /// Only a frame that draws or has events has a report.
    frames: FramesInFlight<Option<PendingReport>>,
    device: Arc<Device>,
    pub shaders: ShaderSet,
    placeholders: Placeholders,
    /// With the queues that are really used, which can be fewer than were asked for.
    settings: Settings,
    timelines: Timelines,
    pub fault: Option<FaultInjector>,
    /// Set if a frame was planned and then not submitted. A later one would wait for its signals for ever.
    failure: Option<Error>,
    pub finished: Finished,
}

/// What has come back from finished frames.
#[derive(Default)]
pub struct Finished {
    pub reports: VecDeque<FrameReport>,
    /// Of the latest frame that drew the main view, unless the effect or the settings have changed since.
    pub draw_cost: Option<DrawCost>,
    /// How many frames had been submitted at that change.
    frames_before_change: usize,
    /// Each with the number of its frame.
    arrivals: VecDeque<(usize, Arrival)>,
    frames: usize,
    /// How many of those frames have been waited for. The others just happened to be done.
    awaited: usize,
}

impl Finished {
    fn keep(&mut self, report: Option<PendingReport>, results: FrameResults, timeline: Timeline) {
        self.frames += 1;
        let Some(mut report) = report else { return };
        let arrivals = std::mem::take(&mut report.events).complete(&results);
        self.arrivals.extend(arrivals.into_iter().map(|arrival| (self.frames, arrival)));
        if report.is_drawn {
            let is_current = !report.is_of_other_view && self.frames > self.frames_before_change;
            let (report, cost) = report.complete(results, timeline);
            self.reports.push_back(report);
            if is_current {
                self.draw_cost = cost;
            }
        }
        self.reports.drain(..self.reports.len().saturating_sub(MOST_REPORTS));
    }

    /// Only those of frames that have been waited for, so that when an event comes does not depend on the GPU's speed.
    pub fn take_arrivals(&mut self) -> impl Iterator<Item = Arrival> {
        let due = self.arrivals.partition_point(|&(frame, _)| frame <= self.awaited);
        self.arrivals.drain(..due).map(|(_, arrival)| arrival)
    }
}

impl Submitter {
    pub fn new(gpu: &Gpu, settings: &Settings) -> Result<Self> {
        Ok(Self {
            frames: FramesInFlight::new(&gpu.device, &gpu.pipelines)?,
            device: gpu.device.clone(),
            shaders: shaders::embedded(&gpu.device),
            placeholders: Placeholders::new(&gpu.device)?,
            settings: *settings,
            timelines: Timelines::default(),
            fault: None,
            failure: None,
            finished: Finished::default(),
        })
    }

    /// Call this whenever the settings or the effect have changed.
    pub fn configure(&mut self, settings: Settings) {
        self.settings = settings;
        (self.finished.draw_cost, self.finished.frames_before_change) =
            (None, self.finished.frames + self.frames.len());
        self.fault.iter_mut().for_each(FaultInjector::reset);
    }

    pub fn set_queues(&mut self, queues: QueueCount) {
        self.settings.queues = queues;
    }

    /// The only wait of a steady frame: for the oldest frame in flight, whose resources are needed again.
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.wait_and_read(self.settings.frames_in_flight as usize - 1, |_| ())
    }

    /// An empty graph, without waiting.
    pub fn new_graph(&self) -> FrameGraph {
        let graph = FrameGraph::new(&self.device, &self.shaders, &self.placeholders);
        graph.with_two_queues(self.settings.queues == QueueCount::Two)
    }

    pub fn begin_frame(&mut self) -> Result<FrameGraph> {
        self.wait_for_free_frame()?;
        Ok(self.new_graph())
    }

    pub fn plan(&mut self, mut graph: FrameGraph) -> Result<PlannedFrame> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.fault.iter_mut().try_for_each(|fault| fault.apply(&mut graph))?;
        let masks = match self.settings.barriers {
            Barriers::Precise => BarrierMasks::Precise,
            Barriers::Full => BarrierMasks::CatchAll,
        };
        let mut planned = graph.plan(masks, &mut self.timelines)?;
        planned.plan.models_a_fault = self.fault.is_some();
        planned.isolates_passes = self.settings.isolate_passes;
        planned.plan.frames_in_flight = (!self.device.is_hosted()).then_some(self.settings.frames_in_flight as usize);
        Ok(planned)
    }

    pub fn submit(
        &mut self,
        graph: FrameGraph,
        swapchain: Option<&SwapchainSemaphores>,
        report: Option<PendingReport>,
    ) -> Result<()> {
        let planned = self.plan(graph)?;
        report.iter().for_each(|report| self.note_cpu_work("build", report.began));
        self.frames.submit(planned, swapchain, report).inspect_err(|error| self.failure = Some(error.clone()))?;
        self.stop_cpu_clock();
        Ok(())
    }

    #[cfg(test)]
    pub fn frames_for_tests(&mut self) -> &mut FramesInFlight<Option<PendingReport>> {
        &mut self.frames
    }

    /// Adds to the timeline of the frame that is being built.
    pub fn note_cpu_work(&mut self, name: &'static str, began: Instant) {
        self.frames.cpu.push(Span::since(name, began));
    }

    /// Adds to the timeline of the frame that was submitted last.
    #[cfg(feature = "window")]
    pub fn note_present(&mut self, began: Instant) {
        if let Some((_, cpu)) = self.frames.newest() {
            cpu.push(Span::since("present", began));
        }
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
        let submitted = self.finished.frames + self.frames.len();
        self.frames.wait(in_flight, |report, results, timeline| {
            read(&results);
            self.finished.keep(report, results, timeline);
        })?;
        self.finished.awaited = self.finished.awaited.max(submitted.saturating_sub(in_flight));
        Ok(())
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
        let finished = &mut self.finished;
        // SAFETY: the caller's promise.
        unsafe {
            self.frames.retire(unfinished, |report, results, timeline| finished.keep(report, results, timeline))?
        };
        finished.awaited = finished.frames;
        Ok(())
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
        let planned = self.plan(graph)?;
        self.note_cpu_work("build", report.began);
        // SAFETY: the caller's promise.
        unsafe { self.frames.record(planned, commands, Some(report))? };
        self.stop_cpu_clock();
        Ok(())
    }

    fn stop_cpu_clock(&mut self) {
        if let Some((Some(report), _)) = self.frames.newest() {
            report.stop_cpu_clock();
        }
    }
}
