//! Copies the trails of this step's dead to a ring buffer, where they run out.

use glam::{Vec2, Vec3Swizzles, Vec4};
use half::f16;

use crate::{
    cpu::{emitter::CpuEmitter, particle::formulas::bounded},
    interface::{EndedTrail, MotionUniforms, Particle},
};

impl CpuEmitter {
    /// It comes between the update and the births.
    pub fn keep_trails(&mut self, motion: &MotionUniforms, ring_slots: usize) {
        if self.ended_trails.len() != ring_slots {
            self.ended_trails = vec![EndedTrail::default(); ring_slots];
            self.ended_points = vec![Vec4::ZERO; ring_slots * self.trail.len()];
        }
        for (death, &from) in (0..).zip(&self.holes).take(ring_slots) {
            let to = self.counters.deaths.wrapping_add(death) as usize % ring_slots;
            for (i, point) in self.trail.iter().enumerate() {
                self.ended_points[i * ring_slots + to] = point[from];
            }

            let Particle { position, age, velocity, id } = self.particles[from];
            let since_death = -1.0 - age;
            let since_point = (motion.since_trail_point - since_death).max(0.0);
            self.ended_trails[to] = EndedTrail {
                position,
                age: (self.trail[0][from].w + since_point).max(0.0),
                time: motion.time - Vec2::new(0.0, since_death),
                id,
                tag: self.tags[from],
                since_point,
                owner: 1,
                velocity: bytemuck::cast(bounded(velocity, 65_000.0).xyzz().to_array().map(f16::from_f32)),
            };
        }
    }
}
