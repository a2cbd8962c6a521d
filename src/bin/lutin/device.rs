//! Opening a device, and describing one.

use anyhow::Result;
use lutin::{DeviceInfo, DrawPath, Gpu, GpuOptions, ValidationLog};

pub const SOFTWARE_WARNING: &str = "a software driver: it runs on the CPU, so its timings say little about a real GPU";

/// Runs `work` on a device, then checks what the validation layer said, teardown included.
pub fn with_gpu<T>(options: &GpuOptions, work: impl FnOnce(&Gpu) -> Result<T>) -> Result<T> {
    let gpu = Gpu::new(options)?;
    let log = gpu.validation();
    let outcome = work(&gpu);
    drop(gpu);
    with_validation_report(outcome, &log)
}

/// Adds the validation layer's report to an outcome. If both failed, either may have caused the other, so both are
/// shown.
pub fn with_validation_report<T>(outcome: Result<T>, log: &ValidationLog) -> Result<T> {
    match (outcome, log.check()) {
        (outcome, Ok(())) => outcome,
        (Ok(_), Err(report)) => Err(report.into()),
        (Err(error), Err(report)) => Err(anyhow::Error::from(report).context(format!("{error:#}; besides"))),
    }
}

/// What to say when `--queues 2` cannot be had, given the library's reason.
pub fn one_queue_notice(reason: Option<&str>) -> Option<String> {
    reason.map(|reason| format!("using one queue: {reason}"))
}

/// The draw paths that the device can run, `auto` first.
pub fn draw_paths(device: &DeviceInfo) -> impl Iterator<Item = DrawPath> {
    DrawPath::ALL.iter().copied().filter(|path| match path {
        DrawPath::Geometry => device.geometry_shaders,
        DrawPath::Mesh => device.mesh_shaders,
        _ => true,
    })
}

/// Each optional capability, and whether the device has it.
pub fn capabilities(device: &DeviceInfo) -> [(&'static str, bool); 6] {
    [
        ("geometry shaders", device.geometry_shaders),
        ("wireframe", device.wireframe),
        ("timestamps", device.timestamps),
        ("fragment counts", device.fragment_counts),
        ("pipeline statistics", device.pipeline_statistics),
        ("mesh shaders", device.mesh_shaders),
    ]
}

/// The names of the capabilities that the device lacks.
pub fn missing(device: &DeviceInfo) -> Vec<&'static str> {
    capabilities(device).into_iter().filter_map(|(name, present)| (!present).then_some(name)).collect()
}
