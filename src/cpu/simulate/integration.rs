//! Advances one particle through one step: forces, collisions and death.

use glam::{Vec3, Vec4};

use super::{
    collider_distance::Kind,
    collision_response::{bounce, slide},
    forces::StepFormula,
    free_flight::Flight,
};
use crate::cpu::{kernel_inputs::KernelInputs, particle::attributes::add_bounces};
use crate::interface::{MAX_IMPACTS, Particle, REST_SPEED, RandomStream};

pub const ANY_BOUNCES: u32 = u32::MAX;

pub struct Movement {
    pub position: Vec3,
    pub velocity: Vec3,
    pub time: f32,
    pub bounces: u32,
    /// The place of its latest bounce, and the seconds up to that.
    pub impact: (Vec3, f32),
    /// Whether it ends on a surface that it slides or lies on.
    pub is_supported: bool,
    /// If it ends with the last bounce that was asked for, the surface's normal in world space. Otherwise it is zero.
    pub normal: Vec3,
    formula: StepFormula,
}

impl Movement {
    /// Whether the particle's formula gave a NaN or an infinity.
    pub fn has_failed(&self) -> bool {
        self.formula == StepFormula::Failed
    }

    /// `None` if it did not bounce.
    pub fn corner_point(&self, age: f32) -> Option<Vec4> {
        (self.bounces > 0).then(|| self.impact.0.extend(-(age + self.impact.1).max(1e-9)))
    }
}

impl KernelInputs<'_> {
    fn integrate(&self, mut flight: Flight, duration: f32, last_bounce: u32) -> Movement {
        let (mut left, mut bounces, free_acceleration) = (duration, 0, flight.acceleration);
        let (mut resting_on, mut resting, mut impact) = (0u32, Vec3::ZERO, (Vec3::ZERO, 0.0));
        let mut normal = Vec3::ZERO;
        for _ in 0..MAX_IMPACTS {
            if left <= 0.0 || bounces >= last_bounce {
                break;
            }
            let (path, limit) = (self.path_of(&flight, left), flight.damped_time(left));
            let (mut first, mut hit) = (limit, None);
            for index in 0..self.collider_count() {
                let t =
                    self.sweep(index, &path, limit, if resting_on >> index & 1 != 0 { resting } else { Vec3::ZERO });
                if t < first {
                    (first, hit) = (t, Some(index));
                }
            }
            self.fly(&mut flight, &path, first);
            let Some(hit) = hit else { break };
            left = (left - flight.real_time(first)).max(0.0);

            let ((kind, collider), here) = (self.collider(hit), self.distance_to(hit, flight.position));
            if kind == Kind::Field {
                flight.position = self.onto_surface(hit, flight.position, &here);
                if here.gap > 0.5 * collider.cell {
                    continue;
                }
            }
            if flight.velocity.dot(here.normal) < -REST_SPEED {
                flight.velocity = bounce(flight.velocity, here.normal, collider.restitution, collider.friction);
                bounces += 1;
                normal = if bounces == last_bounce { here.normal } else { Vec3::ZERO };
                impact = (flight.position, duration - left);
                (flight.acceleration, resting_on, resting) = (free_acceleration, 0, Vec3::ZERO);
            } else if left > 0.0 {
                flight.acceleration = free_acceleration;
                flight = slide(flight, here.normal, resting, collider.friction, left);
                resting_on |= 1 << hit;
                resting = here.normal;
            }
        }
        self.push_out(&mut flight.position, &mut flight.velocity);
        let time = if bounces < last_bounce { duration } else { duration - left };
        let Flight { position, velocity, .. } = flight;
        Movement {
            position,
            velocity,
            time,
            bounces,
            impact,
            is_supported: resting_on != 0,
            normal,
            formula: StepFormula::Idle,
        }
    }

    fn integrate_in_own_space(&self, flight: Flight, duration: f32, last_bounce: u32) -> Movement {
        if !self.features.local_space || self.collider_count() == 0 {
            return self.integrate(flight, duration, last_bounce);
        }
        let (to_world, from_world) = (self.motion.to_world, self.motion.from_world);
        let [velocity, acceleration] = [flight.velocity, flight.acceleration].map(|it| to_world.transform_vector3(it));
        let converted = Flight { position: self.world_position(flight.position), velocity, acceleration, ..flight };
        let movement = self.integrate(converted, duration, last_bounce);
        let in_own_space = |point: Vec3| flight.position + from_world.transform_vector3(point - converted.position);
        Movement {
            position: in_own_space(movement.position),
            impact: (in_own_space(movement.impact.0), movement.impact.1),
            velocity: from_world.transform_vector3(movement.velocity),
            ..movement
        }
    }

    pub fn move_with_forces(&self, particle: &Particle, dt: f32, until: f32, last_bounce: u32) -> Movement {
        let (flight, formula) = self.flight_of(particle, dt, 0.5 * dt);
        let until = if formula == StepFormula::Failed { 0.0 } else { until };
        Movement { formula, ..self.integrate_in_own_space(self.following_matter(flight), until, last_bounce) }
    }

    fn following_matter(&self, flight: Flight) -> Flight {
        let solved = self.matter_step.filter(|step| step.is_solved != 0);
        solved.map_or(flight, |step| Flight {
            velocity: step.mean_velocity,
            acceleration: Vec3::ZERO,
            drag: 0.0,
            ..flight
        })
    }

    pub fn rewind(&self, particle: &Particle, lag: f32) -> Movement {
        let (Flight { position, velocity, acceleration, drag }, _) = self.flight_of(particle, lag, -0.5 * lag);
        let (acceleration, drag) = if self.features.interacts() { (Vec3::ZERO, 0.0) } else { (acceleration, drag) };
        let share = 2.0 / (drag * lag).max(2.0);
        let backward =
            Flight { position, velocity: -velocity, acceleration: share * acceleration, drag: -share * drag };
        let movement = self.integrate_in_own_space(backward, particle.age.clamp(0.0, lag), ANY_BOUNCES);
        Movement { velocity: -movement.velocity, ..movement }
    }

    pub fn scatter(&self, particle: &mut Particle) {
        if self.motion.scatter_speed > 0.0 {
            particle.velocity += self.motion.scatter_speed
                * self.random_direction(-1.0, particle.id, RandomStream::ScatterU, RandomStream::ScatterV);
        }
    }

    pub fn advance(&self, particle: &mut Particle, dt: f32) -> Movement {
        let lifetime = self.lifetime_of(particle.id);
        let life_left = lifetime - particle.age;
        let limit = self.motion.max_bounces;
        let last_bounce = if limit > 0 { limit - particle.bounces.min(limit - 1) } else { ANY_BOUNCES };
        let mut movement = self.move_with_forces(particle, dt, life_left.clamp(0.0, dt), last_bounce);

        let dies = life_left <= dt + (dt.min(2e-6) + 5e-7 * lifetime);
        let age = if dies || movement.has_failed() || movement.bounces >= last_bounce {
            -1.0 - (dt - movement.time)
        } else {
            self.accumulate(Vec3::splat(particle.age), Vec3::splat(dt)).x
        };
        add_bounces(particle, movement.bounces);
        if let Some(step) = self.matter_step {
            movement.velocity += step.last_change;
            particle.matter = step.state;
        }
        if self.features.keeps_heading() {
            self.keep_heading(particle, movement.velocity);
        }
        particle.age_at_death = particle.age + movement.time;
        if let StepFormula::Stored(custom) = movement.formula {
            particle.custom = custom;
        }
        if self.features.keeps_travelled && self.features.trail_points > 0 {
            let corner = if movement.bounces > 0 { movement.impact.0 } else { particle.position };
            let length_of_step = particle.position.distance(corner) + corner.distance(movement.position);
            particle.travelled = self.accumulate(Vec3::splat(particle.travelled), Vec3::splat(length_of_step)).x;
        }
        let has_landed = self.features.stops_spinning() && (movement.is_supported || particle.bounces > 0);
        if has_landed && !self.is_moving(particle.velocity) && !self.is_moving(movement.velocity) {
            particle.time_at_rest += (age - particle.age).max(0.0);
        }
        (particle.position, particle.age, particle.velocity) = (movement.position, age, movement.velocity);
        movement
    }
}
