//! One particle's way through one step.

use glam::Vec3;

use super::{
    Kernel,
    particle::normalize_or,
    surfaces::{Kind, to_local},
    sweeps::Arc,
};
use crate::layout::{MAX_IMPACTS, Particle, Purpose, REST_SPEED};

pub const ANY_BOUNCES: u32 = u32::MAX;

pub struct Flight {
    pub position: Vec3,
    pub velocity: Vec3,
    pub time: f32,
    pub bounces: u32,
}

fn slow_down(velocity: Vec3, loss: f32) -> Vec3 {
    velocity * (1.0 - loss / velocity.length().max(1e-20)).max(0.0)
}

fn rebound(velocity: Vec3, normal: Vec3, restitution: f32, friction: f32) -> Vec3 {
    let into = -velocity.dot(normal);
    slow_down(velocity + into * normal, friction * (1.0 + restitution) * into) + restitution * into * normal
}

fn slide(arc: Arc, normal: Vec3, other_normal: Vec3, friction: f32, duration: f32) -> Arc {
    let pressure = (-arc.acceleration.dot(normal)).max(0.0);
    let mut velocity = arc.velocity - arc.velocity.dot(normal).min(0.0) * normal;
    let mut at_end = velocity + (arc.acceleration + pressure * normal) * duration;
    if at_end.dot(other_normal) < -1e-6 {
        let crease = normalize_or(normal.cross(other_normal), Vec3::ZERO);
        [velocity, at_end] = [velocity, at_end].map(|vector| vector.dot(crease) * crease);
    }
    Arc { velocity, acceleration: (slow_down(at_end, friction * pressure * duration) - velocity) / duration, ..arc }
}

impl Kernel<'_> {
    pub(super) fn settle(&self, position: &mut Vec3, velocity: &mut Vec3) {
        for index in (0..self.collider_count()).rev() {
            let ((kind, collider), here) = (self.collider(index), self.probe(index, *position));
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

    fn fly(&self, mut arc: Arc, duration: f32, last_bounce: u32) -> Flight {
        let (mut left, mut bounces, free_acceleration) = (duration, 0, arc.acceleration);
        let (mut resting_on, mut resting) = (0u32, Vec3::ZERO);
        for _ in 0..MAX_IMPACTS {
            if left <= 0.0 || bounces >= last_bounce {
                break;
            }
            let (mut time, mut hit) = (left, None);
            for index in 0..self.collider_count() {
                let t = self.sweep(index, &arc, left, if resting_on >> index & 1 != 0 { resting } else { Vec3::ZERO });
                if t < time {
                    (time, hit) = (t, Some(index));
                }
            }
            arc = Arc { position: arc.position_at(time), velocity: arc.velocity_at(time), ..arc };
            left -= time;
            let Some(hit) = hit else { break };

            let (normal, collider) = (self.probe(hit, arc.position).normal, &self.colliders.list[hit]);
            if arc.velocity.dot(normal) < -REST_SPEED {
                arc.velocity = rebound(arc.velocity, normal, collider.restitution, collider.friction);
                bounces += 1;
                (arc.acceleration, resting_on, resting) = (free_acceleration, 0, Vec3::ZERO);
            } else if left > 0.0 {
                arc = slide(Arc { acceleration: free_acceleration, ..arc }, normal, resting, collider.friction, left);
                resting_on |= 1 << hit;
                resting = normal;
            }
        }
        self.settle(&mut arc.position, &mut arc.velocity);
        let time = if bounces < last_bounce { duration } else { duration - left };
        Flight { position: arc.position, velocity: arc.velocity, time, bounces }
    }

    fn fly_in_own_space(&self, arc: Arc, duration: f32, last_bounce: u32) -> Flight {
        if !self.traits.local_space || self.collider_count() == 0 {
            return self.fly(arc, duration, last_bounce);
        }
        let [velocity, acceleration] =
            [arc.velocity, arc.acceleration].map(|it| self.motion.to_world.transform_vector3(it));
        let flight = self.fly(
            Arc { position: self.world_position(arc.position), velocity, acceleration },
            duration,
            last_bounce,
        );
        let back = self.motion.from_world;
        Flight {
            position: back.transform_point3(flight.position),
            velocity: back.transform_vector3(flight.velocity),
            ..flight
        }
    }

    pub(super) fn travel(&self, particle: &Particle, dt: f32, until: f32, last_bounce: u32) -> Flight {
        let Particle { mut position, velocity, id, .. } = *particle;
        let acceleration = self.apply_forces(&mut position, velocity, id, dt, 0.5 * dt);
        self.fly_in_own_space(Arc { position, velocity, acceleration }, until, last_bounce)
    }

    pub(super) fn rewind(&self, particle: &Particle, lag: f32) -> Flight {
        let Particle { mut position, velocity, id, .. } = *particle;
        let acceleration = self.apply_forces(&mut position, velocity, id, lag, -0.5 * lag);
        let flight = self.fly_in_own_space(
            Arc { position, velocity: -velocity, acceleration },
            lag.min(particle.age),
            ANY_BOUNCES,
        );
        Flight { velocity: -flight.velocity, ..flight }
    }

    pub(super) fn kick(&self, particle: &mut Particle) {
        if self.motion.kick > 0.0 {
            particle.velocity +=
                self.motion.kick * self.random_direction(-1.0, particle.id, Purpose::KickU, Purpose::KickV);
        }
    }

    pub(super) fn advance(&self, particle: &mut Particle, tag: &mut u32, dt: f32) -> Flight {
        let life_left = self.lifetime_of(particle.id) - particle.age;
        let limit = self.motion.max_bounces;
        let last_bounce = if limit > 0 { limit - self.bounces_in(*tag).min(limit - 1) } else { ANY_BOUNCES };
        let flight = self.travel(particle, dt, life_left.clamp(0.0, dt), last_bounce);

        let dies = life_left <= dt || flight.bounces >= last_bounce;
        let age = if dies { -1.0 - (dt - flight.time) } else { particle.age + dt };
        *particle = Particle { position: flight.position, age, velocity: flight.velocity, id: particle.id };
        *tag = self.add_bounces(*tag, flight.bounces);
        flight
    }
}
