//! What a run of frames cost, pass by pass. The benchmark and the overlay share these figures.

use std::time::Duration;

use lutin::{FrameReport, PassReport, Queue};
use serde::{Deserialize, Serialize};

/// The passes whose work grows with the particles. The rest follow the picture's size.
const PARTICLE_PASSES: [&str; 13] = [
    "neighbours",
    "gravity",
    "matter",
    "liquid",
    "simulate",
    "ribbons",
    "cull",
    "sort",
    "shadows",
    "illumination",
    "meshes",
    "draw",
    "trails",
];
/// The passes that run once for each step of a frame.
pub const STEP_PASSES: [&str; 4] = ["neighbours", "gravity", "matter", "simulate"];

/// Two runs of the same program differ by about this share, however steady each is within itself.
pub const RELATIVE_NOISE: f64 = 0.05;
/// Timestamps cannot resolve much less.
const ABSOLUTE_NOISE_MS: f64 = 0.005;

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

    pub fn scaled(self, factor: f64) -> Self {
        Self { median_ms: self.median_ms * factor, p95_ms: self.p95_ms * factor }
    }

    /// The change from `before` as a share of that, unless it is within the spread of either.
    pub fn change_from(self, before: Self) -> Option<f64> {
        let spread = |time: Self| time.p95_ms - time.median_ms;
        let noise = spread(before).max(spread(self)).max(before.median_ms * RELATIVE_NOISE).max(ABSOLUTE_NOISE_MS);
        let difference = self.median_ms - before.median_ms;
        (difference.abs() > noise && before.median_ms > 0.0).then(|| difference / before.median_ms)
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_compute_queue: bool,
}

/// How a frame's GPU time divides between two queues.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct QueueCost {
    pub compute: Timing,
    pub graphics: Timing,
    /// The time that both were busy. `None` if the driver cannot compare their timestamps.
    pub overlap: Option<Timing>,
}

impl QueueCost {
    /// Over the frames that were timed on both queues, if there are any.
    pub fn of(frames: &[FrameReport]) -> Option<Self> {
        let frames = frames.iter().filter(|frame| frame.gpu_on(Queue::Compute).is_some());
        let on = |queue| Timing::of(frames.clone().filter_map(|frame| frame.gpu_on(queue)));
        let overlap = Timing::of(frames.clone().filter_map(|frame| frame.timeline.overlap));
        Some(Self { compute: on(Queue::Compute)?, graphics: on(Queue::Graphics)?, overlap })
    }

    pub fn rows(self) -> [(&'static str, Option<Timing>); 3] {
        [("compute queue", Some(self.compute)), ("graphics queue", Some(self.graphics)), ("both at once", self.overlap)]
    }
}

impl PassCost {
    /// Each pass that was timed, in frame order, over the frames in which it ran.
    pub fn of<'a>(frames: impl IntoIterator<Item = &'a FrameReport>) -> Vec<Self> {
        let (frames, mut names) = (Vec::from_iter(frames), Vec::new());
        for frame in &frames {
            let mut next = 0;
            for pass in &frame.passes {
                let known = names.iter().position(|&name| name == pass.name);
                if known.is_none() {
                    names.insert(next, pass.name);
                }
                next = known.unwrap_or(next) + 1;
            }
        }
        names.into_iter().filter_map(|name| Self::named(name, &frames)).collect()
    }

    fn named(name: &str, frames: &[&FrameReport]) -> Option<Self> {
        let runs = frames.iter().filter_map(|frame| Some((frame, frame.passes.iter().find(|pass| pass.name == name)?)));
        let (_, latest) = runs.clone().next_back()?;
        // Milliseconds per million are nanoseconds per particle, with the fraction that a `Duration` would lose.
        let per_million = runs.clone().filter_map(|(frame, pass)| {
            let particles = frame.alive() * if STEP_PASSES.contains(&name) { frame.steps.into() } else { 1 };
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
            on_compute_queue: latest.queue == Queue::Compute,
        })
    }

    pub fn label(&self) -> String {
        let place = [(self.on_cpu, " (CPU)"), (self.on_compute_queue, " (compute)")];
        format!(
            "{}{}",
            self.name,
            place.into_iter().find_map(|(is_there, text)| is_there.then_some(text)).unwrap_or("")
        )
    }
}

/// What the second queue gained, from the wall clock of a frame on one queue and on two.
pub fn gain(one_queue: Timing, two_queues: Timing) -> String {
    match two_queues.change_from(one_queue) {
        None => "within noise".to_owned(),
        Some(change) => format!("{:.0}% {} time", 100.0 * change.abs(), if change < 0.0 { "less" } else { "more" }),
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

/// The longer of its passes together and the CPU's time for it, which is what sets the pace.
pub fn frame_time(frame: &FrameReport) -> Duration {
    frame.passes.iter().filter_map(duration).sum::<Duration>().max(frame.cpu)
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
    fn only_changes_beyond_noise_count() {
        let change = |before, now: Timing| now.change_from(before);
        let timing = |median_ms, p95_ms| Timing { median_ms, p95_ms };
        assert_eq!(change(timing(10.0, 10.1), timing(12.0, 12.1)), Some(0.2));
        assert_eq!(change(timing(10.0, 10.1), timing(5.0, 5.1)), Some(-0.5));
        assert_eq!(change(timing(10.0, 10.0), timing(10.4, 10.4)), None, "within 5%");
        assert_eq!(change(timing(10.0, 13.0), timing(12.0, 12.1)), None, "within the old run's spread");
        assert_eq!(change(timing(0.001, 0.001), timing(0.003, 0.003)), None, "below the timer's resolution");
    }

    #[test]
    fn a_gain_is_claimed_only_beyond_noise() {
        let steady = |median_ms| Timing { median_ms, p95_ms: median_ms };
        let gains = [steady(8.0), steady(9.7), Timing { median_ms: 8.0, p95_ms: 11.0 }, steady(11.0)];
        let expected = ["20% less time", "within noise", "within noise", "10% more time"];
        assert_eq!(gains.map(|two_queues| gain(steady(10.0), two_queues)), expected);
    }

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let of = |count| Timing::of((1..=count).rev().map(Duration::from_millis)).map(|it| (it.median_ms, it.p95_ms));
        assert_eq!([0, 1, 4, 100].map(of), [None, Some((1.0, 1.0)), Some((2.5, 4.0)), Some((50.5, 95.0))]);
    }
}
