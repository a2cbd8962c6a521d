//! What each node cost over a run of frames, emitter by emitter.

use std::{collections::HashMap, time::Duration};

use lutin::{Ceilings, FrameReport, NodeReport, PartReport};
use serde::{Deserialize, Serialize};

use super::limit::{Limit, Nearest};
use crate::cost::{self, Timing};
use crate::units;

pub const ESTIMATES: &str = "A time with ~ is an estimate: emitters that are sorted together share their commands, \
    whose time is divided by the number and the area of their sprites.";

/// A draw whose triangles have fewer fragments than this for each vertex spends most of its time on setting them up.
const FEW_FRAGMENTS: u64 = 16;

/// One emitter's part of one node.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct NodeCost {
    pub pass: String,
    pub name: String,
    /// `None` for shared work.
    pub emitter: Option<String>,
    /// With its share of the node's barriers, which is `wait_ms`.
    pub median_ms: f64,
    pub limit: Limit,
    #[serde(default)]
    pub wait_ms: f64,
    pub nearest: Option<Nearest>,
    /// Whether it was divided out of commands that several emitters share.
    #[serde(default)]
    pub estimated: bool,
    #[serde(flatten)]
    pub counts: Counts,
}

/// As in [`PartReport`], in the frame where the row took its median time.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Counts {
    pub invocations: Option<u64>,
    pub vertices: Option<u64>,
    pub fragments: Option<u64>,
    pub covered_pixels: Option<u64>,
    pub bytes: Option<u64>,
    pub operations: Option<u64>,
}

/// A pass, a node and an emitter.
type Key<'a> = (&'static str, &'a str, Option<&'a str>);

/// One row in one frame. A frame with several steps runs a node several times.
#[derive(Default)]
struct Sample<'a> {
    wait: Duration,
    parts: Vec<&'a PartReport>,
}

impl Sample<'_> {
    fn work(&self) -> Duration {
        self.parts.iter().map(|part| part.gpu).sum()
    }

    fn time(&self) -> Duration {
        self.wait + self.work()
    }

    fn counts(&self) -> Counts {
        let sum =
            |of: fn(&PartReport) -> Option<u64>| self.parts.iter().copied().filter_map(of).reduce(u64::saturating_add);
        Counts {
            invocations: sum(|part| part.invocations),
            vertices: sum(|part| part.vertices),
            fragments: sum(|part| part.fragments),
            covered_pixels: sum(|part| part.covered_pixels),
            bytes: sum(|part| part.bytes),
            operations: sum(|part| part.operations),
        }
    }
}

/// Each of a node's parts, with an even share of its wait. A node with no commands has one row, for its wait.
fn rows_of(node: &NodeReport) -> impl Iterator<Item = (Key<'_>, Duration, Option<&PartReport>)> {
    let shares: f64 = node.parts.iter().map(|part| part.share).sum();
    let parts = node
        .parts
        .iter()
        .map(move |part| (part.emitter.as_deref(), node.wait.mul_f64(part.share / shares), Some(part)));
    let alone = node.parts.is_empty().then_some((None, node.wait, None));
    parts.chain(alone).map(|(emitter, wait, part)| ((node.pass, node.name.as_str(), emitter), wait, part))
}

impl NodeCost {
    /// In frame order, from those of `frames` that have nodes. Medians do not add up, so the rows of each pass are
    /// scaled until they add up to that pass's median.
    pub fn of(frames: &[FrameReport], ceilings: Option<&Ceilings>) -> Vec<Self> {
        let frames = || frames.iter().filter(|frame| !frame.nodes.is_empty());
        let (mut order, mut samples) = (Vec::<Key>::new(), HashMap::<Key, Vec<Sample>>::new());
        for frame in frames().rev() {
            let (mut in_frame, mut previous) = (HashMap::<Key, Sample>::new(), None);
            for (key, wait, part) in frame.nodes.iter().flat_map(rows_of) {
                if !samples.contains_key(&key) && !in_frame.contains_key(&key) {
                    order.insert(order.iter().rposition(|&it| Some(it) == previous).map_or(0, |at| at + 1), key);
                }
                let sample = in_frame.entry(key).or_default();
                sample.wait += wait;
                sample.parts.extend(part);
                previous = Some(key);
            }
            in_frame.into_iter().for_each(|(key, sample)| samples.entry(key).or_default().push(sample));
        }

        let mut passes = Vec::<&str>::new();
        order.iter().for_each(|(pass, ..)| passes.extend((!passes.contains(pass)).then_some(pass)));
        let mut all = Vec::new();
        for pass in passes {
            let time_in = |frame: &FrameReport| {
                frame.nodes.iter().filter(|it| it.pass == pass).map(NodeReport::gpu).reduce(|a, b| a + b)
            };
            let times: Vec<_> = frames().filter_map(time_in).collect();
            let row = |&key| Self::new(key, samples.remove(&key).unwrap_or_default(), times.len(), ceilings);
            let mut rows: Vec<_> = order.iter().filter(|key| key.0 == pass).map(row).collect();
            let (sum, whole) = (total_ms(&rows), Timing::of(times).unwrap_or_default().median_ms);
            for row in rows.iter_mut().filter(|_| sum > 0.0) {
                (row.median_ms, row.wait_ms) = (row.median_ms * whole / sum, row.wait_ms * whole / sum);
            }
            all.extend(rows);
        }
        all
    }

    /// Its pass ran in so many `frames`, and it may have run in fewer.
    fn new((pass, name, emitter): Key, mut samples: Vec<Sample>, frames: usize, ceilings: Option<&Ceilings>) -> Self {
        samples.sort_by_cached_key(Sample::time);
        let (middle, how_often) = (&samples[(samples.len() - 1) / 2], samples.len() as f64 / frames as f64);
        let least = |ceilings| middle.parts.iter().map(|part| part.least_times(ceilings)).collect::<Vec<_>>();
        let nearest = ceilings.and_then(|ceilings| Nearest::of(&least(ceilings), middle.time()));
        // A row that is mostly its barriers is limited by them, whatever its commands do.
        let is_waiting = middle.wait > middle.work();
        Self {
            pass: pass.into(),
            name: name.into(),
            emitter: emitter.map(String::from),
            median_ms: cost::milliseconds(middle.time()) * how_often,
            limit: if is_waiting { Limit::Latency } else { nearest.map_or(Limit::Unknown, Nearest::limit) },
            wait_ms: cost::milliseconds(middle.wait) * how_often,
            nearest,
            estimated: middle.parts.iter().any(|part| part.share < 1.0),
            counts: middle.counts(),
        }
    }

    /// Such as `update, sparks`.
    pub fn label(&self) -> String {
        self.emitter.as_ref().map_or_else(|| self.name.clone(), |emitter| format!("{}, {emitter}", self.name))
    }

    /// Such as `draw: blended, dust takes 85%`, of a frame of `total_ms`.
    pub fn headline(&self, total_ms: f64) -> String {
        let pass = if self.pass == self.name { String::new() } else { format!("{}: ", self.pass) };
        format!("{pass}{} takes {}", self.label(), units::percent(self.median_ms / total_ms))
    }

    /// Such as `1.20`, or `~1.20` for an estimate.
    pub fn time(&self) -> String {
        format!("{}{}", if self.estimated { "~" } else { "" }, units::figure(self.median_ms))
    }

    /// The counts that the device took, or that stand in for them.
    pub fn work(&self) -> String {
        let Counts { invocations, vertices, fragments, covered_pixels, .. } = self.counts;
        let named = [
            (invocations.filter(|_| covered_pixels.is_none()), "invocations"),
            (vertices, "vertices"),
            (fragments, "fragments"),
            (covered_pixels, "pixels covered"),
        ];
        let counted = named.into_iter().filter_map(|(count, name)| Some(format!("{} {name}", units::grouped(count?))));
        counted.collect::<Vec<_>>().join(", ")
    }

    pub fn advice(&self) -> &'static str {
        let Counts { vertices, fragments, .. } = self.counts;
        let has_small_triangles =
            vertices.zip(fragments).is_some_and(|(vertices, fragments)| fragments < FEW_FRAGMENTS * vertices);
        if self.limit == Limit::Unknown && self.emitter.is_some() && has_small_triangles {
            return "It is near no ceiling. Its triangles are small, so setting them up may be the cost. Use fewer, or try --draw all.";
        }
        self.limit.advice()
    }
}

pub fn total_ms<'a>(rows: impl IntoIterator<Item = &'a NodeCost>) -> f64 {
    rows.into_iter().map(|row| row.median_ms).sum()
}

/// The few rows that take at least a tenth of the frame, the largest first.
pub fn heaviest(rows: &[NodeCost]) -> Vec<&NodeCost> {
    let least = total_ms(rows) / 10.0;
    let mut heavy: Vec<_> = rows.iter().filter(|row| row.median_ms >= least && row.median_ms > 0.0).collect();
    heavy.sort_by(|a, b| b.median_ms.total_cmp(&a.median_ms));
    heavy.truncate(3);
    heavy
}

/// All the rows of one emitter, or all the shared ones.
pub struct EmitterCost<'a> {
    pub emitter: Option<&'a str>,
    pub rows: Vec<&'a NodeCost>,
}

impl<'a> EmitterCost<'a> {
    /// The costliest first.
    pub fn of(rows: &'a [NodeCost]) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        for row in rows {
            match all.iter_mut().find(|it| it.emitter == row.emitter.as_deref()) {
                Some(known) => known.rows.push(row),
                None => all.push(Self { emitter: row.emitter.as_deref(), rows: vec![row] }),
            }
        }
        all.sort_by(|a, b| b.median_ms().total_cmp(&a.median_ms()));
        all
    }

    pub fn name(&self) -> &'a str {
        self.emitter.unwrap_or("(shared)")
    }

    pub fn median_ms(&self) -> f64 {
        total_ms(self.rows.iter().copied())
    }

    /// Its time in each pass, in frame order.
    pub fn by_pass(&self) -> impl Iterator<Item = (&'a str, f64)> {
        self.rows.chunk_by(|a, b| a.pass == b.pass).map(|rows| (rows[0].pass.as_str(), total_ms(rows.iter().copied())))
    }
}
