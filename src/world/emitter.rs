//! One running emitter: its particles, its schedule, and the other buffers that its kernels use.

use std::sync::Arc;

use super::{
    draw_group::GroupMember,
    particle_buffers::{EndedTrailBuffers, ParticleBuffers},
};
use crate::{
    algorithms::scan::ScanBuffers,
    cpu::CpuEmitter,
    effect::{Effect, Emitter, Shape},
    error::Result,
    interface::{AppearanceUniforms, DispatchArguments, EmitterCounters, MotionUniforms, ParticleEvent, Triangle},
    params::{self, AssetId, EmitterFeatures, EmitterStep, Pose, Schedule},
    resource_cache::{CacheBuilder, CacheKey, MirroredBuffer},
    vulkan::{Buffer, Constants, Contents},
};

/// The particles that `update.comp` leaves to `collide.comp`.
pub struct CollideBuffers {
    /// Their slots.
    pub list: Arc<Buffer>,
    /// The dispatch that covers them. Each step resets it for the next.
    pub dispatch: Arc<Buffer>,
}

/// What a sub-emitter needs to follow its parent's events.
pub struct ParentLink {
    /// The parent's index among the effect's emitters.
    pub parent: usize,
    /// The events of each of the parent's particles in a step, and the prefix sum of those counts.
    pub event_counts: ScanBuffers,
    pub events: Arc<Buffer>,
}

pub struct EmitterState {
    pub name: Arc<str>,
    pub features: EmitterFeatures,
    /// The features as specialization constants.
    pub constants: Constants,
    pub appearance: Box<AppearanceUniforms>,
    seed: u32,
    pub pose: Pose,
    pub schedule: Schedule,
    pub buffers: ParticleBuffers,
    /// After a change of capacity, the old buffers. They hold the particles until the next step has copied them.
    pub old_buffers: Option<ParticleBuffers>,
    pub ended_trails: Option<EndedTrailBuffers>,
    pub counters: Arc<Buffer>,
    pub collide: Option<CollideBuffers>,
    pub link: Option<ParentLink>,
    pub triangles: Option<Arc<MirroredBuffer<Triangle>>>,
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
}

/// The slots to allocate. A population never needs more than its number.
pub fn slots_for(emitter: &Emitter) -> u32 {
    emitter.population.unwrap_or(emitter.capacity()).max(1)
}

impl EmitterState {
    pub(super) fn new(
        cache: &mut CacheBuilder,
        effect: &Effect,
        member: &GroupMember,
        features: EmitterFeatures,
        seed: u64,
        origin: Origin,
    ) -> Result<Self> {
        let (spec, device) = (&effect.spec().emitters[member.emitter], cache.device);
        let (name, slots) = (&spec.name, slots_for(spec));
        let (pose, starts_at, continued) = match origin {
            Origin::New { starts_at } => (Pose::of(spec), starts_at, None),
            Origin::Restarted { old } => (old.pose, -f64::from(spec.prewarm), None),
            Origin::Edited { old, old_spec, now } => {
                // A single burst that has changed starts again, or the change would never be seen.
                let has_same_burst = spec.every.is_some() || old_spec.burst == spec.burst;
                let continues = has_same_burst && old.features.has_same_storage(&features);
                (old.pose.after_edit(old_spec, spec), now, continues.then_some(old))
            }
        };

        let (buffers, old_buffers) = match (origin, continued) {
            (Origin::Restarted { old }, _) => (old.buffers.clone(), None),
            (_, Some(old)) if old.buffers.slots == slots => (old.buffers.clone(), old.old_buffers.clone()),
            _ => (ParticleBuffers::new(device, name, slots, &features)?, continued.map(|old| old.current().clone())),
        };
        let ring = |slots| match continued.and_then(|old| old.ended_trails.clone()) {
            Some(old) if old.slots == slots => Ok(old),
            _ => EndedTrailBuffers::new(device, name, slots, &features),
        };
        let ended_trails = effect.ended_trail_slots(member.emitter).map(ring).transpose()?;
        let zeroed = |part, bytes: usize| Buffer::new(device, format!("{name}.{part}"), bytes as u64, Contents::Zeros);
        let counters = match continued {
            Some(old) => old.counters.clone(),
            None => zeroed("counters", size_of::<EmitterCounters>())?,
        };
        let mut collide = None;
        if features.collides() {
            let list = cache.scratch(format!("{name}.collide-list"), 4 * u64::from(slots), Contents::Undefined)?;
            let dispatch = match continued.and_then(|old| old.collide.as_ref()) {
                Some(old) => old.dispatch.clone(),
                None => zeroed("collide-dispatch", size_of::<DispatchArguments>())?,
            };
            collide = Some(CollideBuffers { list, dispatch });
        }

        Ok(Self {
            name: name.as_str().into(),
            constants: features.constants(),
            features,
            appearance: params::appearance_uniforms(spec, member.material_index, member.material),
            seed: params::emitter_seed(seed, name),
            pose,
            schedule: continued.map_or_else(|| Schedule::new(starts_at), |old| old.schedule.clone()),
            buffers,
            old_buffers,
            ended_trails,
            counters,
            collide,
            link: parent_link(cache, effect, spec)?,
            triangles: shape_triangles(cache, effect, spec)?,
            cpu: CpuEmitter::default(),
            continues: continued.is_some(),
        })
    }

    /// The buffers whose `latest` side holds the particles now.
    pub fn current(&self) -> &ParticleBuffers {
        self.old_buffers.as_ref().unwrap_or(&self.buffers)
    }

    pub(super) fn motion(&self, spec: &Emitter, step: &EmitterStep) -> MotionUniforms {
        params::motion_uniforms(spec, self.pose.rotation, self.seed, step)
    }
}

fn parent_link(cache: &mut CacheBuilder, effect: &Effect, spec: &Emitter) -> Result<Option<ParentLink>> {
    let Some(link) = &spec.parent else { return Ok(None) };
    let (emitters, name) = (&effect.spec().emitters, &spec.name);
    let parent = emitters.iter().position(|it| it.name == link.emitter).expect("parents are checked on loading");
    // The event sources are the parent's particles before a step and its births in it: at most twice its capacity.
    let sources = 2 * slots_for(&emitters[parent]);
    let event_counts = ScanBuffers::new(&format!("{name}.event-counts"), sources, |name, size, contents| {
        cache.scratch(name, size, contents)
    })?;
    let bytes = u64::from(slots_for(spec).div_ceil(link.count)) * size_of::<ParticleEvent>() as u64;
    let events = cache.scratch(format!("{name}.events"), bytes, Contents::Undefined)?;
    Ok(Some(ParentLink { parent, event_counts, events }))
}

fn shape_triangles(
    cache: &mut CacheBuilder,
    effect: &Effect,
    spec: &Emitter,
) -> Result<Option<Arc<MirroredBuffer<Triangle>>>> {
    let Shape::Mesh { file, .. } = &spec.shape else { return Ok(None) };
    let mesh = effect.mesh(file);
    let key = CacheKey::Triangles(spec.name.clone(), AssetId::of(mesh));
    cache.mirrored(key, &format!("{}.triangles", spec.name), || params::triangles(mesh)).map(Some)
}
