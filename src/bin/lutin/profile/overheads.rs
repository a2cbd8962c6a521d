//! What a frame spends on synchronization, and how its CPU time divides.

use std::time::Duration;

use lutin::{CpuTimes, FrameReport, Queue};
use serde::{Deserialize, Serialize};

use crate::cost::Timing;
use crate::units::{figure, percent};

/// Medians over the frames that have nodes.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct SyncCost {
    /// The part of the GPU's time that goes to barriers.
    pub barriers_ms: f64,
    /// The time for which the graphics queue had work and waited for the compute queue. It is in no pass. `None` with
    /// one queue, and where the driver cannot tell.
    pub semaphores_ms: Option<f64>,
    /// Both, as a share of the GPU's time and that wait.
    pub share: f64,
}

impl SyncCost {
    pub fn of(frames: &[FrameReport]) -> Option<Self> {
        let frames = frames.iter().filter(|frame| !frame.nodes.is_empty());
        let median =
            |of: fn(&FrameReport) -> Option<Duration>| Some(Timing::of(frames.clone().filter_map(of))?.median_ms);
        let barriers_ms = median(|frame| Some(frame.nodes.iter().map(|node| node.wait).sum()))?;
        let semaphores_ms = median(|frame| frame.timeline.semaphore_wait(Queue::Graphics));
        let idle = semaphores_ms.unwrap_or(0.0);
        let whole = median(|frame| frame.gpu).filter(|&gpu| gpu > 0.0)? + idle;
        Some(Self { barriers_ms, semaphores_ms, share: (barriers_ms + idle) / whole })
    }

    pub fn sentence(&self) -> String {
        let semaphores =
            self.semaphores_ms.map(|time| format!(", and {} ms at semaphores", figure(time))).unwrap_or_default();
        format!(
            "Synchronization takes {} of the frame: {} ms in barriers{semaphores}.",
            percent(self.share),
            figure(self.barriers_ms)
        )
    }
}

/// The medians of [`CpuTimes`].
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct CpuCost {
    pub building_ms: f64,
    pub planning_ms: f64,
    pub recording_ms: f64,
    pub submitting_ms: f64,
}

impl CpuCost {
    pub fn of(frames: &[FrameReport]) -> Option<Self> {
        let median =
            |of: fn(CpuTimes) -> Duration| Some(Timing::of(frames.iter().map(|it| of(it.cpu_times())))?.median_ms);
        Some(Self {
            building_ms: median(|times| times.building)?,
            planning_ms: median(|times| times.planning)?,
            recording_ms: median(|times| times.recording)?,
            submitting_ms: median(|times| times.submitting)?,
        })
    }

    pub fn rows(&self) -> [(&'static str, f64); 4] {
        [
            ("building", self.building_ms),
            ("planning", self.planning_ms),
            ("recording", self.recording_ms),
            ("submitting", self.submitting_ms),
        ]
    }

    pub fn sentence(&self) -> String {
        format!(
            "The CPU's frame, in ms: {}.",
            self.rows().map(|(name, time)| format!("{name} {}", figure(time))).join(", ")
        )
    }
}
