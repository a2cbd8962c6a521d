//! Turns a node's sums into a velocity that respects the colliders.

use glam::{IVec4, Vec3, Vec4, Vec4Swizzles};

use super::{materials::smoothstep, points::within_speed_limit};
use crate::{
    cpu::{kernel_inputs::KernelInputs, simulate::collision_response::bounce},
    interface::{FULL_NODE, MatterRules, WALL_REACH},
};

pub fn grid_node(kernel: &KernelInputs, rules: &MatterRules, node: Vec3, sums: IVec4) -> Vec4 {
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
