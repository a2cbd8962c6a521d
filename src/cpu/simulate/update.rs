//! The twin of `update.comp` and `collide.comp`.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::new_particle::Life;
use crate::cpu::{emitter::CpuEmitter, kernel_inputs::KernelInputs, particle::attributes::is_dead};
use crate::interface::{MatterStep, Particle};

/// What other particles do to the one in each slot. Each list is empty unless a pass has filled it.
#[derive(Default)]
pub struct Interactions {
    pub accelerations: Vec<Vec3>,
    pub steps: Vec<MatterStep>,
}

impl CpuEmitter {
    pub fn update(&mut self, kernel: &KernelInputs, interactions: Interactions, has_children: bool) {
        let Interactions { mut accelerations, mut steps } = interactions;
        let (holes, capacity) = (std::mem::take(&mut self.holes), kernel.motion.capacity as usize);
        compact(&mut self.particles, &holes, capacity);
        if !accelerations.is_empty() {
            compact(&mut accelerations, &holes, capacity);
        }
        if !steps.is_empty() {
            compact(&mut steps, &holes, capacity);
        }
        let acceleration_of = |slot| accelerations.get(slot).copied().unwrap_or_default();
        self.trail.resize(kernel.features.trail_points as usize, Vec::new());
        self.trail.iter_mut().for_each(|point| compact(point, &holes, capacity));
        if kernel.motion.trail_advances != 0 && self.trail.pop().is_some() {
            self.trail
                .insert(0, self.particles.iter().map(|particle| particle.position.extend(particle.age)).collect());
        }

        let dt = kernel.motion.dt;
        let source = |(slot, &(mut particle)): (usize, &Particle)| {
            kernel.scatter(&mut particle);
            let matter_step = steps.get(slot).copied();
            Life {
                particle,
                dt,
                mutual_acceleration: acceleration_of(slot),
                matter_step,
                has_failed: false,
                birth: None,
            }
        };
        let sources = self.particles.iter().enumerate().map(source);
        self.event_sources = has_children.then(|| sources.collect());

        let slots = self.particles.par_iter_mut().enumerate().with_min_len(4096);
        let has_trails = !self.trail.is_empty();
        let notable = slots.filter(|(_, particle)| !is_dead(particle)).filter_map(|(slot, particle)| {
            kernel.scatter(particle);
            let (kernel, age) = (
                KernelInputs { mutual_acceleration: acceleration_of(slot), matter_step: steps.get(slot), ..*kernel },
                particle.age,
            );
            let movement = kernel.advance(particle, dt);
            let corner = movement.corner_point(age).filter(|_| has_trails);
            (movement.has_failed() || corner.is_some()).then_some((slot, movement.has_failed(), corner))
        });
        for (slot, has_failed, corner) in notable.collect::<Vec<_>>() {
            self.counters.failed = self.counters.failed.wrapping_add(has_failed.into());
            corner.into_iter().for_each(|corner| self.add_corner(slot, corner));
        }
        self.holes = (0..self.particles.len()).filter(|&slot| is_dead(&self.particles[slot])).collect();
    }

    fn add_corner(&mut self, slot: usize, corner: Vec4) {
        if self.trail[0][slot].w < 0.0 {
            (1..self.trail.len()).rev().for_each(|i| self.trail[i][slot] = self.trail[i - 1][slot]);
        }
        self.trail[0][slot] = corner;
    }
}

/// Removes the items at `holes`, which ascend, and any that are then past `capacity`.
fn compact<T: Copy>(items: &mut Vec<T>, holes: &[usize], capacity: usize) {
    for (removed, &hole) in holes.iter().enumerate() {
        let end = holes.get(removed + 1).copied().unwrap_or(items.len());
        items.copy_within(hole + 1..end, hole - removed);
    }
    items.truncate((items.len() - holes.len()).min(capacity));
}
