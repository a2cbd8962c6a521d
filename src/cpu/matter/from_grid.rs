//! Moves and deforms a particle by the velocities of the nodes around it.

use glam::{Mat3, Vec4, Vec4Swizzles};

use super::{materials::Material, points::Point, sparse_grid::BlockTable};

pub fn from_grid(point: &mut Point, material: &Material, table: &BlockTable, velocities: &[Vec4]) {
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
