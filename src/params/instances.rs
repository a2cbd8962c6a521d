//! The values that kernels take for one instance of an emitter.

use glam::{Quat, Vec3};

use super::{
    motion::split_time,
    path::{path_offset, path_velocity},
    pose::Pose,
    schedule::{Births, EmitterStep},
};
use crate::{
    effect::{Emitter, Space},
    interface::{CohortStep, InstancePlacement, ParticleEvent},
};

/// From the space that an effect is written in to the world.
#[derive(Debug, Clone, Copy)]
pub struct Transform {
    pub position: Vec3,
    pub rotation: Quat,
    pub scale: f32,
}

impl Transform {
    pub const IDENTITY: Self = Self { position: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 };

    fn vector(&self, vector: Vec3) -> Vec3 {
        self.rotation * vector * self.scale
    }

    /// Where an emitter stands, apart from its path. A sub-emitter's position is only an offset from its events.
    pub fn place(&self, emitter: &Emitter, pose: Pose) -> Vec3 {
        self.vector(pose.position) + if emitter.parent.is_some() { Vec3::ZERO } else { self.position }
    }
}

/// The lower bits of a particle's id, which are left to count births once the upper ones can name any of `room`
/// instances.
pub fn id_bits(room: u32) -> u32 {
    u32::BITS - room.next_power_of_two().ilog2().max(1)
}

/// The fields that follow from the instance's transform. The rest are zero.
pub fn instance_placement(emitter: &Emitter, pose: Pose, transform: &Transform) -> InstancePlacement {
    InstancePlacement {
        position: transform.position,
        scale: transform.scale,
        rotation: transform.rotation.into(),
        origin: transform.place(emitter, pose),
        sprite_scale: if emitter.is_sized_in_pixels() { 1.0 } else { transform.scale },
        scatter_scale: if emitter.space == Space::World { transform.scale } else { 1.0 },
        ..InstancePlacement::default()
    }
}

/// The fields that follow from the emitter's `timing`. The rest are zero. `transform` is that of the cohort's instance,
/// if it is alone there. Only then may it glide, or follow a path.
pub fn cohort_step(emitter: &Emitter, transform: Option<&Transform>, timing: &EmitterStep) -> CohortStep {
    let (mut origin, mut glide_velocity) = (timing.position, timing.glide_velocity);
    if let Some(transform) = transform.filter(|_| emitter.path.is_some()) {
        // Within a step, an instance follows its path in a straight line.
        let [from, to] = [timing.end - timing.dt, timing.end].map(|time| path_offset(emitter, time));
        let velocity =
            if timing.dt > 0.0 { (to - from) / timing.dt as f32 } else { path_velocity(emitter, timing.end) };
        origin += transform.vector(to);
        glide_velocity += transform.vector(velocity);
    }
    let rate = emitter.population.map_or(timing.rate, |population| refill(population, timing));
    CohortStep {
        dt: timing.dt as f32,
        origin,
        has_origin: transform.is_some().into(),
        scatter_speed: timing.scatter_speed,
        glide_velocity,
        time: split_time(timing.end),
        births_open: timing.births_open,
        births_close: if timing.allows_births { timing.births_close } else { -1.0 },
        burst_births: timing.bursts.count,
        burst_start: timing.bursts.start,
        burst_spacing: timing.bursts.spacing,
        rate_births: rate.count,
        rate_start: rate.start,
        rate_spacing: rate.spacing,
        trail_advances: timing.trail_advances.into(),
        travelled: timing.travelled,
        travel_speed: timing.travel_speed,
        ..CohortStep::default()
    }
}

/// A population asks for all its members in every step, and gets as many as it has room for. The first are born
/// together, and later ones are spread over the step.
fn refill(population: u32, timing: &EmitterStep) -> Births {
    let span = timing.births_close.min(timing.dt as f32) - timing.births_open;
    Births {
        count: if timing.allows_births { population } else { 0 },
        start: timing.births_open,
        spacing: if timing.allowed_births { span.max(0.0) / population.max(1) as f32 } else { 0.0 },
    }
}

/// A burst at `position` toward `direction`, both in the world, as `fired_bursts.glsl` reads it.
pub fn fired_burst(
    emitter: &Emitter,
    pose: Pose,
    (transform, step): (&Transform, &CohortStep),
    position: Vec3,
    direction: Vec3,
) -> ParticleEvent {
    let (position, direction) = match emitter.space {
        Space::World => (position, direction),
        Space::Local => {
            let inward = (transform.rotation * pose.rotation).inverse();
            (inward * (position - step.origin) / (transform.scale * emitter.scale), inward * direction)
        }
    };
    ParticleEvent { position, normal: direction.normalize_or_zero(), id: step.fired_births, ..ParticleEvent::default() }
}
