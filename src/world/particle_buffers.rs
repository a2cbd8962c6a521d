//! An emitter's particles on the GPU, double-buffered.

use std::sync::Arc;

use crate::{
    algorithms::scan::ScanBuffers,
    error::Result,
    interface::{EndedTrail, Particle},
    params::EmitterFeatures,
    vulkan::{Buffer, Contents, Device, Label, barriers::Holds},
};

/// The particles after one step.
#[derive(Clone)]
pub struct StateBuffers {
    pub state: Arc<Buffer>,
    pub tags: Option<Arc<Buffer>>,
    pub trail: Option<Arc<Buffer>>,
}

/// A ping-pong pair. Each step reads `latest` and writes `next`, and then the two are swapped.
#[derive(Clone)]
pub struct ParticleBuffers {
    pub latest: StateBuffers,
    pub next: StateBuffers,
    /// A bit for each particle that dies in a step, and the prefix sum of those bits.
    pub deaths: ScanBuffers,
    /// The particles that each side has room for.
    pub slots: u32,
}

/// The ring buffer of trails that outlive their particles.
#[derive(Clone)]
pub struct EndedTrailBuffers {
    /// An `EndedTrail` for each slot.
    pub trails: Arc<Buffer>,
    pub points: Arc<Buffer>,
    pub slots: u32,
}

impl EndedTrailBuffers {
    pub fn new(device: &Arc<Device>, name: &str, slots: u32, features: &EmitterFeatures) -> Result<Self> {
        let buffer = |part, slot_bytes: u32| {
            Buffer::new(device, format!("{name}.{part}"), u64::from(slot_bytes) * u64::from(slots), Contents::Zeros)
        };
        let trails = buffer("ended-trails", size_of::<EndedTrail>() as u32)?;
        Ok(Self { trails, points: buffer("ended-trail-points", 16 * features.trail_points)?, slots })
    }
}

impl ParticleBuffers {
    pub fn new(device: &Arc<Device>, name: &str, slots: u32, features: &EmitterFeatures) -> Result<Self> {
        let side = |side| {
            let buffer = |part, slot_bytes: u32| {
                let label = Label::from(format!("{name}.{part}")).on_side(side).holding(Holds::Values);
                Buffer::new(device, label, u64::from(slot_bytes) * u64::from(slots), Contents::Undefined)
            };
            Result::Ok(StateBuffers {
                state: buffer("state", size_of::<Particle>() as u32)?,
                tags: features.tagged().then(|| buffer("tags", 4)).transpose()?,
                trail: (features.trail_points > 0).then(|| buffer("trail", 16 * features.trail_points)).transpose()?,
            })
        };
        let deaths = ScanBuffers::new(&format!("{name}.deaths"), slots.div_ceil(32), |name, size, contents| {
            Buffer::new(device, name, size, contents)
        })?;
        Ok(Self { latest: side('A')?, next: side('B')?, deaths, slots })
    }

    /// The same particles with tags of zero, if they had none and `features` need them.
    pub fn with_tags_for(mut self, device: &Arc<Device>, name: &str, features: &EmitterFeatures) -> Result<Self> {
        for (side, buffers) in [('A', &mut self.latest), ('B', &mut self.next)] {
            if features.tagged() && buffers.tags.is_none() {
                let label = Label::from(format!("{name}.tags")).on_side(side).holding(Holds::Values);
                buffers.tags = Some(Buffer::new(device, label, 4 * u64::from(self.slots), Contents::Zeros)?);
            }
        }
        Ok(self)
    }

    pub fn swap(&mut self) {
        std::mem::swap(&mut self.latest, &mut self.next);
    }
}
