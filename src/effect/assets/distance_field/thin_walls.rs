//! Finds the parts of a closed mesh that are too thin for the grid, and how much to thicken them.

use glam::{UVec3, Vec3};
use rayon::prelude::*;

use super::{
    closed_mesh::{ClosedMesh, Crossing},
    grid::{Grid, points},
};

/// Half the thickness, in cells, of the thinnest wall. Interpolating between samples loses up to half a cell of a
/// wall's depth, and a sliding particle sinks in by up to a fifth of one.
pub const HALF_WALL: f32 = 1.0;
/// Two faces are the sides of a wall if they are within 45 degrees of parallel. A cube's edge is not a wall.
const OPPOSITE_COSINE: f32 = -0.7;
/// Every point of a surface is within this many cells of a sample: half the diagonal of a cell.
const TOUCHING: f32 = 0.87;
/// The cells around a thin place that are thickened as much as it is, so that a wall stays flat.
const FLAT_CELLS: u32 = 3;
/// Beyond those, the thickening falls by this much with each cell.
const TAPER: f32 = 0.25;

/// The cells to take off each point's distance. It is zero away from thin parts.
pub fn thickening(grid: Grid, mesh: &ClosedMesh, inside: &[bool], distances: &[f32]) -> Vec<f32> {
    let mut amounts = vec![0.0_f32; grid.len()];
    for axis in 0..3 {
        for (point, thickness) in walls_across(mesh, axis) {
            let amount = &mut amounts[grid.index(point)];
            *amount = amount.max(HALF_WALL - thickness / 2.0);
        }
    }
    // A wire can lie between all the rays. It shows as a surface with neither an inside nor a wall near it.
    let is_found = |point| inside[grid.index(point)] || amounts[grid.index(point)] > 0.0;
    let any_found = |point: UVec3, reach| {
        points(point.saturating_sub(UVec3::splat(reach)), (point + reach).min(grid.0 - 1)).any(is_found)
    };
    let wires: Vec<_> = points(UVec3::ZERO, grid.0 - 1)
        .filter(|&point| {
            distances[grid.index(point)] < TOUCHING && !any_found(point, 1) && !any_found(point, FLAT_CELLS)
        })
        .collect();
    wires.into_iter().for_each(|point| amounts[grid.index(point)] = HALF_WALL);

    if amounts.iter().any(|&amount| amount > 0.0) {
        for axis in 0..3 {
            spread(grid, &mut amounts, axis);
        }
    }
    amounts
}

/// The middle and the thickness of each wall that a ray along `axis` passes through.
fn walls_across(mesh: &ClosedMesh, axis: usize) -> Vec<(UVec3, f32)> {
    let mut crossings: Vec<_> = mesh.crossings(axis).collect();
    crossings.par_sort_by(|a, b| a.ray.to_array().cmp(&b.ray.to_array()).then(a.distance.total_cmp(&b.distance)));

    let mut walls = Vec::new();
    for ray in crossings.chunk_by(|a, b| a.ray == b.ray) {
        let (mut count, mut entry) = (0, &ray[0]);
        for crossing in ray {
            if !mesh.is_inside(count) {
                entry = crossing;
            }
            count += crossing.direction;
            if !mesh.is_inside(count) {
                walls.extend(wall_between(mesh, entry, crossing, axis));
            }
        }
    }
    walls
}

fn wall_between(mesh: &ClosedMesh, entry: &Crossing, exit: &Crossing, axis: usize) -> Option<(UVec3, f32)> {
    let along_ray = |normal: Vec3| normal * normal[axis].signum();
    let (entry_normal, exit_normal) = (-along_ray(mesh.normal(entry)), along_ray(mesh.normal(exit)));
    let cosine = (exit_normal - entry_normal).normalize_or_zero()[axis];
    // A ray that meets a wall at a shallow angle is left to another axis.
    if entry_normal.dot(exit_normal) > OPPOSITE_COSINE || cosine < 0.5 {
        return None;
    }
    let mut middle = entry.ray;
    middle[axis] = entry.distance.midpoint(exit.distance).round() as u32;
    Some((middle, (exit.distance - entry.distance) as f32 * cosine))
}

/// Spreads each amount both ways along `axis`: whole for [`FLAT_CELLS`], and then tapering off.
fn spread(grid: Grid, amounts: &mut [f32], axis: usize) {
    let reach = FLAT_CELLS + (HALF_WALL / TAPER) as u32;
    let before = amounts.to_vec();
    for point in points(UVec3::ZERO, grid.0 - 1).filter(|&point| before[grid.index(point)] > 0.0) {
        let mut other = point;
        for along in point[axis].saturating_sub(reach)..=(point[axis] + reach).min(grid.0[axis] - 1) {
            other[axis] = along;
            let loss = TAPER * along.abs_diff(point[axis]).saturating_sub(FLAT_CELLS) as f32;
            let amount = &mut amounts[grid.index(other)];
            *amount = amount.max(before[grid.index(point)] - loss);
        }
    }
}
