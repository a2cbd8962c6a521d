//! Ways to build a surface that several built-in meshes share.

use glam::Vec3;

use super::triangles::{Mesh, area_normal};

/// A surface like a globe's. `surface` takes the share of a turn around it and of the way down, and gives a position.
/// It is called once for each vertex, in their order. The result has no normals.
pub fn closed_surface([meridians, rings]: [u32; 2], mut surface: impl FnMut(f32, f32) -> Vec3) -> Mesh {
    let mut mesh = Mesh { positions: vec![surface(0.0, 0.0), surface(0.0, 1.0)], ..Mesh::default() };
    let index = |meridian: u32, ring: u32| match ring {
        0 => 0,
        _ if ring == rings => 1,
        _ => 2 + (ring - 1) * meridians + meridian % meridians,
    };
    for (ring, meridian) in (0..rings).flat_map(|ring| (0..meridians).map(move |meridian| (ring, meridian))) {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(over, down)| index(meridian + over, ring + down));
        if ring > 0 {
            mesh.positions.push(surface(meridian as f32 / meridians as f32, ring as f32 / rings as f32));
            mesh.indices.extend([a, b, c]);
        }
        if ring + 1 < rings {
            mesh.indices.extend([a, c, d]);
        }
    }
    mesh
}

/// The same triangles, each with its own three vertices and one normal.
pub fn flat_shaded(shape: &Mesh) -> Mesh {
    Mesh {
        positions: shape.triangles().flatten().collect(),
        normals: shape.triangles().flat_map(|triangle| [area_normal(triangle).normalize(); 3]).collect(),
        indices: (0..shape.indices.len() as u32).collect(),
        ..Mesh::default()
    }
}
