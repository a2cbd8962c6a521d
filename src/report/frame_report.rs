//! The public form of a frame's timings and counts.

use std::{sync::Arc, time::Duration};

use super::nodes::NodeReport;
use crate::{
    passes::PassKind,
    settings::DrawPath,
    vulkan::{PipelineReport, Queue, Span, Timeline, barriers::Plan},
};

/// The timings and counts of one finished frame.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FrameReport {
    /// The simulation steps in it.
    pub steps: u32,
    /// One for each pass that ran, in order. With two queues, a first frame has an `upload` on each.
    pub passes: Vec<PassReport>,
    /// In order. It is empty but under [`Reporting::Detail`](crate::Reporting), on a device that has timestamps.
    pub nodes: Vec<NodeReport>,
    /// Whether each pass's GPU time is its own. That takes [`isolate_passes`](crate::WorldSettings), and a driver
    /// that writes each timestamp where it is recorded, which MoltenVK may not. The sum is right either way.
    pub passes_are_isolated: bool,
    /// The sum of the passes' GPU times, on both queues. `None` if the device has no timestamps.
    pub gpu: Option<Duration>,
    /// Building, recording and submitting the frame, with any CPU simulation and without any wait for the GPU.
    pub cpu: Duration,
    /// When each part of the frame happened.
    pub timeline: Timeline,
    /// By effect, in the order that they were added. Within one, those of its `[[instances]]` come last.
    pub emitters: Vec<EmitterReport>,
    /// The instances in the world, of all effects.
    pub instances: u32,
    /// The path that drew the most sprites. It is never [`DrawPath::Auto`].
    pub draw: DrawPath,
    /// Sprites drawn as triangles.
    pub rasterized: u64,
    /// Sprites drawn by the compute path.
    pub splatted: u64,
    /// Sprites drawn by the tiled path, counting those that it found to be hidden.
    pub tiled: u64,
    /// Fragments shaded for particles that were drawn as triangles, if the device can count them. Those that an opaque
    /// sprite discards are left out. It is `None` too if the compute and tiled paths drew every sprite.
    pub fragments: Option<u64>,
    /// The frame's nodes and barriers. It is empty under [`Reporting::Timings`](crate::Reporting).
    pub plan: Plan,
    /// The dispatch commands that were recorded. An indirect one counts even if it turned out empty.
    pub dispatches: u32,
    /// The draw commands, counted in the same way.
    pub draws: u32,
    /// Each pipeline, once for each pass that used it, in order. It is empty whenever the plan is.
    pub pipelines: Vec<PipelineReport>,
    /// Whether it had the same graph as an earlier frame, and so ran by that one's plan and descriptor sets. On Lutin's
    /// own device it ran that one's command buffers too.
    pub is_reused: bool,
    /// The pipelines that it had to wait for. [`View::prepare`](crate::View::prepare) compiles them ahead of time.
    pub compiled_pipelines: u32,
    /// The bytes that the CPU wrote for it.
    pub uploaded_bytes: u64,
    pub(super) barriers: u32,
    pub(super) planning: Duration,
}

/// How the CPU's time for a frame divides.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CpuTimes {
    /// Making its graph, with any simulation and sorting on the CPU.
    pub building: Duration,
    /// Planning its barriers, or finding an earlier frame's plan and writing its uploads.
    pub planning: Duration,
    /// Finding its pipelines, and writing its descriptor sets and command buffers.
    pub recording: Duration,
    /// Handing it to the queues.
    pub submitting: Duration,
}

/// One row of the timings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PassReport {
    /// Such as `simulate`, `cull`, `sort` or `draw`.
    pub name: &'static str,
    /// Where it ran.
    pub queue: Queue,
    /// From the timestamp before the pass to the one after it, so its barriers are included.
    pub gpu: Option<Duration>,
    /// For a pass that the CPU ran in the GPU's place.
    pub cpu: Option<Duration>,
    /// The bytes that it must read and write, worked out from the counts. Caches may serve some of them.
    pub bytes: u64,
}

impl PassReport {
    /// Every [`name`](Self::name) that a pass can have in this version.
    pub const NAMES: &[&str] = PassKind::NAMES;
}

/// One emitter's counts, over all its instances.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EmitterReport {
    /// As the effect names it. That follows the effect's name and a slash, except in the first effect that is played.
    pub name: Arc<str>,
    /// After the frame's last step.
    pub alive: u32,
    /// The most that can be alive.
    pub capacity: u32,
    /// The births so far that found no room.
    pub dropped: u32,
    /// The particles so far that died because a formula gave a NaN or an infinity.
    pub failed: u32,
}

impl FrameReport {
    /// The particles alive in all emitters.
    pub fn alive(&self) -> u64 {
        self.emitters.iter().map(|emitter| u64::from(emitter.alive)).sum()
    }

    /// The parts of [`cpu`](Self::cpu).
    pub fn cpu_times(&self) -> CpuTimes {
        let sum =
            |name| self.timeline.cpu.iter().filter(|span| span.name == name).map(|span| span.length).sum::<Duration>();
        CpuTimes {
            building: sum(Span::BUILD),
            planning: self.planning,
            recording: sum(Span::RECORD).saturating_sub(self.planning),
            submitting: sum(Span::SUBMIT_TO.graphics) + sum(Span::SUBMIT_TO.compute),
        }
    }

    /// The buffer and image barriers in its plan.
    pub fn barriers(&self) -> u32 {
        self.barriers
    }

    /// The sum of the GPU times of the passes on one queue. `None` if it ran none, or has no timestamps.
    pub fn gpu_on(&self, queue: Queue) -> Option<Duration> {
        let times = self.passes.iter().filter(|pass| pass.queue == queue).filter_map(|pass| pass.gpu);
        times.reduce(|sum, time| sum + time)
    }

    /// The particles so far, in all emitters, that died because a formula gave a NaN or an infinity.
    pub fn failed(&self) -> u64 {
        self.emitters.iter().map(|emitter| u64::from(emitter.failed)).sum()
    }

    /// The births dropped so far in all emitters.
    pub fn dropped(&self) -> u64 {
        self.emitters.iter().map(|emitter| u64::from(emitter.dropped)).sum()
    }
}
