//! The twin of `count_births.comp` and `birth.comp`.

use glam::Vec4;
use rayon::prelude::*;

use super::{
    event_sources::Events,
    new_particle::{Life, StepBirths},
};
use crate::{
    algorithms::dispatch_for,
    cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs, particle::attributes::is_dead},
    interface::{EmitterDispatch, MAX_REBIRTHS, Particle, WORKGROUP_SIZE},
};

/// A birth at the end of its step.
struct Newborn {
    /// The last of its lives in the step, and what that has become.
    life: Life,
    particle: Particle,
    has_failed: bool,
    /// The trail's point at its latest bounce.
    corner: Option<Vec4>,
}

impl CpuEmitter {
    /// `events` are the parent's, if there is one.
    pub fn give_birth(&mut self, kernel: &KernelInputs, events: &Events) {
        let (motion, kept) = (kernel.motion, self.particles.len() as u32);
        self.counters.deaths = self.counters.deaths.wrapping_add(self.holes.len() as u32);
        let survivors = kept - self.holes.len() as u32;
        let room = motion.capacity - survivors;
        let wanted = births_wanted(kernel, events, room);
        let births = wanted.min(room);
        let appended = births.min(motion.capacity - kept);
        let refilled = self.holes.drain(..(births - appended) as usize);
        let slots: Vec<usize> = (kept as usize..(kept + appended) as usize).chain(refilled).collect();

        let among = StepBirths { first_id: self.next_id, count: births };
        let born = slots.par_iter().enumerate().with_min_len(1024).map(|(index, &slot)| {
            let index = index as u32;
            let event = kernel.features.has_parent.then(|| &events.first[(index / motion.births_per_event) as usize]);
            let life = kernel.new_life(kernel.birth_at(among, index, self.particles.get(slot), event), event);
            (life, rest_of_step(kernel, life))
        });
        let (first_lives, newborns): (Vec<_>, Vec<_>) = born.unzip();

        let used = kept + appended;
        self.particles.resize(used as usize, Particle::default());
        self.trail.iter_mut().for_each(|point| point.resize(used as usize, Default::default()));
        for (&slot, Newborn { life, particle, corner, .. }) in slots.iter().zip(&newborns) {
            self.particles[slot] = *particle;
            let birthplace = life.particle.position.extend(0.0);
            for (index, point) in self.trail.iter_mut().enumerate() {
                point[slot] = corner.filter(|_| index == 0).unwrap_or(birthplace);
            }
        }
        if let Some(sources) = &mut self.event_sources {
            sources.extend(first_lives);
        }

        let rebirths = newborns.iter().filter_map(|newborn| Some(newborn.life.birth?.rebirths));
        self.next_id = self.next_id.wrapping_add(births.wrapping_mul(1 + rebirths.clone().max().unwrap_or(0)));
        let past_limit = rebirths.filter(|&rebirths| rebirths == MAX_REBIRTHS).count() as u32;
        let counters = &mut self.counters;
        counters.alive = survivors + newborns.iter().filter(|it| !is_dead(&it.particle)).count() as u32;
        counters.failed = counters.failed.wrapping_add(newborns.iter().filter(|it| it.has_failed).count() as u32);
        counters.dropped = counters.dropped.saturating_add(wanted - births + past_limit);
        counters.dispatches[EmitterDispatch::Slots as usize] = dispatch_for(used, WORKGROUP_SIZE);
        counters.trail_draw = [motion.trail_vertices, used, 0, 0].into();
    }
}

fn births_wanted(KernelInputs { features, motion, .. }: &KernelInputs, events: &Events, room: u32) -> u32 {
    if features.population {
        room * motion.refills
    } else if features.has_parent {
        events.total.min(0x7fff_ffff / motion.births_per_event.max(1)) * motion.births_per_event
    } else {
        motion.fired_births + motion.burst_births + motion.rate_births
    }
}

fn rest_of_step(kernel: &KernelInputs, mut life: Life) -> Newborn {
    loop {
        let Life { mut particle, dt, .. } = life;
        if is_dead(&particle) {
            return Newborn { life, particle, has_failed: life.has_failed, corner: None };
        }
        let movement = kernel.advance(&mut particle, dt);
        match kernel.next_life(&life, &particle, &movement) {
            Some(next) => life = next,
            None => {
                return Newborn {
                    life,
                    particle,
                    has_failed: movement.has_failed(),
                    corner: movement.corner_point(0.0),
                };
            }
        }
    }
}
