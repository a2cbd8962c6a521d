//! Fault injection, to test the error paths that no software driver takes.
//!
//! With the `fault-injection` feature, `LUTIN_FAULT=POINT:N:ERROR` fails call number N at that point, counting from
//! zero, and says so on stderr. Without the feature this compiles to nothing.

use ash::vk;

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window acquires and presents"))]
pub enum Point {
    Allocate,
    Submit,
    Wait,
    Acquire,
    Present,
}

#[cfg(not(feature = "fault-injection"))]
pub fn at(_: Point) -> Result<(), vk::Result> {
    Ok(())
}

#[cfg(feature = "fault-injection")]
pub fn at(point: Point) -> Result<(), vk::Result> {
    use std::sync::atomic::{AtomicU64, Ordering};
    static CALLS: AtomicU64 = AtomicU64::new(0);

    let wanted = std::env::var("LUTIN_FAULT").unwrap_or_default();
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
