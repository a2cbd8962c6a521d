//! Loading effects into a world, and spawning and changing their instances.

use super::{
    blueprint::{Blueprint, Instancing},
    handles::{EffectHandle, InstanceHandle},
    instance::{Burst, Instance},
    instance_table::{Ending, InstanceTable},
    placement::Placement,
    state::World,
};
use crate::{
    effect::Effect,
    error::{Error, ErrorKind, Result},
};

impl World {
    /// Makes room for up to `most_instances` of `effect` at once. All their memory is allocated now, and the next frame
    /// that takes a step compiles their pipelines.
    ///
    /// An instance has the effect's emitters and colliders. It starts with no `prewarm`, and has no scenery or `light`.
    pub fn load(&mut self, effect: &Effect, most_instances: u32) -> Result<EffectHandle> {
        let mut name = effect.name().to_owned();
        for number in 2.. {
            if self.effect_named(&name).is_none() {
                break;
            }
            name = format!("{}-{number}", effect.name());
        }
        let instancing = Instancing { room: most_instances, placement: Placement::ByProgram };
        self.add_effect(Blueprint::instanced(effect, name, instancing)?)
    }

    /// Frees an effect that was loaded, with its instances and any of its events that have not come back yet.
    pub fn unload(&mut self, effect: EffectHandle) -> Result<()> {
        let index = self.index_of(effect)?;
        if !self.effects[index].blueprint.is_loaded() {
            return Err(Error::input("this is a part of the renderer's own effect; use `Renderer::set_effect`"));
        }
        self.remove_effect(index)
    }

    /// A loaded effect by its [name](Effect::name), or one of the `[[instances]]` of the renderer's own effect. Where
    /// a loaded one's name is taken, it gets `-2` added, and so on.
    pub fn effect_named(&self, name: &str) -> Option<EffectHandle> {
        let mut instanced = self.effects.iter().filter(|effect| effect.instances.is_some());
        instanced.rfind(|effect| effect.blueprint.name.eq_ignore_ascii_case(name)).map(|effect| effect.handle)
    }

    /// Starts an instance with the next step, at time zero on its own clock. This only fills in an entry of a table.
    ///
    /// # Errors
    /// [`ErrorKind::NoRoom`] if the effect has all the instances that it was loaded for.
    pub fn spawn(&mut self, effect: EffectHandle, instance: Instance) -> Result<InstanceHandle> {
        let placed = (instance, instance.transform()?);
        let (seed, ending) = (self.settings.seed, Ending::Watched { busy_step: self.steps + 1, empty_since: None });
        let index = self.index_of(effect)?;
        let effect = &mut self.effects[index];
        effect.instances.as_mut().and_then(|table| table.spawn(placed, seed, 0.0, ending)).ok_or_else(|| {
            let (name, room) = (&effect.blueprint.name, effect.blueprint.room());
            let message =
                format!("`{name}` has room for {room} instances, all in use; remove one, or give it more room");
            Error::new(ErrorKind::NoRoom, message)
        })
    }

    /// Moves, turns, scales, tints, pauses or stops an instance: `change` may set any of its fields but the seed.
    pub fn update(&mut self, handle: InstanceHandle, change: impl FnOnce(&mut Instance)) -> Result<()> {
        let table = self.table_mut(handle)?;
        let occupant = table.get_mut(handle)?;
        let mut instance = occupant.instance;
        change(&mut instance);
        if instance.seed != occupant.instance.seed {
            return Err(Error::input("an instance's seed cannot be changed; spawn another"));
        }
        (occupant.transform, occupant.instance) = (instance.transform()?, instance);
        if matches!(occupant.ending, Ending::Reported) && !instance.persists {
            occupant.ending = Ending::Watched { busy_step: 0, empty_since: None };
        }
        Ok(())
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
            let occupant = table.get_mut(handle)?;
            (occupant.is_fired, occupant.ending) = (true, Ending::Watched { busy_step, empty_since: None });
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
        Ok(self.table(handle)?.get(handle)?.time)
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
