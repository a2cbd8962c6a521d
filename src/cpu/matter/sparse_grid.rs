//! The twin of `sparse_grid.glsl`, `claim_blocks.glsl` and `find_blocks.glsl`.

use glam::{UVec3, Vec3};

use crate::{
    cpu::particle::attributes::hash,
    interface::{BLOCK_NODES, GRID_REACH, MOST_PROBES},
};

fn key_of(block: UVec3) -> u32 {
    1 << 30 | (1023 - block.y) << 20 | block.z << 10 | block.x
}

/// Of node number `within` of a block, from the grid's middle.
pub fn node_position(key: u32, within: u32) -> Vec3 {
    let block = UVec3::new(key, 1023u32.wrapping_sub(key >> 20), key >> 10) & 1023;
    (4 * block + UVec3::new(within, within / 4, within / 16) % 4).as_vec3() - GRID_REACH
}

#[derive(Clone, Copy)]
pub struct Stencil {
    first: [u32; 3],
    offset: [f32; 3],
}

/// One of a stencil's nodes.
pub struct Node {
    pub index: usize,
    pub offset: Vec3,
    pub weight: f32,
}

/// The places of the blocks at the eight corners of a stencil.
pub type Blocks = [usize; 8];

impl Stencil {
    pub fn at(position: Vec3) -> Option<Self> {
        let (first, is_in_grid) = ((position - 0.5).floor(), position.abs().cmplt(Vec3::splat(GRID_REACH - 4.0)).all());
        is_in_grid.then(|| Self { first: (first + GRID_REACH).as_uvec3().into(), offset: (first - position).into() })
    }

    /// Each corner that it reaches, with the key of its block.
    fn keys(&self) -> impl Iterator<Item = (usize, u32)> {
        let first = UVec3::from(self.first);
        let reached = (0..3).filter(|&axis| self.first[axis] % 4 >= 2).fold(0u32, |axes, axis| axes | 1 << axis);
        let corners = (0..8u32).filter(move |corner| corner & !reached == 0);
        corners.map(move |it| (it as usize, key_of(first / 4 + (UVec3::new(it, it >> 1, it >> 2) & 1))))
    }

    pub fn for_each_node(&self, blocks: &Blocks, mut visit: impl FnMut(Node)) {
        // Along each axis: a node's part of the corner and of the index in its block, its offset and its weight.
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            [0, 1, 2].map(|along| {
                let (node, offset) = (self.first[axis] as usize % 4 + along, self.offset[axis] + along as f32);
                let weight = if along == 1 { 0.75 - offset * offset } else { 0.5 * (1.5 - offset.abs()).powi(2) };
                ((node / 4) << axis, (node % 4) << (2 * axis), offset, weight)
            })
        });
        for z in &zs {
            for y in &ys {
                for x in &xs {
                    let index = blocks[x.0 | y.0 | z.0] * BLOCK_NODES as usize + (x.1 | y.1 | z.1);
                    visit(Node { index, offset: Vec3::new(x.2, y.2, z.2), weight: x.3 * y.3 * z.3 });
                }
            }
        }
    }
}

pub struct BlockTable {
    /// Zero where there is no block.
    pub keys: Vec<u32>,
    homes: u32,
}

impl BlockTable {
    pub fn claimed_by(stencils: impl Iterator<Item = Stencil>, homes: u32) -> Self {
        let mut table = Self { keys: vec![0; (homes + MOST_PROBES) as usize], homes };
        stencils.for_each(|stencil| stencil.keys().for_each(|(_, key)| table.claim(key)));
        table
    }

    fn places_for(&self, key: u32) -> std::ops::Range<usize> {
        let home = (hash(key) % self.homes) as usize;
        home..home + MOST_PROBES as usize
    }

    fn claim(&mut self, mut key: u32) {
        let mut place = self.places_for(key).start;
        while key != 0 && place < self.places_for(key).end {
            let earlier = self.keys[place];
            self.keys[place] = earlier.max(key);
            key = if earlier == key { 0 } else { earlier.min(key) };
            place += 1;
        }
    }

    /// `None` unless all have found room.
    pub fn find_blocks(&self, stencil: &Stencil) -> Option<Blocks> {
        let mut blocks = [0; 8];
        for (corner, key) in stencil.keys() {
            blocks[corner] = self.places_for(key).find(|&place| self.keys[place] == key)?;
        }
        Some(blocks)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

    use super::*;

    #[test]
    fn a_table_ends_the_same_in_any_order_even_when_it_is_full() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for count in [10, 100, 1000] {
            let place = |_| Stencil::at(Vec3::from_array([(); 3].map(|()| random.random_range(-40.0..40.0)))).unwrap();
            let mut stencils: Vec<_> = (0..count).map(place).collect();
            let table = BlockTable::claimed_by(stencils.iter().copied(), 256);
            let found = stencils.iter().filter_map(|stencil| table.find_blocks(stencil)).count();
            assert!(found > 0 && (count != 10 || found == count) && (count != 1000 || found < count));
            stencils.shuffle(&mut random);
            assert_eq!(table.keys, BlockTable::claimed_by(stencils.into_iter(), 256).keys);
        }
    }
}
