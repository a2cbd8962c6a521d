//! Refuses what a device cannot do, before anything is allocated.

use glam::UVec2;

use super::{
    batch::{ALIGNMENT, groups},
    emitter::room_for,
};
use crate::{DrawPath, Effect, Error, Result, Settings, Shading, Simulation, gpu::Device, params::Traits};

/// Vertex numbers have 32 bits, and the pulled path takes up to 18 a sprite.
const MOST_SPRITES: f64 = (u32::MAX / 18) as f64;
/// The rest is left for targets, textures and other programs.
const HEAP_SHARE: f64 = 0.9;

pub fn check_size(device: &Device, size: UVec2) -> Result<()> {
    let limits = device.limits();
    let most = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
    if size.min_element() == 0 || size.max_element() > most {
        return Err(Error::input(format!("the size is {}x{}, and each side must be from 1 to {most}", size.x, size.y)));
    }
    let most_pixels = device.max_paged_bytes() / 8;
    if size.as_u64vec2().element_product() > most_pixels {
        return Err(Error::input(format!(
            "the size is {}x{}, and this device holds at most {most_pixels} pixels",
            size.x, size.y
        )));
    }
    Ok(())
}

pub(super) fn check(device: &Device, effect: &Effect, traits: &[Traits], settings: &Settings) -> Result<()> {
    let name = &device.info().name;
    check_size(device, settings.size.into())?;
    let refusal = if !(1.0..=10_000.0).contains(&settings.step_rate) {
        format!("the step rate is {}, and must be from 1 to 10000 Hz", settings.step_rate)
    } else if settings.draw == DrawPath::Geometry && !device.info().geometry_shaders {
        format!("{name} has no geometry shaders; draw with instanced, pulled, compute or auto")
    } else if settings.shading == Shading::Wireframe && !device.info().wireframe {
        format!("{name} cannot draw wireframes")
    } else if settings.simulation == Simulation::Cpu && traits.iter().any(Traits::hits_depth) {
        "a depth collider needs the depth buffer, which the CPU cannot see; simulate on the GPU".to_owned()
    } else {
        return check_count(device, effect, traits, settings.simulation);
    };
    Err(Error::input(refusal))
}

fn check_count(device: &Device, effect: &Effect, traits: &[Traits], simulation: Simulation) -> Result<()> {
    let emitters = &effect.spec().emitters;
    let room = |index: usize| f64::from(room_for(&emitters[index]));
    let [binding, paged] = [device.info().max_binding_bytes.min(device.max_paged_bytes()), device.max_paged_bytes()]
        .map(|bytes| bytes as f64);

    // Each is a need over its limit.
    let mut loads = Vec::new();
    let mut bytes = 0.0;
    for (index, traits) in traits.iter().enumerate() {
        bytes += room(index) * (2 * traits.particle_bytes() + 1) as f64;
        loads.push(room(index) * 16.0 * f64::from(traits.trail_points) / binding);
        if let Some(link) = &emitters[index].parent {
            let parent = emitters.iter().position(|it| it.name == link.emitter).map_or(0.0, room);
            let events = 32.0 * room(index) / f64::from(link.count);
            bytes += 24.0 * parent + events;
            loads.push((16.1 * parent).max(events) / binding);
        }
    }
    for group in groups(emitters) {
        let sprites: f64 = group
            .iter()
            .map(|&index| u64::from(room_for(&emitters[index])).next_multiple_of(ALIGNMENT.into()) as f64)
            .sum();
        bytes += sprites * if emitters[group[0]].is_sorted() { 50.0 } else { 42.0 };
        loads.extend([32.0 * sprites / paged, 8.0 * sprites / binding, sprites / MOST_SPRITES]);
    }
    if simulation == Simulation::Cpu {
        // A frame uploads every particle and list in one buffer, which has an eighth to spare.
        let each = |(index, traits): (usize, &Traits)| room(index) * (traits.particle_bytes() + 8) as f64;
        loads.push(1.2 * traits.iter().enumerate().map(each).sum::<f64>() / paged);
    }
    let memory_load = bytes / (HEAP_SHARE * device.info().heap_bytes as f64);
    let load = loads.into_iter().fold(memory_load, f64::max);
    if load <= 1.0 {
        return Ok(());
    }

    // A capacity that only leaves headroom is spoken of by the population that the user asked for.
    let (capacity, population) = ((0..emitters.len()).map(room).sum::<f64>(), effect.population() as f64);
    let (asked, what) =
        if population > 0.5 * capacity { (population, "particles") } else { (capacity, "particles of capacity") };
    let limit = if load == memory_load { "its memory" } else { "its largest buffer" };
    let fits = (0.995 * asked / load).floor();
    Err(Error::input(format!(
        "{asked} {what} are too many for {}: the most that fit {limit} is {fits}",
        device.info().name
    )))
}
