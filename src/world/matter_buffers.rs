//! The working memory of the matter pass: one grid for an effect, and the points of each of its emitters.

use std::sync::Arc;

use super::{blueprint::Blueprint, particle_buffers::bytes_in_planes, slot_sort::SlotSort};
use crate::{
    error::Result,
    interface::{BLOCK_NODES, LAST_MATTER_KEY, MOST_PROBES, POINT_PLANES},
    params::block_homes,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

pub struct MatterGrid {
    /// Each substep reads one table, and fills the other.
    pub tables: [Arc<Buffer>; 2],
    /// Each substep leaves them as zeros.
    pub sums: Arc<Buffer>,
    pub velocities: Arc<Buffer>,
    /// In the table of one instance.
    pub homes: u32,
}

impl MatterGrid {
    /// For each of the two buffers of nodes.
    pub const BLOCK_BYTES: u32 = 16 * BLOCK_NODES;

    /// `None` if the effect has no matter.
    fn homes(blueprint: &Blueprint) -> Option<u32> {
        let emitters = blueprint.spec.emitters.iter().enumerate().filter(|(_, emitter)| emitter.matter().is_some());
        emitters.map(|(index, _)| blueprint.capacity(index)).reduce(u32::saturating_add).map(block_homes)
    }

    /// The places in the tables of all its instances.
    pub fn blocks(blueprint: &Blueprint) -> u64 {
        Self::homes(blueprint).map_or(0, |homes| u64::from(homes + MOST_PROBES) * u64::from(blueprint.room()))
    }

    pub fn new(cache: &mut CacheBuilder, blueprint: &Blueprint) -> Result<Option<Self>> {
        let Some(homes) = Self::homes(blueprint) else { return Ok(None) };
        // Its time and its memory are charged to the first emitter that uses it.
        let first = blueprint.spec.emitters.iter().position(|emitter| emitter.matter().is_some()).unwrap_or(0);
        let (name, blocks) = (&blueprint.label(first), Self::blocks(blueprint));
        let mut table = |side| cache.scratch(Label::of(name, "blocks").on_side(side), 4 * blocks, Contents::Undefined);
        let node_bytes = u64::from(Self::BLOCK_BYTES) * blocks;
        Ok(Some(Self {
            tables: [table('A')?, table('B')?],
            sums: cache.scratch(Label::of(name, "node-sums"), node_bytes, Contents::Zeros)?,
            velocities: cache.scratch(Label::of(name, "node-velocities"), node_bytes, Contents::Undefined)?,
            homes,
        }))
    }
}

/// Every step writes all that it reads.
pub struct MatterBuffers {
    pub by_block: SlotSort,
    /// In the sorted order, and a spare.
    pub points: Arc<Buffer>,
    pub slots: u32,
}

impl MatterBuffers {
    pub const POINT_BYTES: u32 = 16 * POINT_PLANES;
    /// An upper bound on the bytes for each slot.
    pub const SLOT_BYTES: u32 = Self::POINT_BYTES + SlotSort::SLOT_BYTES;

    pub fn new(cache: &mut CacheBuilder, name: &str, slots: u32) -> Result<Self> {
        let point_bytes = bytes_in_planes(slots + 1, Self::POINT_BYTES.into());
        Ok(Self {
            by_block: SlotSort::new(cache, name, "block", slots, LAST_MATTER_KEY)?,
            points: cache.scratch(Label::of(name, "points"), point_bytes, Contents::Undefined)?,
            slots,
        })
    }
}
