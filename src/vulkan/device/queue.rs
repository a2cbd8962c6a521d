//! The two queues that a frame can run on.

use std::{
    fmt,
    ops::{Index, IndexMut},
};

use ash::vk;

/// One of a device's queues. The two belong to different families, and can run at the same time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Queue {
    /// It can draw, compute and present. With one queue, everything runs here.
    #[default]
    Graphics,
    /// It can only compute and copy.
    Compute,
}

impl Queue {
    pub(crate) const BOTH: [Self; 2] = [Self::Graphics, Self::Compute];

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Graphics => Self::Compute,
            Self::Compute => Self::Graphics,
        }
    }
}

impl fmt::Display for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Graphics => "graphics",
            Self::Compute => "compute",
        })
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PerQueue<T> {
    pub graphics: T,
    pub compute: T,
}

impl<T> PerQueue<T> {
    pub fn try_from_fn<E>(mut make: impl FnMut(Queue) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { graphics: make(Queue::Graphics)?, compute: make(Queue::Compute)? })
    }
}

impl<T> Index<Queue> for PerQueue<T> {
    type Output = T;
    fn index(&self, queue: Queue) -> &T {
        match queue {
            Queue::Graphics => &self.graphics,
            Queue::Compute => &self.compute,
        }
    }
}

impl<T> IndexMut<Queue> for PerQueue<T> {
    fn index_mut(&mut self, queue: Queue) -> &mut T {
        match queue {
            Queue::Graphics => &mut self.graphics,
            Queue::Compute => &mut self.compute,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct QueueFamily {
    pub index: u32,
    /// Zero if its queues have no timestamps.
    pub timestamp_bits: u32,
}

impl QueueFamily {
    /// The first of `families` that is `wanted`, given its index and its flags.
    pub(super) fn find(
        families: &[vk::QueueFamilyProperties],
        wanted: impl Fn(u32, vk::QueueFlags) -> bool,
    ) -> Option<Self> {
        let (index, family) = (0..).zip(families).find(|(index, family)| wanted(*index, family.queue_flags))?;
        Some(Self { index, timestamp_bits: family.timestamp_valid_bits })
    }
}

/// For tests, one real queue can run the work of both. This says which goes next when the semaphores allow either.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interleaving {
    /// The queue runs as far ahead of the other as it may.
    Favouring(Queue),
    /// At random, from this seed.
    Seeded(u64),
}
