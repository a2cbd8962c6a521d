//! Refuses what a device cannot do, before anything is allocated.

use glam::UVec2;

use crate::{
    effect::{MOST_MATTER_SUBSTEPS, MatterResolution},
    error::{Error, Result},
    interface::{
        CohortStep, Collider, EndedTrail, InstancePlacement, MatterStep, ParticleEvent, SPHERE_LEVELS, TrailHead,
    },
    params::{BodyList, ColliderKind, ColliderSet, EmitterFeatures, MOST_PAIRS},
    settings::{DrawPath, Shading, Simulation, ViewSettings, WorldSettings},
    shaders::max_paged_bytes,
    vulkan::{Device, DeviceInfo, SampleCount},
    world::{Blueprint, MatterBuffers, MatterGrid, NeighbourBuffers, Role, SLOT_ALIGNMENT, group_emitters},
};

/// A sprite's bit in the visibility mask is numbered in 32 bits, with a mask for each level of detail.
const MOST_SPRITES: f64 = (u32::MAX / (SPHERE_LEVELS + 1)) as f64;
/// The share of the largest heap that particles may take. The rest is left for images and for other programs.
const HEAP_SHARE: f64 = 0.9;

pub fn check_size(device: &Device, size: UVec2) -> Result<()> {
    let most = device.limits().attachment_side;
    let most_pixels = max_paged_bytes(device) / 8;
    let problem = if size.min_element() == 0 || size.max_element() > most {
        format!("each side must be from 1 to {most}")
    } else if size.as_u64vec2().element_product() > most_pixels {
        format!("this device holds at most {most_pixels} pixels")
    } else {
        return Ok(());
    };
    Err(Error::input(format!("the size is {}x{}, and {problem}", size.x, size.y)))
}

pub fn check_samples(device: &Device, samples: SampleCount) -> Result<()> {
    let DeviceInfo { name, sample_counts, .. } = device.info();
    if sample_counts.contains(&samples) {
        return Ok(());
    }
    let offered: Vec<_> = sample_counts.iter().map(SampleCount::to_string).collect();
    Err(Error::input(format!("{name} cannot draw with {samples} samples in a pixel; use {}", offered.join(" or "))))
}

pub fn check_view(device: &Device, settings: &ViewSettings) -> Result<()> {
    check_samples(device, settings.samples)?;
    check_size(device, settings.size.into())?;
    let name = &device.info().name;
    let refusal = if settings.draw == DrawPath::Geometry && !device.info().geometry_shaders {
        format!("{name} has no geometry shaders; draw with instanced, pulled, compute, tiled or auto")
    } else if settings.draw == DrawPath::Mesh && !device.info().mesh_shaders {
        format!("{name} has no mesh shaders; draw with instanced, pulled, compute, tiled or auto")
    } else if settings.shading == Shading::Wireframe && !device.info().wireframe {
        format!("{name} cannot draw wireframes")
    } else {
        return Ok(());
    };
    Err(Error::input(refusal))
}

/// `effects` are all those of a world.
pub fn check_world(
    device: &Device,
    effects: &[&Blueprint],
    shared_colliders: &[(ColliderKind, Collider)],
    settings: &WorldSettings,
) -> Result<()> {
    let mut features = Vec::<Vec<_>>::new();
    for effect in effects {
        let colliders = ColliderSet::new(&effect.effect, shared_colliders)?;
        features.push((0..effect.spec.emitters.len()).map(|index| effect.features(index, &colliders)).collect());
    }
    let on_cpu = |has: fn(&EmitterFeatures) -> bool| {
        settings.simulation == Simulation::Cpu && features.iter().flatten().any(has)
    };
    let refusal = if !(1.0..=10_000.0).contains(&settings.step_rate) {
        format!("the step rate is {}, and must be from 1 to 10000 Hz", settings.step_rate)
    } else if !(1..=WorldSettings::MOST_FRAMES_IN_FLIGHT).contains(&settings.frames_in_flight) {
        let (asked, most) = (settings.frames_in_flight, WorldSettings::MOST_FRAMES_IN_FLIGHT);
        format!("there cannot be {asked} frames in flight; choose from 1 to {most}")
    } else if on_cpu(|features| features.is_instanced) {
        "the CPU does not simulate instances; simulate on the GPU".to_owned()
    } else if on_cpu(EmitterFeatures::hits_depth) {
        "a depth collider needs the depth buffer, which the CPU cannot see; simulate on the GPU".to_owned()
    } else {
        effects.iter().try_for_each(|effect| check_matter(effect, settings.step_rate))?;
        check_pairs(effects)?;
        return check_count(device, effects, Demand::of(device, effects, &features, settings));
    };
    Err(Error::input(refusal))
}

fn check_matter(effect: &Blueprint, step_rate: f64) -> Result<()> {
    let step = step_rate.recip() / f64::from(effect.spec.substeps());
    let needed = MatterResolution::of(&effect.spec.emitters, step).map_or(0, |it| it.substeps);
    if needed <= MOST_MATTER_SUBSTEPS {
        return Ok(());
    }
    Err(Error::input(format!(
        "at {step_rate} Hz the liquid or sand of `{}` needs {needed} substeps, and can have {MOST_MATTER_SUBSTEPS}; \
         raise its `spacing` or the step rate, or lower its `depth` or `viscosity`",
        effect.effect.name()
    )))
}

/// The time of a step grows with the square of the bodies, so it would stall a GPU long before they fill its memory.
fn check_pairs(effects: &[&Blueprint]) -> Result<()> {
    // The pairs in a step and the particles, with a `share` of every emitter's slots.
    let demand = |share: f64| {
        let (mut pairs, mut particles) = (0.0, 0.0);
        for effect in effects {
            let slots = |index| (f64::from(effect.slots(index)) * share).ceil() as u32;
            let list = BodyList::new(&effect.spec.emitters, slots);
            pairs += list.pairs() * f64::from(effect.spec.substeps());
            particles += list.ranges.iter().map(|range| f64::from(slots(range.emitter))).sum::<f64>();
        }
        (pairs, particles)
    };
    let (pairs, asked) = demand(1.0);
    if pairs <= MOST_PAIRS {
        return Ok(());
    }
    let shares = std::iter::successors(Some((MOST_PAIRS / pairs).sqrt()), |share| Some(0.999 * share));
    let fits = shares.take(20_000).map(demand).find(|&(pairs, _)| pairs <= MOST_PAIRS).map_or(0.0, |(_, fits)| fits);
    Err(Error::input(format!(
        "{asked} particles with `mutual_gravity` make {pairs:.2e} pairs in a step, which can stall a GPU: \
         the most that fit is {fits}"
    )))
}

/// What a world's particles need of a device.
#[derive(Default)]
struct Demand {
    bytes: f64,
    /// The largest ratio of a buffer's size to the limit on that buffer.
    buffer_load: f64,
}

impl Demand {
    fn of(
        device: &Device,
        effects: &[&Blueprint],
        features: &[Vec<EmitterFeatures>],
        settings: &WorldSettings,
    ) -> Self {
        let paged_limit = max_paged_bytes(device) as f64;
        let binding_limit = paged_limit.min(device.info().max_binding_bytes as f64);

        let (mut demand, mut cpu_uploads) = (Self::default(), 0.0);
        for (effect, features) in effects.iter().zip(features) {
            let node_bytes = MatterGrid::blocks(effect) as f64 * f64::from(MatterGrid::BLOCK_BYTES);
            demand.bytes += 2.01 * node_bytes;
            demand.limit(node_bytes, binding_limit);
            let bodies = BodyList::new(&effect.spec.emitters, |index| effect.slots(index)).length() as f64;
            demand.bytes += 20.0 * bodies;
            demand.limit(16.0 * bodies, binding_limit);
            for (index, features) in features.iter().enumerate() {
                demand.add_emitter(effect, index, features, binding_limit);
                cpu_uploads += slots(effect, index) * (features.particle_bytes(features.attributes()) + 8) as f64;
            }
        }
        // A frame may have to upload every instance's records for two steps at least, and for the drawing.
        let instanced = effects.iter().filter(|effect| effect.instancing.is_some());
        let record_bytes = |effect: &&Blueprint| {
            let of_emitter =
                size_of::<InstancePlacement>() + size_of::<CohortStep>() + 16 * effect.spec.properties.len();
            f64::from(effect.room()) * (effect.spec.emitters.len() * of_emitter) as f64
        };
        demand.limit(3.5 * instanced.map(record_bytes).sum::<f64>(), device.limits().buffer_bytes as f64);
        for group in group_emitters(effects) {
            let alignment = f64::from(SLOT_ALIGNMENT);
            let aligned = group.iter().map(|member| (member.capacity(effects) as f64 / alignment).ceil() * alignment);
            let sprites: f64 = aligned.sum();
            // A sprite, its entry in the draw list, and the scans. A sorted list has a second buffer.
            demand.bytes += sprites * if group[0].is_sorted(effects) { 50.0 } else { 42.0 };
            demand.limit(32.0 * sprites, paged_limit);
            demand.limit(8.0 * sprites, binding_limit);
            demand.limit(sprites, MOST_SPRITES);
            let mut emitters = group.iter().map(|member| member.spec(effects));
            if emitters.any(|emitter| emitter.is_lit() && !emitter.sprite.is_mesh()) {
                demand.bytes += 16.0 * sprites;
                demand.limit(16.0 * sprites, binding_limit);
            }
        }
        if settings.simulation == Simulation::Cpu {
            // A frame uploads every particle and draw list in one buffer, which is made an eighth larger than that.
            demand.limit(1.2 * cpu_uploads, paged_limit);
        }
        demand
    }

    fn add_emitter(&mut self, effect: &Blueprint, index: usize, features: &EmitterFeatures, binding_limit: f64) {
        let (spec, own_slots) = (&effect.spec.emitters[index], slots(effect, index));
        // Two state buffers, the death mask with its scan, and the collide list.
        let attributes = features.attributes();
        let slot_bytes = 2 * features.particle_bytes(attributes) + 1 + 4 * u64::from(features.collides());
        self.bytes += own_slots * slot_bytes as f64;
        self.limit(4.0 * f64::from(attributes.planes()) * own_slots, binding_limit);
        if features.trail_points > 0 {
            // The heads that are drawn, and the ring of ended trails with its own.
            let ended = f64::from(effect.ended_trail_slots(index).unwrap_or(0));
            let (point_bytes, head_bytes) = (16.0 * f64::from(features.trail_points), size_of::<TrailHead>() as f64);
            let ended_bytes = size_of::<EndedTrail>() as f64;
            self.bytes += head_bytes * own_slots + ended * (point_bytes + ended_bytes + head_bytes);
            self.limit(ended * ended_bytes, binding_limit);
            self.limit(own_slots.max(ended) * point_bytes.max(head_bytes), binding_limit);
        }
        if spec.ribbon.is_some() {
            // The heads, their order on two sides, and the lengths with their scan.
            self.bytes += own_slots * (size_of::<TrailHead>() + 16 + 12) as f64;
            self.limit(own_slots * size_of::<TrailHead>() as f64, binding_limit);
        }
        if features.interacts() {
            // An acceleration, and a longer entry in the collide list.
            self.bytes += own_slots * (16.0 + 4.0);
            self.limit(16.0 * own_slots, binding_limit);
        }
        if features.has_neighbours() {
            self.bytes += own_slots * f64::from(NeighbourBuffers::SLOT_BYTES);
        }
        if features.is_matter() {
            self.bytes += own_slots * (f64::from(MatterBuffers::SLOT_BYTES) + size_of::<MatterStep>() as f64);
            self.limit((own_slots + 32.0) * f64::from(MatterBuffers::POINT_BYTES), binding_limit);
        }
        if features.is_instanced {
            let record_bytes =
                size_of::<CohortStep>().max(size_of::<InstancePlacement>() + 16 * features.properties as usize);
            // The list of cohorts has one for the vacant entries, and is rounded up.
            self.limit(f64::from(effect.room() + 1024) * record_bytes as f64, binding_limit);
        }
        // Following an emitter's events takes two counts for each of its slots, and their scan.
        let parent = spec.parent.as_ref().and_then(|link| effect.emitter_named(&link.emitter).ok());
        let listens = effect.listens.iter().filter(|listen| listen.emitter == spec.name);
        for followed in parent.into_iter().chain(listens.map(|_| index)) {
            self.bytes += 24.0 * slots(effect, followed);
            self.limit(16.1 * slots(effect, followed), binding_limit);
        }
        if let Some(link) = &spec.parent {
            let event_bytes = size_of::<ParticleEvent>() as f64 * own_slots / f64::from(link.count);
            self.bytes += event_bytes;
            self.limit(event_bytes, binding_limit);
        }
    }

    fn limit(&mut self, needed: f64, limit: f64) {
        self.buffer_load = self.buffer_load.max(needed / limit);
    }
}

/// As [`Blueprint::slots`], without its upper bound.
fn slots(effect: &Blueprint, emitter: usize) -> f64 {
    f64::from(effect.capacity(emitter).max(1)) * f64::from(effect.room())
}

fn check_count(device: &Device, effects: &[&Blueprint], demand: Demand) -> Result<()> {
    let memory_load = demand.bytes / (HEAP_SHARE * device.info().heap_bytes as f64);
    let load = memory_load.max(demand.buffer_load);
    if load <= 1.0 {
        return Ok(());
    }

    // The message names the population that the user asked for, unless most of the capacity is spare.
    let capacity_of = |effect: &Blueprint| (0..effect.spec.emitters.len()).map(|it| slots(effect, it)).sum::<f64>();
    let capacity: f64 = effects.iter().map(|effect| capacity_of(effect)).sum();
    let population = |effect: &&Blueprint| match effect.whole.role {
        Role::Played { copies } => Some(effect.effect.population() as f64 * f64::from(copies)),
        Role::Loaded { .. } => None,
    };
    let population = effects.iter().filter(|it| it.is_first_part()).map(population).sum::<Option<f64>>().unwrap_or(0.0);
    let (asked, what) =
        if population > 0.5 * capacity { (population, "particles") } else { (capacity, "particles of capacity") };
    let limit = if load == memory_load { "its memory" } else { "its largest buffer" };
    let fits = (0.995 * asked / load).floor();
    Err(Error::input(format!(
        "{asked} {what} are too many for {}: the most that fit {limit} is {fits}",
        device.info().name
    )))
}
