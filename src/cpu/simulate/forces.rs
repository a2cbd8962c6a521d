//! The modifiers that move a particle.

use glam::{Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::{free_flight::Flight, noise::curl_noise, turn::change_while_turning};
use crate::{
    cpu::{kernel_inputs::KernelInputs, particle::formulas::bounded},
    effect::formula::Moment,
    interface::{FARTHEST_BIRTH, Force, ForceKind, FormulaVariables, MAX_SPEED, Particle},
};

/// What a step formula has done, apart from changing the flight.
#[derive(Clone, Copy, PartialEq)]
pub enum StepFormula {
    Idle,
    Failed,
    /// The particle's `custom` attributes after it.
    Stored([Vec4; 2]),
}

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

    fn acceleration_with_turns(&self, flight: &Flight, dt: f32) -> Vec3 {
        let (mut pending, mut change) = (*flight, Vec3::ZERO);
        for (_, force) in self.forces().filter(|&(kind, _)| kind == ForceKind::Turn) {
            let [goal, across] = [force.a, force.b].map(|it| self.out_of_force_space(it.xyz()).normalize());
            change += change_while_turning(&pending, goal, across, force.a.w, dt);
            pending = Flight { velocity: flight.velocity + change, acceleration: Vec3::ZERO, drag: 0.0, ..*flight };
        }
        change / flight.damped_time(dt).max(1e-20) + flight.drag * flight.velocity
    }

    fn middle_of(&self, flight: &Flight, to_middle: f32) -> Vec3 {
        if self.features.is_anchored() { flight.position } else { flight.position + flight.velocity * to_middle }
    }

    fn end_of(&self, flight: &Flight, dt: f32) -> Vec3 {
        self.path_of(flight, dt).position_at(flight.damped_time(dt))
    }

    fn variables_in_step(&self, particle: &Particle, flight: &Flight, to_middle: f32) -> FormulaVariables {
        if !self.features.step_places {
            let (position, age) = (self.middle_of(flight, to_middle), particle.age + to_middle);
            return self.variables_of(&Particle { position, age, ..*particle }, to_middle);
        }
        let ahead = (2.0 * to_middle).max(0.0);
        let seen = Particle { position: self.end_of(flight, ahead), age: particle.age + ahead, ..*particle };
        self.variables_of(&seen, (2.0 * to_middle).min(0.0))
    }

    fn aim_at(&self, before: Vec3, after: Vec3, dt: f32, flight: &mut Flight) {
        let miss = after - self.point_in_force_space(self.end_of(flight, dt), 0.0);
        let shift = self.out_of_force_space(Vec3::select(after.cmpne(before), miss, Vec3::ZERO));
        flight.position = bounded(flight.position + shift, FARTHEST_BIRTH);
    }

    fn apply_step_formula(&self, particle: &Particle, dt: f32, to_middle: f32, flight: &mut Flight) -> StepFormula {
        let mut before = self.variables_in_step(particle, flight, to_middle);
        before.acceleration = self.vector_in_force_space(flight.acceleration);
        before.dt = if to_middle > 0.0 { dt } else { before.dt };
        let after = self.run_formula(Moment::Step, before);

        let velocity = self.changed(flight.velocity, before.velocity, after.velocity);
        let acceleration = self.changed(flight.acceleration, before.acceleration, after.acceleration);
        let has_place = !self.features.step_places || after.position.is_finite();
        let is_usable = velocity.is_finite() && acceleration.is_finite() && self.are_finite(after.custom) && has_place;
        flight.acceleration = if is_usable { bounded(acceleration, 1e15) } else { Vec3::ZERO };
        if to_middle <= 0.0 {
            return StepFormula::Idle;
        }
        if !is_usable {
            return StepFormula::Failed;
        }
        flight.velocity = bounded(velocity, MAX_SPEED);
        if self.features.step_places {
            self.aim_at(before.position, after.position, dt, flight);
        }
        StepFormula::Stored(after.custom)
    }

    pub fn flight_of(&self, particle: &Particle, dt: f32, to_middle: f32) -> (Flight, StepFormula) {
        let Particle { position, velocity, id, .. } = *particle;
        let mut flight = Flight { position, velocity, acceleration: Vec3::ZERO, drag: 0.0 };
        let mut sum = self.mutual_acceleration;
        for (kind, force) in self.forces() {
            let middle = self.point_in_force_space(self.middle_of(&flight, to_middle), to_middle);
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
        for field in &self.motion.vector_fields[..self.features.vector_fields as usize] {
            let push =
                self.sample_field(field, self.point_in_force_space(self.middle_of(&flight, to_middle), to_middle));
            sum += push.xyz();
            flight.drag += push.w;
        }
        flight.acceleration = self.out_of_force_space(sum);
        let formula = match self.features.has_formula(Moment::Step) {
            true => self.apply_step_formula(particle, dt, to_middle, &mut flight),
            false => StepFormula::Idle,
        };
        if self.features.forces.contains(&ForceKind::Turn) {
            flight.acceleration = self.acceleration_with_turns(&flight, dt);
        }
        let [least, most] = [-MAX_SPEED, MAX_SPEED].map(|speed| (speed - flight.velocity) / dt.max(1e-6));
        (Flight { acceleration: flight.acceleration.max(least).min(most), ..flight }, formula)
    }
}
