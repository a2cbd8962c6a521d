//! One emitter's particles and clock.

use std::sync::Arc;

use super::{Start, Stock, Table};
use crate::{
    Effect, Result, Settings,
    cpu::Twin,
    effect::{Emitter, Shape},
    gpu::{Buffer, Contents, Device, Label},
    layout::{Census, Event, Look, Material, Motion, SCAN_BLOCK, Triangle, Work},
    params::{self, Pose, Schedule, Timing, Traits},
};

/// The particles after one step.
#[derive(Clone)]
pub struct Side {
    pub state: Arc<Buffer>,
    pub tags: Option<Arc<Buffer>>,
    pub trail: Option<Arc<Buffer>>,
}

/// The input and output of a prefix sum.
#[derive(Clone)]
pub struct ScanBuffers {
    pub marks: Arc<Buffer>,
    pub ranks: Arc<Buffer>,
}

impl ScanBuffers {
    /// `new` makes a buffer from a name, a size and contents.
    pub fn new(
        name: &str,
        words: u32,
        mut new: impl FnMut(String, u64, Contents) -> Result<Arc<Buffer>>,
    ) -> Result<Self> {
        let entries = u64::from(words.max(1).div_ceil(SCAN_BLOCK)) * u64::from(SCAN_BLOCK + 1);
        Ok(Self {
            marks: new(name.to_owned(), 4 * u64::from(words), Contents::Zeros)?,
            ranks: new(format!("{name}-ranks"), 8 + 8 * entries, Contents::Undefined)?,
        })
    }
}

/// Two sides that trade roles: each step reads one and writes the other.
#[derive(Clone)]
pub struct PingPong {
    pub latest: Side,
    pub spare: Side,
    pub deaths: ScanBuffers,
    /// Slots in each side.
    pub room: u32,
}

impl PingPong {
    fn new(device: &Arc<Device>, name: &str, room: u32, traits: &Traits) -> Result<Self> {
        let side = |side| {
            let buffer = |part, item_bytes: u32| {
                let label = Label::from(format!("{name}.{part}")).on_side(side);
                Buffer::new(device, label, u64::from(item_bytes) * u64::from(room), Contents::Undefined)
            };
            Result::Ok(Side {
                state: buffer("state", 32)?,
                tags: traits.tagged().then(|| buffer("tags", 4)).transpose()?,
                trail: (traits.trail_points > 0).then(|| buffer("trail", 16 * traits.trail_points)).transpose()?,
            })
        };
        let deaths = ScanBuffers::new(&format!("{name}.deaths"), room.div_ceil(32), |name, size, contents| {
            Buffer::new(device, name, size, contents)
        })?;
        Ok(Self { latest: side('A')?, spare: side('B')?, deaths, room })
    }

    pub fn swap(&mut self) {
        std::mem::swap(&mut self.latest, &mut self.spare);
    }
}

/// What a sub-emitter needs to hear its parent.
pub struct Link {
    pub parent: usize,
    pub counts: ScanBuffers,
    pub events: Arc<Buffer>,
}

pub struct EmitterState {
    pub name: Arc<str>,
    pub traits: Traits,
    pub look: Box<Look>,
    seed: u32,
    pub pose: Pose,
    pub schedule: Schedule,
    pub buffers: PingPong,
    /// After a change of capacity, the buffers that still hold the particles. The next step reads these.
    pub outgrown: Option<PingPong>,
    pub census: Arc<Buffer>,
    /// With colliders, the dispatch over the particles that are near one.
    pub near: Option<Arc<Buffer>>,
    pub link: Option<Link>,
    pub triangles: Option<Arc<Table<Triangle>>>,
    /// Empty unless the CPU simulates.
    pub twin: Twin,
    /// Whether it took over an earlier emitter's particles.
    pub(super) continues: bool,
}

/// Slots to allocate. A population never needs more than its number.
pub fn room_for(emitter: &Emitter) -> u32 {
    emitter.population.unwrap_or(emitter.capacity()).max(1)
}

impl EmitterState {
    pub(super) fn new(
        stock: &mut Stock,
        effect: &Effect,
        index: usize,
        traits: Traits,
        material: (u32, Material),
        settings: &Settings,
        start: Start,
    ) -> Result<Self> {
        let emitters = &effect.spec().emitters;
        let (spec, device) = (&emitters[index], stock.device.clone());
        let (name, room) = (&spec.name, room_for(spec));
        let namesake = start.earlier().and_then(|scene| scene.each_emitter().find(|(_, it)| it.name == *name));
        let (earlier, starts_at) = match start {
            Start::Fresh | Start::Again(_) => (None, -f64::from(spec.prewarm)),
            Start::From(_, time) => (namesake.and_then(|it| predecessor(it, spec, &traits)), time),
        };

        let (buffers, outgrown) = match (earlier, start) {
            (_, Start::Again(scene)) => (scene.emitters[index].buffers.clone(), None),
            (Some(it), _) if it.buffers.room == room => (it.buffers.clone(), it.outgrown.clone()),
            _ => (
                PingPong::new(&device, name, room, &traits)?,
                earlier.map(|it| it.outgrown.as_ref().unwrap_or(&it.buffers).clone()),
            ),
        };
        let new_census = || Buffer::new(&device, format!("{name}.census"), size_of::<Census>() as u64, Contents::Zeros);

        let new_near = || Buffer::new(&device, format!("{name}.near"), size_of::<Work>() as u64, Contents::Zeros);
        let near =
            traits.collides().then(|| earlier.and_then(|it| it.near.clone()).map_or_else(new_near, Ok)).transpose()?;
        let mut link = None;
        if let Some(parent) = &spec.parent {
            let index =
                emitters.iter().position(|it| it.name == parent.emitter).expect("parents are checked on loading");
            // A step moves each slot of the parent and each of its births.
            let counts = ScanBuffers::new(
                &format!("{name}.event-counts"),
                2 * room_for(&emitters[index]),
                |name, size, contents| stock.buffer(name, size, contents),
            )?;
            let bytes = u64::from(room.div_ceil(parent.count)) * size_of::<Event>() as u64;
            link = Some(Link {
                parent: index,
                counts,
                events: stock.buffer(format!("{name}.events"), bytes, Contents::Undefined)?,
            });
        }
        let mut triangles = None;
        if let Shape::Mesh { file, .. } = &spec.shape {
            let mesh = effect.mesh(file);
            triangles = Some(stock.table(&format!("{name}.triangles"), Arc::as_ptr(mesh), || params::triangles(mesh))?);
        }

        Ok(Self {
            name: name.as_str().into(),
            traits,
            look: params::look(spec, material, settings.colors),
            seed: params::emitter_seed(settings.seed, name),
            pose: namesake.map_or_else(|| Pose::of(spec), |(it, before)| it.pose.carried(before, spec)),
            schedule: earlier.map_or_else(|| Schedule::new(starts_at), |it| it.schedule.clone()),
            buffers,
            outgrown,
            census: earlier.map_or_else(new_census, |it| Ok(it.census.clone()))?,
            near,
            link,
            triangles,
            twin: Twin::default(),
            continues: earlier.is_some(),
        })
    }

    pub fn motion(&self, spec: &Emitter, timing: &Timing) -> Motion {
        params::motion(spec, self.pose.rotation, self.seed, timing)
    }
}

/// The emitter that had its name, if `spec` can keep its particles. A single burst that has changed starts again, or
/// the change would never be seen.
fn predecessor<'a>(
    (namesake, before): (&'a EmitterState, &Emitter),
    spec: &Emitter,
    traits: &Traits,
) -> Option<&'a EmitterState> {
    let bursts_alike = spec.every.is_some() || before.burst == spec.burst;
    (bursts_alike && namesake.traits.stores_like(traits)).then_some(namesake)
}
