//! Measures how crowded each particle is.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::{grid::Grid, nearby::flock_weight};
use crate::{interface::Neighbourhood, params::EmitterFeatures};

fn contact_weight(distance: f32, rules: &Neighbourhood) -> f32 {
    ((rules.crowding_distance - distance) / (rules.crowding_distance - rules.diameter)).clamp(0.0, 1.0)
}

pub fn crowding(grid: &Grid, features: &EmitterFeatures) -> Vec<Vec2> {
    let weights = |(_, offset): (usize, Vec3)| {
        Vec2::new(
            if features.flocks { flock_weight(offset.length_squared(), grid.rules.flock_radius) } else { 0.0 },
            if features.soft_collisions { contact_weight(offset.length(), &grid.rules) } else { 0.0 },
        )
    };
    (0..grid.pairs.len()).into_par_iter().with_min_len(256).map(|index| grid.nearby(index).map(weights).sum()).collect()
}
