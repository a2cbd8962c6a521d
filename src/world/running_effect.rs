//! One effect while it runs, once or as instances.

use std::{collections::HashMap, sync::Arc};

use glam::Vec3;

use super::{
    blueprint::Blueprint,
    body_buffers::BodyBuffers,
    clock::Clock,
    emitter::{EmitterState, Origin, ScheduledEmitter},
    handles::{EffectHandle, Run},
    instance_table::InstanceTable,
    matter_buffers::MatterGrid,
    placement::Placer,
    property_values::PropertyValues,
};
use crate::{
    effect::{Emitter, MatterResolution, PropertyRole, Spec, last_birth, last_trace, longest_aftermath},
    error::{Error, Result},
    gpu::Gpu,
    interface::{Collider, SceneUniforms},
    params::{AssetId, ColliderKind, ColliderSet, SharedMatter, ViewProjection, field_values},
    resource_cache::{CacheBuilder, CacheKey, MirroredBuffer, ResourceCache},
    vulkan::HeldPipelines,
};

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
    pub(super) longest_aftermath: f64,
    pub(super) activity: Activity,
    /// Whether the frame that is being built draws it.
    pub is_drawn: bool,
    pub(super) steps_in_frame: u32,
    pub(super) colliders: ColliderSet,
    /// Where they were in the latest step. It is kept only for matter, which they drag along.
    pub(super) collider_centers: Vec<Vec3>,
    pub matter_grid: Option<MatterGrid>,
    pub bodies: Option<BodyBuffers>,
    /// The samples of every mesh collider, one field after another.
    pub distance_fields: Option<Arc<MirroredBuffer<f32>>>,
    pub(super) cache: ResourceCache,
    /// Those that its steps need.
    pub(super) pipelines: Arc<HeldPipelines>,
}

/// Tells when an effect has nothing alive or due, so that steps and frames can leave it out.
#[derive(Clone, Copy)]
pub(super) struct Activity {
    /// For an effect that runs once: the world's time at the end of the last step in which it may have had births.
    pub last_births: Option<f64>,
    /// Whether anything may have been alive in its last step.
    pub is_awake: bool,
    /// An effect that has just been built takes one step and is drawn once, whatever it has. Those upload its meshes
    /// and textures, and move any particles into its new buffers.
    pub owes_step: bool,
    pub owes_drawing: bool,
}

/// What one effect does in one step, or in one of its substeps.
pub struct ScheduledEffect {
    /// Its index among the world's effects.
    pub effect: usize,
    /// How many steps it has taken earlier in this frame.
    pub earlier_steps: u32,
    /// The world's time at its end.
    pub end: f64,
    pub emitters: Vec<ScheduledEmitter>,
}

/// What an effect needs of its world in order to be built.
pub(super) struct Surroundings<'a> {
    pub gpu: &'a Gpu,
    pub seed: u64,
    pub shared_colliders: &'a [(ColliderKind, Collider)],
    pub shared_resources: ResourceCache,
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
    /// Only its drawing differs, and its steps go on exactly as they would have.
    Restyle,
}

impl RunningEffect {
    /// Starts at the time `now`, or with `None` before time zero by its prewarm.
    pub(super) fn start(surroundings: &mut Surroundings, blueprint: Blueprint, now: Option<f64>) -> Result<Self> {
        let origin = |_, spec: &Emitter| Origin::New { starts_at: now.unwrap_or(-f64::from(spec.prewarm)) };
        let effect = if blueprint.is_first_part() { blueprint.whole.handle } else { EffectHandle::unique() };
        Self::new(surroundings, blueprint, Run { effect, restarts: 0 }, None, origin)
    }

    /// Another version of the effect. `self` is not changed.
    pub(super) fn changed(
        &self,
        surroundings: &mut Surroundings,
        blueprint: Blueprint,
        change: Change,
    ) -> Result<Self> {
        let origin = |index: usize, spec: &Emitter| match change {
            Change::Restart => Origin::Restarted { old: &self.emitters[index] },
            Change::Replace => Origin::New { starts_at: 0.0 },
            Change::MoreColliders | Change::Restyle => Origin::Continued { old: &self.emitters[index] },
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
            next.collider_centers.clone_from(&self.collider_centers);
            (next.emitting, next.placer) = (self.emitting, self.placer.clone());
            next.instances = self.instances.as_ref().map(|table| next.instances_after_edit(table, self.spec()));
            (next.activity.last_births, next.activity.is_awake) = match change {
                // With other lifetimes, those that are alive may die and leave traces at other times than were
                // foreseen.
                Change::Edit { now } if self.activity.is_awake => (Some(now), true),
                Change::Edit { .. } => (None, false),
                _ => (self.activity.last_births, self.activity.is_awake),
            };
            next.activity.owes_step = change != Change::Restyle || self.activity.owes_step;
        }
        Ok(next)
    }

    /// The instances of the version that had `old_spec`. Their schedules go on in the emitters that do.
    fn instances_after_edit(&self, table: &InstanceTable, old_spec: &Spec) -> InstanceTable {
        let old_index = |(emitter, spec): (&EmitterState, &Emitter)| {
            old_spec.emitters.iter().position(|old| emitter.continues && old.name == spec.name)
        };
        let old_indices: Vec<_> = self.emitters.iter().zip(&self.spec().emitters).map(old_index).collect();
        let mut table = table.clone();
        for cohort in table.cohorts.iter_mut() {
            cohort.schedules = old_indices.iter().map(|&old| cohort.schedules.get(old?)?.clone()).collect();
        }
        for index in self.properties.owners().filter(|&(property, _)| self.sets_a_rate(property)).map(|(_, it)| it) {
            if table.entries[index].occupant.is_some() {
                table.set_apart(index as u32);
            }
        }
        table
    }

    /// Whether any emitter's rate is that property.
    pub(super) fn sets_a_rate(&self, property: usize) -> bool {
        self.spec().emitters.iter().any(|emitter| emitter.bound.get(PropertyRole::Rate) == Some(property))
    }

    /// Brings each emitter's placements up to date with the instances.
    pub(super) fn place_instances(&mut self) {
        let Some(table) = &mut self.instances else { return };
        let specs = &self.blueprint.spec.emitters;
        if specs.iter().any(|spec| spec.path.is_some()) {
            table.set_all_apart(|_| true);
        } else if self.emitters.iter().any(|it| it.instances.as_ref().is_some_and(|own| own.has_moved(it.pose))) {
            table.set_all_apart(|cohort| !cohort.is_new);
        }
        let changed = table.take_changed();
        for (emitter, spec) in self.emitters.iter_mut().zip(specs) {
            let properties = (&self.properties, emitter.features.properties as usize);
            emitter.instances.iter_mut().for_each(|own| own.place((table, &changed), (spec, emitter.pose), properties));
        }
    }

    fn new<'a>(
        &mut Surroundings { gpu, seed, shared_colliders, ref mut shared_resources }: &mut Surroundings,
        blueprint: Blueprint,
        run: Run,
        old_cache: Option<&ResourceCache>,
        origin: impl Fn(usize, &Emitter) -> Origin<'a>,
    ) -> Result<Self> {
        let mut cache = CacheBuilder::new(gpu, shared_resources, old_cache);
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
            matter_grid: MatterGrid::new(&mut cache, &blueprint)?,
            bodies: BodyBuffers::new(&mut cache, &blueprint, &emitters)?,
            collider_centers: Vec::new(),
            emitters,
            instances: blueprint.instancing.as_ref().map(|instancing| InstanceTable::new(run, instancing.room)),
            properties: PropertyValues::new(&blueprint.spec, blueprint.room()),
            placer: Placer::default(),
            last_birth: last_birth(specs),
            last_trace: last_trace(specs),
            longest_aftermath: longest_aftermath(specs),
            activity: Activity { last_births: None, is_awake: false, owes_step: true, owes_drawing: true },
            is_drawn: true,
            steps_in_frame: 0,
            colliders,
            distance_fields,
            pipelines: Arc::default(),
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

    /// For a world whose steps are so many `seconds` long. `None` if it has no liquid or sand.
    pub fn shared_matter(&self, seconds: f64) -> Option<SharedMatter> {
        let (homes, step) = (self.matter_grid.as_ref()?.homes, seconds / f64::from(self.spec().substeps()));
        let center = self.emitters.iter().find(|emitter| emitter.features.is_matter())?.pose.position;
        Some(SharedMatter {
            resolution: MatterResolution::of(&self.spec().emitters, step)?,
            homes,
            center,
            step: step as f32,
        })
    }

    /// The camera and the colliders. `lighting` is left at its default, for `DrawContext` to fill in.
    pub fn scene_uniforms(&self, camera: Option<&ViewProjection>, lag: f32) -> SceneUniforms {
        let camera = camera.map(|camera| camera.uniforms(lag)).unwrap_or_default();
        SceneUniforms { camera, colliders: *self.colliders.colliders, ..SceneUniforms::default() }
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
        self.emitters[index].for_drawing((index, spec), self.instances.as_ref(), &self.properties, clock)
    }
}
