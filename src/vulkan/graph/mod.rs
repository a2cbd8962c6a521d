//! A frame as data. A [`Command`] names each resource once, which gives both its descriptor and its declared use.
//! A [`FrameGraph`] collects commands into nodes. Resolving it matches each call to its shaders, and planning adds the
//! barriers. Its [`Signature`] tells whether an earlier frame's plan will do instead.

mod attachments;
mod bound;
mod command;
mod fault_injector;
mod frame_graph;
mod history_change;
mod node;
mod placeholders;
mod planned_frame;
mod readback;
mod resolved_call;
mod resolved_frame;
mod signature;
#[cfg(test)]
mod tests;
mod uploads;
mod use_check;

pub use attachments::{Attachments, ColorLoad, DepthLoad};
pub use bound::{Bound, BufferSlice, UploadBuffers};
pub use command::{Call, Command, DepthMode, Launch, MAX_WORKGROUPS, RasterState, Transfer, Vertices, workgroup_grid};
pub use fault_injector::FaultInjector;
pub use frame_graph::{FrameGraph, Readback, rounded_up};
pub use history_change::HistoryChange;
pub use node::{Node, Pass};
pub use placeholders::Placeholders;
pub use planned_frame::{BarrierMasks, FrameOptions, PlannedFrame};
pub use resolved_call::{GraphicsState, ResolvedCall};
pub use resolved_frame::Rehearsal;
pub use signature::Signature;
pub use uploads::{KeptBytes, PageVersions, Uploads};
