//! A frame as data. A [`Command`] names each resource once, which gives both its descriptor and its declared use.
//! A [`FrameGraph`] collects commands into nodes, and planning it adds the barriers.

mod attachments;
mod bound;
mod command;
mod fault_injector;
mod frame_graph;
mod node;
mod placeholders;
mod planned_frame;
#[cfg(test)]
mod tests;
mod use_check;

pub use attachments::{Attachments, ColorLoad, DepthLoad};
pub use bound::{Bound, BufferSlice};
pub use command::{Call, Command, DepthMode, Launch, MAX_WORKGROUPS, RasterState, Transfer, Vertices, workgroup_grid};
pub use fault_injector::FaultInjector;
pub use frame_graph::{FrameGraph, Readback};
pub use node::{Node, NodeCommand, Pass, ResolvedCall};
pub use placeholders::Placeholders;
pub use planned_frame::{BarrierMasks, PlannedFrame};
