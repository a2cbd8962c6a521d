//! Triangle meshes and point clouds, from files or built in.
//!
//! | Place | Job |
//! |---|---|
//! | [`mod@load`] | Chooses the parser by the file's extension. |
//! | [`obj`], `ply`, `stl`, `gltf` | One file format each. All but OBJ have a Cargo feature. |
//! | [`polygons`] | Cuts faces into triangles. |
//! | [`triangles`] | The [`Mesh`] that they all build, and the limits on it. |
//! | [`omission`] | What a file may hold that a mesh cannot. |

mod built_in;
#[cfg(feature = "gltf")]
mod gltf;
mod landforms;
mod load;
mod obj;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod omission;
#[cfg(feature = "ply")]
mod ply;
mod polygons;
#[cfg(feature = "stl")]
mod stl;
#[cfg(all(test, feature = "formats"))]
mod tests;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod triangles;

pub use built_in::BUILT_IN;
pub use load::load;
pub(crate) use triangles::{Mesh, area_normal};
