//! One running emitter: its particles, its schedule, and the other buffers that its kernels use.

use std::sync::Arc;

use glam::{UVec4, Vec4};

use super::{
    blueprint::Blueprint,
    clock::Clock,
    emitter_instances::{EmitterInstances, SharedStep, cohorts_for_drawing},
    event_buffers::{Listener, ParentLink, listeners, parent_link},
    instance_table::InstanceTable,
    matter_buffers::MatterBuffers,
    neighbour_buffers::NeighbourBuffers,
    particle_buffers::{EndedTrailBuffers, ParticleBuffers},
    property_values::PropertyValues,
};
use crate::{
    cpu::CpuEmitter,
    effect::{Emitter, Shape},
    error::Result,
    interface::{
        AppearanceUniforms, CohortStep, DispatchArguments, EmitterCounters, MatterStep, MotionUniforms, ParticleEvent,
        VectorField,
    },
    params::{self, AssetId, EmitterFeatures, EmitterStep, Pose, RecentBirths, Schedule, VectorFieldSet},
    resource_cache::{CacheBuilder, CacheKey, MirroredBuffer},
    shaders::FormulaLinker,
    vulkan::{Buffer, Constants, Contents, KeptBytes, Label},
};

/// The particles that `update.comp` leaves to `collide.comp`.
pub struct CollideBuffers {
    /// Their slots. If the particles interact, each is followed by its slot before the step.
    pub list: Arc<Buffer>,
    /// The dispatch that covers them. Each step resets it for the next.
    pub dispatch: Arc<Buffer>,
}

/// What one emitter does in one step, or how it stands in a frame.
pub struct ScheduledEmitter {
    pub motion: MotionUniforms,
    /// Whether it may have births of its own, leaving out its instances' and those from a parent's events.
    pub may_have_births: bool,
    /// `None` for an emitter without instances.
    pub instances: Option<ScheduledInstances>,
}

pub struct ScheduledInstances {
    pub listed: u32,
    pub placements: KeptBytes,
    pub cohorts: Vec<CohortStep>,
    pub fired_bursts: Vec<ParticleEvent>,
}

pub struct EmitterState {
    /// Its blueprint's label for it.
    pub name: Arc<str>,
    pub features: EmitterFeatures,
    /// The features as specialization constants.
    pub constants: Constants,
    /// `None` without formulas.
    pub linker: Option<Arc<FormulaLinker>>,
    pub appearance: Box<AppearanceUniforms>,
    seed: u32,
    pub pose: Pose,
    pub schedule: Schedule,
    pub(super) recent_births: RecentBirths,
    pub buffers: ParticleBuffers,
    /// After a change of capacity or of attributes, the old buffers. They hold the particles until the next step has
    /// copied them.
    pub old_buffers: Option<ParticleBuffers>,
    pub ended_trails: Option<EndedTrailBuffers>,
    pub counters: Arc<Buffer>,
    pub collide: Option<CollideBuffers>,
    pub neighbours: Option<NeighbourBuffers>,
    pub matter: Option<MatterBuffers>,
    /// What other particles do to the one in each slot: an acceleration, or a `MatterStep`.
    pub interactions: Option<Arc<Buffer>>,
    pub link: Option<ParentLink>,
    /// How many ancestors it has.
    pub generation: usize,
    pub listeners: Vec<Listener>,
    pub instances: Option<EmitterInstances>,
    substeps: u32,
    /// The most instances that its effect can have at once.
    room: u32,
    pub triangles: Option<Arc<MirroredBuffer<UVec4>>>,
    vector_fields: [VectorField; 4],
    pub field_vectors: Option<Arc<MirroredBuffer<Vec4>>>,
    /// Empty unless the CPU simulates.
    pub cpu: CpuEmitter,
    /// Whether it has taken over the particles of the emitter that it replaces.
    pub(super) continues: bool,
}

/// Where a new emitter's state comes from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// Nowhere. Its clock reads zero at the effect's time `starts_at`.
    New { starts_at: f64 },
    /// It starts afresh in the memory of `old`, so that a restart never needs twice the memory.
    Restarted { old: &'a EmitterState },
    /// It replaces `old`, which was running `old_spec`, at the effect's time `now`.
    Edited { old: &'a EmitterState, old_spec: &'a Emitter, now: f64 },
    /// It replaces `old`, which moved its particles in the same way, or among fewer colliders.
    Continued { old: &'a EmitterState },
}

impl EmitterState {
    pub(super) fn new(
        cache: &mut CacheBuilder,
        blueprint: &Blueprint,
        index: usize,
        features: EmitterFeatures,
        seed: u64,
        origin: Origin,
    ) -> Result<Self> {
        let (spec, device) = (&blueprint.spec.emitters[index], cache.device);
        let (name, slots) = (&blueprint.label(index), blueprint.slots(index));
        let (pose, starts_at, continued) = match origin {
            Origin::Continued { old } => (old.pose, 0.0, Some(old)),
            Origin::New { starts_at } => (Pose::of(spec), starts_at, None),
            Origin::Restarted { old } => (old.pose, -f64::from(spec.prewarm), None),
            Origin::Edited { old, old_spec, now } => {
                // A single burst that has changed starts again, or the change would never be seen.
                let has_same_burst = spec.every.is_some() || old_spec.burst == spec.burst;
                // Instances' counts hold only for the same room and the same source of births.
                let room = |spec: &Emitter| (spec.population.unwrap_or(spec.capacity()), spec.parent.is_some());
                let keeps_counts = !features.is_instanced || room(old_spec) == room(spec);
                let continues = has_same_burst && keeps_counts && old.features.has_same_storage(&features);
                (old.pose.after_edit(old_spec, spec), now, continues.then_some(old))
            }
        };

        let fits = |old: &Self| (old.buffers.slots, old.buffers.latest.stored) == (slots, features.attributes());
        let (buffers, old_buffers) = match (origin, continued) {
            (Origin::Restarted { old }, _) if fits(old) => (old.buffers.clone(), None),
            (_, Some(old)) if fits(old) => (old.buffers.clone(), old.old_buffers.clone()),
            _ => (ParticleBuffers::new(device, name, slots, &features)?, continued.map(|old| old.current().clone())),
        };
        let mut instances = match continued.and_then(|old| old.instances.clone()) {
            None if features.is_instanced => Some(EmitterInstances::new(device, name, spec, blueprint.room())?),
            old => old,
        };
        instances.iter_mut().for_each(EmitterInstances::forget_placements);
        let ring = |slots| match continued.and_then(|old| old.ended_trails.clone()) {
            Some(old) if old.slots == slots => Ok(old),
            _ => EndedTrailBuffers::new(device, name, slots, &features),
        };
        let ended_trails = blueprint.ended_trail_slots(index).map(ring).transpose()?;
        let counters = match continued {
            Some(old) => old.counters.clone(),
            None => {
                let bytes = size_of::<EmitterCounters>() as u64;
                cache.shelves.buffer(device, Label::of(name, "counters"), bytes, Contents::Zeros)?
            }
        };
        let mut collide = None;
        if features.collides() {
            let bytes = u64::from(slots) * if features.interacts() { 8 } else { 4 };
            let list = cache.scratch(Label::of(name, "collide-list"), bytes, Contents::Undefined)?;
            let dispatch = match continued.and_then(|old| old.collide.as_ref()) {
                Some(old) => old.dispatch.clone(),
                None => {
                    let bytes = size_of::<DispatchArguments>() as u64;
                    Buffer::new(device, Label::of(name, "collide-dispatch"), bytes, Contents::Zeros)?
                }
            };
            collide = Some(CollideBuffers { list, dispatch });
        }
        let most_slots = most_slots(&buffers, old_buffers.as_ref());
        let neighbours = features.has_neighbours().then(|| NeighbourBuffers::new(cache, name, slots, most_slots));
        let matter = features.is_matter().then(|| MatterBuffers::new(cache, name, most_slots)).transpose()?;
        let (part, bytes) =
            if features.is_matter() { ("steps", size_of::<MatterStep>()) } else { ("accelerations", 16) };
        let bytes = bytes as u64 * u64::from(most_slots);
        let interactions =
            features.interacts().then(|| cache.scratch(Label::of(name, part), bytes, Contents::Undefined));
        let fields = VectorFieldSet::new(&blueprint.effect, spec);
        let triangles = shape_triangles(cache, blueprint, index, features.has_shape_details())?;

        Ok(Self {
            name: name.as_str().into(),
            constants: features.constants(),
            linker: formula_linker(cache, spec)?,
            features,
            appearance: params::appearance_uniforms(spec),
            seed: params::emitter_seed(seed, &spec.name),
            pose,
            schedule: continued.map_or_else(|| Schedule::new(starts_at), |old| old.schedule.clone()),
            recent_births: continued.map(|old| old.recent_births.clone()).unwrap_or_default(),
            buffers,
            old_buffers,
            ended_trails,
            counters,
            collide,
            neighbours: neighbours.transpose()?,
            matter,
            interactions: interactions.transpose()?,
            link: parent_link(cache, blueprint, index)?,
            generation: blueprint.generation(index),
            listeners: listeners(cache, blueprint, index)?,
            instances,
            substeps: blueprint.spec.substeps(),
            room: blueprint.room(),
            triangles,
            vector_fields: fields.fields,
            field_vectors: field_vectors(cache, name, &fields)?,
            cpu: CpuEmitter::default(),
            continues: continued.is_some(),
        })
    }

    /// The buffers whose `latest` side holds the particles now.
    pub fn current(&self) -> &ParticleBuffers {
        self.old_buffers.as_ref().unwrap_or(&self.buffers)
    }

    /// The most slots that its next step can start or end with.
    pub fn most_slots(&self) -> u32 {
        most_slots(&self.buffers, self.old_buffers.as_ref())
    }

    /// An upper bound on its living particles. `step` is in seconds.
    pub fn most_alive(&self, spec: &Emitter, step: f64) -> u32 {
        let few = self.recent_births.few_alive(spec, step).filter(|_| !self.features.is_instanced);
        few.unwrap_or(u32::MAX).min(self.current().slots)
    }

    pub fn particle_bytes(&self) -> u64 {
        self.features.particle_bytes(self.buffers.latest.stored)
    }

    /// Advances its schedule by a step, and that of each running cohort in `table`.
    pub(super) fn advance(&mut self, table: Option<&mut InstanceTable>, shared: &SharedStep) -> ScheduledEmitter {
        let &SharedStep { spec, pose, properties, step, full_step, emitting, .. } = shared;
        let timing = self.schedule.advance(spec, pose.position, properties.rate(spec, None), step, full_step, emitting);
        self.recent_births.add(spec, &timing);
        let instances = self.instances.as_mut().zip(table).map(|(own, table)| {
            let (cohorts, fired_bursts) = own.advance(table, shared);
            ScheduledInstances {
                listed: table.listed().len() as u32,
                placements: own.placements.clone(),
                cohorts,
                fired_bursts,
            }
        });
        let motion = self.motion(spec, &timing, properties, full_step);
        ScheduledEmitter { motion, may_have_births: timing.may_have_births(spec), instances }
    }

    /// The uniforms and instances of the emitter at `index`, at the moment that the frame shows, with no births.
    pub(super) fn for_drawing(
        &self,
        (index, spec): (usize, &Emitter),
        table: Option<&InstanceTable>,
        properties: &PropertyValues,
        clock: &Clock,
    ) -> ScheduledEmitter {
        let instances = self.instances.as_ref().zip(table).map(|(own, table)| ScheduledInstances {
            listed: table.listed().len() as u32,
            placements: own.placements.clone(),
            cohorts: cohorts_for_drawing(table, index, spec, self.pose, clock.lag()),
            fired_bursts: Vec::new(),
        });
        let timing = EmitterStep::at(self.pose.position, clock.shown());
        ScheduledEmitter {
            motion: self.motion(spec, &timing, properties, clock.step),
            may_have_births: false,
            instances,
        }
    }

    /// The bits of an id that count an instance's births.
    pub fn id_bits(&self) -> u32 {
        params::id_bits(self.room)
    }

    fn motion(
        &self,
        spec: &Emitter,
        step: &EmitterStep,
        properties: &PropertyValues,
        full_step: f64,
    ) -> MotionUniforms {
        let full_step = (full_step / f64::from(self.substeps)) as f32;
        let motion = MotionUniforms {
            vector_fields: self.vector_fields,
            properties: properties.uniforms(),
            neighbourhood: params::neighbourhood(spec, self.buffers.slots, full_step),
            full_step,
            ..params::motion_uniforms(spec, self.pose.rotation, self.seed, step)
        };
        if !self.features.is_instanced {
            return motion;
        }
        MotionUniforms {
            capacity: motion.capacity * self.room,
            instance_capacity: motion.capacity,
            id_bits: self.id_bits(),
            refills: spec.population.is_some().into(),
            births_per_event: spec.parent.as_ref().map_or(0, |parent| parent.count),
            ..motion
        }
    }
}

fn most_slots(buffers: &ParticleBuffers, old_buffers: Option<&ParticleBuffers>) -> u32 {
    buffers.slots.max(old_buffers.map_or(0, |old| old.slots))
}

/// An edit that leaves the formulas as they were keeps their linked shaders, and so their pipelines.
fn formula_linker(cache: &mut CacheBuilder, Emitter { formulas, .. }: &Emitter) -> Result<Option<Arc<FormulaLinker>>> {
    let linker = |_: &_| Ok(Arc::new(FormulaLinker::new(formulas.clone())));
    formulas.has_effect().then(|| cache.get(CacheKey::Formulas(formulas.clone()), linker)).transpose()
}

fn field_vectors(
    cache: &mut CacheBuilder,
    name: &str,
    fields: &VectorFieldSet,
) -> Result<Option<Arc<MirroredBuffer<Vec4>>>> {
    let key = CacheKey::VectorFields(fields.grids.iter().map(AssetId::of).collect());
    let vectors = || cache.mirrored(key, &format!("{name}.vector-fields"), || fields.vectors());
    (!fields.grids.is_empty()).then(vectors).transpose()
}

fn shape_triangles(
    cache: &mut CacheBuilder,
    blueprint: &Blueprint,
    index: usize,
    with_details: bool,
) -> Result<Option<Arc<MirroredBuffer<UVec4>>>> {
    let Shape::Mesh { file, .. } = &blueprint.spec.emitters[index].shape else { return Ok(None) };
    let mesh = blueprint.effect.mesh(file);
    let key = CacheKey::Triangles { mesh: AssetId::of(mesh), with_details };
    cache.mirrored(key, &format!("{file}.triangles"), || params::shape_vectors(mesh, with_details)).map(Some)
}
