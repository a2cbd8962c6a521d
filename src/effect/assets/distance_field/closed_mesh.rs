//! The inside of a closed mesh, found by counting the faces that rays along the grid's lines have crossed.

use glam::{I64Vec2, IVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::grid::{Grid, points};
use crate::effect::assets::mesh::area_normal;

/// Vertices are snapped to this fraction of a cell, which closes seams and makes the ray test exact.
const SUBCELLS: i32 = 256;

pub struct ClosedMesh {
    grid: Grid,
    triangles: Vec<[IVec3; 3]>,
    winding: Winding,
}

/// Where a ray passes through a triangle.
pub struct Crossing {
    /// The point of the grid where the ray starts.
    pub ray: UVec3,
    /// In cells from there.
    pub distance: f64,
    /// 1 where the ray meets the triangle's front, and -1 where it meets its back.
    pub direction: i32,
    triangle: u32,
}

impl ClosedMesh {
    /// `None` if the mesh is open. The triangles are in cells.
    pub fn new(grid: Grid, triangles: &[[Vec3; 3]]) -> Option<Self> {
        let snap = |point: Vec3| (point * SUBCELLS as f32).round().as_ivec3();
        let triangles: Vec<_> = triangles.iter().map(|corners| corners.map(snap)).collect();
        Some(Self { grid, winding: winding(&triangles)?, triangles })
    }

    /// Which points the mesh encloses, or `None` if it encloses none.
    pub fn interior(&self) -> Option<Vec<bool>> {
        let mut steps = vec![0; self.grid.len()];
        for crossing in self.crossings(0) {
            steps[self.grid.index(crossing.ray.with_x(crossing.distance as u32 + 1))] += crossing.direction;
        }
        // A closed mesh brings the count back to zero, or to an even number, by the end of each row.
        let counts = steps.iter().scan(0, |count, step| {
            *count += step;
            Some(*count)
        });
        let inside: Vec<_> = counts.map(|count| self.is_inside(count)).collect();
        inside.contains(&true).then_some(inside)
    }

    /// Whether a ray is inside the mesh when the directions of its crossings add up to `count`.
    pub fn is_inside(&self, count: i32) -> bool {
        match self.winding {
            Winding::Consistent => count != 0,
            Winding::Mixed => count % 2 != 0,
        }
    }

    /// The crossings of all the rays along `axis`, in no useful order.
    pub fn crossings(&self, axis: usize) -> impl Iterator<Item = Crossing> {
        (0..).zip(&self.triangles).flat_map(move |(triangle, corners @ &[a, b, c])| {
            let [mut low, mut high] = [a.min(b).min(c), a.max(b).max(c)].map(|corner| (corner / SUBCELLS).as_uvec3());
            (low[axis], high[axis]) = (0, 0);
            points(low, high).filter_map(move |ray| {
                let (distance, direction) = cross(ray, axis, corners)?;
                Some(Crossing { ray, distance, direction, triangle })
            })
        })
    }

    /// A unit normal of the triangle that is crossed. It may face either way.
    pub fn normal(&self, crossing: &Crossing) -> Vec3 {
        area_normal(self.triangles[crossing.triangle as usize].map(|corner| corner.as_vec3())).normalize_or_zero()
    }
}

enum Winding {
    /// Entries and exits can be told apart, so parts that overlap stay solid.
    Consistent,
    Mixed,
}

/// `None` unless the mesh is closed, with an even number of faces at every edge.
fn winding(triangles: &[[IVec3; 3]]) -> Option<Winding> {
    // Snapped coordinates fit in 16 bits, even at the highest resolution.
    let id = |vertex: IVec3| vertex.as_u16vec3().to_array();
    let directed = triangles.iter().flat_map(|corners| {
        let [a, b, c] = corners.map(id);
        [(a, b), (b, c), (c, a)]
    });
    let mut edges: Vec<_> = directed.filter(|(a, b)| a != b).map(|(a, b)| ([a.min(b), a.max(b)], a < b)).collect();
    edges.par_sort_unstable();
    edges.chunk_by(|a, b| a.0 == b.0).try_fold(Winding::Consistent, |so_far, uses| {
        let forward = uses.iter().filter(|(_, is_forward)| *is_forward).count();
        uses.len().is_multiple_of(2).then_some(if 2 * forward == uses.len() { so_far } else { Winding::Mixed })
    })
}

/// The distance and direction of the crossing of a ray along `axis` with a triangle, if they meet.
fn cross(ray: UVec3, axis: usize, corners: &[IVec3; 3]) -> Option<(f64, i32)> {
    let across = |point: IVec3| I64Vec2::new(point[(axis + 1) % 3].into(), point[(axis + 2) % 3].into());
    let [a, b, c] = corners.map(|corner| across(corner - ray.as_ivec3() * SUBCELLS));
    // A ray through an edge or vertex is nudged aside, the same way for every face that meets there.
    let side = |(from, to): (I64Vec2, I64Vec2)| {
        [from.perp_dot(to), from.y - to.y, to.x - from.x].into_iter().find(|&term| term != 0).map_or(0, i64::signum)
    };
    let edges = [(b, c), (c, a), (a, b)];
    let sides = edges.map(side);
    (sides == [1; 3] || sides == [-1; 3]).then(|| {
        let weights = edges.map(|(from, to)| from.perp_dot(to));
        let weighted: i64 = (0..3).map(|corner| weights[corner] * i64::from(corners[corner][axis])).sum();
        (weighted as f64 / (weights.iter().sum::<i64>() * i64::from(SUBCELLS)) as f64, sides[0] as i32)
    })
}
