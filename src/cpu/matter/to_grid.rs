//! Spreads a particle's mass and momentum over the nodes around it.

use glam::IVec4;

use super::{materials::Material, points::Point, sparse_grid::BlockTable};

pub fn to_grid(point: &Point, material: &Material, table: &BlockTable, sums: &mut [IVec4]) {
    let Some((stencil, blocks)) = point.stencil().and_then(|it| Some((it, table.find_blocks(&it)?))) else { return };
    let (velocity, slope) = (point.forced_velocity(), point.state.gradient - 4.0 * material.stress_of(&point.state));
    stencil.for_each_node(&blocks, |node| {
        let amounts = (velocity + slope * node.offset).extend(1.0) * (material.rules.mass * node.weight);
        sums[node.index] = sums[node.index].wrapping_add(amounts.round().as_ivec4());
    });
}
