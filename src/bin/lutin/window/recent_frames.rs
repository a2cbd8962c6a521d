//! The reports of recent frames.

use std::time::{Duration, Instant};

use lutin::sync::Plan;
use lutin::{FrameReport, Settings, ShaderReport};

use super::pace::FrameCost;
use crate::cost::{self, PassCost, QueueCost, Timing};
use crate::table::Table;
use crate::units::{self, figure};

/// How many frames the history plot shows.
pub const LENGTH: usize = 120;
/// The reports to skip after a change. Frames from before it may be in flight, and the frame after it is slow.
pub const STALE_REPORTS: usize = Settings::MOST_FRAMES_IN_FLIGHT as usize + 1;
/// Fewer frames than this say too little to compare one queue with two.
const FRAMES_TO_COMPARE: usize = 20;

/// A frame is a spike if it takes this many times the median, and so many milliseconds more.
const SPIKE_FACTOR: f64 = 2.0;
const SPIKE_MS: f64 = 1.0;

/// Below this share of real time, the effect is said to be slowed.
const SLOWED: f64 = 0.95;

/// What passed from one present to the next.
#[derive(Clone, Copy)]
pub struct Interval {
    pub real: Duration,
    /// The share of the chosen speed at which the effect moved on. `None` if it was not following the clock.
    pub speed: Option<f64>,
    pub steps: u64,
}

#[derive(Default)]
pub struct RecentFrames {
    frames: Vec<FrameReport>,
    intervals: Vec<Interval>,
    /// When the input of each of the last frames was read.
    inputs: Vec<Instant>,
    /// From there until the GPU had finished the frame.
    latencies: Vec<Duration>,
    /// The wall clock before the number of queues changed, if nothing else has changed since.
    before_queue_change: Option<Timing>,
    /// How many reports are yet to come that the statistics must leave out.
    stale: usize,
    /// How many have come after those.
    fresh: usize,
    /// It is kept after it has left `frames`.
    pub last_spike: Option<FrameReport>,
}

fn push_bounded<T>(items: &mut Vec<T>, item: T) {
    items.drain(..(items.len() + 1).saturating_sub(LENGTH));
    items.push(item);
}

pub fn is_spike(frame: &FrameReport, usual: Timing) -> bool {
    cost::milliseconds(cost::frame_time(frame)) > (SPIKE_FACTOR * usual.median_ms).max(usual.median_ms + SPIKE_MS)
}

fn last_few<T>(items: &[T]) -> &[T] {
    &items[items.len().saturating_sub(15)..]
}

impl RecentFrames {
    /// Call this when a frame has read its input.
    pub fn note_input(&mut self) {
        push_bounded(&mut self.inputs, Instant::now());
    }

    pub fn push(&mut self, report: FrameReport) {
        let built = report.timeline.cpu.iter().rfind(|span| span.name == "build");
        if let Some(input) = built.and_then(|built| self.inputs.iter().rfind(|&&input| input <= built.start)) {
            push_bounded(&mut self.latencies, report.timeline.finished.saturating_duration_since(*input));
        }
        if self.fresh >= FRAMES_TO_COMPARE && self.usual_time().is_some_and(|usual| is_spike(&report, usual)) {
            self.last_spike = Some(report.clone());
        }
        push_bounded(&mut self.frames, report);
        match self.stale {
            0 => self.fresh += 1,
            _ => self.stale -= 1,
        }
    }

    pub fn push_interval(&mut self, interval: Interval) {
        push_bounded(&mut self.intervals, interval);
    }

    /// Leaves the frames so far out of the statistics, though they stay in the plot.
    pub fn mark_change(&mut self) {
        (self.stale, self.fresh, self.before_queue_change) = (STALE_REPORTS, 0, None);
    }

    /// The same for a change in the number of queues alone, which leaves the frames before and after it comparable.
    pub fn mark_queue_change(&mut self) {
        let before = self.settled_interval();
        self.mark_change();
        self.before_queue_change = before;
    }

    /// The wall clock before and after such a change, once enough frames of each have been timed.
    pub fn across_queue_change(&self) -> Option<(Timing, Timing)> {
        self.before_queue_change.zip(self.settled_interval())
    }

    fn settled_interval(&self) -> Option<Timing> {
        self.interval().filter(|_| self.fresh >= FRAMES_TO_COMPARE)
    }

    pub fn latency(&self) -> Option<Timing> {
        Timing::of(self.recent(&self.latencies).iter().copied())
    }

    /// The plans of the last few frames that acted out no fault.
    pub fn sound_plans(&self) -> Vec<Plan> {
        let sound: Vec<_> = self.frames.iter().map(|frame| &frame.plan).filter(|plan| !plan.models_a_fault()).collect();
        sound[sound.len().saturating_sub(LENGTH / 3)..].iter().copied().cloned().collect()
    }

    pub fn frames(&self) -> &[FrameReport] {
        &self.frames
    }

    pub fn latest(&self) -> Option<&FrameReport> {
        self.frames.last()
    }

    fn recent<'a, T>(&self, items: &'a [T]) -> &'a [T] {
        &items[items.len().saturating_sub(self.fresh.max(1))..]
    }

    /// The frames since the last change.
    pub fn settled(&self) -> &[FrameReport] {
        self.recent(&self.frames)
    }

    /// Those of them that the statistics are of. While frames have detail, the few without it are left out.
    fn alike(&self) -> impl Iterator<Item = &FrameReport> + Clone {
        let has_detail = last_few(self.settled()).iter().any(|frame| !frame.nodes.is_empty());
        self.settled().iter().filter(move |frame| frame.nodes.is_empty() != has_detail)
    }

    pub fn passes(&self) -> Vec<PassCost> {
        PassCost::of(self.alike())
    }

    pub fn usual_time(&self) -> Option<Timing> {
        Timing::of(self.settled().iter().map(cost::frame_time))
    }

    pub fn interval(&self) -> Option<Timing> {
        Timing::of(self.recent(&self.intervals).iter().map(|interval| interval.real))
    }

    /// The most seconds that the next frame should move the effect on, or `None` if it can keep to real time. Only the
    /// last few frames count, so that this soon follows a change in their cost.
    pub fn time_limit(&self, step_rate: f64) -> Option<f64> {
        let frames = last_few(self.recent(&self.frames));
        // Until a step has been timed, many of them could take any length of time.
        if frames.iter().all(|frame| frame.steps == 0) {
            return Some(step_rate.recip());
        }
        FrameCost::of(frames)?.time_limit(step_rate)
    }

    /// The mean number of steps in the last few frames. A scene's first frame, which has its prewarm, soon drops out.
    pub fn steps(&self) -> f64 {
        let intervals = last_few(self.recent(&self.intervals));
        intervals.iter().map(|interval| interval.steps as f64).sum::<f64>() / intervals.len().max(1) as f64
    }

    /// If the effect has been running slower than real time, a sentence that says so.
    pub fn slowdown(&self) -> Option<String> {
        self.intervals.last()?.speed?;
        let mut speeds: Vec<_> = last_few(&self.intervals).iter().filter_map(|interval| interval.speed).collect();
        speeds.sort_by(f64::total_cmp);
        let median = speeds[speeds.len() / 2];
        let percent = (100.0 * median).ceil();
        (median < SLOWED).then(|| format!("Slowed to {percent}%: the device cannot keep up"))
    }

    /// The shaders of a pass, in the latest frame that ran it.
    pub fn shaders_of(&self, pass: &str) -> Vec<&ShaderReport> {
        let in_frame = self.frames.iter().rev().map(|frame| {
            let pipelines = frame.pipelines.iter().filter(|pipeline| pipeline.pass == pass);
            pipelines.flat_map(|pipeline| pipeline.shaders.iter()).collect::<Vec<_>>()
        });
        in_frame.into_iter().find(|shaders| !shaders.is_empty()).unwrap_or_default()
    }

    /// The whole frame, by each clock.
    pub fn totals(&self) -> impl Iterator<Item = (&'static str, Timing)> {
        let frames = self.alike();
        let gpu = Timing::of(frames.clone().filter_map(|frame| frame.gpu));
        let cpu = Timing::of(frames.map(|frame| frame.cpu));
        let totals =
            [("GPU frame", gpu), ("CPU frame", cpu), ("wall clock", self.interval()), ("latency", self.latency())];
        QueueCost::of(self.recent(&self.frames))
            .into_iter()
            .flat_map(QueueCost::rows)
            .chain(totals)
            .filter_map(|(name, timing)| Some((name, timing?)))
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(["pass", ">median ms", ">p95 ms", ">ns/particle", ">moved"]);
        for pass in self.passes() {
            table.push(cells(&pass));
        }
        for (name, time) in self.totals() {
            table.push([name.into(), figure(time.median_ms), figure(time.p95_ms)]);
        }
        table
    }
}

/// A pass's name, median, 95th percentile, time per particle and bytes moved.
pub fn cells(pass: &PassCost) -> [String; 5] {
    let moved = if pass.bytes > 0 { units::bytes(pass.bytes) } else { String::new() };
    // Six digits would run into the next column.
    let each = |time: f64| if time < 99_999.5 { figure(time) } else { format!("{:.0}µs", time / 1000.0) };
    let each = pass.ns_per_particle.map(each).unwrap_or_default();
    [pass.label(), figure(pass.time.median_ms), figure(pass.time.p95_ms), each, moved]
}
