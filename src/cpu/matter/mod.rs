//! The twin of the matter pass. Its sums are integers, so the particles need no sorting here.

mod from_grid;
mod grid_nodes;
mod materials;
mod points;
mod sparse_grid;
mod state;
mod to_grid;

use glam::{IVec4, Vec4};
use rayon::prelude::*;

use self::{
    from_grid::from_grid,
    grid_nodes::grid_node,
    materials::Material,
    points::Point,
    sparse_grid::{BlockTable, node_position},
    to_grid::to_grid,
};
use super::{emitter::CpuEmitter, kernel_inputs::KernelInputs, simulate::update::Interactions};
use crate::interface::{BLOCK_NODES, MatterRules};

/// An emitter of liquid or sand during a step.
struct Matter<'a> {
    index: usize,
    kernel: &'a KernelInputs<'a>,
    material: Material,
    points: Vec<Point>,
}

/// `sums` are all zero before and after.
fn substep(all: &mut [Matter], sums: &mut [IVec4], velocities: &mut [Vec4]) {
    let colliding = all.iter().find(|it| it.kernel.features.collides()).unwrap_or(&all[0]);
    let (kernel, rules) = (colliding.kernel, colliding.material.rules);
    let table = BlockTable::claimed_by(all.iter().flat_map(|it| &it.points).filter_map(Point::stencil), rules.homes);
    for Matter { material, points, .. } in all.iter() {
        points.iter().for_each(|point| to_grid(point, material, &table, sums));
    }
    for (place, &key) in (0..).zip(&table.keys).filter(|&(_, &key)| key != 0) {
        for within in 0..BLOCK_NODES {
            let index = (place * BLOCK_NODES + within) as usize;
            let sums = std::mem::take(&mut sums[index]);
            velocities[index] =
                if sums.w == 0 { Vec4::ZERO } else { grid_node(kernel, &rules, node_position(key, within), sums) };
        }
    }
    for Matter { material, points, .. } in all {
        let points = points.par_iter_mut().with_min_len(2048).filter(|point| point.takes_part);
        points.for_each(|point| from_grid(point, material, &table, velocities));
    }
}

/// The whole matter pass. `rules` and `interactions` have an entry for each of `emitters`.
pub fn matter_steps(
    emitters: &[(KernelInputs, &CpuEmitter)],
    rules: &[Option<MatterRules>],
    interactions: &mut [Interactions],
) {
    let mut all = Vec::new();
    for (index, ((kernel, cpu), rules)) in emitters.iter().zip(rules).enumerate() {
        let Some(rules) = *rules else { continue };
        let points = cpu.particles.iter().map(|&particle| Point::load(kernel, &rules, particle)).collect();
        all.push(Matter { index, kernel, material: Material { kind: kernel.features.matter, rules }, points });
    }
    let Some(shared) = all.first().map(|it| it.material.rules) else { return };
    let nodes = BlockTable::claimed_by(std::iter::empty(), shared.homes).keys.len() * BLOCK_NODES as usize;
    let (mut sums, mut velocities) = (vec![IVec4::ZERO; nodes], vec![Vec4::ZERO; nodes]);
    (0..shared.substeps).for_each(|_| substep(&mut all, &mut sums, &mut velocities));
    for Matter { index, kernel, material, points } in all {
        interactions[index].steps = points.iter().map(|point| point.store(kernel, &material.rules)).collect();
    }
}
