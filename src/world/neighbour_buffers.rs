//! The working memory of the neighbours pass, for one emitter. Every step writes all that it reads.

use std::sync::Arc;

use crate::{
    algorithms::radix_sort::SortBuffers,
    error::Result,
    interface::{BLOCK_SLOTS, SortArguments},
    params::table_bits,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

pub struct NeighbourBuffers {
    /// A bucket and a slot for each particle.
    pub pairs: Arc<Buffer>,
    pub sort_arguments: Arc<Buffer>,
    pub sort: SortBuffers,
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
    pub const SLOT_BYTES: u32 = 2 * 8 + 2 * 8 + 2 * 16 + 8 + 32 + 2;

    /// The emitter has room for `capacity` particles. After an edit, its next step starts with up to `old_capacity`.
    pub fn new(cache: &mut CacheBuilder, name: &str, capacity: u32, old_capacity: u32) -> Result<Self> {
        let (slots, table_bits) = (capacity.max(old_capacity), table_bits(capacity));
        let pairs = Label::of(name, "bucket-pairs");
        let mut buffer = |part, item_bytes: usize, items: u32| {
            cache.scratch(Label::of(name, part), item_bytes as u64 * u64::from(items), Contents::Undefined)
        };
        Ok(Self {
            sort_arguments: buffer("bucket-sort", size_of::<SortArguments>(), 1)?,
            buckets: buffer("buckets", 8, 1 << table_bits)?,
            positions: buffer("sorted-positions", 16, slots)?,
            velocities: buffer("sorted-velocities", 16, slots)?,
            crowding: buffer("crowding", 8, slots)?,
            reach_masks: buffer("reach-masks", 32, slots.next_multiple_of(BLOCK_SLOTS))?,
            pairs: cache.scratch(pairs.clone().on_side('A'), 8 * u64::from(slots), Contents::Undefined)?,
            sort: SortBuffers::new(pairs, slots, |label, size| cache.scratch(label, size, Contents::Undefined))?,
            table_bits,
            slots,
        })
    }
}
