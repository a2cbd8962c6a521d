//! The distance from each point of a grid to the nearest triangle.
//!
//! Points near a triangle measure their exact distance to it. Farther points try the nearest triangles of their
//! neighbours.

use glam::{IVec3, UVec3, Vec3};

use super::grid::{Grid, points};
use crate::effect::assets::mesh::area_normal;

/// Distances up to this many cells are exact.
pub const EXACT_BAND: f32 = 2.0;

/// The triangles and the result are in cells.
pub fn distances(grid: Grid, triangles: &[[Vec3; 3]]) -> Vec<f32> {
    Search::run(grid, triangles).iter().map(|nearest| nearest.squared.sqrt()).collect()
}

#[derive(Clone, Copy)]
struct Nearest {
    squared: f32,
    triangle: Option<u32>,
}

/// The search for each point's nearest triangle.
struct Search<'a> {
    grid: Grid,
    triangles: &'a [[Vec3; 3]],
    nearest: Vec<Nearest>,
}

impl<'a> Search<'a> {
    fn run(grid: Grid, triangles: &'a [[Vec3; 3]]) -> Vec<Nearest> {
        let nearest = vec![Nearest { squared: f32::INFINITY, triangle: None }; grid.len()];
        let mut search = Self { grid, triangles, nearest };
        for (triangle, &[a, b, c]) in (0..).zip(triangles) {
            let (low, high) = (a.min(b).min(c) - EXACT_BAND, a.max(b).max(c) + EXACT_BAND);
            search.seed(triangle, low.ceil().as_uvec3(), high.as_uvec3());
        }
        for _ in 0..2 {
            points(UVec3::ZERO, grid.0 - 1).for_each(|point| search.borrow_from_neighbours(point, -1));
            points(UVec3::ZERO, grid.0 - 1).rev().for_each(|point| search.borrow_from_neighbours(point, 1));
        }
        search.nearest
    }

    /// Measures from each point of a box to a triangle. A large box is halved, to skip the parts that are far from it.
    fn seed(&mut self, triangle: u32, low: UVec3, high: UVec3) {
        let (span, middle) = (high - low, (low + high) / 2);
        if span.max_element() <= 4 {
            return points(low, high).for_each(|point| self.offer(point, triangle));
        }
        let reach = span.as_vec3().length() / 2.0 + EXACT_BAND;
        if distance_squared((low + high).as_vec3() / 2.0, self.triangles[triangle as usize]) <= reach * reach {
            let axis = span.max_position();
            let (mut lower_end, mut upper_start) = (high, low);
            (lower_end[axis], upper_start[axis]) = (middle[axis], middle[axis] + 1);
            self.seed(triangle, low, lower_end);
            self.seed(triangle, upper_start, high);
        }
    }

    fn borrow_from_neighbours(&mut self, point: UVec3, side: i32) {
        for axis in IVec3::AXES {
            let neighbour = point.saturating_add_signed(axis * side).min(self.grid.0 - 1);
            if let Some(triangle) = self.nearest[self.grid.index(neighbour)].triangle {
                self.offer(point, triangle);
            }
        }
    }

    fn offer(&mut self, point: UVec3, triangle: u32) {
        let nearest = &mut self.nearest[self.grid.index(point)];
        if nearest.triangle != Some(triangle) {
            let squared = distance_squared(point.as_vec3(), self.triangles[triangle as usize]);
            if squared < nearest.squared {
                *nearest = Nearest { squared, triangle: Some(triangle) };
            }
        }
    }
}

fn distance_squared(point: Vec3, [a, b, c]: [Vec3; 3]) -> f32 {
    let normal = area_normal([a, b, c]);
    let edges = [(b - a, point - a), (c - b, point - b), (a - c, point - c)];
    // A sliver's normal is unreliable, so only its edges are measured.
    if normal.length_squared() > 1e-12 && edges.iter().all(|&(edge, offset)| edge.cross(offset).dot(normal) > 0.0) {
        return (point - a).dot(normal).powi(2) / normal.length_squared();
    }
    let to_edge = |(edge, offset): (Vec3, Vec3)| {
        let along = offset.dot(edge) / edge.length_squared().max(f32::MIN_POSITIVE);
        offset.distance_squared(edge * along.clamp(0.0, 1.0))
    };
    edges.into_iter().map(to_edge).fold(f32::INFINITY, f32::min)
}
