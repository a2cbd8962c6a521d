//! Lutin inside a wgpu renderer: `cargo run --release [OUT.png]`, in this folder.
//!
//! wgpu draws some blocks to multisampled targets (`scene.rs`). Lutin draws into the same targets, where the blocks'
//! depth hides, softens and stops its particles. Then wgpu resolves the picture. `bridge.rs` joins the two.

mod bridge;
mod scene;

use glam::Vec3;
use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use lutin::Effect;

use bridge::Particles;
use scene::Scene;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIZE: [u32; 2] = [1280, 720];

fn main() -> Result<()> {
    let (device, queue, gpu) = bridge::open_device()?;
    let view = look_at_mat4(Vec3::new(4.5, 3.4, 7.0), Vec3::new(0.0, 1.0, 0.0), Vec3::Y);
    let projection = perspective(0.7, SIZE[0] as f32 / SIZE[1] as f32, 0.1, 50.0);
    let scene = Scene::new(&device, SIZE, projection * view);
    let mut particles = Particles::new(&device, &gpu, &Effect::parse(include_str!("sparks.toml"))?)?;

    for _ in 0..24 {
        particles.world.advance(0.125);
        let (before, after) = (scene.draw(&device), scene.resolve(&device));
        particles.submit_between(&queue, [before, after], &scene.targets, [view, projection])?;
    }

    let out = std::env::args().nth(1).unwrap_or("wgpu.png".into());
    image::save_buffer(out, &scene.pixels(&device, &queue)?, SIZE[0], SIZE[1], image::ColorType::Rgba8)?;
    let alive = particles.world.reports().last().map_or(0, |report| report.alive());
    println!("{alive} particles on {}", gpu.info().name);
    Ok(())
}
