//! Recording a planned frame, submitting it, and reading its results once the GPU has finished it.

mod command_buffer;
mod contents;
mod frame_resources;
mod frames_in_flight;
mod isolation;
mod queries;
mod recorder;
mod waits;

pub use command_buffer::CommandBuffer;
pub use frame_resources::{FrameResources, FrameResults};
pub use frames_in_flight::{FRAMES_IN_FLIGHT, FramesInFlight, SwapchainSemaphores};
pub use waits::{Wait, window_waits};
