//! A world's effects, and replacing them. Everything new is built before anything old is given up, so that a failure
//! changes nothing.

use std::{fmt, sync::Arc};

use super::{
    blueprint::Blueprint,
    clock::Clock,
    collider::SharedColliders,
    draw_buffers::DrawLists,
    event::EventQueue,
    handles::EffectHandle,
    light_sources::Lighting,
    running_effect::{Change, RunningEffect, Surroundings},
};
use crate::{
    effect::Effect,
    error::{Error, Result},
    limits,
    settings::Settings,
    vulkan::Device,
};

/// The effects of a [`Renderer`](crate::Renderer), and any number of instances of each. They take their steps together,
/// and all their alpha-blended particles are sorted as one list.
///
/// ```
/// use lutin::{Effect, Event, Gpu, GpuOptions, Instance, Renderer, Settings};
///
/// let mut renderer = Renderer::empty(&Gpu::new(&GpuOptions::default())?, Settings::default())?;
/// let world = renderer.world_mut();
/// let puff = world.load(&Effect::parse("format = 1\n[[emitter]]\nburst = 50\nlifetime = 0.5")?, 1000)?;
/// let left = world.spawn(puff, Instance::at([-1.0, 0.0, 0.0]))?;
/// let right = world.spawn(puff, Instance::at([1.0, 0.0, 0.0]))?;
/// world.update(right, |it| it.tint = [1.0, 0.5, 0.0, 1.0])?;
///
/// renderer.simulate(1.0)?;
/// renderer.wait()?;
/// assert_eq!(renderer.world_mut().events(), [Event::Finished(left), Event::Finished(right)]);
/// # Ok::<(), lutin::Error>(())
/// ```
///
/// A method that fails changes nothing. Each gives [`ErrorKind::StaleHandle`](crate::ErrorKind::StaleHandle) for a
/// handle of something that is gone.
pub struct World {
    device: Arc<Device>,
    pub(super) settings: Settings,
    pub(crate) clock: Clock,
    /// How many steps have been taken, across restarts too. Each substep counts as one.
    pub(crate) steps: u64,
    /// The parts of the renderer's own effect, and then those that a program has loaded. The first has the scenery.
    pub(crate) effects: Vec<RunningEffect>,
    pub(crate) lists: DrawLists,
    pub(super) colliders: SharedColliders,
    pub(super) events: EventQueue,
    pub(super) host_lighting: Option<Lighting>,
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World").field("instances", &self.instances_count()).finish_non_exhaustive()
    }
}

/// One effect of the world that is being built. An index is into the old effects.
enum Next {
    Kept(usize),
    Changed(usize, Blueprint, Change),
    Started(Blueprint),
}

impl World {
    /// Starts `effect` at time zero, after its prewarm.
    pub(crate) fn new(device: &Arc<Device>, effect: &Effect, settings: Settings) -> Result<Self> {
        let mut world = Self {
            device: device.clone(),
            settings,
            clock: first_clock(effect, &settings),
            steps: 0,
            effects: Vec::new(),
            lists: DrawLists::default(),
            colliders: SharedColliders::default(),
            events: EventQueue::default(),
            host_lighting: None,
        };
        let parts = Blueprint::parts_of(effect, settings.instances)?;
        world.rebuild(parts.into_iter().map(Next::Started).collect(), settings, None, None)?;
        Ok(world)
    }

    /// The part of the renderer's own effect that has the scenery, and the emitters that run once.
    pub(crate) fn main_effect(&self) -> &RunningEffect {
        &self.effects[0]
    }

    /// The parts of the renderer's own effect.
    pub(crate) fn own_effects(&mut self) -> impl Iterator<Item = &mut RunningEffect> {
        self.effects.iter_mut().filter(|effect| !effect.blueprint.is_loaded())
    }

    pub(crate) fn instances_count(&self) -> u32 {
        self.effects.iter().flat_map(|effect| &effect.instances).map(|table| table.count()).sum()
    }

    pub(crate) fn has_instanced_effects(&self) -> bool {
        self.effects.len() > 1
    }

    /// Whether any particles collide with the depth buffer.
    pub(crate) fn hits_depth(&self) -> bool {
        self.effects.iter().flat_map(|effect| &effect.emitters).any(|emitter| emitter.features.hits_depth())
    }

    /// Replaces the renderer's own effect. Each emitter goes on from the one with its name.
    pub(crate) fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        let (now, emitting) = (self.clock.now(), self.main_effect().emitting);
        let next = self.with_own_parts(effect, self.settings.instances, Change::Edit { now })?;
        self.rebuild(next, self.settings, None, Some(now))?;
        self.own_effects().for_each(|effect| effect.emitting = emitting);
        Ok(())
    }

    /// Takes new settings. It restarts if they change how particles move.
    pub(crate) fn set_settings(&mut self, settings: Settings) -> Result<()> {
        if settings.for_simulation() != self.settings.for_simulation() {
            return self.restart(settings);
        }
        let blueprints: Vec<_> = self.effects.iter().map(|effect| &effect.blueprint).collect();
        limits::check(&self.device, &blueprints, &self.colliders.places, &settings)?;
        self.settings = settings;
        Ok(())
    }

    /// Starts again from time zero in the same memory, with no instances but the automatic ones.
    pub(crate) fn restart(&mut self, settings: Settings) -> Result<()> {
        let effect = self.main_effect().blueprint.effect.clone();
        let mut next = self.with_own_parts(&effect, settings.instances, Change::Restart)?;
        for entry in &mut next {
            if let Next::Kept(index) = *entry {
                *entry = Next::Changed(index, self.effects[index].blueprint.clone(), Change::Restart);
            }
        }
        self.rebuild(next, settings, None, None)?;
        self.clock = first_clock(&effect, &settings);
        Ok(())
    }

    /// The parts of `effect` in place of the present ones, and the loaded effects as they are.
    fn with_own_parts(&self, effect: &Effect, copies: u32, change: Change) -> Result<Vec<Next>> {
        let mut next = Vec::new();
        for mut part in Blueprint::parts_of(effect, copies)? {
            let is_same = |old: &Blueprint| {
                // Copies on a grid take their emitters from the first part.
                let has_other_emitters =
                    change == Change::Restart && old.spec.emitters.len() != part.spec.emitters.len();
                (!old.is_loaded() && !has_other_emitters)
                    && (old.name == part.name && old.instancing.is_some() == part.instancing.is_some())
            };
            next.push(match self.effects.iter().position(|old| is_same(&old.blueprint)) {
                Some(index) => {
                    let is_placed_alike = self.effects[index].blueprint.instancing == part.instancing;
                    let change = if is_placed_alike { change } else { Change::Replace };
                    part.listens.clone_from(&self.effects[index].blueprint.listens);
                    part.listens.retain(|listen| part.spec.emitters.iter().any(|it| it.name == listen.emitter));
                    Next::Changed(index, part, change)
                }
                None => Next::Started(part),
            });
        }
        next.extend((0..self.effects.len()).filter(|&index| self.effects[index].blueprint.is_loaded()).map(Next::Kept));
        Ok(next)
    }

    pub(super) fn index_of(&self, effect: EffectHandle) -> Result<usize> {
        self.effects.iter().position(|it| it.handle == effect).ok_or_else(|| Error::stale("effect"))
    }

    fn all_kept(&self) -> Vec<Next> {
        (0..self.effects.len()).map(Next::Kept).collect()
    }

    pub(super) fn add_effect(&mut self, blueprint: Blueprint) -> Result<EffectHandle> {
        let (index, mut next) = (self.effects.len(), self.all_kept());
        next.push(Next::Started(blueprint));
        self.rebuild(next, self.settings, None, None)?;
        Ok(self.effects[index].handle)
    }

    pub(super) fn remove_effect(&mut self, index: usize) -> Result<()> {
        let mut next = self.all_kept();
        next.remove(index);
        self.rebuild(next, self.settings, None, None)
    }

    pub(super) fn edit_one(&mut self, index: usize, blueprint: Blueprint) -> Result<()> {
        let mut next = self.all_kept();
        next[index] = Next::Changed(index, blueprint, Change::Edit { now: self.clock.now() });
        self.rebuild(next, self.settings, None, None)
    }

    /// Rebuilds every effect for a greater number of shared `colliders`.
    pub(super) fn add_collider_places(&mut self, colliders: SharedColliders) -> Result<()> {
        let changed = |(index, effect): (usize, &RunningEffect)| {
            Next::Changed(index, effect.blueprint.clone(), Change::MoreColliders)
        };
        self.rebuild(self.effects.iter().enumerate().map(changed).collect(), self.settings, Some(colliders), None)?;
        // An emitter that has only now begun to collide needs one step to set up its dispatch.
        self.clock.refresh();
        Ok(())
    }

    /// Effects that are started have their prewarm, unless they start at the time `now`.
    fn rebuild(
        &mut self,
        next: Vec<Next>,
        settings: Settings,
        colliders: Option<SharedColliders>,
        now: Option<f64>,
    ) -> Result<()> {
        let shared_colliders = &colliders.as_ref().unwrap_or(&self.colliders).places;
        let blueprints: Vec<_> = (next.iter())
            .map(|next| match next {
                Next::Kept(index) => &self.effects[*index].blueprint,
                Next::Changed(_, blueprint, _) | Next::Started(blueprint) => blueprint,
            })
            .collect();
        limits::check(&self.device, &blueprints, shared_colliders, &settings)?;
        let lists = DrawLists::new(&self.device, &blueprints, &self.lists)?;

        let surroundings = Surroundings { device: &self.device, seed: settings.seed, shared_colliders };
        let mut built = Vec::new();
        for next in next {
            built.push(match next {
                Next::Kept(index) => (None, Some(index)),
                Next::Changed(index, blueprint, change) => {
                    (Some(self.effects[index].changed(&surroundings, blueprint, change)?), Some(index))
                }
                Next::Started(blueprint) => (Some(RunningEffect::start(&surroundings, blueprint, now)?), None),
            });
        }

        let mut old_effects: Vec<_> = self.effects.drain(..).map(Some).collect();
        for (mut new, index) in built {
            let old = index.and_then(|index| old_effects[index].take());
            if new.as_ref().is_some_and(RunningEffect::needs_refresh) {
                self.clock.refresh();
            }
            match (&mut new, old) {
                (Some(new), Some(old)) => new.take_cpu_particles(old),
                (None, old) => new = old,
                (Some(_), None) => {}
            }
            self.effects.extend(new);
        }
        (self.lists, self.settings) = (lists, settings);
        self.colliders = colliders.unwrap_or_else(|| std::mem::take(&mut self.colliders));
        Ok(())
    }
}

fn first_clock(effect: &Effect, settings: &Settings) -> Clock {
    let prewarm = effect.spec().emitters.iter().map(|emitter| f64::from(emitter.prewarm)).fold(0.0, f64::max);
    Clock::new(settings.step_rate, prewarm)
}
