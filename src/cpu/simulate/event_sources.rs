//! The twin of `event_sources.glsl`, `count_events.comp` and `write_events.comp`.

use glam::Vec4Swizzles;

use super::integration::{ANY_BOUNCES, Movement};
use crate::cpu::{
    kernel_inputs::KernelInputs,
    particle::attributes::{is_dead, tag_for_color},
};
use crate::{
    effect::{Parent, Trigger},
    interface::{Particle, ParticleEvent},
};

/// A particle at the start of its part of a step, and how long that part is.
#[derive(Clone, Copy)]
pub struct EventSource {
    pub particle: Particle,
    pub tag: u32,
    pub dt: f32,
    pub is_newborn: bool,
}

/// What a parent's particles did in one step.
#[derive(Default)]
pub struct Events {
    pub total: u32,
    /// The first of them: as many as the child has room for.
    pub first: Vec<ParticleEvent>,
}

fn path_events_by(age: f32, link: &Parent) -> u32 {
    (age * link.rate + 0.5).min(4e9) as u32
}

impl KernelInputs<'_> {
    fn count_events(&self, mut source: EventSource, link: &Parent) -> u32 {
        if is_dead(&source.particle) {
            return 0;
        }
        let age = source.particle.age;
        let movement = self.advance(&mut source.particle, &mut source.tag, source.dt);
        let dies = is_dead(&source.particle);
        match link.on {
            _ if self.features.population && source.is_newborn && dies => 0,
            Trigger::Death => dies.into(),
            Trigger::Impact => movement.bounces,
            Trigger::Path => path_events_by(age + movement.time, link) - path_events_by(age, link),
        }
    }

    fn move_to_event(&self, mut source: EventSource, nth: u32, link: &Parent) -> Movement {
        match link.on {
            Trigger::Death => self.advance(&mut source.particle, &mut source.tag, source.dt),
            Trigger::Impact => self.move_with_forces(&source.particle, source.dt, source.dt, nth + 1),
            Trigger::Path => {
                let age = ((path_events_by(source.particle.age, link) + nth) as f32 + 0.5) / link.rate;
                self.move_with_forces(
                    &source.particle,
                    source.dt,
                    (age - source.particle.age).clamp(0.0, source.dt),
                    ANY_BOUNCES,
                )
            }
        }
    }

    /// The events that `sources` raise for a child with `capacity`.
    pub fn events(&self, sources: &[EventSource], link: &Parent, capacity: u32) -> Events {
        let room = capacity.div_ceil(link.count) as usize;
        let mut events = Events::default();
        for &source in sources {
            let count = self.count_events(source, link);
            events.total = events.total.wrapping_add(count);
            for nth in (0..count).take(room - events.first.len()) {
                let movement = self.move_to_event(source, nth, link);
                let tag = self.add_bounces(source.tag, movement.bounces);
                let (color, _) = self.appearance_of(source.particle.id, tag, source.particle.age + movement.time);
                events.first.push(ParticleEvent {
                    position: self.world_position(movement.position),
                    remaining: source.dt - movement.time,
                    velocity: self.world_velocity(movement.velocity),
                    tag: tag_for_color(color.xyz()),
                });
            }
        }
        events
    }
}
