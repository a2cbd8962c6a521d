//! Motion with no collisions, under a constant acceleration and linear drag.

use glam::Vec3;

use crate::cpu::kernel_inputs::KernelInputs;

#[derive(Clone, Copy)]
pub struct Flight {
    pub position: Vec3,
    pub velocity: Vec3,
    pub acceleration: Vec3,
    pub drag: f32,
}

#[derive(Clone, Copy)]
pub struct Parabola {
    pub position: Vec3,
    pub velocity: Vec3,
    pub acceleration: Vec3,
}

impl Parabola {
    fn displacement_at(&self, t: f32) -> Vec3 {
        (self.velocity + 0.5 * t * self.acceleration) * t
    }

    pub fn position_at(&self, t: f32) -> Vec3 {
        self.position + self.displacement_at(t)
    }

    pub fn velocity_at(&self, t: f32) -> Vec3 {
        self.velocity + t * self.acceleration
    }
}

/// Double precision leaves enough digits, except very near zero.
fn drag_factors(z: f32) -> (f32, f32) {
    if z.abs() < 1e-7 {
        return (1.0, 0.5);
    }
    let z = f64::from(z);
    let first = -(-z).exp_m1() / z;
    (first as f32, ((1.0 - first) / z) as f32)
}

impl Flight {
    pub fn damped_time(&self, t: f32) -> f32 {
        t * drag_factors(self.drag * t).0
    }

    pub fn real_time(&self, damped: f32) -> f32 {
        let y = self.drag * damped;
        if y.abs() < 1e-7 { damped } else { damped * -(-y).max(-1.0).ln_1p() / y }
    }

    pub fn velocity_change(&self, damped: f32) -> Vec3 {
        (self.acceleration - self.drag * self.velocity) * damped
    }
}

impl KernelInputs<'_> {
    pub fn path_of(&self, flight: &Flight, duration: f32) -> Parabola {
        let Flight { position, velocity, acceleration, drag } = *flight;
        if self.features.is_anchored() {
            return Parabola { position, velocity: Vec3::ZERO, acceleration: Vec3::ZERO };
        }
        let (first, second) = drag_factors(drag * duration);
        Parabola { position, velocity, acceleration: acceleration * (2.0 * second / (first * first)) }
    }

    pub fn fly(&self, flight: &mut Flight, path: &Parabola, damped: f32) {
        flight.position = self.accumulate(flight.position, path.displacement_at(damped));
        flight.velocity = self.accumulate(flight.velocity, flight.velocity_change(damped));
    }
}
