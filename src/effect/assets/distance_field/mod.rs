//! Bakes a mesh into a signed distance field for particles to collide with.

mod bake;
mod closed_mesh;
mod grid;
mod nearest;
#[cfg(test)]
mod tests;
mod thin_walls;

pub(crate) use bake::DistanceField;
