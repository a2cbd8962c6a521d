//! The working memory of the neighbours pass, for one emitter. Every step writes all that it reads.

use std::sync::Arc;

use super::slot_sort::SlotSort;
use crate::{
    error::Result,
    interface::BLOCK_SLOTS,
    params::table_bits,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

pub struct NeighbourBuffers {
    pub by_bucket: SlotSort,
    pub buckets: Arc<Buffer>,
    pub table_bits: u32,
    /// These four are in the sorted order.
    pub positions: Arc<Buffer>,
    pub velocities: Arc<Buffer>,
    pub crowding: Arc<Buffer>,
    pub reach_masks: Arc<Buffer>,
    /// The particles that each has room for.
    pub slots: u32,
}

impl NeighbourBuffers {
    /// An upper bound on the bytes for each slot, including its share of the hash table, of up to two buckets.
    pub const SLOT_BYTES: u32 = SlotSort::SLOT_BYTES + 2 * 8 + 2 * 16 + 8 + 32;

    /// The emitter has room for `capacity` particles. After an edit, its next step can start with more: up to `slots`.
    pub fn new(cache: &mut CacheBuilder, name: &str, capacity: u32, slots: u32) -> Result<Self> {
        let table_bits = table_bits(capacity);
        // The largest key is that of a particle that takes no part, which follows the last bucket.
        let by_bucket = SlotSort::new(cache, name, "bucket", slots, 1 << table_bits)?;
        let mut buffer = |part, item_bytes: usize, items: u32| {
            cache.scratch(Label::of(name, part), item_bytes as u64 * u64::from(items), Contents::Undefined)
        };
        Ok(Self {
            by_bucket,
            buckets: buffer("buckets", 8, 1 << table_bits)?,
            positions: buffer("sorted-positions", 16, slots)?,
            velocities: buffer("sorted-velocities", 16, slots)?,
            crowding: buffer("crowding", 8, slots)?,
            reach_masks: buffer("reach-masks", 32, slots.next_multiple_of(BLOCK_SLOTS))?,
            table_bits,
            slots,
        })
    }
}
