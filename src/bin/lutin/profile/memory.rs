//! Where memory goes, and how much of it living particles use.

use lutin::{FrameReport, MemoryReport};
use serde::{Deserialize, Serialize};

use crate::units::bytes;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MemoryUse {
    /// The largest first.
    pub resources: Vec<ResourceUse>,
    /// The allocator's blocks, which hold them all.
    pub block_bytes: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ResourceUse {
    pub name: String,
    pub emitter: Option<String>,
    /// An emitter uses the share of its buffers that its living particles are of its capacity. The rest count in full.
    pub used_bytes: u64,
    pub reserved_bytes: u64,
}

impl MemoryUse {
    pub fn of(memory: MemoryReport, frame: &FrameReport) -> Self {
        let resources = memory.resources.into_iter().map(|resource| {
            let emitter = frame.emitters.iter().find(|emitter| Some(&emitter.name) == resource.emitter.as_ref());
            let share = emitter.map_or(1.0, |it| (f64::from(it.alive) / f64::from(it.capacity.max(1))).min(1.0));
            ResourceUse {
                name: resource.name,
                emitter: resource.emitter.as_deref().map(String::from),
                used_bytes: (resource.bytes as f64 * share) as u64,
                reserved_bytes: resource.bytes,
            }
        });
        Self { resources: resources.collect(), block_bytes: memory.reserved_bytes }
    }

    /// The bytes that an emitter uses, and those that it reserves. With `None`, those of the shared resources.
    pub fn of_emitter(&self, emitter: Option<&str>) -> [u64; 2] {
        sums(self.resources.iter().filter(|resource| resource.emitter.as_deref() == emitter))
    }

    /// The same for all resources.
    pub fn totals(&self) -> [u64; 2] {
        sums(self.resources.iter())
    }

    pub fn sentence(&self) -> String {
        let [used, reserved] = self.totals().map(bytes);
        format!("Memory: {used} used of {reserved} reserved, in blocks of {}.", bytes(self.block_bytes))
    }
}

fn sums<'a>(resources: impl Iterator<Item = &'a ResourceUse>) -> [u64; 2] {
    resources.fold([0; 2], |[used, reserved], it| [used + it.used_bytes, reserved + it.reserved_bytes])
}
