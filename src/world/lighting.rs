//! The light that falls on a world: its effect's, or a host's own.

use glam::Vec3;

use super::{light_sources::Lighting, placement::grid_camera, state::World};
use crate::{effect::LARGEST, error::Result};

impl World {
    /// The lighting that was set, or else the `[lighting]` of the renderer's own effect.
    pub fn lighting(&self) -> Lighting {
        self.host_lighting.clone().unwrap_or_else(|| {
            let spec = self.main_effect().spec();
            let (own, camera) = (spec.lighting, grid_camera(spec.camera, self.settings.instances));
            // Twice the half height of the picture covers the half width of a wide one.
            let distance = Vec3::from(camera.position).distance(camera.target.into());
            let in_view = (2.0 * distance * (camera.fov / 2.0).to_radians().tan()).clamp(0.01, LARGEST as f32);
            Lighting {
                ambient: own.ambient.0.truncate().into(),
                sun: own.sun.0.truncate().into(),
                sun_direction: own.sun_direction.normalize_or(Vec3::Y).into(),
                lights: Vec::new(),
                shadow_center: own.shadow_center.map_or(camera.target, |center| center.0),
                shadow_radius: own.shadow_radius.unwrap_or(in_view),
            }
        })
    }

    /// Lights all effects with `lighting` from the next frame on, or with `None` goes back to the effect's own. This
    /// only stores the values, so it can be called in every frame. They hold across edits and restarts.
    ///
    /// # Errors
    /// If a value is out of range, or there are too many lights.
    pub fn set_lighting(&mut self, lighting: Option<Lighting>) -> Result<()> {
        lighting.iter().try_for_each(Lighting::check)?;
        self.host_lighting = lighting;
        Ok(())
    }
}
