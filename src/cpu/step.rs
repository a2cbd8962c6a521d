//! The twin of a whole step: `update.comp`, `census.comp` and `birth.comp`. Particles land in the same slots.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::{Events, Kernel, actors::Actor, newborn::Birth, particle::is_dead};
use crate::{
    effect::Parent,
    layout::{Census, GROUP_SIZE, Job, Particle, Row, Work, fold_groups},
};

/// One emitter's particles, laid out as on the GPU.
#[derive(Default)]
pub struct Twin {
    pub particles: Vec<Particle>,
    pub tags: Vec<u32>,
    /// For each point of the trail, newest first, its place for each slot.
    pub trail: Vec<Vec<Vec4>>,
    pub census: Census,
    /// The slots of the dead that no birth has taken, ascending.
    holes: Vec<usize>,
    /// All that moved in the last step, kept only for sub-emitters.
    actors: Vec<Actor>,
}

impl Twin {
    /// `events` are the parent's, if there is one.
    pub fn step(&mut self, kernel: &Kernel, events: &Events, has_children: bool) {
        self.update(kernel, has_children);
        let newborn = self.give_birth(kernel, events);
        self.actors.extend(newborn.into_iter().filter(|_| has_children));

        let slots = self.particles.len() as u32;
        self.census.jobs[Job::Slots as usize] = Work { groups: fold_groups(slots.div_ceil(GROUP_SIZE)), count: slots };
        self.census.trail_draw = [kernel.motion.trail_vertices, slots, 0, 0].into();
    }

    fn update(&mut self, kernel: &Kernel, has_children: bool) {
        let (holes, capacity) = (std::mem::take(&mut self.holes), kernel.motion.capacity as usize);
        close_gaps(&mut self.particles, &holes, capacity);
        close_gaps(&mut self.tags, &holes, capacity);
        self.trail.resize(kernel.traits.trail_points as usize, Vec::new());
        self.trail.iter_mut().for_each(|point| close_gaps(point, &holes, capacity));
        if kernel.motion.trail_advances != 0 && self.trail.pop().is_some() {
            self.trail.insert(0, self.particles.iter().map(|particle| particle.position.extend(0.0)).collect());
        }

        let dt = kernel.motion.dt;
        self.actors.clear();
        if has_children {
            let actors = self.particles.iter().zip(&self.tags).map(|(&particle, &tag)| Actor {
                particle,
                tag,
                dt,
                is_newborn: false,
            });
            self.actors.extend(actors);
            self.actors.iter_mut().for_each(|actor| kernel.kick(&mut actor.particle));
        }
        let slots = self.particles.par_iter_mut().zip(&mut self.tags).with_min_len(4096);
        slots.filter(|(particle, _)| !is_dead(particle)).for_each(|(particle, tag)| {
            kernel.kick(particle);
            kernel.advance(particle, tag, dt);
        });
        self.holes = (0..self.particles.len()).filter(|&slot| is_dead(&self.particles[slot])).collect();
    }

    fn give_birth(&mut self, kernel: &Kernel, events: &Events) -> Vec<Actor> {
        let (motion, traits, kept) = (kernel.motion, kernel.traits, self.particles.len() as u32);
        let survivors = kept - self.holes.len() as u32;
        let room = motion.capacity - survivors;
        let wanted = match (traits.population, traits.has_parent) {
            (true, _) => room * motion.burst.min(1),
            (_, true) => events.total.min(0x7fff_ffff / motion.births_per_event.max(1)) * motion.births_per_event,
            _ => motion.burst + motion.stream,
        };
        let births = wanted.min(room);
        let appended = births.min(motion.capacity - kept);
        let filled = self.holes.drain(..(births - appended) as usize);
        let slots: Vec<usize> = (kept as usize..(kept + appended) as usize).chain(filled).collect();

        let born = slots.par_iter().enumerate().with_min_len(1024).map(|(index, &slot)| {
            let index = index as u32;
            let event = traits.has_parent.then(|| &events.first[(index / motion.births_per_event) as usize]);
            let (id, replaces) = (self.census.next_id.wrapping_add(index), self.particles.get(slot).copied());
            let born = kernel.newborn(&Birth { index, births, id, replaces, event });
            (born, first_step(kernel, born))
        });
        let (born, moved): (Vec<_>, Vec<_>) = born.unzip();

        let used = (kept + appended) as usize;
        self.particles.resize(used, Particle::default());
        self.tags.resize(used, 0);
        self.trail.iter_mut().for_each(|point| point.resize(used, Vec4::ZERO));
        for ((&slot, born), moved) in slots.iter().zip(&born).zip(&moved) {
            (self.particles[slot], self.tags[slot]) = (moved.particle, moved.tag);
            self.trail.iter_mut().for_each(|point| point[slot] = born.particle.position.extend(0.0));
        }
        self.census.alive = survivors + moved.iter().filter(|it| !is_dead(&it.particle)).count() as u32;
        self.census.next_id = self.census.next_id.wrapping_add(births);
        self.census.dropped = self.census.dropped.saturating_add(wanted - births);
        born
    }

    /// The last step's events for a child with `capacity`.
    pub fn events(&self, kernel: &Kernel, link: &Parent, capacity: u32) -> Events {
        kernel.events(&self.actors, link, capacity.div_ceil(link.count) as usize)
    }

    /// The particle in `slot`, in world space, `lag` seconds before the last step. `None` if it is not alive then.
    fn shown(&self, kernel: &Kernel, slot: usize, lag: f32) -> Option<Particle> {
        let mut particle = self.particles[slot];
        if lag > 0.0 {
            let flight = kernel.rewind(&particle, lag);
            particle =
                Particle { position: flight.position, age: particle.age - lag, velocity: flight.velocity, ..particle };
        }
        let (position, velocity) = (kernel.world_position(particle.position), kernel.world_velocity(particle.velocity));
        (!is_dead(&particle)).then_some(Particle { position, velocity, ..particle })
    }

    /// The slot and place of each living particle.
    pub fn positions<'a>(&'a self, kernel: &'a Kernel, lag: f32) -> impl ParallelIterator<Item = (u32, Vec3)> + 'a {
        let slots = (0..self.particles.len()).into_par_iter().with_min_len(4096);
        slots.filter_map(move |slot| Some((slot as u32, self.shown(kernel, slot, lag)?.position)))
    }

    /// The twin of `inspect.comp`.
    pub fn rows(&self, kernel: &Kernel, lag: f32) -> Vec<Row> {
        let row = |slot| {
            let Particle { position, age, velocity, id } = self.shown(kernel, slot, lag)?;
            let (color, size) = kernel.appearance_of(id, self.tags[slot], age);
            let (lifetime, bounces) = (kernel.lifetime_of(id), kernel.bounces_in(self.tags[slot]));
            Some(Row { position, age, velocity, id, color, lifetime, size, bounces, alive: 1 })
        };
        (0..self.particles.len()).map(|slot| row(slot).unwrap_or_default()).collect()
    }
}

fn first_step(kernel: &Kernel, born: Actor) -> Actor {
    let mut moved = born;
    kernel.advance(&mut moved.particle, &mut moved.tag, born.dt);
    if kernel.traits.population && is_dead(&moved.particle) {
        moved = born;
        if !kernel.traits.local_space {
            kernel.settle(&mut moved.particle.position, &mut moved.particle.velocity);
        }
    }
    moved
}

/// Removes the items at `holes`, which ascend, and any that are then past `capacity`.
fn close_gaps<T: Copy>(items: &mut Vec<T>, holes: &[usize], capacity: usize) {
    for (removed, &hole) in holes.iter().enumerate() {
        let end = holes.get(removed + 1).copied().unwrap_or(items.len());
        items.copy_within(hole + 1..end, hole - removed);
    }
    items.truncate((items.len() - holes.len()).min(capacity));
}
