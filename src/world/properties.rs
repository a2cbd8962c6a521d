//! Reading and setting properties by name.

use glam::Vec4;

use super::{
    emitter_instances::EmitterInstances,
    handles::{EffectHandle, InstanceHandle},
    state::World,
};
use crate::{
    effect::{Property, Spec, Value},
    error::{Error, Result},
};

fn find<'a>(spec: &'a Spec, name: &str) -> Result<(usize, &'a Property)> {
    spec.property(name).ok_or_else(|| {
        let names: Vec<_> = spec.properties.keys().map(String::as_str).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        Error::input(format!("no property is named `{name}`; there are {known}"))
    })
}

fn accept(spec: &Spec, name: &str, value: &Value) -> Result<(usize, Vec4)> {
    let (index, property) = find(spec, name)?;
    Ok((index, property.accept(value).map_err(|problem| Error::input(format!("property `{name}`: {problem}")))?))
}

impl World {
    /// Gives one instance its own value for one of the effect's `[properties]`: a number, a list of numbers, or a
    /// colour such as `"#ff8800"`. This only fills in an entry of a table.
    ///
    /// # Errors
    /// If there is no such property, or the value has another number of components or is out of range.
    pub fn set_property(&mut self, handle: InstanceHandle, name: &str, value: impl Into<Value>) -> Result<()> {
        self.instance(handle)?;
        let index = self.index_of(handle.effect())?;
        let effect = &mut self.effects[index];
        let (property, value) = accept(effect.spec(), name, &value.into())?;
        effect.properties.set(property, Some((handle.index as usize, handle.number)), value);
        let sets_a_rate = effect.sets_a_rate(property);
        if let Some(table) = &mut effect.instances {
            table.mark_changed(handle.index);
            if sets_a_rate {
                table.set_apart(handle.index);
            }
        }
        Ok(())
    }

    /// The value that a property has for one instance. A colour is a list of linear channels.
    pub fn property(&self, handle: InstanceHandle, name: &str) -> Result<Value> {
        self.instance(handle)?;
        let effect = &self.effects[self.index_of(handle.effect())?];
        let (index, property) = find(effect.spec(), name)?;
        Ok(property.as_value(effect.properties.get(index, Some((handle.index as usize, handle.number)))))
    }

    /// Sets one of an effect's `[properties]`. That holds for all of its instances too, apart from any that
    /// [`set_property`](Self::set_property) has given a value of their own.
    ///
    /// This only stores the value, and [`effect`](Self::effect) is unchanged. It holds until [`reload`](Self::reload)
    /// changes that property.
    ///
    /// # Errors
    /// As for [`set_property`](Self::set_property).
    pub fn set_effect_property(&mut self, effect: EffectHandle, name: &str, value: impl Into<Value>) -> Result<()> {
        let (index, value) = accept(self.effects[self.index_of(effect)?].spec(), name, &value.into())?;
        for part in self.parts_mut(effect).filter(|part| part.properties.get(index, None) != value) {
            part.properties.set(index, None, value);
            let readers = part.emitters.iter_mut().filter(|emitter| emitter.features.properties > 0);
            readers.flat_map(|emitter| &mut emitter.instances).for_each(EmitterInstances::forget_placements);
        }
        Ok(())
    }

    /// The value that one of an effect's properties has now. A colour is a list of linear channels.
    pub fn effect_property(&self, effect: EffectHandle, name: &str) -> Result<Value> {
        let effect = &self.effects[self.index_of(effect)?];
        let (index, property) = find(effect.spec(), name)?;
        Ok(property.as_value(effect.properties.get(index, None)))
    }
}
