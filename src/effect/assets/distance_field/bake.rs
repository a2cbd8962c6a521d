//! The field itself: each point's distance to the nearest triangle, signed by whether the mesh encloses it.

use glam::Vec3;

use super::{
    closed_mesh::ClosedMesh,
    grid::Grid,
    nearest,
    thin_walls::{self, HALF_WALL},
};
use crate::effect::assets::mesh::{Mesh, area_normal};

const PADDING: u32 = 3;
/// The most cells that the triangles may touch between them, which bounds the time that baking takes.
const MOST_COVERAGE: f32 = 2e7;

/// Distances in the mesh's own units, at the points `origin + cell * (x, y, z)`, with X fastest.
///
/// A closed mesh is negative inside. A grid cannot hold a wall that is thinner than its cells, so the thin parts of a
/// closed mesh, and all the faces of an open one, become walls two cells thick that hold from both sides.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DistanceField {
    pub origin: Vec3,
    pub cell: f32,
    pub size: [u32; 3],
    pub values: Vec<f32>,
}

impl DistanceField {
    pub fn bake(mesh: &Mesh, resolution: u32) -> Result<Self, String> {
        let (low, high) = mesh.bounds();
        let cell = (high - low).max_element() / resolution as f32;
        let size = ((high - low) / cell - 1e-3).ceil().as_uvec3() + 1 + 2 * PADDING;
        let in_cells = |point: Vec3| (point - low) / cell + PADDING as f32;
        let triangles: Vec<_> = mesh.triangles().map(|corners| corners.map(in_cells)).collect();
        let coverage =
            |&[a, b, c]: &[Vec3; 3]| f64::from(area_normal([a, b, c]).length() / 2.0 + a.distance(b) + a.distance(c));
        if triangles.iter().map(coverage).sum::<f64>() > MOST_COVERAGE.into() {
            return Err("the mesh has too many large faces to bake; lower the resolution, or simplify it".into());
        }

        let grid = Grid(size);
        let solid = || {
            let mesh = ClosedMesh::new(grid, &triangles)?;
            Some((mesh.interior()?, mesh))
        };
        let (distances, solid) = rayon::join(|| nearest::distances(grid, &triangles), solid);
        let solid = solid.map(|(inside, mesh)| (thin_walls::thickening(grid, &mesh, &inside, &distances), inside));
        let signed = |(i, distance): (usize, f32)| match &solid {
            Some((thickening, inside)) => cell * (if inside[i] { -distance } else { distance } - thickening[i]),
            None => cell * (distance - HALF_WALL),
        };
        let values = distances.into_iter().enumerate().map(signed).collect();
        Ok(Self { origin: low - cell * PADDING as f32, cell, size: size.into(), values })
    }
}
