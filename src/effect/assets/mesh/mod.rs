//! Triangle meshes, from files or built in.

mod built_in;
mod gltf;
mod load;
mod obj;
#[cfg(test)]
mod tests;
mod triangles;

pub use built_in::BUILT_IN;
pub use load::load;
pub(crate) use triangles::{Mesh, area_normal};
