//! Times the window's frames in detail while a panel shows that, and keeps the figures.

use std::time::{Duration, Instant};

use anyhow::Result;
use lutin::{Ceilings, FrameReport, Gpu, Reporting};

use crate::cost::Timing;
use crate::profile::ceilings;
use crate::profile::memory::MemoryUse;
use crate::profile::nodes::NodeCost;
use crate::profile::overheads::{CpuCost, SyncCost};
use crate::show::Show;

/// One frame in so many has no detail, which tells what the detail costs. It is odd, so that such frames fall on both
/// sides of whatever alternates.
const PLAIN_EVERY: u64 = 7;
/// Figures that changed in every frame could not be read, and would take long to work out.
const REFRESH: Duration = Duration::from_millis(300);

/// How much the panels want to know.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Depth {
    #[default]
    Passes,
    Nodes,
    /// That takes the device's ceilings.
    Limits,
}

/// Over recent frames.
pub struct Profile {
    pub nodes: Vec<NodeCost>,
    pub synchronization: Option<SyncCost>,
    pub cpu: Option<CpuCost>,
    pub memory: MemoryUse,
    /// The GPU's time for a frame with the detail, over that for one without.
    pub measuring_cost: Option<f64>,
    made: Instant,
}

#[derive(Default)]
pub struct Profiler {
    pub profile: Option<Profile>,
    pub ceilings: Option<Ceilings>,
    has_measured_ceilings: bool,
    depth: Depth,
    frames: u64,
}

impl Profiler {
    /// Call this before each frame.
    pub fn prepare(&mut self, depth: Depth, gpu: &Gpu, show: &mut Show) -> Result<()> {
        if depth == Depth::Limits && !std::mem::replace(&mut self.has_measured_ceilings, true) {
            show.world.wait()?;
            self.ceilings = gpu.measure_ceilings(ceilings::DURATION)?;
        }
        (self.depth, self.frames) = (depth, self.frames + 1);
        let mut settings = show.settings();
        let is_plain = depth == Depth::Passes || self.frames.is_multiple_of(PLAIN_EVERY);
        settings.reporting = if is_plain { Reporting::Full } else { Reporting::Detail };
        if settings == show.settings() { Ok(()) } else { show.set_settings(settings) }
    }

    /// `frames` are the recent ones, of both kinds.
    pub fn refresh(&mut self, frames: &[FrameReport], show: &Show) {
        if self.depth == Depth::Passes {
            self.profile = None;
        } else if self.profile.as_ref().is_none_or(|profile| profile.made.elapsed() > REFRESH) {
            self.profile = self.summarize(frames, show).or(self.profile.take());
        }
    }

    /// `None` if none of the frames has nodes.
    pub fn summarize(&self, frames: &[FrameReport], show: &Show) -> Option<Profile> {
        let latest = frames.iter().rfind(|frame| !frame.nodes.is_empty())?;
        let gpu =
            |is_plain| Timing::of(frames.iter().filter(|it| it.nodes.is_empty() == is_plain).filter_map(|it| it.gpu));
        Some(Profile {
            nodes: NodeCost::of(frames, self.ceilings.as_ref()),
            synchronization: SyncCost::of(frames),
            cpu: CpuCost::of(frames),
            memory: MemoryUse::of(show.world.memory(), latest),
            measuring_cost: gpu(false).zip(gpu(true)).map(|(with, without)| with.median_ms / without.median_ms),
            made: Instant::now(),
        })
    }
}
