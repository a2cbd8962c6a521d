//! Sums what its neighbours do to each particle.

use glam::{UVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::{crowding::crowding, grid::Grid, nearby::flock_weight};
use crate::{
    cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs},
    interface::{GOLDEN_STEP, Neighbourhood},
    params::EmitterFeatures,
};

struct Pair {
    direction: Vec3,
    distance: f32,
    velocity: Vec3,
    crowding: Vec2,
    hardness: f32,
}

fn flock(pair: &Pair, rules: &Neighbourhood) -> Vec3 {
    let share = flock_weight(pair.distance * pair.distance, rules.flock_radius) / pair.crowding.x.max(0.1);
    let closeness = (1.0 - pair.distance / rules.flock_radius).max(0.0);
    let pull = share * rules.cohesion * pair.distance - rules.separation * rules.flock_radius * closeness * closeness;
    pull * pair.direction + share * rules.alignment * pair.velocity
}

fn soft_collision(pair: &Pair, rules: &Neighbourhood) -> Vec3 {
    let (overlap, parting) = (rules.diameter - pair.distance, pair.velocity.dot(pair.direction));
    let spring = pair.hardness * rules.stiffness * overlap;
    let push = if overlap > 0.0 { (spring - rules.damping * parting).max(0.0) } else { 0.0 };
    let sliding = pair.velocity - parting * pair.direction;
    let grip = rules.grip.min(rules.friction * push / sliding.length().max(1e-6));
    (grip * sliding - push * pair.direction) * 4.0 / (pair.crowding.y + 4.0)
}

fn tie_break(index: usize, other: usize, rules: &Neighbourhood) -> Vec3 {
    let apart = UVec3::splat(other.wrapping_sub(index) as u32);
    let scrambled = apart.wrapping_mul(GOLDEN_STEP).as_ivec3();
    scrambled.as_vec3() * (1e-6 / 2_147_483_648.0 / rules.cells_per_metre)
}

fn acceleration_of(index: usize, grid: &Grid, crowding: &[Vec2], features: &EmitterFeatures) -> Vec3 {
    let (rules, mut sum) = (&grid.rules, Vec3::ZERO);
    let reach = rules.flock_radius.max(rules.diameter);
    for (other, offset) in grid.nearby(index).filter(|(_, offset)| offset.length_squared() < reach * reach) {
        let offset = offset + tie_break(index, other, rules);
        let distance = offset.length().max(1e-15);
        let velocity = grid.velocities[other] - grid.velocities[index];
        let pair = Pair {
            direction: offset / distance,
            distance,
            velocity,
            crowding: crowding[index].max(crowding[other]),
            hardness: grid.hardnesses[index].min(grid.hardnesses[other]),
        };
        if features.flocks {
            sum += flock(&pair, rules);
        }
        if features.soft_collisions {
            sum += soft_collision(&pair, rules);
        }
    }
    sum
}

impl CpuEmitter {
    /// The whole neighbours pass. It gives one for each slot, or none if the particles do not act on each other.
    pub fn neighbour_accelerations(&self, kernel: &KernelInputs) -> Vec<Vec3> {
        if !kernel.features.has_neighbours() {
            return Vec::new();
        }
        let grid = Grid::new(kernel, &self.particles);
        let crowding = crowding(&grid, kernel.features);
        let indices = (0..grid.pairs.len()).into_par_iter().with_min_len(256);
        let sorted: Vec<_> = indices.map(|index| acceleration_of(index, &grid, &crowding, kernel.features)).collect();

        let mut by_slot = vec![Vec3::ZERO; self.particles.len()];
        grid.pairs.iter().zip(sorted).for_each(|(pair, acceleration)| by_slot[pair.y as usize] = acceleration);
        by_slot
    }
}
