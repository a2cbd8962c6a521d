//! Running an effect with the CPU twins of its kernels.

use glam::Vec3;

use super::{emitter::ScheduledEmitter, running_effect::RunningEffect};
use crate::{
    cpu::{Events, Interactions, KernelInputs, gravity_accelerations, matter_steps},
    interface::MotionUniforms,
};

impl RunningEffect {
    /// What the CPU twins need to run an emitter.
    pub fn kernel_inputs<'a>(&'a self, index: usize, motion: &'a MotionUniforms) -> KernelInputs<'a> {
        let emitter = &self.emitters[index];
        KernelInputs {
            features: &emitter.features,
            motion,
            appearance: &emitter.appearance,
            colliders: &self.colliders.colliders,
            distances: self.distance_fields.as_ref().map_or(&[], |fields| &fields.items),
            field_vectors: emitter.field_vectors.as_ref().map_or(&[], |vectors| &vectors.items),
            mutual_acceleration: Vec3::ZERO,
            matter_step: None,
            triangles: emitter.triangles.as_ref().map_or(&[], |triangles| &triangles.items),
        }
    }

    /// The twin of the neighbours, gravity and matter passes, with an entry for each emitter.
    fn interactions_on_cpu(&self, scheduled: &[ScheduledEmitter], step: f64) -> Vec<Interactions> {
        let inputs = |index: usize| (self.kernel_inputs(index, &scheduled[index].motion), &self.emitters[index].cpu);
        let emitters: Vec<_> = (0..self.emitters.len()).map(inputs).collect();
        let from_neighbours = emitters.iter().map(|(kernel, cpu)| cpu.neighbour_accelerations(kernel));
        let mut all: Vec<_> =
            from_neighbours.map(|accelerations| Interactions { accelerations, steps: Vec::new() }).collect();
        if let Some(bodies) = &self.bodies {
            gravity_accelerations(&emitters, &bodies.list, &mut all);
        }
        if let Some(shared) = self.shared_matter(step) {
            let rules: Vec<_> =
                self.spec().emitters.iter().zip(scheduled).map(|(spec, it)| shared.rules(spec, it.motion.dt)).collect();
            matter_steps(&emitters, &rules, &mut all);
        }
        all
    }

    /// The twin of those and of the simulate pass: one step of every emitter, parents first. `scheduled` has an entry
    /// for each, and `step` is the seconds of the world's.
    pub fn step_on_cpu(&mut self, scheduled: &[ScheduledEmitter], step: f64) {
        let mut interactions = self.interactions_on_cpu(scheduled, step);
        let mut order: Vec<_> = (0..self.emitters.len()).collect();
        order.sort_by_key(|&index| self.emitters[index].generation);
        for index in order {
            let (motion, mut events) = (&scheduled[index].motion, Events::default());
            if let (Some(link), Some(spec)) = (&self.emitters[index].link, &self.spec().emitters[index].parent) {
                let sources = self.emitters[link.parent].cpu.event_sources.as_deref().unwrap_or_default();
                let parent = self.kernel_inputs(link.parent, &scheduled[link.parent].motion);
                events = parent.events(sources, spec, motion.capacity);
            }
            let has_children = self.emitters.iter().flat_map(|it| &it.link).any(|link| link.parent == index);

            let mut cpu = std::mem::take(&mut self.emitters[index].cpu);
            let kernel = self.kernel_inputs(index, motion);
            cpu.update(&kernel, std::mem::take(&mut interactions[index]), has_children);
            let ring_slots = self.emitters[index].ended_trails.as_ref().map_or(0, |ring| ring.slots);
            cpu.keep_trails(motion, ring_slots as usize);
            cpu.give_birth(&kernel, &events);
            self.emitters[index].cpu = cpu;
            self.emitters[index].old_buffers = None;
        }
    }
}
