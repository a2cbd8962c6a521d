//! The plan as SVG: nodes across, grouped by pass, and resources down. The same plan gives the same bytes.

use std::collections::HashSet;
use std::fmt::{self, Display};

use lutin::Queue;
use lutin::sync::{Barrier, OwnershipTransfer, Plan, ResourceUse, Semaphore, Stage};

use super::text;
use crate::markup::Escaped;
use crate::palette::{self, BACKGROUND, BETWEEN_QUEUES, MUTED, PANEL, RULE, Rgb, TEXT};

const MARGIN: usize = 24;
const ROW: usize = 26;
const COLUMN: usize = 44;
/// A generous width for a character of the monospaced labels.
const CHARACTER: usize = 7;
const BELOW_TITLE: usize = 56;
/// The room for the two queues' lanes, in a plan that has two.
const LANES: usize = 3 * ROW + 8;
const LEGEND_WIDTH: usize = 720;
/// What a second queue adds to the legend.
const OWNERSHIP_WIDTH: usize = 150;

pub struct Diagram<'a> {
    effect: &'a str,
    plan: &'a Plan,
    stages: &'a [Stage],
    resources: Vec<(&'a str, Option<char>)>,
    /// The left edge of each stage, then the right edge of the last.
    edges: Vec<usize>,
    /// Where the names of the passes are, and where the rows start.
    passes_top: usize,
    top: usize,
}

fn text_width(text: &str) -> usize {
    text.chars().count() * CHARACTER
}

impl<'a> Diagram<'a> {
    pub fn new(effect: &'a str, plan: &'a Plan) -> Self {
        let stages = &plan.stages[..];
        let mut resources = Vec::new();
        let uses = || stages.iter().flat_map(|stage| &stage.uses);
        let guarded = || stages.iter().flat_map(|stage| &stage.barriers).map(|barrier| &barrier.resource);
        // Meshes and textures that never change have nothing to show.
        let changing: HashSet<_> =
            uses().filter(|used| used.writes).map(|used| &used.resource).chain(guarded()).collect();
        for used in uses().filter(|used| changing.contains(&used.resource)) {
            let key = (&*used.resource, used.side);
            // The two sides of a pair stay together, A above B.
            let twin = resources.iter().position(|&(name, _)| name == key.0);
            if !resources.contains(&key) {
                resources.insert(twin.map_or(resources.len(), |twin| twin + usize::from(resources[twin] < key)), key);
            }
        }
        let labels = resources.iter().map(|&(name, side)| text_width(&text::resource(name, side))).max().unwrap_or(0);
        let has_two_queues = stages.iter().any(|stage| stage.queue == Queue::Compute);
        let mut edges = vec![MARGIN + labels.max(if has_two_queues { text_width("graphics queue") } else { 0 }) + 36];
        for pass in stages.chunk_by(|a, b| a.pass == b.pass) {
            let width = COLUMN.max((text_width(pass[0].pass) + 20).div_ceil(pass.len()));
            pass.iter().for_each(|_| edges.push(edges[edges.len() - 1] + width));
        }
        let names = stages.iter().map(|stage| text_width(&stage.name)).max().unwrap_or(0);
        let passes_top = BELOW_TITLE + if has_two_queues { LANES } else { 0 };
        Self { effect, plan, stages, resources, edges, passes_top, top: passes_top + 44 + names }
    }

    fn middle(&self, stage: usize) -> usize {
        (self.edges[stage] + self.edges[stage + 1]) / 2 + 4
    }

    fn row(&self, resource: &str, side: Option<char>) -> usize {
        self.top + ROW / 2 + ROW * self.resources.iter().position(|&key| key == (resource, side)).unwrap_or(0)
    }

    fn bottom(&self) -> usize {
        self.top + ROW * self.resources.len()
    }

    /// A lane for each queue, with a bar for each of its batches and an arrow for each semaphore.
    fn lanes(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lane = |queue| BELOW_TITLE + if queue == Queue::Compute { 10 } else { 2 * ROW + 10 };
        let (left, mut first) = (self.edges[0] - 24, 0);
        for queue in [Queue::Compute, Queue::Graphics] {
            writeln!(out, r#"<text x="{}" y="{}" text-anchor="end">{queue} queue</text>"#, left - 8, lane(queue) + 4)?;
        }
        let mut signals = Vec::new();
        for batch in self.stages.chunk_by(|a, b| a.queue == b.queue && !releases(a)) {
            let (x, right, queue) = (self.edges[first] + 1, self.edges[first + batch.len()] - 1, batch[0].queue);
            let (y, width, color) = (lane(queue) - 7, right - x, palette::queue(queue));
            writeln!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="14" rx="4" fill="{color}"/>"#)?;
            signals.extend(batch.last().filter(|last| releases(last)).map(|_| (queue, right)));
            first += batch.len();
        }
        // Each arrow is drawn from a signal. The last one to the compute queue points on to the next frame.
        let (semaphores, mut free_from) = (self.plan.semaphores(), left);
        for (signaller, x) in signals {
            let waits_for_it = |it: &&Semaphore| it.before.is_some_and(|node| self.stages[node].queue != signaller);
            let Some(semaphore) = semaphores.iter().find(waits_for_it) else { continue };
            let (from, to, tip, label) = match signaller {
                Queue::Graphics => (lane(signaller) - 8, lane(Queue::Compute) + 8, 7, "compute may start"),
                _ => (lane(signaller) + 8, lane(Queue::Graphics) - 8, -7, "graphics may start"),
            };
            let label =
                if std::mem::replace(&mut free_from, x) + text_width(label) + 16 < x { label } else { "signal" };
            let (id, why, middle) = (semaphore.id, Escaped(semaphore.wait.why), (from + to) / 2 + 4);
            write!(out, r#"<g><title>{id}{}{why}</title>"#, '\n')?;
            write!(out, r#"<path d="M{x} {from}V{to}m-4 {tip}l4 {}l4 {tip}" fill="none" "#, -tip)?;
            write!(out, r#"stroke="{BETWEEN_QUEUES}" stroke-width="1.5"/>"#)?;
            writeln!(out, r#"<text x="{}" y="{middle}" text-anchor="end" class="note">{label}</text></g>"#, x - 10)?;
        }
        Ok(())
    }

    fn grid(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (mut first, top) = (0, self.passes_top);
        for pass in self.stages.chunk_by(|a, b| a.pass == b.pass) {
            let (name, color) = (pass[0].pass, palette::pass(pass[0].pass));
            let (x, width) = (self.edges[first] + 1, self.edges[first + pass.len()] - self.edges[first] - 2);
            let (height, middle, baseline) = (self.bottom() + 6 - top, x + width / 2, top + 16);
            writeln!(out, r#"<rect x="{x}" y="{top}" width="{width}" height="{height}" rx="4" fill="{PANEL}"/>"#)?;
            writeln!(out, r#"<rect x="{x}" y="{top}" width="{width}" height="24" rx="4" fill="{color}"/>"#)?;
            writeln!(out, r#"<text x="{middle}" y="{baseline}" class="pass">{name}</text>"#)?;
            first += pass.len();
        }
        for (index, stage) in self.stages.iter().enumerate() {
            let (x, y, name) = (self.middle(index) + 4, self.top - 6, Escaped(&stage.name));
            writeln!(out, r#"<text transform="translate({x} {y}) rotate(-90)">{name}</text>"#)?;
        }
        let (left, right) = (self.edges[0] - 24, self.edges[self.stages.len()]);
        for &(name, side) in &self.resources {
            let (y, label) = (self.row(name, side), Escaped(text::resource(name, side)));
            write!(out, r#"<text x="{}" y="{}" text-anchor="end">{label}</text>"#, left - 8, y + 4)?;
            writeln!(out, r#"<path d="M{left} {y}H{right}" stroke="{RULE}"/>"#)?;
        }
        Ok(())
    }

    /// A line from the resource's last use, or from the left edge if that was in an earlier frame, ending in a bar.
    fn barrier(&self, out: &mut fmt::Formatter, stage: usize, barrier: &Barrier) -> fmt::Result {
        let same = |used: &ResourceUse| used.resource == barrier.resource && used.side == barrier.side;
        let earlier = self.stages[..stage].iter().rposition(|stage| stage.uses.iter().any(same));
        let from = earlier.map_or(self.edges[0] - 24, |stage| self.middle(stage) + 9);
        let (id, hazard, why) = (Escaped(&barrier.id), Escaped(text::hazard(barrier)), Escaped(barrier.why()));
        write!(out, "<g><title>{id}\n{hazard}\n{why}</title>")?;
        let (to, y) = (self.middle(stage) - 15, self.row(&barrier.resource, barrier.side));
        wait(out, [from, to], y, palette::hazard(barrier.hazard), barrier.crosses_frames)?;
        writeln!(out, "</g>")
    }

    fn legend(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let label = |out: &mut fmt::Formatter, x: &mut usize, y: usize, text: &str| {
            let left = std::mem::replace(x, *x + text_width(text) + 56) + 34;
            writeln!(out, r#"<text x="{left}" y="{}" class="note">{text}</text>"#, y + 4)
        };
        let (mut x, y) = (MARGIN, self.bottom() + 36);
        for (name, reads, writes) in [("reads", true, false), ("writes", false, true), ("both", true, true)] {
            access(out, x + 18, y, TEXT, reads, writes)?;
            label(out, &mut x, y, name)?;
        }
        wait(out, [x, x + 24], y, TEXT, true)?;
        label(out, &mut x, y, "waits for an earlier frame")?;
        let (mut x, y) = (MARGIN, y + ROW);
        palette::hazards(self.plan).try_for_each(|hazard| {
            wait(out, [x, x + 24], y, palette::hazard(hazard), false)?;
            label(out, &mut x, y, &hazard.to_string())
        })
    }
}

fn releases(stage: &Stage) -> bool {
    stage.barriers.iter().any(|barrier| barrier.transfer == Some(OwnershipTransfer::Release))
}

fn wait(out: &mut fmt::Formatter, [from, to]: [usize; 2], y: usize, color: Rgb, dashed: bool) -> fmt::Result {
    let dashes = if dashed { r#" stroke-dasharray="3 4""# } else { "" };
    write!(out, r#"<path d="M{from} {y}H{to}" stroke="{color}" stroke-width="1.5"{dashes}/>"#)?;
    write!(out, r#"<rect x="{to}" y="{}" width="4" height="18" rx="1" fill="{color}"/>"#, y - 9)
}

/// A ring for a read, a disc for a write, and one inside the other for both.
fn access(out: &mut fmt::Formatter, x: usize, y: usize, color: Rgb, reads: bool, writes: bool) -> fmt::Result {
    let fill = if reads { PANEL } else { color };
    write!(out, r#"<circle cx="{x}" cy="{y}" r="6" fill="{fill}" stroke="{color}" stroke-width="2"/>"#)?;
    if reads && writes {
        write!(out, r#"<circle cx="{x}" cy="{y}" r="3" fill="{color}"/>"#)?;
    }
    writeln!(out)
}

impl Display for Diagram<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let legend = LEGEND_WIDTH + if self.passes_top > BELOW_TITLE { OWNERSHIP_WIDTH } else { 0 };
        let (width, height) = (self.edges[self.stages.len()].max(legend) + MARGIN, self.bottom() + 62 + MARGIN);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<style>
text {{ fill: {TEXT}; font: 11.5px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }}
.title {{ font: 600 17px system-ui, sans-serif; }}
.pass {{ fill: {BACKGROUND}; font-weight: 700; text-anchor: middle; }}
.note {{ fill: {MUTED}; }}
</style>
<rect width="{width}" height="{height}" rx="10" fill="{BACKGROUND}"/>
<text x="{MARGIN}" y="36" class="title">One frame of {}</text>"#,
            Escaped(self.effect)
        )?;
        if self.passes_top > BELOW_TITLE {
            self.lanes(out)?;
        }
        self.grid(out)?;
        for (index, stage) in self.stages.iter().enumerate() {
            stage.barriers.iter().try_for_each(|barrier| self.barrier(out, index, barrier))?;
            let touched = stage.uses.iter().filter(|used| used.reads || used.writes);
            for used in touched.filter(|used| self.resources.contains(&(&used.resource, used.side))) {
                let (x, y) = (self.middle(index), self.row(&used.resource, used.side));
                access(out, x, y, palette::pass(stage.pass), used.reads, used.writes)?;
            }
        }
        self.legend(out)?;
        writeln!(out, "</svg>")
    }
}
