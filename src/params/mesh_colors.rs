//! A mesh's own colours, for drawing it.

use glam::{UVec2, Vec4};

use super::{
    packing::pack_with_alpha,
    sprite_array::{Source, SpriteArray},
};
use crate::{effect::Mesh, interface::VertexColor};

/// A mesh's textures are halved until they fit in this.
const MOST_BYTES: u64 = 256 << 20;

/// One for each vertex, and the mesh's textures as the layers of one array if it has any.
pub fn mesh_colors(mesh: &Mesh, largest_side: u32) -> (Vec<VertexColor>, Option<SpriteArray>) {
    let sources: Vec<_> = mesh.textures.iter().map(Source::of_texture).collect();
    let layer_size = sources.iter().map(Source::size).fold(UVec2::ONE, UVec2::max);
    let mut array = SpriteArray { sources, layer_size };
    while array.layer_size.max_element() > largest_side || array.layer_bytes() * u64::from(array.layers()) > MOST_BYTES
    {
        array.layer_size = array.size_at(1);
    }

    let words: Vec<u32> = (1..).zip(&array.sources).map(|(layer, it)| layer | array.finest_mip(it) << 8).collect();
    let of_vertex = |vertex: usize| VertexColor {
        uv: mesh.uvs.get(vertex).copied().unwrap_or_default(),
        color: pack_with_alpha(mesh.colors.get(vertex).copied().unwrap_or(Vec4::ONE)),
        texture: mesh.texture_indices.get(vertex).copied().flatten().map_or(0, |index| words[usize::from(index)]),
    };
    ((0..mesh.positions.len()).map(of_vertex).collect(), (!words.is_empty()).then_some(array))
}
