//! A particle at the moment of its birth.

use glam::{Quat, Vec3};

use super::integration::Movement;
use crate::cpu::{
    kernel_inputs::KernelInputs,
    particle::{
        attributes::{is_dead, normalize_or},
        formulas::bounded,
    },
};
use crate::effect::formula::Moment;
use crate::interface::{
    FARTHEST_BIRTH, MAX_REBIRTHS, MAX_SPEED, MOMENT_MARGIN, MatterStep, Particle, ParticleEvent, RandomStream,
};
use crate::params::{pack_direction, pack_with_alpha};

fn turn_to_normal(x: Vec3, y: Vec3, normal: Vec3) -> Quat {
    let halfway = y.normalize().cross(normal).extend(1.0 + y.normalize().dot(normal));
    Quat::from_vec4(if halfway.length_squared() > 1e-12 { halfway.normalize() } else { x.normalize().extend(0.0) })
}

/// The counters that all of a step's births share.
#[derive(Clone, Copy)]
pub struct StepBirths {
    pub first_id: u32,
    pub count: u32,
}

#[derive(Clone, Copy)]
pub struct Birth {
    pub among: StepBirths,
    pub index: u32,
    pub rebirths: u32,
    pub time_left: f32,
}

/// A particle at the start of its part of a step, and how long that part is.
#[derive(Clone, Copy)]
pub struct Life {
    pub particle: Particle,
    pub dt: f32,
    pub mutual_acceleration: Vec3,
    pub matter_step: Option<MatterStep>,
    /// Whether a formula killed it at birth.
    pub has_failed: bool,
    /// `Some` if it began in this step.
    pub birth: Option<Birth>,
}

impl KernelInputs<'_> {
    fn scheduled_moment(&self, among: StepBirths, index: u32) -> f32 {
        let motion = self.motion;
        let Some(index) = index.checked_sub(motion.fired_births) else { return 0.0 };
        let Some(index) = index.checked_sub(motion.burst_births) else {
            return motion.burst_start + (index / motion.burst_size) as f32 * motion.burst_spacing;
        };
        let born = among.count - motion.fired_births - motion.burst_births;
        let thinning = if born < motion.rate_births { motion.rate_births as f32 / born as f32 } else { 1.0 };
        motion.rate_start + index as f32 * thinning * motion.rate_spacing
    }

    /// `replaces` is the dead particle whose slot the birth takes.
    pub fn birth_at(
        &self,
        among: StepBirths,
        index: u32,
        replaces: Option<&Particle>,
        event: Option<&ParticleEvent>,
    ) -> Birth {
        let dt = self.motion.dt;
        let time_left = match (event, replaces) {
            (Some(event), _) => event.remaining,
            _ if !self.features.population => (dt - self.scheduled_moment(among, index)).clamp(0.0, dt),
            (_, Some(dead)) => (-1.0 - dead.age).clamp(0.0, dt),
            (_, None) => dt - self.motion.births_open,
        };
        Birth { among, index, rebirths: 0, time_left }
    }

    /// The life that follows `life` within the step, if it has become `now` and is reborn.
    pub fn next_life(&self, life: &Life, now: &Particle, movement: &Movement) -> Option<Life> {
        let birth = life.birth.filter(|birth| self.features.population && birth.rebirths < MAX_REBIRTHS)?;
        let rebirths = birth.rebirths + 1;
        let time_left = if rebirths < MAX_REBIRTHS { birth.time_left - movement.time } else { 0.0 };
        let is_reborn = !is_dead(&life.particle) && is_dead(now) && !movement.has_failed();
        is_reborn.then(|| self.new_life(Birth { rebirths, time_left, ..birth }, None))
    }

    /// `None` if the formula fails.
    fn apply_birth_formula(&self, time_left: f32, particle: Particle) -> Option<Particle> {
        if !self.features.has_formula(Moment::Birth) {
            return Some(particle);
        }
        let before = self.variables_of(&particle, time_left);
        let after = self.run_formula(Moment::Birth, before);
        let position = self.changed(particle.position, before.position, after.position);
        let velocity = self.changed(particle.velocity, before.velocity, after.velocity);
        (position.is_finite() && velocity.is_finite() && self.are_finite(after.custom)).then(|| Particle {
            custom: after.custom,
            position: bounded(position, FARTHEST_BIRTH),
            velocity: bounded(velocity, MAX_SPEED),
            ..particle
        })
    }

    pub fn new_life(&self, birth: Birth, event: Option<&ParticleEvent>) -> Life {
        let (motion, features) = (self.motion, self.features);
        let earlier_rounds = birth.rebirths.wrapping_mul(birth.among.count);
        let id = birth.among.first_id.wrapping_add(earlier_rounds).wrapping_add(birth.index);
        let place = self.place_in_shape(id);
        let in_cone = self.random_direction(motion.cos_spread, id, RandomStream::Spread, RandomStream::Bearing);
        let any_direction = self.random_direction(-1.0, id, RandomStream::ShapeU, RandomStream::ShapeV);
        let mut heading = motion.velocity_basis.transform_vector3(in_cone);
        let outward = motion.shape_basis.transform_vector3(normalize_or(place, any_direction));
        let mut normal = Vec3::Y;
        if features.uses_normal {
            normal = motion.shape_basis.transform_vector3(self.normal_in_shape(id, place)).normalize();
        }
        if features.aligns_to_shape {
            let [x, y] = [Vec3::X, Vec3::Y].map(|axis| motion.shape_basis.transform_vector3(axis));
            heading = turn_to_normal(x, y, normal) * heading;
        }

        let mut position = motion.shape_basis.transform_vector3(place);
        let speed = features.speed_property.map_or(motion.speed, |property| self.range_in_property(property));
        let mut velocity = heading * self.random_in(speed, id, RandomStream::Speed)
            + outward * self.random_in(motion.radial, id, RandomStream::Radial);
        let (moment, event) = (motion.dt - birth.time_left, event.copied().unwrap_or_default());
        if !features.local_space {
            let travel = self.travel_at(moment);
            let shift = if birth.index < motion.fired_births { motion.fired_shift } else { Vec3::ZERO };
            position = position + (travel.offset + shift) + motion.origin;
            velocity += travel.velocity * motion.inherit_emitter_velocity;
            if event.normal != Vec3::ZERO {
                normal = event.normal;
                if features.aligns_to_impact {
                    [position, velocity] = [position, velocity].map(|it| turn_to_normal(Vec3::X, Vec3::Y, normal) * it);
                }
            }
            position += event.position;
            velocity += event.velocity * motion.inherit_parent_velocity;
        }
        let mut placed = Particle { position, velocity, id, ..Particle::default() };
        placed.inherited_color = if features.inherits_color { event.tag } else { 0 };
        placed.travelled = motion.travelled - motion.travel_speed * birth.time_left;
        if features.uses_normal {
            placed.birth_normal = pack_direction(normal);
        }
        if features.takes_shape_color {
            placed.shape_color = pack_with_alpha(self.color_on_mesh(self.point_on_mesh(id)));
        }
        let changed = self.apply_birth_formula(birth.time_left, placed);
        let mut particle = changed.unwrap_or(placed);
        if !features.local_space {
            particle.position = self.toward_outside_of_meshes(particle.position, particle.velocity);
        }
        particle.birth_position = self.point_in_force_space(particle.position, birth.time_left);

        let is_outside = moment < motion.births_open - MOMENT_MARGIN || moment > motion.births_close - MOMENT_MARGIN;
        let is_unborn = (features.population || features.has_parent) && is_outside;
        let has_failed = changed.is_none() && !is_unborn;
        particle.age = if is_unborn || has_failed { -1.0 } else { 0.0 };
        Life {
            particle,
            dt: birth.time_left,
            mutual_acceleration: Vec3::ZERO,
            matter_step: None,
            has_failed,
            birth: Some(birth),
        }
    }
}
