//! Steering the emitters of an effect while it runs.

use super::{
    handles::EffectHandle,
    instance::{check_position, unit_quaternion},
    running_effect::RunningEffect,
    state::World,
};
use crate::error::{Error, Result};

impl World {
    /// Whether an effect's births are on.
    pub fn is_emitting(&self, effect: EffectHandle) -> Result<bool> {
        Ok(self.effects[self.index_of(effect)?].emitting)
    }

    /// Turns births off or on in every emitter of an effect, sub-emitters too, and in all of its instances. Turning
    /// them off also applies each one's `scatter`.
    pub fn set_emitting(&mut self, effect: EffectHandle, on: bool) -> Result<()> {
        self.index_of(effect)?;
        self.parts_mut(effect).for_each(|part| part.emitting = on);
        Ok(())
    }

    /// Puts an emitter at `position`, in place of the one in its effect. It glides there, giving birth along the way,
    /// over the steps that [`advance`](Self::advance) has made due, or else in one step. After
    /// [`restart`](Self::restart) it starts from there.
    ///
    /// This only stores three numbers, and [`effect`](Self::effect) is unchanged. It holds until
    /// [`reload`](Self::reload) changes that emitter's own `position`.
    pub fn move_emitter(&mut self, effect: EffectHandle, name: &str, position: [f32; 3]) -> Result<()> {
        check_position(format_args!("`{name}`"), position)?;
        let (part, index) = self.emitter_named(effect, name)?;
        part.emitters[index].pose.position = position.into();
        Ok(())
    }

    /// Turns an emitter by a quaternion, as x, y, z and w, in place of its `rotation`. It holds as
    /// [`move_emitter`](Self::move_emitter) does.
    pub fn turn_emitter(&mut self, effect: EffectHandle, name: &str, quaternion: [f32; 4]) -> Result<()> {
        let rotation = unit_quaternion(format_args!("`{name}`"), quaternion)?;
        let (part, index) = self.emitter_named(effect, name)?;
        part.emitters[index].pose.rotation = rotation;
        Ok(())
    }

    /// Asks an emitter that runs once for `count` more births, as far as its capacity allows. All that are asked for
    /// before a step come together at its start, where the emitter was last moved to. They come even while births are
    /// off, and whatever its `delay` and `duration`.
    pub fn fire_emitter(&mut self, effect: EffectHandle, name: &str, count: u32) -> Result<()> {
        let (part, index) = self.emitter_named(effect, name)?;
        part.check_can_fire(index)?;
        if part.instances.is_some() {
            return Err(Error::input(format!("`{name}` runs as instances; fire one of them with `World::fire`")));
        }
        let schedule = &mut part.emitters[index].schedule;
        schedule.fired = schedule.fired.saturating_add(count);
        Ok(())
    }

    /// The part of an effect that has an emitter, and its index there. The name is in any letter case, as in a file.
    fn emitter_named(&mut self, handle: EffectHandle, name: &str) -> Result<(&mut RunningEffect, usize)> {
        let effect = self.effect(handle)?.clone();
        let found = |part: &'_ RunningEffect| part.blueprint.emitter_named(name).ok();
        self.parts_mut(handle).find_map(|part| found(part).map(|index| (part, index))).ok_or_else(|| {
            let names: Vec<_> = effect.spec().emitters.iter().map(|emitter| emitter.name.as_str()).collect();
            Error::input(format!("no emitter is named `{name}`; there are {}", names.join(", ")))
        })
    }
}
