//! Advances one particle through one step: forces, collisions and death.

use glam::Vec3;

use super::{
    collider_distance::{Kind, to_local},
    collider_sweep::Parabola,
};
use crate::cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or};
use crate::interface::{MAX_IMPACTS, Particle, REST_SPEED, RandomStream};

pub const ANY_BOUNCES: u32 = u32::MAX;

pub struct Movement {
    pub position: Vec3,
    pub velocity: Vec3,
    pub time: f32,
    pub bounces: u32,
}

fn reduce_speed(velocity: Vec3, loss: f32) -> Vec3 {
    velocity * (1.0 - loss / velocity.length().max(1e-20)).max(0.0)
}

fn bounce(velocity: Vec3, normal: Vec3, restitution: f32, friction: f32) -> Vec3 {
    let into = -velocity.dot(normal);
    reduce_speed(velocity + into * normal, friction * (1.0 + restitution) * into) + restitution * into * normal
}

fn slide(path: Parabola, normal: Vec3, other_normal: Vec3, friction: f32, duration: f32) -> Parabola {
    let pressure = (-path.acceleration.dot(normal)).max(0.0);
    let mut velocity = path.velocity - path.velocity.dot(normal).min(0.0) * normal;
    let mut at_end = velocity + (path.acceleration + pressure * normal) * duration;
    if at_end.dot(other_normal) < -1e-6 {
        let crease = normalize_or(normal.cross(other_normal), Vec3::ZERO);
        [velocity, at_end] = [velocity, at_end].map(|vector| vector.dot(crease) * crease);
    }
    Parabola {
        velocity,
        acceleration: (reduce_speed(at_end, friction * pressure * duration) - velocity) / duration,
        ..path
    }
}

impl KernelInputs<'_> {
    pub fn push_out(&self, position: &mut Vec3, velocity: &mut Vec3) {
        for index in (0..self.collider_count()).rev() {
            let ((kind, collider), here) = (self.collider(index), self.distance_to(index, *position));
            if here.gap >= 0.0 {
                continue;
            }
            if kind == Kind::Ellipsoid && collider.side < 0.0 {
                let offset = *position - collider.center;
                *position =
                    collider.center + offset / (to_local(collider, offset) / self.grown_extent(collider)).length();
            } else {
                *position -= here.gap * here.normal;
            }
            let into = -velocity.dot(here.normal);
            let springs = into > REST_SPEED || collider.restitution == 1.0;
            *velocity += into.max(0.0) * if springs { 1.0 + collider.restitution } else { 1.0 } * here.normal;
        }
    }

    fn integrate(&self, mut path: Parabola, duration: f32, last_bounce: u32) -> Movement {
        let (mut left, mut bounces, free_acceleration) = (duration, 0, path.acceleration);
        let (mut resting_on, mut resting) = (0u32, Vec3::ZERO);
        for _ in 0..MAX_IMPACTS {
            if left <= 0.0 || bounces >= last_bounce {
                break;
            }
            let (mut time, mut hit) = (left, None);
            for index in 0..self.collider_count() {
                let t = self.sweep(index, &path, left, if resting_on >> index & 1 != 0 { resting } else { Vec3::ZERO });
                if t < time {
                    (time, hit) = (t, Some(index));
                }
            }
            path = Parabola { position: path.position_at(time), velocity: path.velocity_at(time), ..path };
            left -= time;
            let Some(hit) = hit else { break };

            let (normal, collider) = (self.distance_to(hit, path.position).normal, &self.colliders.list[hit]);
            if path.velocity.dot(normal) < -REST_SPEED {
                path.velocity = bounce(path.velocity, normal, collider.restitution, collider.friction);
                bounces += 1;
                (path.acceleration, resting_on, resting) = (free_acceleration, 0, Vec3::ZERO);
            } else if left > 0.0 {
                path = slide(
                    Parabola { acceleration: free_acceleration, ..path },
                    normal,
                    resting,
                    collider.friction,
                    left,
                );
                resting_on |= 1 << hit;
                resting = normal;
            }
        }
        self.push_out(&mut path.position, &mut path.velocity);
        let time = if bounces < last_bounce { duration } else { duration - left };
        Movement { position: path.position, velocity: path.velocity, time, bounces }
    }

    fn integrate_in_own_space(&self, path: Parabola, duration: f32, last_bounce: u32) -> Movement {
        if !self.features.local_space || self.collider_count() == 0 {
            return self.integrate(path, duration, last_bounce);
        }
        let [velocity, acceleration] =
            [path.velocity, path.acceleration].map(|it| self.motion.to_world.transform_vector3(it));
        let movement = self.integrate(
            Parabola { position: self.world_position(path.position), velocity, acceleration },
            duration,
            last_bounce,
        );
        let back = self.motion.from_world;
        Movement {
            position: back.transform_point3(movement.position),
            velocity: back.transform_vector3(movement.velocity),
            ..movement
        }
    }

    pub fn move_with_forces(&self, particle: &Particle, dt: f32, until: f32, last_bounce: u32) -> Movement {
        let Particle { mut position, velocity, id, .. } = *particle;
        let acceleration = self.apply_forces(&mut position, velocity, id, dt, 0.5 * dt);
        self.integrate_in_own_space(Parabola { position, velocity, acceleration }, until, last_bounce)
    }

    pub fn rewind(&self, particle: &Particle, lag: f32) -> Movement {
        let Particle { mut position, velocity, id, .. } = *particle;
        let acceleration = self.apply_forces(&mut position, velocity, id, lag, -0.5 * lag);
        let movement = self.integrate_in_own_space(
            Parabola { position, velocity: -velocity, acceleration },
            lag.min(particle.age),
            ANY_BOUNCES,
        );
        Movement { velocity: -movement.velocity, ..movement }
    }

    pub fn scatter(&self, particle: &mut Particle) {
        if self.motion.scatter_speed > 0.0 {
            particle.velocity += self.motion.scatter_speed
                * self.random_direction(-1.0, particle.id, RandomStream::ScatterU, RandomStream::ScatterV);
        }
    }

    pub fn advance(&self, particle: &mut Particle, tag: &mut u32, dt: f32) -> Movement {
        let life_left = self.lifetime_of(particle.id) - particle.age;
        let limit = self.motion.max_bounces;
        let last_bounce = if limit > 0 { limit - self.bounces_in(*tag).min(limit - 1) } else { ANY_BOUNCES };
        let movement = self.move_with_forces(particle, dt, life_left.clamp(0.0, dt), last_bounce);

        let dies = life_left <= dt || movement.bounces >= last_bounce;
        let age = if dies { -1.0 - (dt - movement.time) } else { particle.age + dt };
        *particle = Particle { position: movement.position, age, velocity: movement.velocity, id: particle.id };
        *tag = self.add_bounces(*tag, movement.bounces);
        movement
    }
}
