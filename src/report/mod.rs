//! What a frame cost and what it drew.

mod ceilings;
mod collect;
mod draw_cost;
mod events;
mod frame_report;
mod memory;
mod nodes;
mod pending;
mod traffic;

pub use ceilings::{Ceilings, FillRate, Shaded};
#[cfg(test)]
pub use draw_cost::Work;
pub use draw_cost::{DrawCost, GroupPaths, LatestCost};
pub use frame_report::{CpuTimes, EmitterReport, FrameReport, PassReport};
pub use memory::{MemoryReport, ResourceMemory};
pub use nodes::{LeastTimes, NodeReport, PartReport};
pub use pending::{FinishedReport, PendingReport};
