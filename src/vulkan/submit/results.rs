//! What a finished frame gives back.

use std::{ops::Range, sync::Arc, time::Duration};

use super::{clock::Counter, contents::FrameContents, parts::NodeResult};
use crate::vulkan::{
    barriers::SharedPlan,
    device::Queue,
    graph::{Pass, Readback},
};

/// One run of a pass's nodes.
pub struct PassTime {
    pub pass: Pass,
    pub queue: Queue,
    /// Its two timestamps, and how they count.
    pub(super) ticks: Option<([u64; 2], Counter)>,
    /// Its nodes among the plan's, and their times if its parts were timed.
    pub stages: Range<usize>,
    pub nodes: Vec<NodeResult>,
    /// Whether it starts with a wait for the other queue.
    pub(super) waits_for_queue: bool,
}

impl PassTime {
    pub fn length(&self) -> Option<Duration> {
        self.ticks.and_then(|([start, end], counter)| counter.elapsed(start, end))
    }
}

/// The timings, counts and readback data of a finished frame.
pub struct FrameResults<'a> {
    /// In order. A pass whose nodes were not all together is here once for each run of them.
    pub passes: Vec<PassTime>,
    /// Whether each of those times is that pass's alone.
    pub passes_are_isolated: bool,
    /// The samples of the draws that count them. With multisampling, all of one pixel's count as one.
    pub samples: Option<u64>,
    pub contents: Arc<FrameContents>,
    pub plan: SharedPlan,
    pub preparation: Preparation,
    pub(super) readback: &'a [u8],
}

/// What the CPU had to do to make a frame ready.
#[derive(Debug, Clone, Copy, Default)]
pub struct Preparation {
    /// Whether it took an earlier frame's plan.
    pub is_reused: bool,
    pub compiled_pipelines: u32,
    pub uploaded_bytes: u64,
    /// The time that it took to find such a plan, or to make one.
    pub planning: Duration,
}

impl FrameResults<'_> {
    pub fn read<T: bytemuck::Pod>(&self, place: &Readback) -> Vec<T> {
        bytemuck::pod_collect_to_vec(&self.readback[place.0.clone()])
    }

    /// For a place that holds exactly one `T`.
    pub fn read_one<T: bytemuck::Pod>(&self, place: &Readback) -> T {
        bytemuck::pod_read_unaligned(&self.readback[place.0.clone()])
    }
}
