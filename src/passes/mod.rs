//! The passes. Each adds its stages to a [`Frame`](crate::gpu::Frame) and names what it reads and writes; none writes
//! a barrier.

pub mod bloom;
mod canvas;
pub mod copy;
pub mod cull;
pub mod draw;
pub mod gradient;
mod inputs;
pub mod inspect;
pub mod lights;
#[cfg(feature = "window")]
pub mod overlay;
mod route;
mod scan;
pub mod scenery;
mod shot;
pub mod simulate;
pub mod sort;
pub mod stream;
pub mod tonemap;
pub mod trails;

pub use canvas::Canvas;
pub use inputs::Inputs;
pub use shot::Shot;
