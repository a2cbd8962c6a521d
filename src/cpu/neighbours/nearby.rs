//! Visits the particles in the 27 cells around one.

use glam::{IVec3, Vec3};

use super::grid::{Grid, bucket_of, cell_of};
use crate::interface::NEIGHBOURS_PER_CELL;

pub fn flock_weight(distance_squared: f32, radius: f32) -> f32 {
    (1.0 - distance_squared / (radius * radius)).max(0.0)
}

impl Grid {
    /// The sorted index of each other particle that the one at `index` meets, and the way there.
    pub fn nearby(&self, index: usize) -> impl Iterator<Item = (usize, Vec3)> {
        let position = self.positions[index];
        let rank = index as u32 - self.buckets[self.pairs[index].x as usize].x;
        let (home, layer_start) = (cell_of(position, &self.rules), rank - rank % NEIGHBOURS_PER_CELL);
        let layer_in_cell = move |cell| {
            let cell = home + IVec3::new(cell % 3, cell / 3 % 3, cell / 9) - 1;
            let bucket = self.buckets[bucket_of(cell, &self.rules) as usize];
            let first = bucket.x + layer_start;
            first as usize..(first + NEIGHBOURS_PER_CELL).min(bucket.y) as usize
        };
        let others = (0..27).flat_map(layer_in_cell).filter(move |&other| other != index);
        others.map(move |other| (other, self.positions[other] - position))
    }
}
