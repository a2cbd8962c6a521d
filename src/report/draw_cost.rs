//! The part of a frame's cost that depends on its draw paths.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use super::frame_report::FrameReport;
use crate::{passes::PassKind, settings::DrawPath, vulkan::barriers::Plan};

/// The path of each draw group, and the raster path that takes what that one leaves.
pub type GroupPaths = Vec<(DrawPath, DrawPath)>;

/// Where a view finds the cost of its latest frame that has finished.
pub type LatestCost = Arc<Mutex<Option<DrawCost>>>;

#[derive(Debug, Clone, Default)]
pub struct DrawCost {
    pub paths: GroupPaths,
    /// As [`FrameReport::draw`].
    pub main_path: DrawPath,
    pub sprites: u64,
    /// The times that the rasterized sprites cover the picture, if the device can count them.
    pub overdraw: Option<f64>,
    /// Of the whole frame, and of the passes that depend on the paths.
    pub frame: Work,
    pub drawing: Work,
    /// The CPU's time for the frame, and the part of that in which it simulates and sorts.
    pub cpu: Duration,
    pub cpu_passes: Duration,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Work {
    pub gpu: Duration,
    pub barriers: u32,
}

impl DrawCost {
    /// `None` for a frame that has no timestamps.
    pub(super) fn of(report: &FrameReport, plan: &Plan, paths: GroupPaths, pixels: u64) -> Option<Self> {
        let depends =
            |name: &str| [PassKind::Cull, PassKind::Resolve, PassKind::Draw].iter().any(|it| it.pass().0 == name);
        let drawing = Work {
            gpu: report.passes.iter().filter(|pass| depends(pass.name)).filter_map(|pass| pass.gpu).sum(),
            barriers: (plan.stages.iter().filter(|node| depends(node.pass)))
                .map(|node| node.barriers.len() as u32)
                .sum(),
        };
        Some(Self {
            paths,
            main_path: report.draw,
            sprites: report.rasterized + report.splatted + report.tiled,
            overdraw: report.fragments.map(|fragments| fragments as f64 / pixels as f64),
            frame: Work { gpu: report.gpu?, barriers: report.barriers() },
            drawing,
            cpu: report.cpu,
            cpu_passes: report.passes.iter().filter_map(|pass| pass.cpu).sum(),
        })
    }

    /// The CPU and the GPU work side by side, so the slower one sets the pace.
    pub fn frame_time(&self) -> Duration {
        self.frame.gpu.max(self.cpu)
    }

    /// What this frame would have taken if it had been drawn as `other` was. The CPU's time to record it goes by
    /// the number of barriers, which follows the number of commands.
    pub fn frame_time_drawn_as(&self, other: &Self) -> Duration {
        let gpu = self.frame.gpu.saturating_sub(self.drawing.gpu) + other.drawing.gpu;
        let barriers = self.frame.barriers - self.drawing.barriers + other.drawing.barriers;
        let recording = self.cpu.saturating_sub(self.cpu_passes) * barriers / self.frame.barriers.max(1);
        gpu.max(self.cpu_passes + recording)
    }
}
