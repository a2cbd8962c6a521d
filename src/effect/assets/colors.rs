//! Whether a mesh has colours of its own.

use glam::Vec4;

use super::mesh::Mesh;

impl Mesh {
    /// White alone is what a file has when its author gave it no colour.
    pub fn has_colors(&self) -> bool {
        !self.textures.is_empty() || self.colors.iter().any(|&color| color != Vec4::ONE)
    }
}
