//! Presenting to a window.

mod presenter;
mod surface;
mod swapchain;
mod xcb;

pub use presenter::{AcquiredImage, Presenter};
