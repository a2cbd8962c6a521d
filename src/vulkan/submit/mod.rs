//! Recording a planned frame, submitting it, and reading its results once the GPU has finished it.

mod clock;
mod command_buffer;
mod contents;
mod dry_run;
mod frame_resources;
mod frame_slot;
mod frames_in_flight;
mod interleaver;
mod isolation;
mod part_queries;
mod parts;
mod pieces;
mod queries;
mod queues;
mod recorder;
mod recording;
mod results;
mod shelf_copies;
mod timeline;

pub use contents::FrameContents;
pub use dry_run::DryRun;
pub use frames_in_flight::{FramesInFlight, SwapchainSemaphores};
pub use parts::{NodeResult, PartResult};
pub use results::FrameResults;
pub use timeline::{Span, Timeline};
