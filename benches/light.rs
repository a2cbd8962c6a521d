//! Times a cloud with no light, with light, and with shadows too: `cargo bench --bench light`.

mod common;

use common::{median, milliseconds, take_turns};
use lutin::{Effect, FrameReport, Gpu, GpuOptions, Result};

const ROUNDS: usize = 15;
/// The looks in `cloud.toml`.
const LOOKS: [&str; 2] = ["smoke", "dots"];

fn main() -> Result<()> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    println!("{}, medians of {ROUNDS} frames", gpu.info().name);
    for look in LOOKS {
        let effects = [cloud(look, false, false)?, cloud(look, true, false)?, cloud(look, true, true)?];
        let rounds = take_turns(&gpu, effects, ROUNDS)?;
        let frame = |report: &FrameReport| report.gpu.map_or(f64::NAN, |time| 1000.0 * time.as_secs_f64());
        let [unlit, lit, shaded] = [0, 1, 2].map(|side| median(rounds.iter().map(|round| frame(&round[side]))));
        let ratio = |side: usize| median(rounds.iter().map(|round| frame(&round[side]) / frame(&round[side - 1])));
        println!("{look}, drawn by {}", rounds[0][0].draw);
        println!("  unlit        {unlit:7.1} ms");
        println!("  lit          {lit:7.1} ms, {:.3} times unlit", ratio(1));
        println!("  with shadows {shaded:7.1} ms, {:.3} times lit", ratio(2));
        for pass in ["shadows", "illumination", "scenery"] {
            let [lit, shaded] = [1, 2].map(|side| median(rounds.iter().map(|round| milliseconds(&round[side], pass))));
            let without = if lit.is_nan() { String::new() } else { format!(", {lit:.1} without") };
            println!("  {pass:12} {shaded:7.1} ms with shadows{without}");
        }
    }
    Ok(())
}

fn cloud(look: &str, is_lit: bool, has_shadows: bool) -> Result<Effect> {
    let mut effect = Effect::parse(include_str!("cloud.toml"))?;
    effect.set("emitter.0.use_look", look)?;
    effect.set("emitter.0.lit", is_lit)?;
    effect.set("emitter.0.shadows", has_shadows)?;
    Ok(effect)
}
