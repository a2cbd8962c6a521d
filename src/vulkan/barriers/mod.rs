//! From declared uses to barriers and semaphores. Start with [`usage`] and then [`planner`], which are all that one
//! queue needs. [`ownership`] and [`schedule`] add the second queue, and [`report`] describes the result.

mod execution_chain;
mod ownership;
mod planner;
mod report;
mod schedule;
mod semaphores;
#[cfg(test)]
mod tests;
mod usage;

pub use planner::{
    BarrierTarget, Families, Hazard, History, Layouts, NodeUses, Owner, OwnershipTransfer, PipelineBarrier,
    ResourceIndex, TimelineValue, record,
};
pub use report::{Barrier, Holds, Plan, ResourceId, ResourceName, ResourceUse, Scope, SharedPlan, Stage};
pub use schedule::{Batch, TimelineShift, Timelines, plan_frame};
pub use semaphores::{SWAPCHAIN_STAGES, Semaphore, TIMELINE_STAGES, Wait, window_waits};
pub use usage::{OtherUse, StageAccess, Use};
