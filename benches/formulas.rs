//! Times formulas against the built-in modifiers that do the same: `cargo bench --bench formulas`.

mod common;

use common::{median, milliseconds, take_turns};
use lutin::{Effect, Gpu, GpuOptions, Result};

const ROUNDS: usize = 101;
/// Pairs of looks in `formulas.toml`.
const PAIRS: [[&str; 2]; 2] = [["built-in", "formula"], ["built-in noise", "formula noise"]];
/// The compute path culls and splats in one kernel, so a draw formula runs in `draw`.
const PASSES: [&str; 2] = ["simulate", "draw"];

fn main() -> Result<()> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    println!("{}, medians of {ROUNDS} frames", gpu.info().name);
    for [built_in, formula] in PAIRS {
        let rounds = take_turns(&gpu, [with_look(built_in)?, with_look(formula)?], ROUNDS)?;
        for pass in PASSES {
            let [before, after] =
                [0, 1].map(|side| median(rounds.iter().map(|round| milliseconds(&round[side], pass))));
            let ratio =
                median(rounds.iter().map(|round| milliseconds(&round[1], pass) / milliseconds(&round[0], pass)));
            println!("{formula:14} {pass:9} {after:7.2} ms, against {before:7.2} built in: {ratio:.3} times");
        }
    }
    Ok(())
}

fn with_look(look: &str) -> Result<Effect> {
    let mut effect = Effect::parse(include_str!("formulas.toml"))?;
    effect.set("emitter.0.use_look", look)?;
    Ok(effect)
}
