//! Recording a planned frame, submitting it, and reading its results once the GPU has finished it.

mod clock;
mod command_buffer;
mod contents;
mod dry_run;
mod frame_resources;
mod frames_in_flight;
mod interleaver;
mod isolation;
mod pieces;
mod queries;
mod queues;
mod recorder;
mod timeline;

pub use dry_run::DryRun;
pub use frame_resources::{FrameResources, FrameResults};
pub use frames_in_flight::{FramesInFlight, SwapchainSemaphores};
pub use timeline::{Span, Timeline};
