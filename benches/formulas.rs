//! Times formulas against the built-in modifiers that do the same: `cargo bench --bench formulas`.
//!
//! The two take turns frame by frame, so a drift in the machine's speed leaves their ratio alone.

use lutin::{Effect, Gpu, GpuOptions, Renderer, Result, Settings};

const ROUNDS: usize = 101;
/// Pairs of looks in `formulas.toml`.
const PAIRS: [[&str; 2]; 2] = [["built-in", "formula"], ["built-in noise", "formula noise"]];
/// The compute path culls and splats in one kernel, so a draw formula runs in `draw`.
const PASSES: [&str; 2] = ["simulate", "draw"];

fn main() -> Result<()> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    println!("{}, medians of {ROUNDS} frames", gpu.info().name);
    for [built_in, formula] in PAIRS {
        let mut renderers = [settled(&gpu, built_in)?, settled(&gpu, formula)?];
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            rounds.push([time_frame(&mut renderers[0])?, time_frame(&mut renderers[1])?]);
        }
        for (index, pass) in PASSES.iter().enumerate() {
            let [before, after] = [0, 1].map(|side| median(rounds.iter().map(|round| round[side][index])));
            let ratio = median(rounds.iter().map(|round| round[1][index] / round[0][index]));
            println!("{formula:14} {pass:9} {after:7.2} ms, against {before:7.2} built in: {ratio:.3} times");
        }
    }
    Ok(())
}

/// With its full population, and between two steps as in a window.
fn settled(gpu: &Gpu, look: &str) -> Result<Renderer> {
    let mut effect = Effect::parse(include_str!("formulas.toml"))?;
    effect.set("emitter.0.use_look", look)?;
    let mut settings = Settings::default();
    settings.isolate_passes = true;
    let mut renderer = Renderer::new(gpu, &effect, settings)?;
    renderer.simulate(effect.settle_time().into())?;
    renderer.advance(0.5 / settings.step_rate);
    time_frame(&mut renderer)?;
    Ok(renderer)
}

/// The milliseconds of each of `PASSES`.
fn time_frame(renderer: &mut Renderer) -> Result<[f64; 2]> {
    renderer.advance(renderer.settings().step_rate.recip());
    renderer.draw()?;
    renderer.wait()?;
    let passes = renderer.reports().pop().map(|report| report.passes).unwrap_or_default();
    let time_of = |name| passes.iter().find(|pass| pass.name == name)?.gpu;
    Ok(PASSES.map(|name| time_of(name).map_or(f64::NAN, |time| 1000.0 * time.as_secs_f64())))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
