//! Spawning and changing instances.

use super::{
    handles::{EffectHandle, InstanceHandle},
    instance::{Burst, Instance},
    instance_table::{InstanceTable, Spawner},
    state::World,
};
use crate::error::{Error, ErrorKind, Result};

impl World {
    /// Starts an instance with the next step, at time zero on its own clock. This only fills in an entry of a table.
    ///
    /// # Errors
    /// [`ErrorKind::NoRoom`] if the effect has all the instances that it was loaded for.
    pub fn spawn(&mut self, effect: EffectHandle, instance: Instance) -> Result<InstanceHandle> {
        let placed = (instance, instance.transform()?);
        let (seed, spawner) = (self.settings.seed, Spawner::Program { next_step: self.steps + 1 });
        let index = self.index_of(effect)?;
        let effect = &mut self.effects[index];
        let Some(table) = &mut effect.instances else {
            let name = effect.blueprint.effect.name();
            return Err(Error::input(format!("`{name}` is being played; to spawn it, add it with `World::load`")));
        };
        table.spawn(placed, seed, spawner).ok_or_else(|| {
            let (name, room) = (&effect.blueprint.name, effect.blueprint.room());
            let message =
                format!("`{name}` has room for {room} instances, all in use; remove one, or give it more room");
            Error::new(ErrorKind::NoRoom, message)
        })
    }

    /// Moves, turns, scales, tints, pauses or stops an instance: `change` may set any of its fields but the seed.
    pub fn update(&mut self, handle: InstanceHandle, change: impl FnOnce(&mut Instance)) -> Result<()> {
        let table = self.table_mut(handle)?;
        let old = table.get(handle)?.instance;
        let mut instance = old;
        change(&mut instance);
        if instance.seed != old.seed {
            return Err(Error::input("an instance's seed cannot be changed; spawn another"));
        }
        if instance == old { Ok(()) } else { table.change(handle, (instance, instance.transform()?)) }
    }

    /// Adds a burst from one of an instance's emitters, at the start of its next step. There can be any number. They
    /// come even while it is not emitting, and wake it if it is asleep.
    pub fn fire(&mut self, handle: InstanceHandle, emitter: &str, burst: Burst) -> Result<()> {
        self.table(handle)?.get(handle)?;
        burst.check()?;
        let busy_step = self.steps + 1;
        let index = self.index_of(handle.effect())?;
        let effect = &mut self.effects[index];
        let emitter = effect.blueprint.emitter_named(emitter)?;
        effect.check_can_fire(emitter)?;
        if let Some((table, instances)) = effect.instances.as_mut().zip(effect.emitters[emitter].instances.as_mut()) {
            let cohort = table.set_apart(handle.index);
            cohort.is_fired = true;
            cohort.mark_busy(busy_step);
            instances.fire(handle.index, handle.number, burst);
        }
        Ok(())
    }

    /// Removes an instance and its particles at once. To let them live on, turn [`Instance::emitting`] off instead.
    pub fn remove(&mut self, handle: InstanceHandle) -> Result<()> {
        self.table_mut(handle)?.remove(handle)
    }

    /// An instance as it stands.
    pub fn instance(&self, handle: InstanceHandle) -> Result<Instance> {
        Ok(self.table(handle)?.get(handle)?.instance)
    }

    /// The seconds that an instance has run, up to the end of the latest step that a frame has taken.
    pub fn time(&self, handle: InstanceHandle) -> Result<f64> {
        let table = self.table(handle)?;
        Ok(table.cohorts[table.get(handle)?.cohort].time)
    }

    /// Every instance of every effect.
    pub fn instances(&self) -> impl Iterator<Item = InstanceHandle> {
        self.effects.iter().flat_map(|effect| &effect.instances).flat_map(InstanceTable::handles)
    }

    fn table(&self, handle: InstanceHandle) -> Result<&InstanceTable> {
        let effect = self.effects.iter().find(|effect| effect.handle == handle.effect());
        effect.and_then(|effect| effect.instances.as_ref()).ok_or_else(|| Error::stale("instance"))
    }

    fn table_mut(&mut self, handle: InstanceHandle) -> Result<&mut InstanceTable> {
        let effect = self.effects.iter_mut().find(|effect| effect.handle == handle.effect());
        effect.and_then(|effect| effect.instances.as_mut()).ok_or_else(|| Error::stale("instance"))
    }
}
