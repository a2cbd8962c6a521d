//! Starts frame graphs, submits them, and keeps the reports of those that have finished.

use std::{collections::VecDeque, sync::Arc, time::Instant};

use super::event::Arrival;
use crate::{
    error::{Error, Result},
    gpu::Gpu,
    report::{FinishedReport, PendingReport},
    settings::{Barriers, Reporting, WorldSettings},
    shaders,
    vulkan::{
        BarrierMasks, Device, FrameGraph, FrameOptions, FrameResults, FramesInFlight, Placeholders, ShaderSet, Span,
        SwapchainSemaphores, Timeline,
    },
};

const MOST_REPORTS: usize = 256;

pub struct Submitter {
    /// Only a frame that draws or has events has a report.
    pub frames: FramesInFlight<Option<PendingReport>>,
    device: Arc<Device>,
    pub shaders: ShaderSet,
    placeholders: Placeholders,
    pub options: FrameOptions,
    frames_in_flight: usize,
    /// Planning a frame changes the histories of its resources. So after one has failed, no later one would get the
    /// right barriers, and it might wait for the failed one's signals for ever.
    pub failure: Option<Error>,
    pub finished: Finished,
}

/// What has come back from finished frames.
#[derive(Default)]
pub struct Finished {
    pub reports: VecDeque<FinishedReport>,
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
        if report.has_report {
            self.reports.push_back(report.complete(results, timeline));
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
    /// It must be [configured](Self::configure) before its first frame.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            frames: FramesInFlight::new(&gpu.device, &gpu.pipelines)?,
            device: gpu.device.clone(),
            shaders: shaders::embedded(&gpu.device),
            placeholders: Placeholders::new(&gpu.device)?,
            options: FrameOptions::default(),
            frames_in_flight: 1,
            failure: None,
            finished: Finished::default(),
        })
    }

    pub fn configure(&mut self, settings: &WorldSettings) {
        self.frames_in_flight = settings.frames_in_flight as usize;
        self.options = FrameOptions {
            masks: match settings.barriers {
                Barriers::Precise => BarrierMasks::Precise,
                Barriers::Full => BarrierMasks::CatchAll,
            },
            exception: None,
            isolates_passes: settings.isolate_passes,
            joins_readbacks: true,
            has_queries: settings.reporting != Reporting::Off,
            times_parts: settings.reporting == Reporting::Detail,
            frames_in_flight: (!self.device.is_hosted()).then_some(self.frames_in_flight),
        };
    }

    /// The only wait of a steady frame: for the oldest frame in flight, whose resources are needed again.
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.wait_and_read(self.frames_in_flight - 1, |_| ())
    }

    /// An empty graph for one queue.
    pub fn new_graph(&self) -> FrameGraph {
        FrameGraph::new(&self.device, &self.shaders, &self.placeholders)
    }

    pub fn submit(
        &mut self,
        graph: FrameGraph,
        swapchain: Option<&SwapchainSemaphores>,
        report: Option<PendingReport>,
    ) -> Result<()> {
        report.iter().for_each(|report| self.note_cpu_work(Span::BUILD, report.began));
        self.frames.submit(graph, self.options, swapchain, report).inspect_err(|it| self.failure = Some(it.clone()))?;
        self.stop_cpu_clock();
        Ok(())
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
        self.note_cpu_work(Span::BUILD, report.began);
        // SAFETY: the caller's promise.
        let recorded = unsafe { self.frames.record(graph, self.options, commands, Some(report)) };
        recorded.inspect_err(|error| self.failure = Some(error.clone()))?;
        self.stop_cpu_clock();
        Ok(())
    }

    fn stop_cpu_clock(&mut self) {
        if let Some((Some(report), _)) = self.frames.newest() {
            report.stop_cpu_clock();
        }
    }
}
