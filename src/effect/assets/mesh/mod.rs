//! Triangle meshes and point clouds, from files or built in.
//!
//! | Place | Job |
//! |---|---|
//! | [`mod@load`] | Chooses the parser by the file's extension. |
//! | [`obj`], `ply`, `stl`, `gltf` | One file format each. All but OBJ have a Cargo feature. |
//! | [`polygons`] | Cuts faces into triangles. |
//! | [`triangles`] | The [`Mesh`] that they all build, and the limits on it. |
//! | [`paint`] | Gives the finished triangles their colours and UVs. |
//! | [`palette`] | The textures and other files that those need, and the limits on them. |
//! | [`omission`] | What a file may hold that a mesh cannot. |
//! | [`built_in`], [`landforms`], [`debris`], [`toadstool`] | The built-in meshes. |
//! | [`surfaces`], [`noise`] | What those are made with. |

mod built_in;
mod debris;
#[cfg(feature = "gltf")]
mod gltf;
mod hourglass;
mod landforms;
mod load;
mod noise;
mod obj;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod omission;
mod paint;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod palette;
#[cfg(feature = "ply")]
mod ply;
mod polygons;
#[cfg(feature = "stl")]
mod stl;
mod surfaces;
#[cfg(all(test, feature = "formats"))]
mod tests;
mod toadstool;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod triangles;

pub use built_in::BUILT_IN;
pub use load::load;
pub(crate) use triangles::{Mesh, area_normal};
