//! The struct of a world, and what its other files all ask of it.

use std::fmt;

use super::{
    clock::Clock, collider::SharedColliders, draw_buffers::DrawLists, event::EventQueue, handles::EffectHandle,
    light_sources::Lighting, running_effect::RunningEffect, scenery::Scenery, scenery_objects::SceneryObjects,
    submitter::Submitter,
};
use crate::{
    effect::Warning,
    error::{Error, Result},
    gpu::Gpu,
    resource_cache::ResourceCache,
    settings::WorldSettings,
    vulkan::{FaultInjector, UniqueId},
};

/// Any number of effects and of their instances, with the scenery and the light around them. They take their steps
/// together, and all their alpha-blended particles are sorted as one list. A [`View`](crate::View) draws it.
///
/// An effect is either [played](Self::play) as its file describes it, or [loaded](Self::load) for the program to spawn.
///
/// ```
/// use lutin::{Effect, Event, Gpu, GpuOptions, Instance, World, WorldSettings};
///
/// let mut world = World::new(&Gpu::new(&GpuOptions::default())?, WorldSettings::default())?;
/// let puff = world.load(&Effect::parse("format = 1\n[[emitter]]\nburst = 50\nlifetime = 0.5")?, 1000)?;
/// let left = world.spawn(puff, Instance::at([-1.0, 0.0, 0.0]))?;
/// let right = world.spawn(puff, Instance::at([1.0, 0.0, 0.0]))?;
/// world.update(right, |it| it.tint = [1.0, 0.5, 0.0, 1.0])?;
///
/// world.simulate(1.0)?;
/// world.wait()?;
/// assert_eq!(world.events(), [Event::Finished(left), Event::Finished(right)]);
/// # Ok::<(), lutin::Error>(())
/// ```
///
/// A change that fails leaves all as it was. Each method gives
/// [`ErrorKind::StaleHandle`](crate::ErrorKind::StaleHandle) for a handle of something that is gone. After any error
/// but [`ErrorKind::Input`](crate::ErrorKind::Input) in a frame, every later frame repeats that error, and the world
/// should be dropped.
pub struct World {
    /// First, so that dropping waits for the GPU before anything else goes.
    pub(crate) submitter: Submitter,
    pub(crate) gpu: Gpu,
    pub(crate) id: UniqueId,
    /// It is replaced by each change after which frames may need other pipelines.
    pub(crate) revision: UniqueId,
    /// It is replaced when the shaders are.
    pub(crate) shader_revision: UniqueId,
    pub(crate) settings: WorldSettings,
    pub(crate) clock: Clock,
    /// How many steps have been taken, across restarts too. Each substep counts as one.
    pub(crate) steps: u64,
    /// How many of those came before a checkpoint was last restored. What they counted no longer holds.
    pub(super) steps_before_restore: u64,
    /// In the order that they were added. The parts of one effect are together.
    pub(crate) effects: Vec<RunningEffect>,
    pub(crate) lists: DrawLists,
    pub(crate) scenery: Scenery,
    pub(crate) objects: SceneryObjects,
    pub(super) colliders: SharedColliders,
    pub(super) events: EventQueue,
    pub(super) host_lighting: Option<Lighting>,
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World").field("instances", &self.instances_count()).finish_non_exhaustive()
    }
}

impl World {
    /// A warning for each texture that is not drawn at its own size. That depends on the device, and on the other
    /// effects in the world, so [`Effect::warnings`](crate::Effect::warnings) cannot tell.
    pub fn warnings(&self) -> Vec<Warning> {
        self.lists.groups.iter().flat_map(|(group, _)| &group.warnings).cloned().map(Warning).collect()
    }

    pub(crate) fn instances_count(&self) -> u32 {
        self.effects.iter().flat_map(|effect| &effect.instances).map(|table| table.count()).sum()
    }

    /// Whether any particles collide with the depth buffer.
    pub(crate) fn hits_depth(&self) -> bool {
        self.effects.iter().flat_map(|effect| &effect.emitters).any(|emitter| emitter.features.hits_depth())
    }

    pub(super) fn index_of(&self, effect: EffectHandle) -> Result<usize> {
        self.effects.iter().position(|it| it.handle == effect).ok_or_else(|| Error::stale("effect"))
    }

    /// Every part of a whole effect, or the one part that has the handle.
    pub(super) fn parts_mut(&mut self, effect: EffectHandle) -> impl Iterator<Item = &mut RunningEffect> {
        self.effects.iter_mut().filter(move |part| part.handle == effect || part.blueprint.whole.handle == effect)
    }

    /// All that has been made from assets, and that anything new may use too.
    pub(super) fn shared_resources(&self) -> ResourceCache {
        let of_effects = self.effects.iter().map(|effect| &effect.cache);
        ResourceCache::shared_by(of_effects.chain([&self.lists.cache, &self.objects.cache]))
    }

    /// Call this whenever the effects, the scenery, the settings or the shaders have changed.
    pub(super) fn note_change(&mut self) {
        self.revision = UniqueId::new();
        self.submitter.configure(&self.settings);
        self.submitter.frames.fault.iter_mut().for_each(FaultInjector::reset);
    }
}
