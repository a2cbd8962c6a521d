//! The working memory to sort an emitter's particles by where they are, as the neighbours and matter passes do.

use std::sync::Arc;

use crate::{
    algorithms::radix_sort::{KeyBytes, Sort, SortBuffers},
    error::Result,
    interface::SortArguments,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

pub struct SlotSort {
    /// A key and a slot for each particle.
    pub pairs: Arc<Buffer>,
    pub arguments: Arc<Buffer>,
    buffers: SortBuffers,
    key_bytes: KeyBytes,
}

impl SlotSort {
    /// An upper bound on the bytes for each slot: its pair in two buffers, and its share of the digits' counts.
    pub const SLOT_BYTES: u32 = 2 * 8 + 2;

    /// For the emitter of that `name`. `key_name` says in the buffers' labels what a key stands for.
    pub fn new(cache: &mut CacheBuilder, name: &str, key_name: &str, slots: u32, largest_key: u32) -> Result<Self> {
        let mut buffer = |label, bytes| cache.scratch(label, bytes, Contents::Undefined);
        let pairs = Label::of(name, &format!("{key_name}-pairs"));
        Ok(Self {
            pairs: buffer(pairs.clone().on_side('A'), 8 * u64::from(slots))?,
            arguments: buffer(Label::of(name, &format!("{key_name}-sort")), size_of::<SortArguments>() as u64)?,
            buffers: SortBuffers::new(pairs, slots, buffer)?,
            key_bytes: KeyBytes::up_to(largest_key),
        })
    }

    pub fn sort(&self) -> Sort<'_> {
        Sort { pairs: &self.pairs, arguments: &self.arguments, buffers: &self.buffers, key_bytes: self.key_bytes }
    }
}
