//! A mesh or a point cloud as an emitter's shape. `shaders/simulate/mesh_shape.glsl` describes the layout.

use glam::{UVec2, UVec4, Vec3, Vec4};

use super::packing::{pack_direction, pack_with_alpha};
use crate::effect::{Mesh, srgb_to_linear};

/// Births take single texels, so a finer texture would show no more.
const LARGEST_TEXTURE_SIDE: u32 = 1024;

/// The corners of each triangle or point and, `with_details`, their normals and colours, and then the texels.
pub fn shape_vectors(mesh: &Mesh, with_details: bool) -> Vec<UVec4> {
    // A point is a triangle with three equal corners.
    let triangles: Vec<[usize; 3]> = match mesh.is_point_cloud() {
        true => (0..mesh.positions.len()).map(|point| [point; 3]).collect(),
        false => mesh.indices.as_chunks().0.iter().map(|corners: &[u32; 3]| corners.map(|it| it as usize)).collect(),
    };
    let area = |corners: &[usize; 3]| {
        let [a, b, c] = corners.map(|corner| mesh.positions[corner]);
        (b - a).as_dvec3().cross((c - a).as_dvec3()).length()
    };
    let total = triangles.iter().map(area).sum::<f64>().max(f64::MIN_POSITIVE);
    let (places, texels) = if with_details { texels_of(mesh, 6 * 4 * triangles.len()) } else { Default::default() };

    let (mut vectors, mut so_far) = (Vec::new(), 0.0);
    for corners in &triangles {
        so_far += area(corners);
        let texture = mesh.texture_indices.get(corners[0]).copied().flatten();
        let place = texture.and_then(|index| places.get(usize::from(index))).copied().unwrap_or_default();
        let lasts = [((so_far / total) as f32).to_bits(), place.x, place.y];
        vectors.extend(corners.iter().zip(lasts).map(|(&corner, last)| bits_of(mesh.positions[corner]).with_w(last)));
        if with_details {
            vectors.extend(corners.map(|corner| details_of(mesh, corner)));
        }
    }
    vectors.extend(texels.as_chunks().0.iter().copied().map(UVec4::from_array));
    vectors
}

fn bits_of(position: Vec3) -> UVec4 {
    UVec4::from_array(position.extend(0.0).to_array().map(f32::to_bits))
}

fn details_of(mesh: &Mesh, vertex: usize) -> UVec4 {
    let normal = mesh.normals.get(vertex).copied().unwrap_or(Vec3::Y);
    let color = mesh.colors.get(vertex).copied().unwrap_or(Vec4::ONE);
    let uv = mesh.uvs.get(vertex).copied().unwrap_or_default();
    UVec4::new(pack_direction(normal), pack_with_alpha(color), uv.x.to_bits(), uv.y.to_bits())
}

/// Each texture's first word and its packed size, and all their texels. Those will follow so many `words_before`.
fn texels_of(mesh: &Mesh, words_before: usize) -> (Vec<UVec2>, Vec<u32>) {
    let (mut places, mut words) = (Vec::new(), Vec::new());
    let linear: [f32; 256] = std::array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0));
    for texture in &mesh.textures {
        let (size, texels) = texture.srgb_texels(LARGEST_TEXTURE_SIDE);
        places.push(UVec2::new((words_before + words.len()) as u32, size.x | size.y << 16));
        words.extend(texels.into_iter().map(|[red, green, blue, alpha]| {
            let color = Vec3::from([red, green, blue].map(|byte| linear[usize::from(byte)]));
            pack_with_alpha(color.extend(f32::from(alpha) / 255.0))
        }));
    }
    words.resize(words.len().next_multiple_of(4), 0);
    (places, words)
}
