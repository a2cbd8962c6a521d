//! The twin of `count_births.comp` and `birth.comp`.

use glam::Vec4;
use rayon::prelude::*;

use super::{
    event_sources::{EventSource, Events},
    new_particle::Birth,
};
use crate::{
    algorithms::dispatch_for,
    cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs, particle::attributes::is_dead},
    interface::{EmitterDispatch, Particle, WORKGROUP_SIZE},
};

impl CpuEmitter {
    /// `events` are the parent's, if there is one.
    pub fn give_birth(&mut self, kernel: &KernelInputs, events: &Events) {
        let (motion, kept) = (kernel.motion, self.particles.len() as u32);
        let survivors = kept - self.holes.len() as u32;
        let room = motion.capacity - survivors;
        let wanted = births_wanted(kernel, events, room);
        let births = wanted.min(room);
        let appended = births.min(motion.capacity - kept);
        let refilled = self.holes.drain(..(births - appended) as usize);
        let slots: Vec<usize> = (kept as usize..(kept + appended) as usize).chain(refilled).collect();

        let born = slots.par_iter().enumerate().with_min_len(1024).map(|(index, &slot)| {
            let index = index as u32;
            let event = kernel.features.has_parent.then(|| &events.first[(index / motion.births_per_event) as usize]);
            let (id, replaces) = (self.counters.next_id.wrapping_add(index), self.particles.get(slot).copied());
            let born = kernel.new_particle(&Birth { index, births, id, replaces, event });
            (born, first_step(kernel, born))
        });
        let (born, moved): (Vec<_>, Vec<_>) = born.unzip();

        let used = kept + appended;
        self.particles.resize(used as usize, Particle::default());
        self.tags.resize(used as usize, 0);
        self.trail.iter_mut().for_each(|point| point.resize(used as usize, Vec4::ZERO));
        for ((&slot, born), moved) in slots.iter().zip(&born).zip(&moved) {
            (self.particles[slot], self.tags[slot]) = (moved.particle, moved.tag);
            self.trail.iter_mut().for_each(|point| point[slot] = born.particle.position.extend(0.0));
        }
        if let Some(sources) = &mut self.event_sources {
            sources.extend(born);
        }

        let counters = &mut self.counters;
        counters.alive = survivors + moved.iter().filter(|it| !is_dead(&it.particle)).count() as u32;
        counters.next_id = counters.next_id.wrapping_add(births);
        counters.dropped = counters.dropped.saturating_add(wanted - births);
        counters.dispatches[EmitterDispatch::Slots as usize] = dispatch_for(used, WORKGROUP_SIZE);
        counters.trail_draw = [motion.trail_vertices, used, 0, 0].into();
    }
}

fn births_wanted(KernelInputs { features, motion, .. }: &KernelInputs, events: &Events, room: u32) -> u32 {
    if features.population {
        room * motion.burst.min(1)
    } else if features.has_parent {
        events.total.min(0x7fff_ffff / motion.births_per_event.max(1)) * motion.births_per_event
    } else {
        motion.burst + motion.rate_births
    }
}

fn first_step(kernel: &KernelInputs, born: EventSource) -> EventSource {
    let mut moved = born;
    kernel.advance(&mut moved.particle, &mut moved.tag, born.dt);
    if kernel.features.population && is_dead(&moved.particle) {
        moved = born;
        if !kernel.features.local_space {
            kernel.push_out(&mut moved.particle.position, &mut moved.particle.velocity);
        }
    }
    moved
}
