//! The textures, meshes and distance fields that an effect names.

pub mod built_in;
mod distance_field;
pub mod file;
mod load;
mod mesh;
mod storage;
mod texture;

pub(crate) use distance_field::DistanceField;
pub use load::{Assets, mesh_uses};
pub(crate) use mesh::Mesh;
pub use storage::Storage;
pub(crate) use texture::{Alpha, AlphaMode, Sheet, TexelFormat, Texture};
