//! The spatial hash, and the twin of `hash.comp` and `gather.comp`.

use glam::{IVec3, UVec2, Vec3};

use crate::{
    cpu::{algorithms::radix_sort::radix_sort, kernel_inputs::KernelInputs, particle::attributes::is_dead},
    interface::{HARDENING_TIME, Neighbourhood, Particle},
};

/// The living particles, in the order of their buckets.
pub struct Grid {
    pub rules: Neighbourhood,
    /// The bucket and the slot of each.
    pub pairs: Vec<UVec2>,
    pub positions: Vec<Vec3>,
    pub velocities: Vec<Vec3>,
    pub hardnesses: Vec<f32>,
    /// The first and the end of each.
    pub buckets: Vec<UVec2>,
}

pub fn cell_of(position: Vec3, rules: &Neighbourhood) -> IVec3 {
    (position * rules.cells_per_metre).clamp(Vec3::splat(-1e9), Vec3::splat(1e9)).floor().as_ivec3()
}

pub fn bucket_of(cell: IVec3, rules: &Neighbourhood) -> u32 {
    let [x, y, z] = cell.as_uvec3().to_array();
    let row = y.wrapping_mul(0xc13f_a9a9).wrapping_add(z.wrapping_mul(0x91e1_0da5));
    (row >> (32 - rules.table_bits)).wrapping_add(x) & ((1 << rules.table_bits) - 1)
}

impl Grid {
    pub fn new(kernel: &KernelInputs, particles: &[Particle]) -> Self {
        let (rules, to_middle) = (kernel.motion.neighbourhood, 0.5 * kernel.motion.dt);
        let ahead = if kernel.features.is_anchored() { 0.0 } else { to_middle };
        let position_in_grid =
            |it: &Particle| kernel.point_in_force_space(it.position + it.velocity * ahead, to_middle);

        let living = (0..).zip(particles).filter(|(_, particle)| !is_dead(particle));
        let pair = |(slot, particle)| UVec2::new(bucket_of(cell_of(position_in_grid(particle), &rules), &rules), slot);
        let mut pairs: Vec<_> = living.map(pair).collect();
        radix_sort(&mut pairs);

        let (mut buckets, mut first) = (vec![UVec2::ZERO; 1 << rules.table_bits], 0);
        for run in pairs.chunk_by(|a, b| a.x == b.x) {
            buckets[run[0].x as usize] = UVec2::new(first, first + run.len() as u32);
            first += run.len() as u32;
        }
        let sorted = || pairs.iter().map(|pair| &particles[pair.y as usize]);
        let positions = sorted().map(position_in_grid).collect();
        let velocities = sorted().map(|particle| kernel.vector_in_force_space(particle.velocity)).collect();
        let hardnesses = sorted().map(|it| ((it.age + kernel.motion.dt) / HARDENING_TIME).min(1.0).powi(3)).collect();
        Self { rules, pairs, positions, velocities, hardnesses, buckets }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;
    use crate::params::table_bits;

    #[test]
    fn the_cells_around_any_cell_have_different_buckets() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..2000 {
            let slots = 1 << random.random_range(0..24);
            let rules = Neighbourhood { table_bits: table_bits(slots), ..Neighbourhood::default() };
            let home = IVec3::from_array([(); 3].map(|()| random.random_range(-1000..1000)));
            let around = (0..27).map(|cell| bucket_of(home + IVec3::new(cell % 3, cell / 3 % 3, cell / 9) - 1, &rules));
            assert_eq!(around.collect::<HashSet<_>>().len(), 27, "{home} with {slots} slots");
        }
    }
}
