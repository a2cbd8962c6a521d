//! An effect, or a part of one, as it is to run: once, or as instances.

use std::sync::Arc;

use super::{
    event::EventKind,
    handles::EffectHandle,
    hiding::hide,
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
    /// What it is a part of.
    pub whole: Whole,
    /// The effect's own, with only the emitters of this part. The hidden ones have been made invisible.
    pub spec: Arc<Spec>,
    /// Unique among the world's instanced effects. It is empty for an effect that runs once.
    pub name: String,
    pub instancing: Option<Instancing>,
    pub listens: Vec<Listen>,
}

/// An effect as a program has added it to a world.
#[derive(Clone)]
pub struct Whole {
    /// Its first part has this handle too.
    pub handle: EffectHandle,
    /// It comes before its emitters' names in their labels, unless it is empty. No two wholes of a world have the same.
    pub name: String,
    pub role: Role,
    /// The names of the emitters that are not to be seen.
    pub hidden: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It runs by itself, once or as so many copies on a grid.
    Played { copies: u32 },
    /// It waits for a program to spawn it.
    Loaded { room: u32 },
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
    /// A loaded effect has one part. A played one has a first with the emitters that run once, and one more for each of
    /// its `[[instances]]`. With several copies, the first is empty and the second has every emitter.
    pub fn parts_of(effect: &Effect, whole: &Whole) -> Result<Vec<Self>> {
        let spec = effect.spec();
        match whole.role {
            Role::Loaded { room } => Ok(vec![Self::all_instanced(
                effect,
                whole,
                &whole.name,
                Instancing { room, placement: Placement::ByProgram },
            )?]),
            Role::Played { copies: 1 } => {
                let is_in_a_group = |name: &String| spec.instances.iter().any(|group| group.emitters.contains(name));
                let groups = spec.instances.iter().map(|group| {
                    let instancing = Instancing { room: group.capacity(), placement: Placement::Strewn(group.clone()) };
                    let part = Self::part(effect, whole, |emitter| group.emitters.contains(&emitter.name));
                    part.instanced(&group.name, instancing)
                });
                let first = Self::part(effect, whole, |emitter| !is_in_a_group(&emitter.name));
                Ok(std::iter::once(first).chain(groups).collect())
            }
            Role::Played { copies } => {
                let placement = Placement::Grid { spacing: grid_spacing(&spec.camera) };
                let copies = Self::all_instanced(effect, whole, effect.name(), Instancing { room: copies, placement })?;
                Ok(vec![Self::part(effect, whole, |_| false), copies])
            }
        }
    }

    fn all_instanced(effect: &Effect, whole: &Whole, name: &str, instancing: Instancing) -> Result<Self> {
        let problem = if !(1..=MOST_INSTANCES).contains(&instancing.room) {
            format!("cannot have {} instances; choose from 1 to {MOST_INSTANCES}", instancing.room)
        } else if !effect.spec().instances.is_empty() {
            "has [[instances]] of its own, so it cannot be instanced as a whole; change their `count`".to_owned()
        } else {
            return Ok(Self::part(effect, whole, |_| true).instanced(name, instancing));
        };
        Err(Error::input(format!("`{}` {problem}", effect.name())))
    }

    fn part(effect: &Effect, whole: &Whole, has_emitter: impl Fn(&Emitter) -> bool) -> Self {
        let mut spec = effect.spec().clone();
        spec.emitters.retain(has_emitter);
        spec.emitters.iter_mut().filter(|emitter| whole.hidden.contains(&emitter.name)).for_each(hide);
        let (effect, whole) = (effect.clone(), whole.clone());
        Self { effect, whole, spec: spec.into(), name: String::new(), instancing: None, listens: Vec::new() }
    }

    /// An instance has no marker.
    fn instanced(mut self, name: &str, instancing: Instancing) -> Self {
        Arc::make_mut(&mut self.spec).emitters.iter_mut().for_each(|emitter| emitter.marker = false);
        Self { name: name.to_owned(), instancing: Some(instancing), ..self }
    }

    /// Whether the two have the same particles at every moment.
    pub fn simulates_as(&self, other: &Self) -> bool {
        self.instancing == other.instancing && self.effect.simulates_as(&other.effect)
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.whole.role, Role::Loaded { .. })
    }

    pub fn is_first_part(&self) -> bool {
        self.is_loaded() || self.instancing.is_none()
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
        if self.whole.name.is_empty() { name.to_owned() } else { format!("{}/{name}", self.whole.name) }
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
