//! From declared uses to pipeline barriers. Start with [`usage`] and then [`planner`]; the rest only explains and
//! tests.

mod execution_chain;
mod planner;
mod report;
#[cfg(test)]
mod tests;
mod usage;
mod verdict;

pub use planner::{BarrierTarget, Hazard, History, NodeUses, PipelineBarrier, ResourceIndex, plan_frame, record};
pub use report::{Barrier, Plan, ResourceUse, Scope, Stage};
pub use usage::{StageAccess, Use};
pub use verdict::{Verdict, explain_silence};
