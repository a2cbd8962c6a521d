//! Times the CPU's share of a frame: `scripts/on-radv navi31 cargo bench --bench cpu`.
//!
//! That driver records everything and runs nothing, so the wall clock is the CPU's time. It uses only calls that every
//! release has, so that an older one can be timed with the same file.
//!
//! `reported` is `FrameReport::cpu`. `wall` also has reading the results of an earlier frame, and `with reports` has
//! taking its report too, with a copy of its plan.

use std::time::{Duration, Instant};

use lutin::{Effect, Gpu, GpuOptions, Renderer, Result, Settings};

const WARM_UP_FRAMES: usize = 100;
const FRAMES: usize = 400;

fn main() -> Result<()> {
    let gpu = Gpu::new(&GpuOptions::default())?;
    println!("{}, in milliseconds, medians of {FRAMES} frames", gpu.info().name);
    println!("{:24}{:>10}{:>8}{:>14}", "", "reported", "wall", "with reports");
    let mut instances = Effect::parse(include_str!("ball.toml"))?;
    instances.set("instances.0.count", 10_000)?;
    let cases = [
        ("64 emitters", many_emitters(64)?),
        ("32 emitters", many_emitters(32)?),
        ("16 emitters", many_emitters(16)?),
        ("10,000 instances", instances),
        ("battlefield", Effect::built_in("battlefield")?),
        ("bubble", Effect::built_in("bubble")?),
    ];
    for (name, effect) in cases {
        let mut renderer = Renderer::new(&gpu, &effect, Settings::default())?;
        renderer.simulate(effect.settle_time().into())?;
        // A window's frames fall between two steps.
        renderer.advance(0.5 / renderer.settings().step_rate);
        frame_times(&mut renderer, WARM_UP_FRAMES, |_| ())?;
        let (wall, mut reported) = (frame_times(&mut renderer, FRAMES, |_| ())?, Vec::new());
        let take_reports = |renderer: &mut Renderer| reported.extend(renderer.reports().iter().map(|it| it.cpu));
        let with_reports = frame_times(&mut renderer, FRAMES, take_reports)?;
        let [reported, wall, with_reports] = [reported, wall, with_reports].map(median_milliseconds);
        println!("{name:24}{reported:10.3}{wall:8.3}{with_reports:14.3}");
    }
    Ok(())
}

/// Each frame takes one step, and ends with `finish`.
fn frame_times(renderer: &mut Renderer, frames: usize, mut finish: impl FnMut(&mut Renderer)) -> Result<Vec<Duration>> {
    let mut times = Vec::new();
    for _ in 0..frames {
        let began = Instant::now();
        renderer.advance(renderer.settings().step_rate.recip());
        renderer.draw()?;
        finish(renderer);
        times.push(began.elapsed());
    }
    Ok(times)
}

fn median_milliseconds(mut times: Vec<Duration>) -> f64 {
    times.sort();
    1000.0 * times[times.len() / 2].as_secs_f64()
}

/// Small fountains on a grid. Every second one is additive, and the others are sorted as one list.
fn many_emitters(count: usize) -> Result<Effect> {
    let mut text = "format = 1\ncamera = { position = [0, 6, 22] }\n".to_owned();
    for index in 0..count {
        let [x, z] = [index % 8, index / 8].map(|place| 2 * place as i32 - 7);
        let (speed, blend) = (2 + index % 3, ["alpha", "additive"][index % 2]);
        text += &format!(
            "[[emitter]]
            name = 'e{index}'
            position = [{x}, 0, {z}]
            rate = 200
            lifetime = [0.8, 1.2]
            size = 0.05
            velocity = {{ spread = 20, speed = {speed} }}
            blend = '{blend}'
            modifier = [{{ kind = 'gravity' }}, {{ kind = 'alpha_over_life', curve = [1, 0] }}]\n"
        );
    }
    Effect::parse(&text)
}
