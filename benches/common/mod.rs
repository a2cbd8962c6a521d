//! Times renderers by turns, frame by frame, so that a drift in the machine's speed leaves their ratios alone.

use lutin::{Effect, FrameReport, Gpu, Renderer, Result, Settings};

/// For each round, a report from each of the effects.
pub fn take_turns<const N: usize>(gpu: &Gpu, effects: [Effect; N], rounds: usize) -> Result<Vec<Vec<FrameReport>>> {
    let mut renderers = effects.iter().map(|effect| settled(gpu, effect)).collect::<Result<Vec<_>>>()?;
    (0..rounds).map(|_| renderers.iter_mut().map(draw_frame).collect()).collect()
}

/// With its full population, and between two steps as in a window.
fn settled(gpu: &Gpu, effect: &Effect) -> Result<Renderer> {
    let mut settings = Settings::default();
    settings.isolate_passes = true;
    let mut renderer = Renderer::new(gpu, effect, settings)?;
    renderer.simulate(effect.settle_time().into())?;
    renderer.advance(0.5 / settings.step_rate);
    draw_frame(&mut renderer)?;
    Ok(renderer)
}

fn draw_frame(renderer: &mut Renderer) -> Result<FrameReport> {
    renderer.advance(renderer.settings().step_rate.recip());
    renderer.draw()?;
    renderer.wait()?;
    Ok(renderer.reports().pop().expect("a frame that has been waited for has a report"))
}

/// NaN if the frame had no such pass, or the device has no timestamps.
pub fn milliseconds(report: &FrameReport, pass: &str) -> f64 {
    let time = report.passes.iter().find(|it| it.name == pass).and_then(|it| it.gpu);
    time.map_or(f64::NAN, |time| 1000.0 * time.as_secs_f64())
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
