//! Replays a step for a sub-emitter.

use glam::Vec4Swizzles;

use super::{
    Kernel,
    flight::{ANY_BOUNCES, Flight},
    particle::{is_dead, tag_for_color},
};
use crate::{
    effect::{Parent, Trigger},
    layout::{Event, Particle},
};

/// A particle at the start of its part of a step, and how long that part is.
#[derive(Clone, Copy)]
pub struct Actor {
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
    pub first: Vec<Event>,
}

fn path_events_by(age: f32, link: &Parent) -> u32 {
    (age * link.rate + 0.5).min(4e9) as u32
}

impl Kernel<'_> {
    fn count_events(&self, mut actor: Actor, link: &Parent) -> u32 {
        if is_dead(&actor.particle) {
            return 0;
        }
        let age = actor.particle.age;
        let flight = self.advance(&mut actor.particle, &mut actor.tag, actor.dt);
        let dies = is_dead(&actor.particle);
        match link.on {
            _ if self.traits.population && actor.is_newborn && dies => 0,
            Trigger::Death => dies.into(),
            Trigger::Impact => flight.bounces,
            Trigger::Path => path_events_by(age + flight.time, link) - path_events_by(age, link),
        }
    }

    fn fly_to_event(&self, mut actor: Actor, nth: u32, link: &Parent) -> Flight {
        match link.on {
            Trigger::Death => self.advance(&mut actor.particle, &mut actor.tag, actor.dt),
            Trigger::Impact => self.travel(&actor.particle, actor.dt, actor.dt, nth + 1),
            Trigger::Path => {
                let age = ((path_events_by(actor.particle.age, link) + nth) as f32 + 0.5) / link.rate;
                self.travel(&actor.particle, actor.dt, (age - actor.particle.age).clamp(0.0, actor.dt), ANY_BOUNCES)
            }
        }
    }

    pub(super) fn events(&self, actors: &[Actor], link: &Parent, room: usize) -> Events {
        let mut events = Events::default();
        for &actor in actors {
            let count = self.count_events(actor, link);
            events.total = events.total.wrapping_add(count);
            for nth in (0..count).take(room - events.first.len()) {
                let flight = self.fly_to_event(actor, nth, link);
                let tag = self.add_bounces(actor.tag, flight.bounces);
                let (color, _) = self.appearance_of(actor.particle.id, tag, actor.particle.age + flight.time);
                events.first.push(Event {
                    position: self.world_position(flight.position),
                    remaining: actor.dt - flight.time,
                    velocity: self.world_velocity(flight.velocity),
                    tag: tag_for_color(color.xyz()),
                });
            }
        }
        events
    }
}
