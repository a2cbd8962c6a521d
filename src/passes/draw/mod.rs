//! Draws the particles. Each draw path is a module that implements [`SpritePath`](crate::view::SpritePath).
//!
//! | Path | How a sprite becomes pixels |
//! |---|---|
//! | [`geometry`] | A geometry shader expands a point. |
//! | [`instanced`] | It is one instance of a triangle strip. |
//! | [`pulled`] | Its vertices are part of one long triangle list. |
//! | [`compute`] | A compute shader adds it to the picture with atomics, if it is small. |
//! | [`spheres`] | It is one instance of a sphere. |

mod choose;
mod compute;
mod geometry;
mod instanced;
mod pass;
mod pulled;
mod raster;
mod spheres;
mod split;

pub use choose::choose_paths;
pub use pass::{add_blended_nodes, add_opaque_nodes};
pub use raster::PASS;
pub use split::{Draw, Rendering};
