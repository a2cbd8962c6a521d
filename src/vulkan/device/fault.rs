//! Makes a software driver behave like a less forgiving one, to test what it would otherwise never show.
//!
//! Only the `fault-injection` feature reads these variables.
//!
//! | Variable | Does |
//! |---|---|
//! | `LUTIN_FAULT=POINT:N:ERROR` | Fails call number N at that point, counting from zero, and says so on stderr. |
//! | `LUTIN_LIMITS=minimum` | Lowers every limit to Vulkan 1.3's minimum. |
//! | `LUTIN_LIMITS=least-accepted` | The same, but with the storage buffers and workgroup size that Lutin needs. |
//! | `LUTIN_LIMITS=small-pages` | Binds paged buffers in pages of 64 KiB. |
//! | `LUTIN_QUIRKS=moltenvk` or `mali` | Adds the workarounds for that driver. |
//! | `LUTIN_SHAPE=gpu` | Takes a GPU's kernels, loads and rules for drawing, on any driver. `scripts/test` sets it. |
//! | `LUTIN_SHAPE=gpu-without-subgroups` | The same, as on a GPU that has only the basic subgroup operations. |
//! | `LUTIN_INTERLEAVE=compute`, `graphics` or a seed | Offers a compute queue, and runs both on one real queue. |
//! | `LUTIN_DROP=ID` | Submits frames without that barrier or semaphore, for a driver that runs nothing. |

use ash::vk;

use super::{
    limits::Limits,
    queue::{Interleaving, Queue},
    quirks::{KernelShape, Quirks},
};

pub const IS_ON: bool = cfg!(feature = "fault-injection");

fn variable(name: &str) -> String {
    if IS_ON { std::env::var(name).unwrap_or_default() } else { String::new() }
}

/// The device's `real` limits, or those that `LUTIN_LIMITS` asks for. The other two arguments are what is required.
pub fn limits(real: Limits, storage_buffers: u32, workgroup_size: u32) -> Limits {
    let minimum = Limits {
        storage_buffers: 4,
        workgroup_size: 128,
        storage_buffer_range: 1 << 27,
        page_bytes: 1 << 27,
        uniform_buffer_range: 1 << 14,
        buffer_bytes: 1 << 30,
        texture_side: 4096,
        attachment_side: 4096,
        image_layers: 256,
    };
    match variable("LUTIN_LIMITS").as_str() {
        "minimum" => minimum,
        "least-accepted" => Limits { storage_buffers, workgroup_size, ..minimum },
        "small-pages" => Limits { page_bytes: 1 << 16, ..real },
        _ => real,
    }
}

/// The device's `real` quirks, with those that `LUTIN_QUIRKS` and `LUTIN_SHAPE` ask for.
pub fn quirks(real: Quirks, has_subgroups: bool) -> Quirks {
    let Quirks { kernel_shape, avoids_subgroups, .. } = real;
    let quirks = match variable("LUTIN_QUIRKS").as_str() {
        "moltenvk" => Quirks { kernel_shape, avoids_subgroups, ..Quirks::moltenvk() },
        "mali" => Quirks { vertex_output_bytes: Quirks::mali().vertex_output_bytes, ..real },
        _ => real,
    };
    let as_gpu = Quirks { kernel_shape: KernelShape::Wide, prefers_texel_loads: false, ..quirks };
    match variable("LUTIN_SHAPE").as_str() {
        "gpu" => Quirks { avoids_subgroups: !has_subgroups, ..as_gpu },
        "gpu-without-subgroups" => Quirks { avoids_subgroups: true, ..as_gpu },
        _ => quirks,
    }
}

pub fn interleaving() -> Option<Interleaving> {
    match variable("LUTIN_INTERLEAVE").as_str() {
        "compute" => Some(Interleaving::Favouring(Queue::Compute)),
        "graphics" => Some(Interleaving::Favouring(Queue::Graphics)),
        seed => seed.parse().ok().map(Interleaving::Seeded),
    }
}

pub fn dropped_dependency() -> Option<String> {
    Some(variable("LUTIN_DROP")).filter(|id| !id.is_empty())
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window acquires and presents"))]
pub enum Point {
    Allocate,
    Submit,
    Wait,
    Acquire,
    Present,
}

pub fn at(point: Point) -> Result<(), vk::Result> {
    use std::sync::atomic::{AtomicU64, Ordering};
    static CALLS: AtomicU64 = AtomicU64::new(0);

    let wanted = variable("LUTIN_FAULT");
    let [name, call, error] = wanted.split(':').collect::<Vec<_>>()[..] else { return Ok(()) };
    if !name.eq_ignore_ascii_case(&format!("{point:?}")) || call.parse() != Ok(CALLS.fetch_add(1, Ordering::Relaxed)) {
        return Ok(());
    }
    eprintln!("injected {wanted}");
    Err(match error {
        "out-of-memory" => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
        "device-lost" => vk::Result::ERROR_DEVICE_LOST,
        "out-of-date" => vk::Result::ERROR_OUT_OF_DATE_KHR,
        "suboptimal" => vk::Result::SUBOPTIMAL_KHR,
        "surface-lost" => vk::Result::ERROR_SURFACE_LOST_KHR,
        _ => vk::Result::ERROR_UNKNOWN,
    })
}
