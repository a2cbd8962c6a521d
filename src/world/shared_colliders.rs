//! Adding, moving and removing the colliders that all of a world's effects share.

use super::{
    collider::{Collider, SharedColliders},
    handles::ColliderHandle,
    state::World,
};
use crate::{error::Result, params::ColliderSet};

impl World {
    /// Adds a collider for every emitter whose `collision.enabled` is on. No particle is lost.
    ///
    /// Kernels are compiled for a number of planes, of ellipsoids and of boxes. So this compiles new ones,
    /// unless a collider of this kind has been removed before.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if an effect would then have more than 32, with its own.
    pub fn add_collider(&mut self, collider: Collider) -> Result<ColliderHandle> {
        let handle = ColliderHandle::unique();
        self.change_colliders(|colliders| colliders.insert(handle, &collider))?;
        Ok(handle)
    }

    /// Moves or otherwise changes a collider, from the next step on.
    pub fn set_collider(&mut self, handle: ColliderHandle, collider: Collider) -> Result<()> {
        self.change_colliders(|colliders| colliders.remove(handle).and_then(|()| colliders.insert(handle, &collider)))
    }

    /// Removes a collider.
    pub fn remove_collider(&mut self, handle: ColliderHandle) -> Result<()> {
        self.change_colliders(|colliders| colliders.remove(handle))
    }

    fn change_colliders(&mut self, change: impl FnOnce(&mut SharedColliders) -> Result<()>) -> Result<()> {
        let mut colliders = self.colliders.clone();
        change(&mut colliders)?;
        if colliders.places.len() != self.colliders.places.len() {
            return self.add_collider_places(colliders);
        }
        for effect in &mut self.effects {
            // No effect has more colliders than it had, so this cannot fail part of the way through.
            effect.colliders = ColliderSet::new(&effect.blueprint.effect, &colliders.places)?;
        }
        self.colliders = colliders;
        Ok(())
    }
}
