//! Refuses what a device cannot do, before anything is allocated.

use glam::UVec2;

use crate::{
    effect::{Effect, PreferredPath},
    error::{Error, Result},
    interface::{MESH_SPRITES, SPHERE_LEVELS},
    params::{ColliderSet, EmitterFeatures},
    settings::{DrawPath, Settings, Shading, Simulation},
    shaders::max_paged_bytes,
    vulkan::{Device, DeviceInfo, SampleCount},
    world::{SLOT_ALIGNMENT, group_emitters, slots_for},
};

/// A sprite's bit in the visibility mask is numbered in 32 bits, with a mask for each level of detail.
const MOST_SPRITES: f64 = (u32::MAX / SPHERE_LEVELS) as f64;
/// Every device with mesh shaders allows this many workgroups in one draw.
const MOST_MESH_WORKGROUPS: u32 = 1 << 22;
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

pub fn check(device: &Device, effect: &Effect, settings: &Settings) -> Result<()> {
    check_samples(device, settings.samples)?;
    check_size(device, settings.size.into())?;
    let colliders = ColliderSet::new(effect);
    let features: Vec<_> = effect.spec().emitters.iter().map(|it| EmitterFeatures::new(it, &colliders)).collect();
    let name = &device.info().name;
    let refusal = if !(1.0..=10_000.0).contains(&settings.step_rate) {
        format!("the step rate is {}, and must be from 1 to 10000 Hz", settings.step_rate)
    } else if !(1..=Settings::MOST_FRAMES_IN_FLIGHT).contains(&settings.frames_in_flight) {
        let (asked, most) = (settings.frames_in_flight, Settings::MOST_FRAMES_IN_FLIGHT);
        format!("there cannot be {asked} frames in flight; choose from 1 to {most}")
    } else if settings.draw == DrawPath::Geometry && !device.info().geometry_shaders {
        format!("{name} has no geometry shaders; draw with instanced, pulled, compute, tiled or auto")
    } else if settings.draw == DrawPath::Mesh && !device.info().mesh_shaders {
        format!("{name} has no mesh shaders; draw with instanced, pulled, compute, tiled or auto")
    } else if settings.shading == Shading::Wireframe && !device.info().wireframe {
        format!("{name} cannot draw wireframes")
    } else if settings.simulation == Simulation::Cpu && features.iter().any(EmitterFeatures::hits_depth) {
        "a depth collider needs the depth buffer, which the CPU cannot see; simulate on the GPU".to_owned()
    } else {
        return check_count(device, effect, Demand::of(device, effect, &features, settings));
    };
    Err(Error::input(refusal))
}

/// What an effect's particles need of a device.
#[derive(Default)]
struct Demand {
    bytes: f64,
    /// The largest ratio of a buffer's size to the limit on that buffer.
    buffer_load: f64,
}

impl Demand {
    fn of(device: &Device, effect: &Effect, features: &[EmitterFeatures], settings: &Settings) -> Self {
        let emitters = &effect.spec().emitters;
        let slots = |index: usize| f64::from(slots_for(&emitters[index]));
        let paged_limit = max_paged_bytes(device) as f64;
        let binding_limit = paged_limit.min(device.info().max_binding_bytes as f64);

        let mut demand = Self::default();
        for (index, features) in features.iter().enumerate() {
            // Two state buffers, the death mask with its scan, and the collide list.
            let slot_bytes = 2 * features.particle_bytes() + 1 + 4 * u64::from(features.collides());
            demand.bytes += slots(index) * slot_bytes as f64;
            demand.limit(slots(index) * 16.0 * f64::from(features.trail_points), binding_limit);
            if features.trail_points > 0 {
                // The heads that are drawn, and the ring of ended trails with its own.
                let ended = f64::from(effect.ended_trail_slots(index).unwrap_or(0));
                let point_bytes = 16.0 * f64::from(features.trail_points);
                demand.bytes += 32.0 * slots(index) + ended * (point_bytes + 80.0);
                demand.limit(ended * point_bytes.max(48.0), binding_limit);
            }
            if let Some(link) = &emitters[index].parent {
                // Two event counts for each of the parent's slots, their scan, and the events.
                let parent_slots = emitters.iter().position(|it| it.name == link.emitter).map_or(0.0, slots);
                let event_bytes = 32.0 * slots(index) / f64::from(link.count);
                demand.bytes += 24.0 * parent_slots + event_bytes;
                demand.limit((16.1 * parent_slots).max(event_bytes), binding_limit);
            }
        }
        for group in group_emitters(emitters) {
            let aligned =
                |&index: &usize| u64::from(slots_for(&emitters[index])).next_multiple_of(SLOT_ALIGNMENT.into());
            let sprites = group.iter().map(aligned).sum::<u64>() as f64;
            // A sprite, its entry in the draw list, and the scans. A sorted list has a second buffer.
            demand.bytes += sprites * if emitters[group[0]].is_sorted() { 50.0 } else { 42.0 };
            demand.limit(32.0 * sprites, paged_limit);
            demand.limit(8.0 * sprites, binding_limit);
            demand.limit(sprites, MOST_SPRITES);
            if settings.draw == DrawPath::Mesh || effect.spec().draw == PreferredPath::Mesh {
                // Spreading the workgroups over rows rounds their number up by less than a hundredth.
                demand.limit(1.01 * sprites, f64::from(MOST_MESH_WORKGROUPS * MESH_SPRITES));
            }
        }
        if settings.simulation == Simulation::Cpu {
            // A frame uploads every particle and draw list in one buffer, which is made an eighth larger than that.
            let uploads =
                features.iter().enumerate().map(|(index, it)| slots(index) * (it.particle_bytes() + 8) as f64);
            demand.limit(1.2 * uploads.sum::<f64>(), paged_limit);
        }
        demand
    }

    fn limit(&mut self, needed: f64, limit: f64) {
        self.buffer_load = self.buffer_load.max(needed / limit);
    }
}

fn check_count(device: &Device, effect: &Effect, demand: Demand) -> Result<()> {
    let memory_load = demand.bytes / (HEAP_SHARE * device.info().heap_bytes as f64);
    let load = memory_load.max(demand.buffer_load);
    if load <= 1.0 {
        return Ok(());
    }

    // The message names the population that the user asked for, unless most of the capacity is spare.
    let capacity: f64 = effect.spec().emitters.iter().map(|emitter| f64::from(slots_for(emitter))).sum();
    let population = effect.population() as f64;
    let (asked, what) =
        if population > 0.5 * capacity { (population, "particles") } else { (capacity, "particles of capacity") };
    let limit = if load == memory_load { "its memory" } else { "its largest buffer" };
    let fits = (0.995 * asked / load).floor();
    Err(Error::input(format!(
        "{asked} {what} are too many for {}: the most that fit {limit} is {fits}",
        device.info().name
    )))
}
