//! An effect's resources on the GPU.

mod batch;
mod emitter;
mod limits;
mod scenery;
mod stock;
mod targets;

use std::{collections::HashMap, sync::Arc};

pub use batch::{Batch, Layer, Member, SortBuffers};
pub use emitter::{EmitterState, ScanBuffers};
pub use limits::check_size;
pub use scenery::{Piece, Scenery};
use stock::Stock;
pub use targets::Targets;

use crate::{
    Effect, Result, Settings,
    cpu::{Kernel, Twin},
    effect::Emitter,
    gpu::{Buffer, Contents, Device, Slice},
    layout::{Light, MAX_LIGHTS, Motion},
    params::{ColliderSet, Tick, Traits, field_values},
};

/// Data that the CPU twins read, with its copy on the GPU.
pub struct Table<T> {
    pub items: Vec<T>,
    pub buffer: Arc<Buffer>,
}

pub struct Scene {
    pub effect: Effect,
    /// In the effect's order.
    pub emitters: Vec<EmitterState>,
    /// Emitters by their number of ancestors.
    pub generations: Vec<Vec<usize>>,
    /// In the order that they are drawn.
    pub batches: Vec<Batch>,
    pub colliders: ColliderSet,
    pub fields: Option<Arc<Table<f32>>>,
    pub scenery: Scenery,
    pub lights: Option<Arc<Buffer>>,
    stock: Stock,
}

/// Whether a scene follows on from another.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    /// From time zero, less each emitter's prewarm.
    Fresh,
    /// The same, but in this scene's memory, so that starting again never needs twice as much.
    Again(&'a Scene),
    /// Taking over the particles of emitters with the same name, at this time.
    From(&'a Scene, f64),
}

impl<'a> Start<'a> {
    fn earlier(self) -> Option<&'a Scene> {
        if let Self::Again(scene) | Self::From(scene, _) = self { Some(scene) } else { None }
    }
}

impl Scene {
    /// The earlier scene is left untouched, so it can go on if this fails.
    pub fn new(device: &Arc<Device>, effect: &Effect, settings: &Settings, start: Start) -> Result<Self> {
        let spec = effect.spec();
        let colliders = ColliderSet::new(effect);
        let traits: Vec<_> = spec.emitters.iter().map(|emitter| Traits::new(emitter, &colliders)).collect();
        limits::check(device, effect, &traits, settings)?;

        let mut stock = Stock::new(device, start.earlier().map(|scene| &scene.stock));
        let batches = batch::batches(&mut stock, effect)?;
        let mut emitters = Vec::new();
        for (index, traits) in traits.into_iter().enumerate() {
            let material = batches
                .iter()
                .flat_map(|batch| (0..).zip(&batch.members))
                .find(|(_, it)| it.emitter == index)
                .map(|(at, it)| (at, it.material));
            emitters.push(EmitterState::new(
                &mut stock,
                effect,
                index,
                traits,
                material.unwrap_or_default(),
                settings,
                start,
            )?);
        }

        let identity: Vec<_> = colliders.fields.iter().map(Arc::as_ptr).collect();
        let fields =
            (!identity.is_empty()).then(|| stock.table("fields", &identity, || field_values(&colliders.fields)));
        let light_bytes = u64::from(MAX_LIGHTS) * size_of::<Light>() as u64;
        let lights = spec
            .emitters
            .iter()
            .any(|it| it.light.is_some())
            .then(|| stock.buffer("lights", light_bytes, Contents::Undefined));
        Ok(Self {
            effect: effect.clone(),
            generations: generations(&emitters),
            emitters,
            batches,
            colliders,
            fields: fields.transpose()?,
            lights: lights.transpose()?,
            scenery: Scenery::new(&mut stock, effect)?,
            stock: stock.close(),
        })
    }

    /// Completes [`Start::From`] with what cannot be shared.
    pub fn take_twins(&mut self, earlier: Self) {
        let mut twins: HashMap<Arc<str>, Twin> = earlier.emitters.into_iter().map(|it| (it.name, it.twin)).collect();
        for emitter in self.emitters.iter_mut().filter(|emitter| emitter.continues) {
            emitter.twin = twins.remove(&emitter.name).unwrap_or_default();
        }
    }

    /// Whether an emitter is new or has changed its capacity, and so must take a step before it is drawn.
    pub fn needs_refresh(&self) -> bool {
        self.emitters.iter().any(|emitter| !emitter.continues || emitter.outgrown.is_some())
    }

    /// Moves every emitter's clock on, and returns what each does in this step.
    pub fn schedule(&mut self, tick: Tick, step: f64, emitting: bool) -> Vec<Motion> {
        let motion = |(emitter, spec): (&mut EmitterState, &Emitter)| {
            let timing = emitter.schedule.step(spec, emitter.pose.position, tick, step, emitting);
            emitter.motion(spec, &timing)
        };
        self.emitters.iter_mut().zip(&self.effect.spec().emitters).map(motion).collect()
    }

    pub fn each_emitter(&self) -> impl Iterator<Item = (&EmitterState, &Emitter)> {
        self.emitters.iter().zip(&self.effect.spec().emitters)
    }

    pub fn spec_of(&self, emitter: usize) -> &Emitter {
        &self.effect.spec().emitters[emitter]
    }

    /// Eight bytes for each of an emitter's slots, free for the length of a step: its share of the list that it is drawn
    /// from, which every frame writes anew.
    pub fn scratch(&self, emitter: usize) -> Option<Slice> {
        let mut members = self.batches.iter().flat_map(|batch| batch.members.iter().map(move |member| (batch, member)));
        let (batch, member) = members.find(|(_, member)| member.emitter == emitter)?;
        Some(Slice::new(&batch.list, 8 * u64::from(member.first), 8 * u64::from(member.room)))
    }

    pub fn hits_depth(&self) -> bool {
        self.emitters.iter().any(|emitter| emitter.traits.hits_depth())
    }

    /// What the CPU twins need to run an emitter.
    pub fn kernel<'a>(&'a self, emitter: usize, motion: &'a Motion) -> Kernel<'a> {
        let emitter = &self.emitters[emitter];
        Kernel {
            traits: &emitter.traits,
            motion,
            look: &emitter.look,
            colliders: &self.colliders.colliders,
            fields: self.fields.as_ref().map_or(&[], |table| &table.items),
            triangles: emitter.triangles.as_ref().map_or(&[], |table| &table.items),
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
