//! The textures, meshes, distance fields and vector fields that an effect names.

pub mod built_in;
mod colors;
mod distance_field;
pub mod file;
mod interning;
mod load;
mod mesh;
mod storage;
mod texture;
mod vector_grid;

pub(crate) use distance_field::DistanceField;
pub use load::{Assets, mesh_uses};
pub(crate) use mesh::Mesh;
pub use storage::Storage;
pub(crate) use texture::{Alpha, AlphaMode, NormalMap, Sheet, TexelFormat, Texture};
pub(crate) use vector_grid::VectorGrid;
