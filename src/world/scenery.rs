//! What surrounds a world's particles, as plain data.

use glam::Vec3;

use super::light_sources::Lighting;
use crate::effect::{Camera, Effect, LARGEST, Sky};

/// The background or sky, the solid objects and the light around a [`World`](crate::World)'s particles.
///
/// The default has a black background, no objects, and the light of an effect file that says nothing about it. Objects
/// only hide particles and take their light. What particles bounce off is each effect's own colliders, and the world's
/// [shared ones](crate::World::add_collider).
#[derive(Debug, Clone)]
pub struct Scenery {
    /// The effect whose solids and visible colliders are drawn.
    pub(crate) objects: Option<Effect>,
    pub(crate) background: Vec3,
    pub(crate) sky: Option<Sky>,
    pub(crate) lighting: Lighting,
    /// The cells across the region that has shadows.
    pub(crate) shadow_resolution: u32,
}

impl Default for Scenery {
    fn default() -> Self {
        let camera = Camera::default();
        let lighting = Lighting {
            ambient: [0.25; 3],
            sun: [0.75; 3],
            sun_direction: Vec3::new(0.4, 0.8, 0.45).normalize_or(Vec3::Y).into(),
            lights: Vec::new(),
            shadow_center: camera.target,
            shadow_radius: radius_in_view(&camera),
        };
        Self { objects: None, background: Vec3::ZERO, sky: None, lighting, shadow_resolution: 64 }
    }
}

impl Scenery {
    /// An effect file's `background`, `[sky]` and `[lighting]`, its solids and its visible colliders.
    pub fn of(effect: &Effect) -> Self {
        Self::around_copies(effect, 1)
    }

    /// The same for so many [copies](crate::World::play_copies) of it. Several have no objects, and shadows reach as
    /// far as [their camera](Effect::camera_for_copies) sees.
    pub fn around_copies(effect: &Effect, copies: u32) -> Self {
        let (spec, camera) = (effect.spec(), effect.camera_for_copies(copies));
        let lighting = Lighting {
            ambient: spec.lighting.ambient.0.truncate().into(),
            sun: spec.lighting.sun.0.truncate().into(),
            sun_direction: spec.lighting.sun_direction.normalize_or(Vec3::Y).into(),
            lights: Vec::new(),
            shadow_center: spec.lighting.shadow_center.map_or(camera.target, |center| center.0),
            shadow_radius: spec.lighting.shadow_radius.unwrap_or_else(|| radius_in_view(&camera)),
        };
        Self {
            objects: (copies == 1).then(|| effect.clone()),
            background: spec.background.0.truncate(),
            sky: spec.sky.clone(),
            lighting,
            shadow_resolution: spec.lighting.shadow_resolution,
        }
    }

    /// Its light and shadows, with no objects, no sky and a black background.
    pub fn only_light(self) -> Self {
        Self { objects: None, background: Vec3::ZERO, sky: None, ..self }
    }
}

/// Twice the half height of the picture covers the half width of a wide one.
fn radius_in_view(camera: &Camera) -> f32 {
    let distance = Vec3::from(camera.position).distance(camera.target.into());
    (2.0 * distance * (camera.fov / 2.0).to_radians().tan()).clamp(0.01, LARGEST as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_that_of_a_file_that_says_nothing() {
        let parts = |it: Scenery| (it.background, it.sky, it.lighting, it.shadow_resolution);
        assert_eq!(parts(Scenery::default()), parts(Scenery::of(&Effect::parse("format = 1\n[[emitter]]").unwrap())));
    }
}
