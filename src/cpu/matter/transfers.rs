//! The twin of `to_grid.comp`, `grid_nodes.comp` and `from_grid.comp`, and of the pass that repeats them.

use glam::{IVec4, Mat3, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::{
    materials::{Material, smoothstep},
    points::{Point, within_speed_limit},
    sparse_grid::{BlockTable, node_position},
};
use crate::{
    cpu::{CpuEmitter, Interactions, KernelInputs, simulate::collision_response::bounce},
    interface::{BLOCK_NODES, FULL_NODE, MatterRules, WALL_REACH},
};

/// An emitter of liquid or sand during a step.
struct Matter<'a> {
    index: usize,
    kernel: &'a KernelInputs<'a>,
    material: Material,
    points: Vec<Point>,
}

fn to_grid(point: &Point, material: &Material, table: &BlockTable, sums: &mut [IVec4]) {
    let Some((stencil, blocks)) = point.stencil().and_then(|it| Some((it, table.find_blocks(&it)?))) else { return };
    let (velocity, slope) = (point.forced_velocity(), point.state.gradient - 4.0 * material.stress_of(&point.state));
    stencil.for_each_node(&blocks, |node| {
        let amounts = (velocity + slope * node.offset).extend(1.0) * (material.rules.mass * node.weight);
        sums[node.index] = sums[node.index].wrapping_add(amounts.round().as_ivec4());
    });
}

fn grid_node(kernel: &KernelInputs, rules: &MatterRules, node: Vec3, sums: IVec4) -> Vec4 {
    let (mass, in_world) = (sums.w as u32 as f32, rules.origin + node * rules.cell);
    let (mut velocity, mut open) = (sums.xyz().as_vec3() / mass, 1.0);
    for index in 0..kernel.collider_count() {
        let (here, collider) = (kernel.distance_to(index, in_world), &kernel.colliders.list[index]);
        let (gap, own) = (here.gap / rules.cell, collider.velocity * (rules.substep / rules.cell));
        if gap < WALL_REACH && (velocity - own).dot(here.normal) < 0.0 {
            velocity = own + bounce(velocity - own, here.normal, 0.0, collider.friction);
        }
        open *= smoothstep(-1.2, 1.2, gap);
    }
    within_speed_limit(velocity).extend(mass / FULL_NODE + 1.0 - open)
}

fn from_grid(point: &mut Point, material: &Material, table: &BlockTable, velocities: &[Vec4]) {
    let (mut mean, mut gradient) = (Vec4::ZERO, Mat3::ZERO);
    match point.stencil().and_then(|it| Some((it, table.find_blocks(&it)?))) {
        Some((stencil, blocks)) => stencil.for_each_node(&blocks, |node| {
            let (share, arm) = (velocities[node.index] * node.weight, 4.0 * node.offset);
            mean += share;
            gradient += Mat3::from_cols(share.xyz() * arm.x, share.xyz() * arm.y, share.xyz() * arm.z);
        }),
        None => mean = point.forced_velocity().extend(0.0),
    }
    point.velocity = mean.xyz();
    point.moved += point.velocity;
    material.deform(&mut point.state, gradient, mean.w);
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
