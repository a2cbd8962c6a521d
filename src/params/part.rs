//! The parts of an emitter that can each be a member of a draw group.

use super::motion::trail_vertices;
use crate::effect::Emitter;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// Its sprites, its meshes or its ribbon.
    Particles,
    /// The trails of the living, and those that have outlived their particles.
    Trails,
    EndedTrails,
}

impl Part {
    /// The kinds of trail that `emitter` has.
    pub fn trails_of(emitter: &Emitter) -> impl Iterator<Item = Self> {
        let ended = emitter.trail_outlives_by().map(|_| Self::EndedTrails);
        ended.into_iter().chain(emitter.trail.as_ref().map(|_| Self::Trails))
    }

    /// Those that are members. Trails are only if they are sorted with the sprites, and otherwise have their own draws.
    pub fn members_of(emitter: &Emitter) -> impl Iterator<Item = Self> {
        std::iter::once(Self::Particles).chain(Self::trails_of(emitter).filter(|_| emitter.is_in_depth_order))
    }

    /// The slots of a draw group that each particle or trail takes.
    pub fn slots_each(self, emitter: &Emitter) -> u32 {
        emitter.trail.as_ref().filter(|_| self != Self::Particles).map_or(1, |trail| trail_vertices(trail) / 2)
    }

    /// Whether those slots hold joints, not sprites.
    pub fn is_strip(self, emitter: &Emitter) -> bool {
        self != Self::Particles || emitter.ribbon.is_some()
    }
}
