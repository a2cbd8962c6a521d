//! Triangle meshes and point clouds, from files or built in.
//!
//! | Place | Job |
//! |---|---|
//! | [`mod@load`] | Chooses the parser by the file's extension. |
//! | [`obj`], [`ply`], [`stl`], [`gltf`] | One file format each. |
//! | [`polygons`] | Cuts faces into triangles. |
//! | [`triangles`] | The [`Mesh`] that they all build, and the limits on it. |
//! | [`omission`] | What a file may hold that a mesh cannot. |

mod built_in;
mod gltf;
mod landforms;
mod load;
mod obj;
mod omission;
mod ply;
mod polygons;
mod stl;
#[cfg(test)]
mod tests;
mod triangles;

pub use built_in::BUILT_IN;
pub use load::load;
pub(crate) use triangles::{Mesh, area_normal};
