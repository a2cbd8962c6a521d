//! The twin of `event_sources.glsl`, `count_events.comp` and `write_events.comp`.

use glam::Vec4Swizzles;

use super::{
    integration::{ANY_BOUNCES, Movement},
    new_particle::Life,
};
use crate::{
    cpu::{
        kernel_inputs::KernelInputs,
        particle::attributes::{add_bounces, is_dead},
    },
    effect::{Parent, Trigger},
    interface::{Particle, ParticleEvent},
    params::pack_color,
};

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
    /// The events of one life in this step, and the life that follows it.
    fn count_events_of_life(&self, life: &Life, link: &Parent) -> (u32, Option<Life>) {
        let Life { particle: before, dt, .. } = *life;
        if is_dead(&before) {
            return (0, None);
        }
        let mut after = before;
        let movement = self.advance(&mut after, dt);
        let count = match link.on {
            Trigger::Death => is_dead(&after).into(),
            Trigger::Impact => movement.bounces,
            Trigger::Path => {
                let age = if is_dead(&after) { before.age + movement.time } else { after.age };
                path_events_by(age, link) - path_events_by(before.age, link)
            }
        };
        (count, self.next_life(life, &after, &movement))
    }

    fn move_to_event(&self, Life { mut particle, dt, .. }: Life, nth: u32, link: &Parent) -> Movement {
        match link.on {
            Trigger::Death => self.advance(&mut particle, dt),
            Trigger::Impact => self.move_with_forces(&particle, dt, dt, nth + 1),
            Trigger::Path => {
                let age = ((path_events_by(particle.age, link) + nth) as f32 + 0.5) / link.rate;
                self.move_with_forces(&particle, dt, (age - particle.age).clamp(0.0, dt), ANY_BOUNCES)
            }
        }
    }

    fn event(&self, life: Life, nth: u32, link: &Parent) -> ParticleEvent {
        let Movement { mut position, mut velocity, time, bounces, normal, .. } = self.move_to_event(life, nth, link);
        let mut then = Particle { position, age: life.particle.age + time, velocity, ..life.particle };
        add_bounces(&mut then, bounces);
        let (color, _) = self.appearance_of(&then);
        let remaining = life.dt - time;
        if self.features.local_space {
            let travel = self.travel_at(self.motion.dt - remaining);
            position = self.world_position(position) + travel.offset;
            velocity = self.motion.to_world.transform_vector3(velocity) + travel.velocity;
        }
        ParticleEvent {
            position,
            remaining,
            velocity,
            normal,
            tag: pack_color(color.xyz()),
            ..ParticleEvent::default()
        }
    }

    /// The events that `sources` raise for a child with `capacity`.
    pub fn events(&self, sources: &[Life], link: &Parent, capacity: u32) -> Events {
        let room = capacity.div_ceil(link.count) as usize;
        let mut events = Events::default();
        for &source in sources {
            let mut next = Some(source);
            while let Some(life) = next {
                let Life { mutual_acceleration, ref matter_step, .. } = life;
                let kernel = KernelInputs { mutual_acceleration, matter_step: matter_step.as_ref(), ..*self };
                let count;
                (count, next) = kernel.count_events_of_life(&life, link);
                events.total = events.total.wrapping_add(count);
                let fitting = (0..count).take(room - events.first.len());
                events.first.extend(fitting.map(|nth| kernel.event(life, nth, link)));
            }
        }
        events
    }
}
