//! The examples, which `cargo test` builds beside the tests.

use std::{path::Path, process::Command};

use image::RgbaImage;

/// Runs an example with the layer forced on, and returns the picture that it wrote and what it printed.
pub fn run(name: &str, arguments: &[&str]) -> Result<(RgbaImage, String), String> {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(Path::new(env!("CARGO_BIN_EXE_lutin")).with_file_name("examples").join(name))
        .arg("out.png")
        .args(arguments)
        .current_dir(&folder)
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
        .env("VK_KHRONOS_VALIDATION_VALIDATE_SYNC", "true")
        .env("VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "true")
        .env("VK_KHRONOS_VALIDATION_REPORT_FLAGS", "info,warn,error")
        .output()
        .expect("build the examples first, with `cargo test` or `cargo build --examples`");
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if !output.status.success() {
        return Err(text);
    }
    assert!(!text.contains("Validation Error") && !text.contains("Validation Warning"), "{text}");
    Ok((image::open(folder.path().join("out.png")).unwrap().into_rgba8(), text))
}

fn run_validated(name: &str) -> (RgbaImage, String) {
    let (picture, text) = run(name, &[]).unwrap();
    // An older layer names the feature by its constant.
    let is_announced = text.contains("Synchronization") || text.contains("ENABLE_SYNCHRONIZATION");
    assert!(is_announced, "the layer did not announce itself:\n{text}");
    (picture, text)
}

fn count(picture: &RgbaImage, wanted: impl Fn(u32, u32, [u8; 4]) -> bool) -> usize {
    picture.enumerate_pixels().filter(|(x, y, pixel)| wanted(*x, *y, pixel.0)).count()
}

fn has_geometry_shaders() -> bool {
    lutin::Gpu::devices().unwrap().iter().any(|device| device.geometry_shaders)
}

/// The picture of an example in raw Vulkan. `None` only if no device has geometry shaders, and the example says so.
fn raw_picture(name: &str) -> Option<RgbaImage> {
    let outcome = run(name, &["--validate"]);
    if !has_geometry_shaders() {
        let text = outcome.map(|(_, text)| text).unwrap_err();
        assert!(text.contains("has geometry shaders"), "{name}: {text}");
        return None;
    }
    let (picture, _) = outcome.unwrap_or_else(|text| panic!("{name}: {text}"));
    assert!(count(&picture, |_, _, [r, g, b, _]| r.max(g).max(b) > 128) > 5000, "{name} drew next to nothing");
    Some(picture)
}

#[test]
fn minimal_draws_cleanly_or_says_that_it_needs_geometry_shaders() {
    assert_eq!(raw_picture("minimal").is_some(), has_geometry_shaders());
}

#[test]
fn two_queues_draws_what_minimal_draws() {
    assert!(raw_picture("two_queues") == raw_picture("minimal"));
}

#[test]
fn headless_reads_pixels_particles_and_timings() {
    let (picture, text) = run_validated("headless");
    assert!(count(&picture, |_, _, [.., b, _]| b > 160) > 5000);
    assert!(text.contains(" particles on ") && text.contains("\nsort "), "{text}");
}

#[test]
fn a_hosts_geometry_stops_and_hides_embedded_particles() {
    let (picture, _) = run_validated("embedded");
    // Particles turn from blue to orange at their first bounce.
    let is_orange = |[r, _, b, _]: [u8; 4]| r > 150 && r > b.saturating_add(40);
    assert!(count(&picture, |_, _, pixel| is_orange(pixel)) > 2000);
    let in_columns = |from: u32| {
        count(&picture, |x, y, pixel| (from..from + 16).contains(&x) && (230..400).contains(&y) && is_orange(pixel))
    };
    assert!(in_columns(PILLAR - 50) > 100 && in_columns(PILLAR) < in_columns(PILLAR - 50) / 10);
}

/// The middle of the pillar, which stands between the camera and the steps.
const PILLAR: u32 = 535;
