//! One effect while it runs, once or as instances.

use std::{collections::HashMap, sync::Arc};

use super::{
    blueprint::Blueprint,
    clock::Clock,
    emitter::{EmitterState, Origin, ScheduledEmitter},
    handles::{EffectHandle, Run},
    instance_table::InstanceTable,
    placement::Placer,
    property_values::PropertyValues,
    scenery::Scenery,
};
use crate::{
    effect::{Emitter, Spec, last_birth, last_trace},
    error::{Error, Result},
    interface::{Collider, SceneUniforms},
    params::{AssetId, ColliderKind, ColliderSet, ViewProjection, field_values},
    resource_cache::{CacheBuilder, CacheKey, MirroredBuffer, ResourceCache},
    vulkan::Device,
};

/// An effect with nothing to do is left out of steps and frames, apart from one in so many. That one keeps its
/// pipelines and intermediate images from being dropped, so that the next spawn finds them ready.
const KEEP_READY: u32 = 256;

pub struct RunningEffect {
    pub handle: EffectHandle,
    pub blueprint: Blueprint,
    /// Whether births are on.
    pub emitting: bool,
    /// In the blueprint's order.
    pub emitters: Vec<EmitterState>,
    /// `None` for an effect that runs once.
    pub instances: Option<InstanceTable>,
    pub(super) properties: PropertyValues,
    pub(super) placer: Placer,
    /// When the last birth happens and when the last particle or trail is gone, on an instance's own clock.
    pub(super) last_birth: f64,
    pub(super) last_trace: f64,
    /// Whether the frame that is being built draws it.
    pub is_drawn: bool,
    pub(super) steps_in_frame: u32,
    pub(super) idle_steps: IdleCount,
    pub(super) idle_frames: IdleCount,
    pub(super) colliders: ColliderSet,
    /// The samples of every mesh collider, one field after another.
    pub distance_fields: Option<Arc<MirroredBuffer<f32>>>,
    pub scenery: Scenery,
    cache: ResourceCache,
}

/// What an effect needs of its world in order to be built.
pub(super) struct Surroundings<'a> {
    pub device: &'a Arc<Device>,
    pub seed: u64,
    pub shared_colliders: &'a [(ColliderKind, Collider)],
}

/// Why an effect is being built again.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    /// It starts from time zero, in the same memory.
    Restart,
    /// Each emitter goes on from the one with its name. Any other starts at the time `now`.
    Edit { now: f64 },
    /// Its instances have other room or another placement, so they start afresh. Only its handle is kept.
    Replace,
    /// Only the shared colliders differ, and every particle is kept.
    MoreColliders,
}

/// The steps or frames that may still leave an idle effect out.
#[derive(Default)]
pub(super) struct IdleCount(u32);

impl IdleCount {
    pub fn takes_part(&mut self, is_needed: bool) -> bool {
        let takes_part = is_needed || self.0 == 0;
        self.0 = if takes_part { KEEP_READY } else { self.0 - 1 };
        takes_part
    }
}

impl RunningEffect {
    /// Starts at the time `now`, or with `None` before time zero by its prewarm.
    pub(super) fn start(surroundings: &Surroundings, blueprint: Blueprint, now: Option<f64>) -> Result<Self> {
        let origin = |_, spec: &Emitter| Origin::New { starts_at: now.unwrap_or(-f64::from(spec.prewarm)) };
        Self::new(surroundings, blueprint, Run { effect: EffectHandle::unique(), restarts: 0 }, None, origin)
    }

    /// Another version of the effect. `self` is not changed.
    pub(super) fn changed(&self, surroundings: &Surroundings, blueprint: Blueprint, change: Change) -> Result<Self> {
        let origin = |index: usize, spec: &Emitter| match change {
            Change::Restart => Origin::Restarted { old: &self.emitters[index] },
            Change::Replace => Origin::New { starts_at: 0.0 },
            Change::MoreColliders => Origin::Continued { old: &self.emitters[index] },
            Change::Edit { now } => match self.spec().emitters.iter().position(|old| old.name == spec.name) {
                Some(old) => Origin::Edited { old: &self.emitters[old], old_spec: &self.spec().emitters[old], now },
                None => Origin::New { starts_at: now },
            },
        };
        let restarts = self.instances.as_ref().map_or(0, |table| table.run.restarts + 1);
        let mut next =
            Self::new(surroundings, blueprint, Run { effect: self.handle, restarts }, Some(&self.cache), origin)?;
        let keeps_instances = !matches!(change, Change::Restart | Change::Replace);
        next.properties.keep(&next.blueprint.spec, &self.properties, self.spec(), keeps_instances);
        if keeps_instances {
            (next.emitting, next.instances, next.placer) = (self.emitting, self.instances.clone(), self.placer.clone());
        }
        Ok(next)
    }

    fn new<'a>(
        &Surroundings { device, seed, shared_colliders }: &Surroundings,
        blueprint: Blueprint,
        run: Run,
        old_cache: Option<&ResourceCache>,
        origin: impl Fn(usize, &Emitter) -> Origin<'a>,
    ) -> Result<Self> {
        let mut cache = CacheBuilder::new(device, old_cache);
        let (specs, colliders) = (&blueprint.spec.emitters, ColliderSet::new(&blueprint.effect, shared_colliders)?);
        let mut emitters = Vec::new();
        for (index, spec) in specs.iter().enumerate() {
            let features = blueprint.features(index, &colliders);
            emitters.push(EmitterState::new(&mut cache, &blueprint, index, features, seed, origin(index, spec))?);
        }

        let mut distance_fields = None;
        if !colliders.fields.is_empty() {
            let key = CacheKey::DistanceFields(colliders.fields.iter().map(AssetId::of).collect());
            let name = blueprint.label_for("distance-fields");
            distance_fields = Some(cache.mirrored(key, &name, || field_values(&colliders.fields))?);
        }
        Ok(Self {
            handle: run.effect,
            emitting: true,
            emitters,
            instances: blueprint.instancing.as_ref().map(|instancing| InstanceTable::new(run, instancing.room)),
            properties: PropertyValues::new(&blueprint.spec, blueprint.room()),
            placer: Placer::default(),
            last_birth: last_birth(specs),
            last_trace: last_trace(specs),
            is_drawn: true,
            steps_in_frame: 0,
            idle_steps: IdleCount::default(),
            idle_frames: IdleCount::default(),
            colliders,
            distance_fields,
            scenery: Scenery::new(&mut cache, &blueprint.effect, &blueprint.spec)?,
            cache: cache.finish(),
            blueprint,
        })
    }

    /// Whether it has an emitter that is new or has new buffers, which must take a step before it is drawn.
    pub(super) fn needs_refresh(&self) -> bool {
        self.emitters.iter().any(|emitter| !emitter.continues || emitter.old_buffers.is_some())
    }

    /// Completes [`changed`](Self::changed). Particles on the CPU are moved, where those on the GPU were shared.
    pub(super) fn take_cpu_particles(&mut self, old: Self) {
        let mut particles: HashMap<_, _> =
            old.emitters.into_iter().map(|emitter| (emitter.name, emitter.cpu)).collect();
        for emitter in self.emitters.iter_mut().filter(|emitter| emitter.continues) {
            emitter.cpu = particles.remove(&emitter.name).unwrap_or_default();
        }
    }

    pub fn spec(&self) -> &Spec {
        &self.blueprint.spec
    }

    /// The camera and the colliders. `lighting` is left at its default, for `DrawContext` to fill in.
    pub fn scene_uniforms(&self, camera: &ViewProjection, lag: f32) -> SceneUniforms {
        SceneUniforms { camera: camera.uniforms(lag), colliders: *self.colliders.colliders, ..SceneUniforms::default() }
    }

    pub fn check_can_fire(&self, emitter: usize) -> Result<()> {
        let Emitter { name, population, parent, .. } = &self.spec().emitters[emitter];
        if population.is_none() && parent.is_none() {
            return Ok(());
        }
        Err(Error::input(format!("`{name}` cannot be fired, since its births follow its population or its parent")))
    }

    /// The seconds for which trails can be seen after the last particle has died.
    pub(super) fn trails_linger(&self) -> f64 {
        self.spec().emitters.iter().filter_map(Emitter::trail_outlives_by).map(f64::from).fold(0.0, f64::max)
    }

    /// An emitter's uniforms and instances at the moment that the frame shows.
    pub fn for_drawing(&self, index: usize, clock: &Clock) -> ScheduledEmitter {
        let spec = &self.spec().emitters[index];
        self.emitters[index].for_drawing(spec, self.instances.as_ref(), &self.properties, clock)
    }
}
