//! Runs an effect with no display, and reads its pixels, particles and timings.
//!
//! `cargo run --release --example headless [OUT.png]`

use lutin::{Effect, Gpu, GpuOptions, PostProcessing, Scenery, View, ViewSettings, World, WorldSettings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    let mut effect = Effect::built_in("fountain")?;
    effect.set("emitter.drops.velocity.spread", 25)?;

    let mut world = World::new(&gpu, WorldSettings::default())?;
    world.play(&effect)?;
    world.set_scenery(Scenery::of(&effect))?;
    world.simulate(2.0)?;

    let mut view = View::new(&gpu, ViewSettings::default())?;
    view.set_camera(effect.camera());
    view.set_post_processing(PostProcessing::of(&effect));
    let picture = view.render(&mut world)?;
    let out = std::env::args().nth(1).unwrap_or("headless.png".into());
    image::save_buffer(out, &picture.rgba, picture.size[0], picture.size[1], image::ColorType::Rgba8)?;

    println!("{} particles on {}", view.particles(&mut world)?.len(), gpu.info().name);
    for pass in world.reports().iter().flat_map(|frame| &frame.passes) {
        println!("{:<10}{:.3?}", pass.name, pass.gpu.unwrap_or_default());
    }
    Ok(())
}
