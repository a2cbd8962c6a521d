//! An effect, or a part of one, as it is to run: once, or as instances.

use std::sync::Arc;

use super::{
    event::EventKind,
    placement::{Placement, grid_spacing},
};
use crate::{
    effect::{Effect, Emitter, MOST_INSTANCES, Spec, parent_of, room_for_deaths},
    error::{Error, Result},
    params::{ColliderSet, EmitterFeatures},
};

#[derive(Clone)]
pub struct Blueprint {
    /// It holds the textures and meshes, and the colliders.
    pub effect: Effect,
    /// The effect's own, with only the emitters and the scenery of this part.
    pub spec: Arc<Spec>,
    /// Unique among the world's instanced effects. It is empty for an effect that runs once.
    pub name: String,
    pub instancing: Option<Instancing>,
    pub listens: Vec<Listen>,
}

#[derive(Clone, PartialEq)]
pub struct Instancing {
    /// The most instances at once.
    pub room: u32,
    pub placement: Placement,
}

/// Events that a program has asked for.
#[derive(Clone)]
pub struct Listen {
    pub emitter: String,
    pub kind: EventKind,
    pub most_per_step: u32,
}

impl Blueprint {
    /// The parts of a renderer's own effect. The first has the scenery, and the emitters that run once.
    /// With several `copies`, the first is empty and the second has every emitter.
    pub fn parts_of(effect: &Effect, copies: u32) -> Result<Vec<Self>> {
        let (spec, name) = (effect.spec(), effect.name());
        if copies != 1 {
            let placement = Placement::Grid { spacing: grid_spacing(&spec.camera) };
            let copies = Self::instanced(effect, name.to_owned(), Instancing { room: copies, placement })?;
            return Ok(vec![Self::part(effect, |_| false).without_scenery(), copies]);
        }
        let is_in_a_group = |name: &String| spec.instances.iter().any(|group| group.emitters.contains(name));
        let mut parts = vec![Self::part(effect, |emitter| !is_in_a_group(&emitter.name))];
        for group in &spec.instances {
            let instancing = Instancing { room: group.capacity(), placement: Placement::Strewn(group.clone()) };
            let part = Self::part(effect, |emitter| group.emitters.contains(&emitter.name)).without_scenery();
            parts.push(Self { name: group.name.clone(), instancing: Some(instancing), ..part });
        }
        Ok(parts)
    }

    /// A whole effect as instances.
    pub fn instanced(effect: &Effect, name: String, instancing: Instancing) -> Result<Self> {
        let problem = if !(1..=MOST_INSTANCES).contains(&instancing.room) {
            format!("cannot have {} instances; choose from 1 to {MOST_INSTANCES}", instancing.room)
        } else if !effect.spec().instances.is_empty() {
            "has [[instances]] of its own, so it cannot be instanced as a whole; change their `count`".to_owned()
        } else {
            return Ok(Self { name, instancing: Some(instancing), ..Self::part(effect, |_| true).without_scenery() });
        };
        Err(Error::input(format!("`{}` {problem}", effect.name())))
    }

    fn part(effect: &Effect, has_emitter: impl Fn(&Emitter) -> bool) -> Self {
        let mut spec = effect.spec().clone();
        spec.emitters.retain(has_emitter);
        Self { effect: effect.clone(), spec: spec.into(), name: String::new(), instancing: None, listens: Vec::new() }
    }

    /// Also removes the emitters' lights and markers, which only the world's main effect may have.
    fn without_scenery(mut self) -> Self {
        let spec = Arc::make_mut(&mut self.spec);
        spec.solids.clear();
        spec.colliders.clear();
        for emitter in &mut spec.emitters {
            (emitter.light, emitter.marker) = (None, false);
        }
        self
    }

    /// Whether a program loaded it. Otherwise it is a part of the renderer's own effect.
    pub fn is_loaded(&self) -> bool {
        matches!(self.instancing, Some(Instancing { placement: Placement::ByProgram, .. }))
    }

    /// How many times over its buffers hold each emitter's particles.
    pub fn room(&self) -> u32 {
        self.instancing.as_ref().map_or(1, |instancing| instancing.room)
    }

    /// The name of an emitter in reports and in the names of its buffers. It is unique within the world.
    pub fn label(&self, emitter: usize) -> String {
        self.label_for(&self.spec.emitters[emitter].name)
    }

    pub fn label_for(&self, name: &str) -> String {
        if self.is_loaded() { format!("{}/{name}", self.name) } else { name.to_owned() }
    }

    /// The most particles that one instance of an emitter can have alive.
    pub fn capacity(&self, emitter: usize) -> u32 {
        let emitter = &self.spec.emitters[emitter];
        emitter.population.unwrap_or(emitter.capacity())
    }

    /// The slots to allocate. Counts too large for 32 bits stop at the largest, which no device has room for.
    pub fn slots(&self, emitter: usize) -> u32 {
        self.capacity(emitter).max(1).saturating_mul(self.room())
    }

    /// The trails that can be running out at once, if an emitter's outlive its particles.
    pub fn ended_trail_slots(&self, emitter: usize) -> Option<u32> {
        let seconds = self.spec.emitters[emitter].trail_outlives_by()?;
        Some(room_for_deaths(&self.spec.emitters, emitter, seconds.into()).saturating_mul(self.room()))
    }

    /// How many ancestors an emitter has.
    pub fn generation(&self, emitter: usize) -> usize {
        let parent = |&index: &usize| parent_of(&self.spec.emitters, index);
        std::iter::successors(parent(&emitter), parent).count()
    }

    pub fn features(&self, emitter: usize, colliders: &ColliderSet) -> EmitterFeatures {
        let features = EmitterFeatures::new(&self.spec.emitters[emitter], self.spec.properties.len(), colliders);
        match self.instancing.as_ref().map(|instancing| &instancing.placement) {
            None => features,
            // These instances are strewn among the colliders of their file.
            Some(Placement::Strewn(_)) => features.instanced(0),
            Some(_) => features.instanced(colliders.own),
        }
    }

    /// The index of an emitter, named in any letter case.
    pub fn emitter_named(&self, name: &str) -> Result<usize> {
        let emitters = &self.spec.emitters;
        emitters.iter().position(|emitter| emitter.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = emitters.iter().map(|emitter| emitter.name.as_str()).collect();
            Error::input(format!("no emitter is named `{name}`; there are {}", names.join(", ")))
        })
    }
}
