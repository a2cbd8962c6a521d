//! The shape and colours of a glTF or GLB scene, as it stands before any animation.
//!
//! | Place | Job |
//! |---|---|
//! | [`container`], [`json`], [`extensions`] | From the file to its description of the scene. |
//! | [`buffers`], [`meshopt`], [`accessors`] | From that description to lists of numbers. |
//! | [`nodes`], [`primitives`], [`skins`] | Where each node is, and the shape of each mesh. |
//! | [`scene`] | Puts them together as one mesh. |
//! | [`materials`], [`colors`] | Paint that mesh. |

mod accessors;
mod buffers;
mod colors;
mod container;
mod extensions;
mod json;
mod materials;
mod meshopt;
mod nodes;
mod primitives;
mod scene;
mod skins;

pub use scene::parse;
