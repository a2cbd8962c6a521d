//! Copies the trails of this step's dead to a ring buffer, where they run out.

use glam::{Vec2, Vec4};

use crate::{
    cpu::emitter::CpuEmitter,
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

            let since_death = -1.0 - self.particles[from].age;
            let particle = Particle { age: self.particles[from].age_at_death, ..self.particles[from] };
            let time = motion.time - Vec2::new(0.0, since_death);
            self.ended_trails[to] = EndedTrail { particle, time, owner: 1, pad: 0 };
        }
    }
}
