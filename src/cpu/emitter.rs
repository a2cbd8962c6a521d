//! The twin of an emitter's buffers.

use glam::Vec4;

use super::simulate::new_particle::Life;
use crate::interface::{EmitterCounters, EndedTrail, Particle};

/// One emitter's particles, in the slots that they have on the GPU. A step is [`update`](Self::update), then
/// [`give_birth`](Self::give_birth).
#[derive(Clone, Default)]
pub struct CpuEmitter {
    pub particles: Vec<Particle>,
    /// For each point of the trail, newest first, its position for each slot.
    pub trail: Vec<Vec<Vec4>>,
    /// The ring of trails that outlive their particles, and their points, laid out as on the GPU.
    pub ended_trails: Vec<EndedTrail>,
    pub ended_points: Vec<Vec4>,
    pub counters: EmitterCounters,
    /// The id of the next step's first birth.
    pub(super) next_id: u32,
    /// The slots of the dead that no birth has taken, ascending.
    pub(super) holes: Vec<usize>,
    /// Every particle that moved in the last step. `None` unless the emitter has sub-emitters.
    pub event_sources: Option<Vec<Life>>,
}
