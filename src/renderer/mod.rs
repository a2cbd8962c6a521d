//! The public [`Renderer`]: a world, the views of it, and the ways to run their frames.
//!
//! | File | Job |
//! |---|---|
//! | `state` | The struct, and the building of a frame from the pieces in `frame.rs`. |
//! | `submitter` | Frames in flight, and their reports. |
//! | `controls` | Changing the effect, the settings and the time. |
//! | `headless`, `present`, `embedded` | Drawing to a picture, to a window, or in a host's command buffer. |
//! | `views` | Further points of view. |
//! | `trials`, `path_search` | Timing the draw paths, and choosing among them. |
//! | `particles` | Reading every particle back. |
//! | `lab` | Recording frames for the validation layer to judge. |

mod controls;
mod embedded;
mod headless;
mod lab;
mod particles;
mod path_search;
#[cfg(feature = "window")]
mod present;
mod state;
mod submitter;
#[cfg(test)]
mod tests;
mod trials;
mod views;

pub use embedded::{HostFrame, HostImage};
pub use headless::Picture;
pub use lab::Lab;
pub use particles::Particle;
pub use path_search::PathTime;
#[cfg(feature = "window")]
pub use present::WindowTarget;
pub use state::Renderer;
