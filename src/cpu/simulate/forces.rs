//! The modifiers that move a particle.

use glam::{Vec3, Vec3Swizzles, Vec4Swizzles};

use super::{free_flight::Flight, noise::curl_noise, turn::change_while_turning};
use crate::{
    cpu::kernel_inputs::KernelInputs,
    interface::{Force, ForceKind, MAX_SPEED, Particle},
};

fn attractor(force: &Force, position: Vec3) -> Vec3 {
    let toward = force.a.xyz() - position;
    let nearness = (toward.length_squared() + force.b.x).sqrt().recip();
    toward * nearness * (force.a.w * nearness * nearness)
}

fn vortex(force: &Force, position: Vec3) -> Vec3 {
    let offset = (position - force.a.xyz()).reject_from_normalized(force.b.xyz());
    force.a.w * force.b.xyz().cross(offset) - force.b.w * offset
}

fn turbulence(force: &Force, position: Vec3) -> Vec3 {
    curl_noise(position * force.a.y, force.a.z) * force.a.x
}

fn de_jong(force: &Force, position: Vec3) -> Vec3 {
    (0..force.b.x as u32).fold(position, |position, _| {
        let angles = force.a * position.yxxy();
        Vec3::new(angles.x.sin() - angles.y.cos(), angles.z.sin() - angles.w.cos(), position.z)
    })
}

impl KernelInputs<'_> {
    fn anchor(&self, id: u32) -> Vec3 {
        self.motion.origin + self.motion.shape_basis.transform_vector3(self.place_in_shape(id))
    }

    fn forces(&self) -> impl Iterator<Item = (ForceKind, &Force)> {
        self.features.forces.iter().copied().zip(&self.motion.forces)
    }

    fn out_of_force_space(&self, vector: Vec3) -> Vec3 {
        if self.features.world_forces { self.motion.from_world.transform_vector3(vector) } else { vector }
    }

    fn acceleration_with_turns(&self, flight: &Flight, dt: f32) -> Vec3 {
        let (mut pending, mut change) = (*flight, Vec3::ZERO);
        for (_, force) in self.forces().filter(|&(kind, _)| kind == ForceKind::Turn) {
            let [goal, across] = [force.a, force.b].map(|it| self.out_of_force_space(it.xyz()).normalize());
            change += change_while_turning(&pending, goal, across, force.a.w, dt);
            pending = Flight { velocity: flight.velocity + change, acceleration: Vec3::ZERO, drag: 0.0, ..*flight };
        }
        change / flight.damped_time(dt).max(1e-20) + flight.drag * flight.velocity
    }

    pub fn flight_of(&self, particle: &Particle, dt: f32, to_middle: f32) -> Flight {
        let Particle { position, velocity, id, .. } = *particle;
        let mut flight = Flight { position, velocity, acceleration: Vec3::ZERO, drag: 0.0 };
        let ahead = if self.features.is_anchored() { Vec3::ZERO } else { velocity * to_middle };
        let mut sum = Vec3::ZERO;
        for (kind, force) in self.forces() {
            let mut middle = flight.position + ahead;
            if self.features.world_forces {
                middle = self.world_position(middle) - self.motion.space_velocity * to_middle;
            }
            match kind {
                ForceKind::Gravity => sum += force.a.xyz(),
                ForceKind::Drag => flight.drag += force.a.x,
                ForceKind::Attractor => sum += attractor(force, middle),
                ForceKind::Vortex => sum += vortex(force, middle),
                ForceKind::Turbulence => sum += turbulence(force, middle),
                ForceKind::Anchor => flight.position = self.anchor(id),
                ForceKind::DeJong => flight.position = de_jong(force, flight.position),
                ForceKind::Turn => {}
            }
        }
        flight.acceleration = self.out_of_force_space(sum);
        if self.features.forces.contains(&ForceKind::Turn) {
            flight.acceleration = self.acceleration_with_turns(&flight, dt);
        }
        if !self.features.forces.is_empty() {
            let [least, most] = [-MAX_SPEED, MAX_SPEED].map(|speed| (speed - velocity) / dt.max(1e-6));
            flight.acceleration = flight.acceleration.max(least).min(most);
        }
        flight
    }
}
