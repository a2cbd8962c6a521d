//! Runs an effect with no display, and reads its pixels, particles and timings.
//!
//! `cargo run --release --example headless [OUT.png]`

use lutin::{Effect, Gpu, GpuOptions, Renderer, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    let mut effect = Effect::built_in("fountain")?;
    effect.set("emitter.drops.velocity.spread", 25)?;
    let mut renderer = Renderer::new(&gpu, &effect, Settings::default())?;

    renderer.simulate(2.0)?;
    let picture = renderer.render()?;
    let out = std::env::args().nth(1).unwrap_or("headless.png".into());
    image::save_buffer(out, &picture.rgba, picture.size[0], picture.size[1], image::ColorType::Rgba8)?;

    println!("{} particles on {}", renderer.particles()?.len(), gpu.info().name);
    for pass in renderer.reports().iter().flat_map(|frame| &frame.passes) {
        println!("{:<10}{:.3?}", pass.name, pass.gpu.unwrap_or_default());
    }
    Ok(())
}
