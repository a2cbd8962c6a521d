//! One effect while it runs.

use std::{collections::HashMap, sync::Arc};

use super::{
    clock::Clock,
    draw_group::{DrawGroup, group_emitters},
    emitter::{EmitterState, Origin, slots_for},
    scenery::Scenery,
};
use crate::{
    cpu::{Events, KernelInputs},
    effect::{Effect, Emitter, Spec},
    error::Result,
    interface::{MotionUniforms, SceneUniforms},
    params::{AssetId, ColliderSet, EmitterFeatures, EmitterStep, Step, ViewProjection, field_values},
    resource_cache::{CacheBuilder, CacheKey, MirroredBuffer, ResourceCache},
    settings::SimulationSettings,
    vulkan::Device,
};

pub struct RunningEffect {
    pub effect: Effect,
    pub settings: SimulationSettings,
    pub clock: Clock,
    /// Whether births are on.
    pub emitting: bool,
    /// In the effect's order.
    pub emitters: Vec<EmitterState>,
    /// The indices of the emitters with no parent, then of their children, and so on.
    pub generations: Vec<Vec<usize>>,
    /// In the order that they are drawn.
    pub draw_groups: Vec<DrawGroup>,
    colliders: ColliderSet,
    /// The samples of every mesh collider, one field after another.
    pub distance_fields: Option<Arc<MirroredBuffer<f32>>>,
    pub scenery: Scenery,
    cache: ResourceCache,
}

impl RunningEffect {
    /// Starts `effect` at time zero, after its prewarm.
    pub fn start(device: &Arc<Device>, effect: &Effect, settings: SimulationSettings) -> Result<Self> {
        Self::new(device, effect, settings, None, |_, spec| Origin::New { starts_at: -f64::from(spec.prewarm) })
    }

    /// The same effect from time zero again, in the same memory. `self` is not changed.
    pub fn restarted(&self, device: &Arc<Device>, settings: SimulationSettings) -> Result<Self> {
        let origin = |index: usize, _: &Emitter| Origin::Restarted { old: &self.emitters[index] };
        Self::new(device, &self.effect, settings, Some(&self.cache), origin)
    }

    /// Another version of the effect, in which each emitter goes on from the one with its name. `self` is not changed.
    pub fn edited(&self, device: &Arc<Device>, effect: &Effect) -> Result<Self> {
        let now = self.clock.now();
        let origin = |_, spec: &Emitter| match self.emitters.iter().position(|old| *old.name == spec.name) {
            Some(index) => Origin::Edited { old: &self.emitters[index], old_spec: &self.spec().emitters[index], now },
            None => Origin::New { starts_at: now },
        };
        let mut next = Self::new(device, effect, self.settings, Some(&self.cache), origin)?;
        (next.clock, next.emitting) = (self.clock.clone(), self.emitting);
        // An emitter that is new or has new buffers must take a step before it is drawn.
        if next.emitters.iter().any(|emitter| !emitter.continues || emitter.old_buffers.is_some()) {
            next.clock.refresh();
        }
        Ok(next)
    }

    fn new<'a>(
        device: &Arc<Device>,
        effect: &Effect,
        settings: SimulationSettings,
        old_cache: Option<&ResourceCache>,
        origin: impl Fn(usize, &Emitter) -> Origin<'a>,
    ) -> Result<Self> {
        let specs = &effect.spec().emitters;
        let mut cache = CacheBuilder::new(device, old_cache);

        let mut draw_groups = Vec::new();
        for indices in group_emitters(specs) {
            let members: Vec<_> = indices.into_iter().map(|index| (index, slots_for(&specs[index]))).collect();
            draw_groups.push(DrawGroup::new(&mut cache, effect, &members)?);
        }

        let colliders = ColliderSet::new(effect);
        let mut members: Vec<_> = draw_groups.iter().flat_map(|group| &group.members).collect();
        members.sort_by_key(|member| member.emitter);
        let mut emitters = Vec::new();
        for (member, spec) in members.into_iter().zip(specs) {
            let (features, origin) = (EmitterFeatures::new(spec, &colliders), origin(member.emitter, spec));
            emitters.push(EmitterState::new(&mut cache, effect, member, features, settings.seed, origin)?);
        }

        let mut distance_fields = None;
        if !colliders.fields.is_empty() {
            let key = CacheKey::DistanceFields(colliders.fields.iter().map(AssetId::of).collect());
            distance_fields = Some(cache.mirrored(key, "distance-fields", || field_values(&colliders.fields))?);
        }
        let prewarm = specs.iter().map(|spec| f64::from(spec.prewarm)).fold(0.0, f64::max);
        Ok(Self {
            effect: effect.clone(),
            settings,
            clock: Clock::new(settings.step_rate, prewarm),
            emitting: true,
            generations: generations(&emitters),
            emitters,
            draw_groups,
            colliders,
            distance_fields,
            scenery: Scenery::new(&mut cache, effect)?,
            cache: cache.finish(),
        })
    }

    /// Completes [`edited`](Self::edited). Particles on the CPU are moved, where those on the GPU were shared.
    pub(super) fn take_cpu_particles(&mut self, old: Self) {
        let mut particles: HashMap<_, _> =
            old.emitters.into_iter().map(|emitter| (emitter.name, emitter.cpu)).collect();
        for emitter in self.emitters.iter_mut().filter(|emitter| emitter.continues) {
            emitter.cpu = particles.remove(&emitter.name).unwrap_or_default();
        }
    }

    pub fn spec(&self) -> &Spec {
        self.effect.spec()
    }

    pub fn scene_uniforms(&self, camera: &ViewProjection) -> SceneUniforms {
        SceneUniforms { camera: camera.uniforms(self.clock.lag()), colliders: *self.colliders.colliders }
    }

    /// Advances every emitter's schedule by `step`, and returns what each emitter does in it.
    pub fn schedule(&mut self, step: Step) -> Vec<MotionUniforms> {
        let mut motions = Vec::new();
        for (emitter, spec) in self.emitters.iter_mut().zip(&self.effect.spec().emitters) {
            let scheduled = emitter.schedule.advance(spec, emitter.pose.position, step, self.clock.step, self.emitting);
            motions.push(emitter.motion(spec, &scheduled));
        }
        motions
    }

    /// An emitter's uniforms for the moment that the frame shows. They have no births.
    pub fn motion_for_drawing(&self, index: usize) -> MotionUniforms {
        let (emitter, spec) = (&self.emitters[index], &self.spec().emitters[index]);
        emitter.motion(spec, &EmitterStep::at(emitter.pose.position, self.clock.shown()))
    }

    /// What the CPU twins need to run an emitter.
    pub fn kernel_inputs<'a>(&'a self, index: usize, motion: &'a MotionUniforms) -> KernelInputs<'a> {
        let emitter = &self.emitters[index];
        KernelInputs {
            features: &emitter.features,
            motion,
            appearance: &emitter.appearance,
            colliders: &self.colliders.colliders,
            distances: self.distance_fields.as_ref().map_or(&[], |fields| &fields.items),
            triangles: emitter.triangles.as_ref().map_or(&[], |triangles| &triangles.items),
        }
    }

    /// The twin of the simulate pass: one step of every emitter, parents first. `motions` has one for each.
    pub fn step_on_cpu(&mut self, motions: &[MotionUniforms]) {
        for index in self.generations.concat() {
            let mut events = Events::default();
            if let (Some(link), Some(spec)) = (&self.emitters[index].link, &self.spec().emitters[index].parent) {
                let sources = self.emitters[link.parent].cpu.event_sources.as_deref().unwrap_or_default();
                let parent = self.kernel_inputs(link.parent, &motions[link.parent]);
                events = parent.events(sources, spec, motions[index].capacity);
            }
            let has_children = self.emitters.iter().flat_map(|it| &it.link).any(|link| link.parent == index);

            let mut cpu = std::mem::take(&mut self.emitters[index].cpu);
            let kernel = self.kernel_inputs(index, &motions[index]);
            cpu.update(&kernel, has_children);
            let ring_slots = self.emitters[index].ended_trails.as_ref().map_or(0, |ring| ring.slots);
            cpu.keep_trails(&motions[index], ring_slots as usize);
            cpu.give_birth(&kernel, &events);
            self.emitters[index].cpu = cpu;
            self.emitters[index].old_buffers = None;
        }
    }
}

fn generations(emitters: &[EmitterState]) -> Vec<Vec<usize>> {
    let parent = |index: usize| emitters[index].link.as_ref().map(|link| link.parent);
    let mut generations = Vec::new();
    for index in 0..emitters.len() {
        let ancestors = std::iter::successors(parent(index), |&index| parent(index)).count();
        generations.resize_with(generations.len().max(ancestors + 1), Vec::new);
        generations[ancestors].push(index);
    }
    generations
}
