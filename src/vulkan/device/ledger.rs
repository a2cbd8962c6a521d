//! A list of what each piece of device memory was allocated for.

use std::collections::HashMap;

use ash::vk;
use gpu_allocator::vulkan::Allocation;

use crate::vulkan::account::Account;

#[derive(Debug, Clone)]
pub struct LedgerEntry {
    pub name: String,
    pub account: Option<Account>,
    pub bytes: u64,
}

/// Its entries are found by their block of memory, and their offset in that.
#[derive(Default)]
pub struct Ledger(HashMap<(vk::DeviceMemory, u64), LedgerEntry>);

impl Ledger {
    pub fn add(&mut self, allocation: &Allocation, name: &str, account: Option<&Account>) {
        let entry = LedgerEntry { name: name.into(), account: account.cloned(), bytes: allocation.size() };
        self.0.insert(place_of(allocation), entry);
    }

    pub fn remove(&mut self, allocation: &Allocation) {
        self.0.remove(&place_of(allocation));
    }

    pub fn entries(&self) -> impl Iterator<Item = &LedgerEntry> {
        self.0.values()
    }
}

fn place_of(allocation: &Allocation) -> (vk::DeviceMemory, u64) {
    // SAFETY: the handle is only compared, and never given to Vulkan.
    (unsafe { allocation.memory() }, allocation.offset())
}
