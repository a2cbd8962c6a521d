//! Lutin inside someone else's renderer. The host (`host.rs`) owns the device, the images and the command buffer, and
//! draws some steps. Lutin sees those only as pixels of depth, which hide the particles and stop them.
//!
//! `cargo run --release --example embedded [OUT.png]`
#![allow(unsafe_code, reason = "a host renderer calls Vulkan itself")]

mod host;

use glam::{
    Vec3,
    camera::rh::{proj::vulkan::perspective, view::look_at_mat4},
};
use host::{COLOR_FORMAT, DEPTH_FORMAT, Host, SIZE};
use lutin::{Effect, Gpu, HostDevice, HostFrame, HostImage, View, ViewSettings, World, WorldSettings};

const SPARKS: &str = r#"
format = 1

[[emitter]]
name = "sparks"
rate = 1500
lifetime = [2, 3]
velocity = { direction = [1, -0.4, 0], spread = 16, speed = [1, 2] }
size = 0.03
blend = "additive"
facing = "velocity"
stretch = 0.02
modifier = [
    { kind = "gravity" },
    { kind = "bounce_color", colors = [[0.1, 0.4, 1], [1, 0.45, 0.05]] },
    { kind = "alpha_over_life", curve = [[0.6, 1], [1, 0]] },
]

[[collider]]
kind = "depth"
restitution = 0.5
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let host = Host::new()?;
    let device = HostDevice::new(&host.instance, host.physical_device, &host.device, host.queue_family, host.features);
    // SAFETY: the host enabled the features that `HostDevice` lists. It was declared first, so it is dropped last.
    let gpu = unsafe { Gpu::from_host(&device)? };
    let mut world = World::new(&gpu, WorldSettings::default())?;
    let sparks = world.play(&Effect::parse(SPARKS)?)?;
    let mut view = View::new(&gpu, ViewSettings::default())?;

    let eye = look_at_mat4(Vec3::new(3.0, 4.0, 6.5), Vec3::new(0.0, 1.1, 0.0), Vec3::Y);
    let projection = perspective(0.75, SIZE[0] as f32 / SIZE[1] as f32, 0.1, 50.0);
    let color = HostImage::new(host.color.image, host.color.view, COLOR_FORMAT);
    let mut frame = HostFrame::new(host.commands, SIZE, color, eye.to_cols_array_2d(), projection.to_cols_array_2d());
    frame.depth = Some(HostImage::new(host.depth.image, host.depth.view, DEPTH_FORMAT));
    frame.calls_in_flight = 1;
    view.prepare_for_host(&mut world, &frame)?;

    for index in 0..30 {
        world.move_emitter(sparks, "sparks", [-2.2, 3.2, 0.5 * (index as f32 / 4.0).sin()])?;
        world.advance(0.1);
        // SAFETY: `frame` calls this outside rendering, with both images drawn to and in their attachment layouts.
        // Then it submits the commands and waits for them.
        host.frame(projection * eye, || unsafe { view.record(&mut world, &frame) })?;
    }

    let out = std::env::args().nth(1).unwrap_or("embedded.png".into());
    image::save_buffer(out, &host.pixels()?, SIZE[0], SIZE[1], image::ColorType::Rgba8)?;
    println!("{} particles on {}", world.reports().last().map_or(0, |it| it.alive()), gpu.info().name);
    Ok(())
}
