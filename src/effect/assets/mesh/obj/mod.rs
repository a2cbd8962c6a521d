//! Wavefront OBJ files, and the MTL files that hold their materials.
//!
//! | Place | Job |
//! |---|---|
//! | [`geometry`] | Reads the statements, and builds the mesh. |
//! | [`colors`] | Keeps the statements about colour, and paints the mesh by them. |
//! | [`mtl`] | Finds and reads the materials. |

mod colors;
mod geometry;
mod mtl;

pub use geometry::parse;
