//! What a surface does to a particle that touches it, or that is on its wrong side.

use glam::Vec3;

use super::{
    collider_distance::{Kind, SurfaceDistance, to_local},
    free_flight::Flight,
};
use crate::{
    cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or},
    interface::{DEEPEST_SINK, REST_SPEED},
};

fn reduce_speed(velocity: Vec3, loss: f32) -> Vec3 {
    velocity * (1.0 - loss / velocity.length().max(1e-20)).max(0.0)
}

pub fn bounce(velocity: Vec3, normal: Vec3, restitution: f32, friction: f32) -> Vec3 {
    let into = -velocity.dot(normal);
    reduce_speed(velocity + into * normal, friction * (1.0 + restitution) * into) + restitution * into * normal
}

pub fn slide(mut flight: Flight, normal: Vec3, other_normal: Vec3, friction: f32, duration: f32) -> Flight {
    let (pressure, damped) = ((-flight.acceleration.dot(normal)).max(0.0), flight.damped_time(duration));
    if flight.velocity.dot(normal) < 0.0 {
        flight.velocity = bounce(flight.velocity, normal, 0.0, friction);
    }
    flight.acceleration += pressure * normal;
    let mut at_end = flight.velocity + flight.velocity_change(damped);
    if at_end.dot(other_normal) < -1e-6 {
        let crease = normalize_or(normal.cross(other_normal), Vec3::ZERO);
        [flight.velocity, at_end] = [flight.velocity, at_end].map(|vector| vector.dot(crease) * crease);
    }
    at_end = reduce_speed(at_end, friction * pressure * damped);
    Flight { acceleration: (at_end - flight.velocity) / damped + flight.drag * flight.velocity, ..flight }
}

impl KernelInputs<'_> {
    pub fn onto_surface(&self, index: usize, point: Vec3, here: &SurfaceDistance) -> Vec3 {
        let moved = point - here.gap * here.normal;
        match self.collider(index) {
            _ if here.gap >= 0.0 => point,
            (Kind::Ellipsoid, ellipsoid) if ellipsoid.side < 0.0 => {
                let offset = point - ellipsoid.center;
                ellipsoid.center + offset / (to_local(ellipsoid, offset) / self.grown_extent(ellipsoid)).length()
            }
            (Kind::Field, _) if self.distance_to(index, moved).gap < here.gap => point,
            _ => moved,
        }
    }

    pub fn push_out(&self, position: &mut Vec3, velocity: &mut Vec3) {
        for index in (0..self.collider_count()).rev() {
            let (restitution, here) = (self.colliders.list[index].restitution, self.distance_to(index, *position));
            if here.gap >= 0.0 {
                continue;
            }
            *position = self.onto_surface(index, *position, &here);
            let into = -velocity.dot(here.normal);
            let springs = into > REST_SPEED || restitution == 1.0;
            *velocity += into.max(0.0) * if springs { 1.0 + restitution } else { 1.0 } * here.normal;
        }
    }

    pub fn toward_outside_of_meshes(&self, mut position: Vec3, velocity: Vec3) -> Vec3 {
        for index in (0..self.collider_count()).filter(|&index| self.collider(index).0 == Kind::Field) {
            let cell = self.colliders.list[index].cell;
            let (depth, reach) = (-self.distance_to(index, position).gap, 1.5 * cell);
            if depth <= DEEPEST_SINK * cell {
                continue;
            }
            let mut slope = 0.1 * cell * normalize_or(velocity, Vec3::Y);
            for direction in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
                slope += direction * self.distance_to(index, position + reach * direction).gap;
            }
            position += depth * self.distance_to(index, position + reach * normalize_or(slope, Vec3::Y)).normal;
        }
        position
    }
}
