//! The passes. Each adds nodes to the frame graph and declares what they read and write. None records a barrier.
//!
//! A pass has the name of its folder in `shaders/`, and of its row in the timings. `frame.rs` puts them in order.

pub mod copy;
pub mod cull;
pub mod depth_prepass;
pub mod draw;
pub mod illumination;
pub mod inspect;
pub mod lights;
pub mod neighbours;
#[cfg(feature = "window")]
pub mod overlay;
pub mod post;
pub mod resolve;
pub mod scenery;
pub mod shadows;
pub mod simulate;
pub mod sort;
pub mod trails;
pub mod upload;
