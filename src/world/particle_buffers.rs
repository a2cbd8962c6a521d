//! An emitter's particles on the GPU, double-buffered.

use std::sync::Arc;

use crate::{
    algorithms::scan::ScanBuffers,
    error::Result,
    interface::{AttributeSet, BLOCK_SLOTS, Binding, Constant, EndedTrail, Particle},
    params::EmitterFeatures,
    vulkan::{Buffer, Call, Contents, Device, Label, barriers::Holds},
};

/// The particles after one step.
#[derive(Clone)]
pub struct StateBuffers {
    pub state: Arc<Buffer>,
    /// The optional attributes in `stored`, unless that is empty.
    pub attributes: Option<Arc<Buffer>>,
    pub stored: AttributeSet,
    pub trail: Option<Arc<Buffer>>,
}

impl StateBuffers {
    /// Adds what `load_particle` needs.
    pub fn loaded_by(&self, call: Call) -> Call {
        call.constant(Constant::AttributesIn, self.stored)
            .reads(Binding::StateIn, &self.state)
            .reads(Binding::AttributesIn, self.attributes.as_ref())
    }

    /// Adds what `store_particle` needs.
    pub fn stored_by(&self, call: Call) -> Call {
        call.constant(Constant::AttributesOut, self.stored)
            .writes(Binding::StateOut, &self.state)
            .writes(Binding::AttributesOut, self.attributes.as_ref())
    }

    /// Adds what `reload_particle` and `store_particle` need.
    pub fn changed_by(&self, call: Call) -> Call {
        self.stored_by(call)
            .reads(Binding::StateOut, &self.state)
            .reads(Binding::AttributesOut, self.attributes.as_ref())
    }
}

/// The size of a buffer that holds so many `slots` in planes, which come in whole blocks.
pub fn bytes_in_planes(slots: u32, slot_bytes: u64) -> u64 {
    u64::from(slots).next_multiple_of(BLOCK_SLOTS.into()) * slot_bytes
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
            Buffer::new(device, Label::of(name, part), u64::from(slot_bytes) * u64::from(slots), Contents::Zeros)
        };
        let trails = buffer("ended-trails", size_of::<EndedTrail>() as u32)?;
        Ok(Self { trails, points: buffer("ended-trail-points", 16 * features.trail_points)?, slots })
    }
}

impl ParticleBuffers {
    pub fn new(device: &Arc<Device>, name: &str, slots: u32, features: &EmitterFeatures) -> Result<Self> {
        let stored = features.attributes();
        let attribute_bytes = bytes_in_planes(slots, 4 * u64::from(stored.planes()));
        let trail_bytes = 16 * u64::from(features.trail_points) * u64::from(slots);
        let side = |side| {
            let buffer = |part, bytes| {
                let label = Label::of(name, part).on_side(side).holding(Holds::Values);
                Buffer::new(device, label, bytes, Contents::Undefined)
            };
            Result::Ok(StateBuffers {
                state: buffer("state", bytes_in_planes(slots, Particle::STATE_BYTES))?,
                attributes: (attribute_bytes > 0).then(|| buffer("attributes", attribute_bytes)).transpose()?,
                stored,
                trail: (trail_bytes > 0).then(|| buffer("trail", trail_bytes)).transpose()?,
            })
        };
        let deaths = ScanBuffers::new(Label::of(name, "deaths"), slots.div_ceil(32), |name, size, contents| {
            Buffer::new(device, name, size, contents)
        })?;
        Ok(Self { latest: side('A')?, next: side('B')?, deaths, slots })
    }

    pub fn swap(&mut self) {
        std::mem::swap(&mut self.latest, &mut self.next);
    }
}
