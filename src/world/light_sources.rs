//! The sun and the point lights, as a program describes them.

use glam::Vec3;

use crate::{
    effect::{LARGEST, Light},
    error::{Error, Result},
    interface::MAX_LIGHTS,
};

/// The light that falls on lit particles and on Lutin's scenery. Colours are linear.
///
/// ```
/// # use lutin::{Gpu, GpuOptions, PointLight, World, WorldSettings};
/// # let mut world = World::new(&Gpu::new(&GpuOptions::default())?, WorldSettings::default())?;
/// let mut lighting = world.lighting();
/// lighting.sun_direction = [1.0, 0.2, 0.0];
/// lighting.lights.push(PointLight::new([0.0, 2.0, 0.0], [8.0, 5.0, 2.0]));
/// world.set_lighting(Some(lighting))?;
/// # Ok::<(), lutin::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// Light from all around.
    pub ambient: [f32; 3],
    /// Light from one direction. A white surface that faces it has this colour.
    pub sun: [f32; 3],
    /// Toward the sun. It may have any length but zero.
    pub sun_direction: [f32; 3],
    /// At most [`MOST_LIGHTS`](Self::MOST_LIGHTS), beside the particles that act as lights. They cast no shadows. A
    /// change in their number past a multiple of eight needs other pipelines.
    pub lights: Vec<PointLight>,
    /// The middle of the region that has shadows. It can follow the camera, and the shadows stay still.
    pub shadow_center: [f32; 3],
    /// How far that region reaches from its middle, at least 0.01.
    pub shadow_radius: f32,
}

/// A light that shines equally in all directions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// In world space.
    pub position: [f32; 3],
    /// The colour of a white surface that faces it from one metre away.
    pub color: [f32; 3],
}

impl PointLight {
    /// From its two parts.
    pub fn new(position: [f32; 3], color: [f32; 3]) -> Self {
        Self { position, color }
    }
}

impl Lighting {
    /// The most [`lights`](Self::lights).
    pub const MOST_LIGHTS: usize = (MAX_LIGHTS - Light::MOST_SAMPLES) as usize;

    pub(super) fn check(&self) -> Result<()> {
        let is_within = |least: f64, parts: &[f32]| parts.iter().all(|&part| (least..=LARGEST).contains(&part.into()));
        let mut colors = self.lights.iter().map(|light| &light.color).chain([&self.ambient, &self.sun]);
        let mut places = self.lights.iter().map(|light| &light.position).chain([&self.shadow_center]);
        let problem = if self.lights.len() > Self::MOST_LIGHTS {
            format!("{} point lights; give at most {}", self.lights.len(), Self::MOST_LIGHTS)
        } else if let Some(color) = colors.find(|color| !is_within(0.0, *color)) {
            format!("the colour {color:?}; keep each channel from 0 to {LARGEST}")
        } else if let Some(place) = places.find(|place| !is_within(-LARGEST, *place)) {
            format!("the position {place:?}; stay within {LARGEST} of the origin")
        } else if Vec3::from(self.sun_direction).try_normalize().is_none() {
            format!("the sun's direction {:?}; give a finite one that is not zero", self.sun_direction)
        } else if !is_within(f64::from(0.01_f32), &[self.shadow_radius]) {
            format!("a shadow radius of {}; choose from 0.01 to {LARGEST}", self.shadow_radius)
        } else {
            return Ok(());
        };
        Err(Error::input(format!("the lighting cannot have {problem}")))
    }
}
