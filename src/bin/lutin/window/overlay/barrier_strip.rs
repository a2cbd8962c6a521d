//! The Barriers panel: one frame's passes to scale, and below them its nodes, their barriers and semaphores, and the
//! two state buffers.

use std::time::{Duration, Instant};

use egui::{Align2, Rangef, Rect, Sense, StrokeKind, Ui, vec2};
use lutin::sync::{self, Barrier, Plan, ResourceUse, Semaphore, Stage};
use lutin::{FrameReport, NodeReport, Span};

use super::queue_lanes;
use super::shapes::{block, diamond, dim, funnel, hover, mark};
use super::theme::{self, SMALL};
use crate::palette::{self, AMBER, BACKGROUND, BETWEEN_QUEUES, GREEN, MUTED, RULE, Rgb, TEXT};
use crate::sync::text;
use crate::window::action::{Action, Change};
use crate::window::viewer::Viewer;
use crate::{cost, units};

/// The buffers swap far too fast to see, so each frame shown is held this long.
const HOLD: Duration = Duration::from_millis(800);
const LABELS_WIDTH: f32 = 56.0;
const LANE: f32 = 18.0;
/// The tops of the rows, from the top of the strip.
const NODES: f32 = 36.0;
const NODE_TIMES: f32 = NODES + LANE + 3.0;
const WAIT_TIMES: f32 = NODE_TIMES + LANE + 2.0;
const QUEUES: f32 = WAIT_TIMES + LANE + 3.0;
const BARRIERS: f32 = QUEUES + LANE + 3.0;
const BUFFERS: f32 = BARRIERS + LANE + 3.0;

#[derive(Default)]
pub struct BarrierStrip {
    shown: Option<Shown>,
}

struct Shown {
    frame: FrameReport,
    /// The graphics queue's passes in the frame before it.
    earlier: Vec<Span>,
    since: Instant,
}

/// The barriers and semaphores that can be clicked.
struct Targets<'a> {
    /// The one whose absence is being acted out.
    dropped: Option<&'a str>,
    actions: &'a mut Vec<Action>,
}

impl BarrierStrip {
    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
        let frames = viewer.recent_frames.frames();
        let Some(latest) = frames.last() else { return };
        let names = |frame: &FrameReport| Vec::from_iter(frame.emitters.iter().map(|it| it.name.clone()));
        self.shown.take_if(|shown| names(&shown.frame) != names(latest));
        ui.horizontal_wrapped(|ui| legend(ui, &latest.plan));
        let lanes = if viewer.has_one_queue() { 0.0 } else { queue_lanes::HEIGHT };
        let height = lanes + BUFFERS + 2.0 * LANE + 2.0;
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        // The frame is held while the pointer is over it, and while frames have the extra nodes of a model. One whose
        // nodes were not timed gives way only to one whose nodes were, if there are any such.
        let is_worse = latest.nodes.is_empty() && frames.iter().nth_back(1).is_some_and(|it| !it.nodes.is_empty());
        if !ui.rect_contains_pointer(rect) && !latest.plan.models_a_fault() && !is_worse || self.shown.is_none() {
            self.follow(latest, frames.iter().nth_back(1));
        }
        let Some(Shown { frame, earlier, .. }) = &self.shown else { return };
        if lanes > 0.0 {
            queue_lanes::show(ui, rect, LABELS_WIDTH, &frame.timeline, earlier);
        }

        let rect = rect.with_min_y(rect.top() + lanes);
        let rows = [
            (0.0, "time"),
            (NODES, "nodes"),
            (NODE_TIMES, "work, µs"),
            (WAIT_TIMES, "wait, µs"),
            (QUEUES, "queues"),
            (BARRIERS, "barriers"),
            (BUFFERS, "state A"),
            (BUFFERS + LANE + 2.0, "state B"),
        ];
        for (top, name) in rows {
            ui.painter().text(rect.min + vec2(0.0, top + LANE / 2.0), Align2::LEFT_CENTER, name, SMALL, MUTED.into());
        }
        let mut targets = Targets { dropped: viewer.show.world.fault_model().map(|model| model.id()), actions };
        draw(ui, rect.with_min_x(rect.left() + LABELS_WIDTH), frame, &mut targets);
    }

    /// Prefers a frame that steps, and that writes the other buffer from the one on show.
    fn follow(&mut self, latest: &FrameReport, before: Option<&FrameReport>) {
        let written = |frame: &FrameReport| {
            frame.plan.stages.iter().flat_map(state_uses).find_map(|used| used.side.filter(|_| used.writes))
        };
        let due = self.shown.as_ref().is_none_or(|Shown { frame, since, .. }| {
            let swapped = latest.steps > 0 && written(latest) != written(frame);
            since.elapsed() > if swapped { HOLD } else { HOLD * 3 }
        });
        if due {
            let earlier = before.map(|frame| frame.timeline.graphics.clone()).unwrap_or_default();
            self.shown = Some(Shown { frame: latest.clone(), earlier, since: Instant::now() });
        }
    }
}

impl Targets<'_> {
    fn add(&mut self, ui: &Ui, rect: Rect, id: &str, describe: impl FnOnce(&mut Ui)) {
        let is_dropped = self.dropped == Some(id);
        if is_dropped {
            ui.painter().rect_stroke(rect, 3, (1.5, TEXT), StrokeKind::Outside);
        }
        if hover(ui, rect, describe) && ui.input(|input| input.pointer.primary_clicked()) {
            self.actions.push(Change::Fault(Vec::from_iter((!is_dropped).then(|| sync::Change::dropping(id)))).into());
        }
    }
}

fn legend(ui: &mut Ui, plan: &Plan) {
    theme::heading(ui, "One frame, held");
    let barriers = palette::hazards(plan).map(|hazard| (hazard.to_string(), palette::hazard(hazard), false));
    for (name, color, broken) in barriers.chain([("across frames".into(), TEXT, true)]) {
        ui.add_space(10.0);
        let (_, rect) = ui.allocate_space(vec2(4.0, 12.0));
        mark(ui, rect, color, broken);
        ui.label(theme::small(name, MUTED));
    }
    ui.add_space(10.0);
    let (_, rect) = ui.allocate_space(vec2(12.0, 12.0));
    diamond(ui, rect.center(), BETWEEN_QUEUES);
    ui.label(theme::small(
        "semaphore.  Point at one to see why it is there, and click to break it and write your own.",
        MUTED,
    ));
}

fn draw(ui: &Ui, rect: Rect, frame: &FrameReport, targets: &mut Targets) {
    let lane = |span: Rangef, top: f32| Rect::from_x_y_ranges(span, rect.top() + top..=rect.top() + top + LANE);
    let passes = || frame.plan.stages.chunk_by(|a, b| a.pass == b.pass);
    let has_all_steps = passes().filter(|nodes| nodes[0].pass == "simulate").count() == 1;
    // A pass that ran in several pieces has one time, which they share.
    let milliseconds = |name: &str| {
        let time = frame.passes.iter().find(|pass| pass.name == name).and_then(|pass| pass.gpu);
        time.map_or(0.0, cost::milliseconds) / passes().filter(|nodes| nodes[0].pass == name).count() as f64
    };
    // Most nodes are too brief to see to scale, so each gets the room that its barriers need.
    let weight = |node: &Stage| node.barriers.len().max(3) as f32 + 3.0;
    let unit = rect.width() / frame.plan.stages.iter().map(weight).sum::<f32>();
    let total: f64 = passes().map(|nodes| milliseconds(nodes[0].pass)).sum();
    let (mut clock, mut left, mut edges) = (rect.left(), rect.left(), vec![rect.left()]);
    let mut timed = frame.nodes.iter().filter(|_| frame.nodes.len() == frame.plan.stages.len());
    let longest = frame.nodes.iter().map(NodeReport::gpu).max().unwrap_or_default();
    for nodes in passes() {
        let (name, color, first) = (nodes[0].pass, palette::pass(nodes[0].pass), left);
        for node in nodes {
            let span = Rangef::new(left, left + weight(node) * unit - 2.0);
            let cell = lane(span, NODES);
            ui.painter().rect_filled(cell.with_min_y(cell.bottom() - 3.0), 0, color);
            let time = timed.next();
            if let Some(time) = time {
                gauge(ui, lane(span, NODE_TIMES), time.gpu() - time.wait, longest, color);
                gauge(ui, lane(span, WAIT_TIMES), time.wait, longest, AMBER);
            }
            hover(ui, cell.with_max_y(lane(span, WAIT_TIMES).bottom()), |ui| describe_node(ui, node, time));
            let pitch = unit.min(10.0);
            for (slot, barrier) in node.barriers.iter().enumerate() {
                let x = left + slot as f32 * pitch;
                let target = lane(Rangef::new(x, x + pitch), BARRIERS);
                let bar = target.with_max_x(x + (pitch - 1.0).clamp(1.0, 5.0)).shrink2(vec2(0.0, 2.0));
                mark(ui, bar, palette::hazard(barrier.hazard), barrier.crosses_frames);
                targets.add(ui, target, &barrier.id, |ui| describe_barrier(ui, barrier, time));
            }
            for (side, top) in [('A', BUFFERS), ('B', BUFFERS + LANE + 2.0)] {
                role(ui, lane(span, top), state_uses(node).filter(|used| used.side == Some(side)));
            }
            left = span.max + 2.0;
            edges.push(left);
        }
        let share = if total > 0.0 { milliseconds(name) / total } else { 1.0 / passes().count() as f64 };
        let bar = lane(Rangef::new(clock, clock + share as f32 * (rect.width() - 2.0)), 0.0);
        let caption = format!("{name}  {} ms", units::figure(milliseconds(name)));
        let heading = lane(Rangef::new(first, left - 2.0), NODES);
        let heading = heading.with_max_y(heading.bottom() - 3.0);
        funnel(ui, bar, heading, dim(color, 0.2));
        let steps = format!("{name}, {} steps", frame.steps);
        block(
            ui,
            heading,
            dim(color, 0.2),
            color,
            &[&steps, name][usize::from(name != "simulate" || frame.steps < 2 || !has_all_steps)..],
        );
        block(ui, bar, color.into(), BACKGROUND, &[&caption, name][usize::from(total == 0.0)..]);
        hover(ui, bar, |ui| drop(ui.label(&caption)));
        clock = bar.right();
    }
    waits(ui, lane(rect.x_range(), QUEUES), &edges, frame, targets);
}

/// Each node's queue, and the semaphores. `edges` has the left edge of each node, and then the right edge of the last.
fn waits(ui: &Ui, lane: Rect, edges: &[f32], frame: &FrameReport, targets: &mut Targets) {
    let (plan, mut first) = (&frame.plan, 0);
    for nodes in plan.stages.chunk_by(|a, b| a.queue == b.queue) {
        let (queue, bar) = (nodes[0].queue, lane.with_min_x(edges[first]).with_max_x(edges[first + nodes.len()] - 2.0));
        block(ui, bar, dim(palette::queue(queue), 0.12), palette::queue(queue), &[&format!("{queue} queue")]);
        first += nodes.len();
    }
    // The CPU's wait comes before all nodes, and the display's after them.
    let mut free_from = lane.left();
    for (index, semaphore) in plan.semaphores().iter().enumerate() {
        let outside = if index == 0 { lane.left() } else { lane.right() - LANE };
        let left = semaphore.before.map_or(outside, |node| edges[node]).max(free_from);
        let target = lane.with_min_x(left).with_max_x(left + LANE - 2.0);
        diamond(ui, target.center(), BETWEEN_QUEUES);
        targets.add(ui, target, semaphore.id, |ui| describe_semaphore(ui, semaphore, frame));
        free_from = target.right();
    }
}

/// A time in microseconds, on a ground that is brighter the nearer it is to the `longest`.
fn gauge(ui: &Ui, cell: Rect, time: Duration, longest: Duration, color: Rgb) {
    if time.is_zero() {
        return;
    }
    let strength = 0.08 + 0.6 * time.div_duration_f32(longest).sqrt();
    let microseconds = 1000.0 * cost::milliseconds(time);
    let captions =
        [format!("{microseconds:.*}", usize::from(microseconds < 9.95)), format!("{:.0}k", microseconds / 1000.0)];
    block(
        ui,
        cell,
        dim(color, strength),
        TEXT,
        &captions.each_ref().map(String::as_str)[..1 + usize::from(microseconds >= 1000.0)],
    );
}

fn in_milliseconds(time: Duration) -> String {
    format!("{} ms", units::figure(cost::milliseconds(time)))
}

/// Other pairs trade roles too, such as the sort's lists, but the lanes follow only the particles.
fn state_uses(node: &Stage) -> impl Iterator<Item = &ResourceUse> {
    node.uses.iter().filter(|used| used.resource.ends_with(".state") && (used.reads || used.writes))
}

/// What a node does with one side of the state.
fn role<'a>(ui: &Ui, cell: Rect, uses: impl Iterator<Item = &'a ResourceUse>) {
    match uses.map(|used| used.writes).max() {
        Some(true) => block(ui, cell, GREEN.into(), BACKGROUND, &["written", "W"]),
        Some(false) => block(ui, cell, dim(GREEN, 0.22), GREEN, &["read", "R"]),
        None => drop(ui.painter().hline(cell.x_range(), cell.center().y, (1.0, RULE))),
    }
}

fn describe_node(ui: &mut Ui, node: &Stage, time: Option<&NodeReport>) {
    ui.label(format!("{}, in the {} pass", node.name, node.pass));
    if let Some(time) = time {
        ui.label(format!(
            "{}, after {} in its barriers",
            in_milliseconds(time.gpu() - time.wait),
            in_milliseconds(time.wait)
        ));
    }
    for (verb, names) in text::uses(node) {
        ui.monospace(format!("{verb:<7}{names}"));
    }
}

fn describe_barrier(ui: &mut Ui, barrier: &Barrier, node: Option<&NodeReport>) {
    ui.colored_label(palette::hazard(barrier.hazard), text::hazard(barrier));
    ui.label(barrier.why());
    ui.monospace(format!("from {}\nto   {}", text::scope(&barrier.source()), text::scope(&barrier.destination())));
    if let Some(node) = node {
        ui.label(format!(
            "The barriers before {} are one command, which took {}.",
            node.name,
            in_milliseconds(node.wait)
        ));
    }
    ui.label(theme::small(&barrier.id, MUTED));
}

fn describe_semaphore(ui: &mut Ui, Semaphore { id, wait, before, .. }: &Semaphore, frame: &FrameReport) {
    ui.colored_label(BETWEEN_QUEUES, format!("{} ({})", wait.name, wait.kind));
    ui.label(wait.why);
    let queue = before.map(|node| frame.plan.stages[node].queue).filter(|_| wait.kind == "timeline semaphore");
    if let Some((queue, time)) = queue.and_then(|queue| Some((queue, frame.timeline.semaphore_wait(queue)?))) {
        ui.label(format!("The {queue} queue stood still for {} in this frame.", in_milliseconds(time)));
    }
    ui.label(theme::small(*id, MUTED));
}
