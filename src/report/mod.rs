//! What a frame cost and what it drew.

mod collect;
mod draw_cost;
mod events;
mod frame_report;
mod pending;
mod traffic;

#[cfg(test)]
pub use draw_cost::Work;
pub use draw_cost::{DrawCost, GroupPaths, LatestCost};
pub use frame_report::{EmitterReport, FrameReport, PassReport};
pub use pending::{FinishedReport, PendingReport};
