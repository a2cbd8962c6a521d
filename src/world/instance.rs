//! What a program says about an instance, and about a burst from it.

use std::fmt::Display;

use glam::{Quat, Vec4};

use crate::{
    effect::{LARGEST, SMALLEST},
    error::{Error, Result},
    params::Transform,
};

const MOST_SCALE: f32 = 1e4;
const MOST_TINT: f32 = 1e3;

/// Where one copy of an effect is, and how it runs.
///
/// The whole effect moves, turns and scales with it: its emitters, forces and colliders, and the particles of local
/// emitters. Other particles stay behind. Gravity, `turn` and a sprite's `axis` keep their directions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Of the effect's origin. After a change it glides there, giving birth along the way.
    pub position: [f32; 3],
    /// A quaternion, as x, y, z and w.
    pub rotation: [f32; 4],
    /// Multiplies every length, speed and acceleration, so the effect keeps its shape and its timing.
    pub scale: f32,
    /// Multiplies the linear colour and the alpha of all its particles.
    pub tint: [f32; 4],
    /// Stops its clock. It is still drawn.
    pub paused: bool,
    /// Off stops its births, and applies each emitter's `scatter`. Its particles live on.
    pub emitting: bool,
    /// Keeps it when it has finished, to be fired or turned on again.
    pub persists: bool,
    /// A sphere about its position that holds its particles. While that is out of a view, none of them is drawn there.
    /// Without one, each particle is still culled on its own.
    pub radius: Option<f32>,
    /// Stops its clock while no view shows that sphere.
    pub sleeps: bool,
    /// With the same seed, it has the same particles as the effect has when it is played, apart from
    /// sub-emitters and populations. Without one it gets its own. It cannot be changed later.
    pub seed: Option<u64>,
}

impl Instance {
    /// Not turned, scaled or tinted, running, and removed when it has finished.
    pub fn at(position: [f32; 3]) -> Self {
        Self {
            position,
            rotation: Quat::IDENTITY.into(),
            scale: 1.0,
            tint: [1.0; 4],
            paused: false,
            emitting: true,
            persists: false,
            radius: None,
            sleeps: false,
            seed: None,
        }
    }

    /// Checks every field.
    pub(super) fn transform(&self) -> Result<Transform> {
        let Self { position, scale, tint, radius, .. } = *self;
        check_position("an instance", position)?;
        let rotation = unit_quaternion("an instance", self.rotation)?;
        let problem = if !(SMALLEST as f32..=MOST_SCALE).contains(&scale) {
            format!("a scale of {scale}; give from {SMALLEST} to {MOST_SCALE}")
        } else if !tint.iter().all(|part| (0.0..=MOST_TINT).contains(part)) || tint[3] > 1.0 {
            format!("a tint of {tint:?}; give a colour from 0 to {MOST_TINT}, and an alpha from 0 to 1")
        } else if let Some(radius) = radius.filter(|radius| !(0.0..f32::INFINITY).contains(radius)) {
            format!("a radius of {radius}; give a finite one of 0 or more")
        } else if self.sleeps && radius.is_none() {
            "`sleeps` without a `radius`, which tells when it is out of view".to_owned()
        } else {
            return Ok(Transform { position: position.into(), rotation, scale });
        };
        Err(Error::input(format!("an instance cannot have {problem}")))
    }
}

/// Particles that a program fires from an instance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// In the world. The emitter's shape is placed there.
    pub position: [f32; 3],
    /// In the world. The emitter is turned so that its `velocity.direction` points that way.
    pub direction: Option<[f32; 3]>,
    /// As many are born as the emitter's capacity allows, and the rest are counted as dropped.
    pub count: u32,
}

impl Burst {
    /// In the emitter's usual direction.
    pub fn at(position: [f32; 3], count: u32) -> Self {
        Self { position, direction: None, count }
    }

    /// The same in another direction, such as the normal of a surface that was hit.
    pub fn toward(self, direction: [f32; 3]) -> Self {
        Self { direction: Some(direction), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        check_position("a burst", self.position)?;
        match self.direction.filter(|&direction| glam::Vec3::from(direction).try_normalize().is_none()) {
            Some(direction) => Err(Error::input(format!("a burst cannot go toward {direction:?}; give a direction"))),
            None => Ok(()),
        }
    }
}

pub fn check_position(what: impl Display, position: [f32; 3]) -> Result<()> {
    if position.iter().all(|&part| f64::from(part).abs() <= LARGEST) {
        return Ok(());
    }
    Err(Error::input(format!("{what} cannot be at {position:?}; stay within {LARGEST} of the origin")))
}

pub fn unit_quaternion(what: impl Display, rotation: [f32; 4]) -> Result<Quat> {
    let refusal = || Error::input(format!("{what} cannot be turned by {rotation:?}; give a unit quaternion"));
    Vec4::from(rotation).try_normalize().map(Quat::from_vec4).ok_or_else(refusal)
}
