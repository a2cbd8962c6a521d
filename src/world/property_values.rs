//! The values that an effect's properties have now.

use std::collections::HashMap;

use glam::Vec4;

use crate::{
    effect::{Emitter, PropertyRole, Spec},
    interface::MOST_PROPERTIES,
};

#[derive(Clone, Default)]
pub struct PropertyValues {
    /// In the effect's order. An instance has these, unless it has been given its own.
    shared: Vec<Vec4>,
    /// For each entry of the instance table, one for each property.
    own: Vec<OwnValue>,
}

#[derive(Clone, Copy, Default)]
struct OwnValue {
    /// The number of the instance that was given it. It does not hold for a later one in the same entry.
    owner: Option<u64>,
    value: [f32; 4],
}

impl PropertyValues {
    /// As the file has them, with room for so many instances.
    pub fn new(spec: &Spec, instances: u32) -> Self {
        let shared: Vec<_> = spec.properties.values().map(|property| property.value).collect();
        Self { own: vec![OwnValue::default(); shared.len() * instances as usize], shared }
    }

    /// Takes over what a program has set in `old`, for each property that an edit has left as it was.
    pub fn keep(&mut self, spec: &Spec, old: &Self, old_spec: &Spec, keeps_instances: bool) {
        let old_indices: HashMap<_, _> =
            old_spec.properties.iter().zip(0..).map(|((name, it), i)| (name, (it, i))).collect();
        let (count, old_count) = (self.shared.len(), old.shared.len());
        for (index, (name, property)) in spec.properties.iter().enumerate() {
            let Some(&(before, old_index)) = old_indices.get(name) else { continue };
            if before == property {
                self.shared[index] = old.shared[old_index];
            }
            if keeps_instances && (before.components, &before.bounds) == (property.components, &property.bounds) {
                let old_values = old.own.chunks(old_count).map(|of_instance| of_instance[old_index]);
                self.own.chunks_mut(count).zip(old_values).for_each(|(of_instance, old)| of_instance[index] = old);
            }
        }
    }

    /// For the instance that has an entry and a number, or with `None` the shared one.
    pub fn get(&self, property: usize, instance: Option<(usize, u64)>) -> Vec4 {
        let own = instance.and_then(|(entry, number)| {
            Some(self.own[entry * self.shared.len() + property]).filter(|own| own.owner == Some(number))
        });
        own.map_or(self.shared[property], |own| own.value.into())
    }

    pub fn set(&mut self, property: usize, instance: Option<(usize, u64)>, value: Vec4) {
        match instance {
            Some((entry, number)) => {
                self.own[entry * self.shared.len() + property] = OwnValue { owner: Some(number), value: value.into() };
            }
            None => self.shared[property] = value,
        }
    }

    /// Each property and entry for which some instance has been given a value.
    pub fn owners(&self) -> impl Iterator<Item = (usize, usize)> {
        let given = self.own.iter().enumerate().filter(|(_, own)| own.owner.is_some());
        given.map(|(index, _)| (index % self.shared.len(), index / self.shared.len()))
    }

    /// An emitter's births a second.
    pub fn rate(&self, emitter: &Emitter, instance: Option<(usize, u64)>) -> f32 {
        emitter.bound.get(PropertyRole::Rate).map_or(emitter.rate, |property| self.get(property, instance).x)
    }

    pub fn uniforms(&self) -> [Vec4; MOST_PROPERTIES as usize] {
        std::array::from_fn(|index| self.shared.get(index).copied().unwrap_or_default())
    }
}
