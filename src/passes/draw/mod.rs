//! Draws the particles. Each draw path is a module that implements [`SpritePath`](crate::view::SpritePath).
//!
//! | Path | How a sprite becomes pixels |
//! |---|---|
//! | [`geometry`] | A geometry shader expands a point. |
//! | [`instanced`] | It is one instance of a triangle strip. |
//! | [`pulled`] | Its vertices are part of an indexed triangle list. |
//! | [`mesh`] | One invocation of a mesh shader makes its triangles. |
//! | [`tiled`] | A compute shader blends it into each tile that it touches. |
//! | [`compute`] | A compute shader adds it to the picture with atomics, if it is small. |
//! | [`mesh_particles`] | It is one instance of a sphere, or of a mesh from a file. |

mod choose;
mod compute;
mod geometry;
mod half_resolution;
mod instanced;
mod mesh;
pub mod mesh_particles;
mod pass;
mod pulled;
mod raster;
mod split;
mod tiled;

pub use choose::choose_paths;
pub use pass::{add_blended_nodes, add_opaque_nodes, samples_depth};
pub use raster::PASS;
pub use split::{Draw, Rendering};
pub use tiled::tiling_bytes;
