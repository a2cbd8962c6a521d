//! The time of each node, and of each emitter in it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use super::ceilings::{Ceilings, Shaded};
use crate::{
    interface::{COVERAGE_OF_PICTURE, Coverage},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Account, FrameResults, NodeResult, PartResult, Queue, Readback, Timeline},
};

/// What it costs to set up one sprite, in the cost of blending pixels.
const SETUP_PIXELS: f64 = 50.0;

/// One node of a frame that was timed under [`Reporting::Detail`](crate::Reporting).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NodeReport {
    /// The pass that it belongs to.
    pub pass: &'static str,
    /// As in the frame's [plan](crate::FrameReport::plan).
    pub name: String,
    /// Where it ran.
    pub queue: Queue,
    /// When its barriers began, on the clock of the [`Timeline`].
    pub start: Instant,
    /// The time that its barriers took, once all that came before them had finished.
    pub wait: Duration,
    /// In the order that they ran. An emitter may have several.
    pub parts: Vec<PartReport>,
}

/// Some of a node's commands. A count that is `None` was not taken, or does not apply.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PartReport {
    /// As in [`EmitterReport`](crate::EmitterReport). `None` for work that serves no one emitter.
    pub emitter: Option<Arc<str>>,
    /// The time that it took.
    pub gpu: Duration,
    /// How much of its commands is this emitter's. It is 1 but for emitters that are sorted together, which share their
    /// commands. Their times and counts are then estimates, by the number and the area of each one's sprites.
    pub share: f64,
    /// Of compute shaders, by the device's pipeline statistics.
    pub invocations: Option<u64>,
    /// The invocations of vertex shaders, by the same.
    pub vertices: Option<u64>,
    /// Those that passed the depth test.
    pub fragments: Option<u64>,
    /// For the tiled path, which has no fragments: an estimate of the pixels under its sprites.
    pub covered_pixels: Option<u64>,
    /// An estimate of the bytes that it read and wrote, from the counts and its shaders' code.
    pub bytes: Option<u64>,
    /// An estimate of its arithmetic, from the same. A multiply-add is two operations.
    pub operations: Option<u64>,
    pub(super) shaded: Shaded,
}

impl NodeReport {
    /// Its wait and its parts. The nodes of a pass add up to that pass.
    pub fn gpu(&self) -> Duration {
        self.wait + self.parts.iter().map(|part| part.gpu).sum::<Duration>()
    }
}

/// How long a part would take at each of a device's ceilings. One is `None` if that kind of work was not counted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LeastTimes {
    /// To move its bytes.
    pub memory: Option<Duration>,
    /// To blend its pixels.
    pub fill: Option<Duration>,
    /// To do its arithmetic.
    pub arithmetic: Option<Duration>,
    /// To start after the work before it, end, and be measured.
    pub latency: Duration,
}

impl PartReport {
    /// The longest of these names what limits the part, if it is near the part's own time.
    pub fn least_times(&self, ceilings: &Ceilings) -> LeastTimes {
        let at = |amount: Option<u64>, per_second: f64| Duration::try_from_secs_f64(amount? as f64 / per_second).ok();
        LeastTimes {
            memory: at(self.bytes, ceilings.bandwidth),
            fill: at(self.fragments, ceilings.fill_rate.of(self.shaded))
                .or(at(self.covered_pixels, ceilings.compute_fill_rate.of(self.shaded))),
            arithmetic: at(self.operations, ceilings.arithmetic),
            latency: ceilings.measured_dispatch.mul_f64(self.share),
        }
    }
}

/// A draw group whose coverage is being read back.
pub struct PendingCoverage {
    pub account: Account,
    pub emitters: Vec<Arc<str>>,
    pub pixels: u64,
    pub is_textured: bool,
    pub place: Readback,
}

/// What each emitter of such a group drew.
pub(super) struct GroupCoverage<'a> {
    group: &'a PendingCoverage,
    /// For each emitter: its sprites, and the pixels under them.
    drawn: Vec<[f64; 2]>,
}

impl PendingCoverage {
    /// `listed` is the length of the group's draw list.
    pub(super) fn complete(&self, results: &FrameResults, listed: u64) -> GroupCoverage<'_> {
        let sums: Vec<Coverage> = results.read(&self.place);
        let scale = listed as f64 / sums.iter().map(|it| f64::from(it.sprites)).sum::<f64>().max(1.0);
        let pixels = |area: u32| f64::from(area) / f64::from(COVERAGE_OF_PICTURE) * self.pixels as f64;
        let drawn = sums.iter().map(|it| [f64::from(it.sprites), pixels(it.area)].map(|sum| scale * sum));
        GroupCoverage { group: self, drawn: drawn.collect() }
    }
}

/// Empty unless the frame timed its parts.
pub(super) fn node_reports(results: &FrameResults, timeline: &Timeline, groups: &[GroupCoverage]) -> Vec<NodeReport> {
    let (mut graphics, mut compute, mut reports) = (timeline.graphics.iter(), timeline.compute.iter(), Vec::new());
    for run in results.passes.iter().filter(|run| run.length().is_some()) {
        let Some(span) = (if run.queue == Queue::Compute { compute.next() } else { graphics.next() }) else { continue };
        let (mut start, kind) = (span.start, PassKind::of(run.pass));
        for (stage, NodeResult { wait, parts }) in results.plan.plan.stages[run.stages.clone()].iter().zip(&run.nodes) {
            let parts = parts.iter().flat_map(|part| by_emitter(part, kind, groups)).collect();
            let node =
                NodeReport { pass: stage.pass, name: stage.name.clone(), queue: run.queue, start, wait: *wait, parts };
            start += node.gpu();
            reports.push(node);
        }
    }
    reports
}

fn by_emitter(part: &PartResult, pass: PassKind, groups: &[GroupCoverage]) -> Vec<PartReport> {
    let whole = PartReport {
        // Measuring is no emitter's work, whatever it reads.
        emitter: part.account.clone().filter(|_| pass != PassKind::Inspect).map(|Account(name)| name),
        gpu: part.time,
        share: 1.0,
        invocations: part.invocations,
        vertices: part.vertices,
        fragments: part.fragments,
        covered_pixels: None,
        bytes: part.bytes,
        operations: part.operations,
        shaded: if part.is_textured { Shaded::Textured } else { Shaded::Plain },
    };
    let is_its_group = |it: &&GroupCoverage| whole.emitter.as_ref() == Some(&it.group.account.0);
    let Some(GroupCoverage { group, drawn }) = groups.iter().find(is_its_group) else { return vec![whole] };

    let blends_tiles =
        [Shader::TiledBlendComp, Shader::TiledBlendSerialComp].iter().any(|&it| part.shader == Some(it.into()));
    let shades = blends_tiles || part.vertices.or(part.fragments).is_some();
    let by_cost =
        shares(drawn.iter().map(|&[sprites, pixels]| SETUP_PIXELS * sprites + if shades { pixels } else { 0.0 }));
    let (by_count, by_area) = (shares(drawn.iter().map(|it| it[0])), shares(drawn.iter().map(|it| it[1])));
    let (mut time_left, mut parts) = (part.time, Vec::new());
    for (index, emitter) in group.emitters.iter().enumerate() {
        let scaled =
            |count: Option<u64>, shares: &[f64]| count.map(|count| (count as f64 * shares[index]).round() as u64);
        let is_last = index + 1 == group.emitters.len();
        let gpu = if is_last { time_left } else { part.time.mul_f64(by_cost[index]).min(time_left) };
        time_left -= gpu;
        parts.push(PartReport {
            emitter: Some(emitter.clone()),
            gpu,
            share: by_cost[index],
            invocations: scaled(part.invocations, &by_cost),
            vertices: scaled(part.vertices, &by_count),
            fragments: scaled(part.fragments, &by_area),
            covered_pixels: blends_tiles.then_some(drawn[index][1] as u64),
            bytes: scaled(part.bytes, &by_cost),
            operations: scaled(part.operations, &by_cost),
            shaded: if blends_tiles && group.is_textured { Shaded::Textured } else { whole.shaded },
        });
    }
    parts
}

/// Each weight as a share of their sum. If all are zero, the shares are equal.
fn shares(weights: impl ExactSizeIterator<Item = f64> + Clone) -> Vec<f64> {
    let (sum, count) = (weights.clone().sum::<f64>(), weights.len() as f64);
    weights.map(|weight| if sum > 0.0 { weight / sum } else { 1.0 / count }).collect()
}
