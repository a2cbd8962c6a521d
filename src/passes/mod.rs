//! The passes. Each adds nodes to the frame graph and declares what they read and write. None records a barrier.
//!
//! Most have a folder of the same name in `shaders/`. A `PASS` constant names a row in the timings. `frame.rs` puts the
//! passes in order.

pub mod ceilings;
pub mod copy;
pub mod cull;
pub mod depth_prepass;
pub mod distortion;
pub mod draw;
pub mod gravity;
pub mod illumination;
pub mod inspect;
mod kind;
pub mod lights;
pub mod liquid;
pub mod matter;
pub mod neighbours;
#[cfg(feature = "window")]
pub mod overlay;
pub mod post;
pub mod races;
pub mod resolve;
pub mod ribbons;
pub mod scenery;
pub mod shadows;
pub mod simulate;
pub mod sort;
mod strips;
pub mod trails;
pub mod upload;

pub use kind::PassKind;
