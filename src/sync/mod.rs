//! The barriers of a frame, and the reason for each.
//!
//! A pass declares how it uses each resource. One pure function compares that with the resource's history and yields
//! the narrowest barrier that is safe. The result is a [`Plan`], found in every [`FrameReport`](crate::FrameReport).
//! A [`Lab`](crate::Lab) puts it to the test.

mod order;
mod plan;
mod planner;
#[cfg(test)]
mod tests;
mod usage;
pub(crate) mod verdict;
mod waits;

use order::Chain;
pub use plan::{Barrier, Hazard, Plan, ResourceUse, Scope, Stage};
pub(crate) use planner::{Dependency, History, Step, plan_frame};
pub(crate) use usage::{Mask, Use};
pub use waits::{Wait, window_waits};
