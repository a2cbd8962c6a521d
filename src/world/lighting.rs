//! Giving a world its scenery and its light.

use super::{light_sources::Lighting, scenery::Scenery, scenery_objects::SceneryObjects, state::World};
use crate::{error::Result, resource_cache::CacheBuilder};

impl World {
    /// What surrounds its particles.
    pub fn scenery(&self) -> &Scenery {
        &self.scenery
    }

    /// Changes that from the next frame on. It holds across edits and restarts.
    pub fn set_scenery(&mut self, scenery: Scenery) -> Result<()> {
        self.set_scenery_after(scenery, |_| Ok(()))
    }

    /// Does both `change` and that, or if either fails, neither.
    pub(crate) fn set_scenery_after(
        &mut self,
        scenery: Scenery,
        change: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut shared = self.shared_resources();
        let objects = SceneryObjects::new(CacheBuilder::new(&self.gpu, &mut shared, None), scenery.objects.as_ref())?;
        change(self)?;
        (self.scenery, self.objects) = (scenery, objects);
        self.note_change();
        Ok(())
    }

    /// The lighting that was set, or else that of its [`scenery`](Self::scenery).
    pub fn lighting(&self) -> Lighting {
        self.host_lighting.as_ref().unwrap_or(&self.scenery.lighting).clone()
    }

    /// Lights all effects with `lighting` from the next frame on, or with `None` goes back to the scenery's. It holds
    /// across edits and restarts, and can be called in every frame.
    ///
    /// Shaders are compiled for a number of point lights that is a multiple of eight. So the values are only stored,
    /// unless the number of lights crosses such a multiple. To keep it still, fill the list up with black lights.
    ///
    /// # Errors
    /// If a value is out of range, or there are too many lights.
    pub fn set_lighting(&mut self, lighting: Option<Lighting>) -> Result<()> {
        lighting.iter().try_for_each(Lighting::check)?;
        let eighths = |it: &Option<Lighting>| it.as_ref().map_or(0, |it| it.lights.len().div_ceil(8));
        if eighths(&lighting) != eighths(&self.host_lighting) {
            self.note_change();
        }
        self.host_lighting = lighting;
        Ok(())
    }
}
