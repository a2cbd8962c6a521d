//! Bakes a mesh into a signed distance field for particles to collide with.
//!
//! Points near a triangle measure their exact distance to it. Farther points try the nearest triangles of their
//! neighbours. The sign comes from counting the faces that a ray along X has crossed.

use glam::{I64Vec2, IVec3, UVec3, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::mesh::{Mesh, area_normal};

const PADDING: u32 = 3;
/// Distances up to this many cells are exact.
const EXACT_BAND: f32 = 2.0;
/// Vertices are snapped to this fraction of a cell, which closes seams and makes the ray test exact.
const SUBCELLS: i32 = 256;
/// The most cells that the triangles may touch between them, which bounds the time that baking takes.
const MOST_COVERAGE: f32 = 2e7;

/// Distances in the mesh's own units, at the points `origin + cell * (x, y, z)`, with X fastest.
///
/// A closed mesh is negative inside. An open one gives the distance less one cell, so that its faces are walls two
/// cells thick that hold from both sides.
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
        let (nearest, inside) = rayon::join(|| Search::run(grid, &triangles), || interior(grid, &triangles));
        let signed = |(i, nearest): (usize, &Nearest)| match (&inside, nearest.squared.sqrt()) {
            (Some(inside), distance) => cell * if inside[i] { -distance } else { distance },
            (None, distance) => cell * (distance - 1.0),
        };
        let values = nearest.iter().enumerate().map(signed).collect();
        Ok(Self { origin: low - cell * PADDING as f32, cell, size: size.into(), values })
    }
}

/// The number of points along each axis.
#[derive(Clone, Copy)]
struct Grid(UVec3);

impl Grid {
    fn len(self) -> usize {
        self.0.element_product() as usize
    }

    fn index(self, point: UVec3) -> usize {
        (point.x + self.0.x * (point.y + self.0.y * point.z)) as usize
    }
}

/// Every point from `low` to `high` inclusive, with X fastest.
fn points(low: UVec3, high: UVec3) -> impl DoubleEndedIterator<Item = UVec3> {
    let row = move |y, z| (low.x..high.x + 1).map(move |x| UVec3::new(x, y, z));
    (low.z..high.z + 1).flat_map(move |z| (low.y..high.y + 1).flat_map(move |y| row(y, z)))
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

/// Which points the mesh encloses, or `None` if it is open or encloses none.
fn interior(grid: Grid, triangles: &[[Vec3; 3]]) -> Option<Vec<bool>> {
    let snap = |point: Vec3| (point * SUBCELLS as f32).round().as_ivec3();
    let triangles: Vec<_> = triangles.iter().map(|corners| corners.map(snap)).collect();
    let winding = winding(&triangles)?;
    let mut crossings = vec![0; grid.len()];
    for corners @ &[a, b, c] in &triangles {
        let (low, high) = (a.min(b).min(c) / SUBCELLS, a.max(b).max(c) / SUBCELLS);
        for ray in points(low.as_uvec3().with_x(0), high.as_uvec3().with_x(0)) {
            if let Some((x, direction)) = crossing(ray, corners) {
                crossings[grid.index(ray.with_x(x))] += direction;
            }
        }
    }
    // A closed mesh brings the count back to zero, or to an even number, by the end of each row.
    let counts = crossings.iter().scan(0, |count, step| {
        *count += step;
        Some(*count)
    });
    let inside: Vec<_> = match winding {
        Winding::Consistent => counts.map(|count| count != 0).collect(),
        Winding::Mixed => counts.map(|count| count % 2 != 0).collect(),
    };
    inside.contains(&true).then_some(inside)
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

/// The first point past a triangle on the row of `ray`, and whether the ray meets its front (1) or back (-1).
fn crossing(ray: UVec3, corners: &[IVec3; 3]) -> Option<(u32, i64)> {
    let [a, b, c] = corners.map(|corner| (corner.yz() - ray.yz().as_ivec2() * SUBCELLS).as_i64vec2());
    // A ray through an edge or vertex is nudged aside, the same way for every face that meets there.
    let side = |(from, to): (I64Vec2, I64Vec2)| {
        [from.perp_dot(to), from.y - to.y, to.x - from.x].into_iter().find(|&term| term != 0).map_or(0, i64::signum)
    };
    let edges = [(b, c), (c, a), (a, b)];
    let sides = edges.map(side);
    (sides == [1; 3] || sides == [-1; 3]).then(|| {
        let weights = edges.map(|(from, to)| from.perp_dot(to));
        let weighted: i64 = weights.iter().zip(corners).map(|(weight, corner)| weight * i64::from(corner.x)).sum();
        ((weighted / (weights.iter().sum::<i64>() * i64::from(SUBCELLS))) as u32 + 1, sides[0])
    })
}

#[cfg(test)]
mod tests {
    use glam::{Quat, Vec2};

    use super::*;
    use crate::effect::assets::mesh::BUILT_IN;

    /// A cube from -1 to 1, wound outward.
    fn cube() -> Mesh {
        let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Mesh {
            positions: points(UVec3::ZERO, UVec3::ONE).map(|corner| corner.as_vec3() * 2.0 - 1.0).collect(),
            normals: Vec::new(),
            indices: quads.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect(),
        }
    }

    fn to_box(point: Vec3, half: Vec3) -> f32 {
        let outside = point.abs() - half;
        outside.max(Vec3::ZERO).length() + outside.max_element().min(0.0)
    }

    fn samples(field: &DistanceField) -> impl Iterator<Item = (Vec3, f32)> {
        let places = points(UVec3::ZERO, UVec3::from(field.size) - 1);
        places.map(|point| field.origin + field.cell * point.as_vec3()).zip(field.values.iter().copied())
    }

    /// The greatest error, in cells.
    fn error(mesh: &Mesh, resolution: u32, exact: impl Fn(Vec3) -> f32) -> f32 {
        let field = DistanceField::bake(mesh, resolution).unwrap();
        samples(&field).map(|(point, value)| (value - exact(point)).abs() / field.cell).fold(0.0, f32::max)
    }

    #[test]
    fn the_grid_is_padded_by_three_cells() {
        let field = DistanceField::bake(&cube(), 8).unwrap();
        assert_eq!((field.origin, field.cell, field.size), (Vec3::splat(-1.75), 0.25, [15; 3]));
    }

    #[test]
    fn a_cube_is_exact_whatever_its_winding() {
        // Its faces, edges and diagonals all lie on rays, which is the hardest case for the sign.
        for flipped in [0, 5, 12] {
            let mut mesh = cube();
            mesh.indices.chunks_mut(3).take(flipped).for_each(|triangle| triangle.reverse());
            assert!(error(&mesh, 16, |point| to_box(point, Vec3::ONE)) < 1e-4, "{flipped} flipped");
        }
    }

    #[test]
    fn a_tilted_cube_matches_its_closed_form() {
        let (mut mesh, tilt) = (cube(), Quat::from_scaled_axis(Vec3::new(0.3, 0.5, 0.7)));
        mesh.positions.iter_mut().for_each(|point| *point = tilt * *point);
        let error = error(&mesh, 24, |point| to_box(tilt.inverse() * point, Vec3::ONE));
        assert!(error < 0.05, "{error}");
    }

    #[test]
    fn a_torus_matches_its_closed_form() {
        let field = DistanceField::bake(&BUILT_IN[0].1(), 32).unwrap();
        for (point, value) in samples(&field) {
            let exact = Vec2::new(point.xz().length() - 0.7, point.y).length() - 0.3;
            // Near the surface, the only error is that of the flat faces.
            let tolerance = if exact.abs() < EXACT_BAND * field.cell { 0.07 } else { 0.25 };
            assert!((value - exact).abs() < tolerance * field.cell, "{value} at {point}");
        }
    }

    #[test]
    fn an_open_mesh_is_a_wall_two_cells_thick() {
        let mut square = cube();
        square.indices.truncate(6);
        assert!(error(&square, 8, |point| to_box(point + Vec3::Z, Vec3::new(1.0, 1.0, 0.0)) - 0.25) < 1e-4);
    }

    #[test]
    fn parts_that_overlap_stay_solid() {
        let mut pair = cube();
        pair.positions.extend(cube().positions.iter().map(|point| point + 0.75));
        pair.indices.extend(cube().indices.iter().map(|index| index + 8));
        for (point, value) in samples(&DistanceField::bake(&pair, 16).unwrap()) {
            let exact = to_box(point, Vec3::ONE).min(to_box(point - 0.75, Vec3::ONE));
            assert!(exact.abs() < 1e-4 || value * exact >= 0.0, "{value} at {point}");
        }
    }

    #[test]
    fn too_much_work_is_refused() {
        let layers = Mesh { indices: cube().indices.repeat(100), ..cube() };
        assert!(DistanceField::bake(&layers, 192).unwrap_err().contains("lower the resolution"));
    }
}
