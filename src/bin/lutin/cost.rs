//! What a run of frames cost, pass by pass. The benchmark and the overlay share these figures.

use std::time::Duration;

use lutin::{FrameReport, PassReport};
use serde::{Deserialize, Serialize};

/// The passes whose work grows with the particles. The rest follow the picture's size.
const PARTICLE_PASSES: [&str; 5] = ["simulate", "cull", "sort", "draw", "trails"];

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Timing {
    pub median_ms: f64,
    pub p95_ms: f64,
}

impl Timing {
    pub fn of(samples: impl IntoIterator<Item = Duration>) -> Option<Self> {
        let mut samples: Vec<_> = samples.into_iter().collect();
        samples.sort_unstable();
        let last = samples.len().checked_sub(1)?;
        let median = (samples[last / 2] + samples[last.div_ceil(2)]) / 2;
        let p95 = samples[(samples.len() * 95).div_ceil(100) - 1];
        Some(Self { median_ms: milliseconds(median), p95_ms: milliseconds(p95) })
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PassCost {
    /// The key of its JSON object.
    #[serde(skip)]
    pub name: String,
    #[serde(flatten)]
    pub time: Timing,
    /// The least that the pass must read and write.
    #[serde(default)]
    pub bytes: u64,
    /// For `simulate`, this is per step, however many steps a frame took.
    #[serde(default)]
    pub ns_per_particle: Option<f64>,
    #[serde(default)]
    pub on_cpu: bool,
}

impl PassCost {
    /// Each pass that was timed, in frame order, over the frames in which it ran.
    pub fn of(frames: &[FrameReport]) -> Vec<Self> {
        let mut names = Vec::new();
        for frame in frames {
            let mut next = 0;
            for pass in &frame.passes {
                let known = names.iter().position(|&name| name == pass.name);
                if known.is_none() {
                    names.insert(next, pass.name);
                }
                next = known.unwrap_or(next) + 1;
            }
        }
        names.into_iter().filter_map(|name| Self::named(name, frames)).collect()
    }

    fn named(name: &str, frames: &[FrameReport]) -> Option<Self> {
        let runs = frames.iter().filter_map(|frame| Some((frame, frame.passes.iter().find(|pass| pass.name == name)?)));
        let (_, latest) = runs.clone().next_back()?;
        // Milliseconds per million are nanoseconds per particle, with the fraction that a `Duration` would lose.
        let per_million = runs.clone().filter_map(|(frame, pass)| {
            let particles = frame.alive() * if name == "simulate" { frame.steps.into() } else { 1 };
            duration(pass).filter(|_| particles > 0).map(|time| time.mul_f64(1e6 / particles as f64))
        });
        Some(Self {
            name: name.to_owned(),
            time: Timing::of(runs.filter_map(|(_, pass)| duration(pass)))?,
            bytes: latest.bytes,
            ns_per_particle: Timing::of(per_million)
                .filter(|_| PARTICLE_PASSES.contains(&name))
                .map(|time| time.median_ms),
            on_cpu: latest.cpu.is_some(),
        })
    }

    pub fn label(&self) -> String {
        if self.on_cpu { format!("{} (CPU)", self.name) } else { self.name.clone() }
    }
}

/// What to say of passes that are not isolated. The cause is `--overlap`, or else the driver.
pub fn shared_time_warning(is_overlap_allowed: bool) -> &'static str {
    if is_overlap_allowed {
        "Passes may overlap, so a row can hold part of the next one's time. The frame's total is right."
    } else {
        "This driver may write timestamps late, so time can land in the wrong row. The frame's total is right."
    }
}

/// How long a pass took, wherever it ran.
pub fn duration(pass: &PassReport) -> Option<Duration> {
    pass.cpu.or(pass.gpu)
}

pub fn milliseconds(duration: Duration) -> f64 {
    duration.as_nanos() as f64 / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let of = |count| Timing::of((1..=count).rev().map(Duration::from_millis)).map(|it| (it.median_ms, it.p95_ms));
        assert_eq!([0, 1, 4, 100].map(of), [None, Some((1.0, 1.0)), Some((2.5, 4.0)), Some((50.5, 95.0))]);
    }
}
