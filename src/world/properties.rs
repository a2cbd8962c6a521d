//! Reading and setting properties by name.

use glam::Vec4;

use super::{handles::InstanceHandle, state::World};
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
        Ok(())
    }

    /// The value that a property has for one instance. A colour is a list of linear channels.
    pub fn property(&self, handle: InstanceHandle, name: &str) -> Result<Value> {
        self.instance(handle)?;
        let effect = &self.effects[self.index_of(handle.effect())?];
        let (index, property) = find(effect.spec(), name)?;
        Ok(property.as_value(effect.properties.get(index, Some((handle.index as usize, handle.number)))))
    }

    /// For every part of the renderer's own effect.
    pub(crate) fn set_own_property(&mut self, name: &str, value: &Value) -> Result<()> {
        let (index, value) = accept(self.main_effect().spec(), name, value)?;
        self.own_effects().for_each(|effect| effect.properties.set(index, None, value));
        Ok(())
    }

    pub(crate) fn own_property(&self, name: &str) -> Result<Value> {
        let (index, property) = find(self.main_effect().spec(), name)?;
        Ok(property.as_value(self.main_effect().properties.get(index, None)))
    }
}
