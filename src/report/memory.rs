//! Where a device's memory goes.

use std::{collections::BTreeMap, sync::Arc};

use crate::{vulkan::Account, world::World};

/// The memory of all that Lutin holds on a device, from [`World::memory`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MemoryReport {
    /// The largest first. They add up to [`Gpu::memory_bytes`](crate::Gpu::memory_bytes).
    pub resources: Vec<ResourceMemory>,
    /// The blocks that they lie in, which is what the driver has given out.
    pub reserved_bytes: u64,
}

/// The buffers or images of one name.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ResourceMemory {
    /// As in a frame's plan.
    pub name: String,
    /// The emitter that it is for. A buffer that sorted emitters share is listed once for each, with that one's part.
    pub emitter: Option<Arc<str>>,
    /// All that was allocated, however few particles are alive.
    pub bytes: u64,
}

impl World {
    /// Where the memory of its device goes. That includes what views and other worlds hold there.
    pub fn memory(&self) -> MemoryReport {
        let mut sums = BTreeMap::<_, u64>::new();
        for entry in self.gpu.device.allocations() {
            for (emitter, bytes) in self.among_emitters(entry.account, entry.bytes) {
                *sums.entry((entry.name.clone(), emitter)).or_default() += bytes;
            }
        }
        let resources = sums.into_iter().map(|((name, emitter), bytes)| ResourceMemory { name, emitter, bytes });
        let mut resources: Vec<_> = resources.collect();
        resources.sort_by_key(|resource| std::cmp::Reverse(resource.bytes));
        MemoryReport { resources, reserved_bytes: self.gpu.device.reserved_bytes() }
    }

    /// A draw group's bytes go to its members by their slots.
    fn among_emitters(&self, account: Option<Account>, bytes: u64) -> Vec<(Option<Arc<str>>, u64)> {
        let name = account.map(|Account(name)| name);
        let group = self.lists.groups.iter().find(|(group, _)| Some(group.name.as_str()) == name.as_deref());
        let Some((group, _)) = group else { return vec![(name, bytes)] };
        let up_to = |slot: u32| (u128::from(bytes) * u128::from(slot) / u128::from(group.slots)) as u64;
        let parts = group.members.iter().map(|member| {
            let emitter = self.effects[member.effect].emitters[member.emitter].name.clone();
            (Some(emitter), up_to(member.first_slot + member.slots) - up_to(member.first_slot))
        });
        parts.collect()
    }
}
