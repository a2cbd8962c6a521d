//! What a frame cost and what it drew.

mod events;
mod frame_report;
mod pending;
mod traffic;

pub use frame_report::{EmitterReport, FrameReport, PassReport};
pub use pending::PendingReport;
