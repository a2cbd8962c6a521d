//! `--trace`: what the CPU and each queue did, in the Chrome trace format that Perfetto opens.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::Result;
use lutin::{FrameReport, NodeReport, Queue, Span, Timeline};
use serde_json::{Value, json};

use crate::output::Output;

/// A longer run keeps only its last frames.
const MOST_FRAMES: usize = 3000;
const MOST_NODES: usize = 30_000;
/// Times are whole eighths of a microsecond. Those are exact in binary, so a reader's rounding cannot make two slices
/// of one track overlap.
const TICKS_PER_MICROSECOND: f64 = 8.0;

/// A row of the viewer. Its number is the thread id of its events.
#[derive(Clone, Copy)]
enum Track {
    Cpu = 1,
    Graphics,
    Compute,
}

#[derive(Default)]
pub struct Trace {
    frames: VecDeque<Frame>,
    count: u64,
    /// In all of `frames`.
    nodes: usize,
}

struct Frame {
    number: u64,
    alive: u64,
    timeline: Timeline,
    nodes: Vec<NodeReport>,
}

impl Trace {
    pub fn push(&mut self, report: &FrameReport) {
        self.nodes += report.nodes.len();
        while (self.frames.len() >= MOST_FRAMES || self.nodes > MOST_NODES)
            && let Some(oldest) = self.frames.pop_front()
        {
            self.nodes -= oldest.nodes.len();
        }
        self.count += 1;
        let (timeline, nodes) = (report.timeline.clone(), report.nodes.clone());
        self.frames.push_back(Frame { number: self.count, alive: report.alive(), timeline, nodes });
    }

    pub fn write(&self, output: &Output, device: &str) -> Result<()> {
        let all_spans = self
            .frames
            .iter()
            .flat_map(|Frame { timeline, .. }| timeline.cpu.iter().chain(&timeline.graphics).chain(&timeline.compute));
        let origin = all_spans.map(|span| span.start).min().unwrap_or_else(Instant::now);
        let mut events = Events { origin, busy_until: [0.0; 3], flows: 0, all: Vec::new() };

        let is_calibrated = self.frames.iter().all(|frame| frame.timeline.is_calibrated);
        let clock = if is_calibrated { "" } else { ", placed by estimate" };
        events.name("process_name", Track::Cpu, &format!("Lutin on {device}"));
        events.name("thread_name", Track::Cpu, "CPU");
        events.name("thread_name", Track::Graphics, &format!("graphics queue{clock}"));
        if self.frames.iter().any(|frame| !frame.timeline.compute.is_empty()) {
            events.name("thread_name", Track::Compute, &format!("compute queue{clock}"));
        }
        self.frames.iter().for_each(|frame| events.frame(frame));

        let about = json!({ "device": device, "calibrated": is_calibrated });
        let document = json!({ "traceEvents": events.all, "otherData": about });
        output.write(|out| Ok(serde_json::to_writer(out, &document)?))
    }
}

struct Events {
    origin: Instant,
    /// The end of each track's last slice, in microseconds.
    busy_until: [f64; 3],
    flows: u64,
    all: Vec<Value>,
}

impl Events {
    fn name(&mut self, of: &str, track: Track, name: &str) {
        self.all.push(json!({ "ph": "M", "name": of, "pid": 1, "tid": track as u8, "args": { "name": name } }));
    }

    fn frame(&mut self, frame: &Frame) {
        let Timeline { cpu, graphics, compute, .. } = &frame.timeline;
        let on_cpu: Vec<_> = cpu.iter().map(|span| (span.name, self.slice(Track::Cpu, span, frame))).collect();
        let queues =
            [(Track::Compute, compute, "submit to compute"), (Track::Graphics, graphics, "submit to graphics")];
        for (track, spans, submission) in queues {
            let starts: Vec<_> = spans.iter().map(|span| self.slice(track, span, frame)).collect();
            let submitted = on_cpu.iter().find(|(name, _)| *name == submission).map(|&(_, start)| start);
            if let Some((submitted, &started)) = submitted.zip(starts.first()).filter(|(from, to)| from < *to) {
                self.arrow(submitted, track, started);
            }
        }
    }

    /// Returns its start. Clocks are matched anew for each frame, so a slice may have to be moved past the last one.
    fn slice(&mut self, track: Track, span: &Span, frame: &Frame) -> f64 {
        let origin = self.origin;
        let microseconds = |instant: Instant| in_microseconds(instant - origin);
        let busy_until = &mut self.busy_until[track as usize - 1];
        let start = microseconds(span.start).max(*busy_until);
        *busy_until = microseconds(span.end()).max(start);
        self.all.push(json!({
            "ph": "X", "name": span.name, "pid": 1, "tid": track as u8, "ts": start, "dur": *busy_until - start,
            "args": { "frame": frame.number, "alive": frame.alive },
        }));
        let within = start..*busy_until;
        let queue = match track {
            Track::Cpu => return start,
            Track::Graphics => Queue::Graphics,
            Track::Compute => Queue::Compute,
        };
        let is_inside = |node: &&NodeReport| node.queue == queue && (span.start..span.end()).contains(&node.start);
        for node in frame.nodes.iter().filter(is_inside) {
            self.node(track, node, |instant| microseconds(instant).clamp(within.start, within.end));
        }
        start
    }

    /// A slice inside its pass's, and inside that one for its barriers and one for each emitter's part.
    fn node(&mut self, track: Track, node: &NodeReport, place: impl Fn(Instant) -> f64) {
        let mut add = |category: &str, name: &str, from: Instant, length: Duration, arguments: Value| {
            let (start, end) = (place(from), place(from + length));
            self.all.extend((end > start).then(|| {
                json!({
                    "ph": "X", "cat": category, "name": name, "pid": 1, "tid": track as u8,
                    "ts": start, "dur": end - start, "args": arguments,
                })
            }));
        };
        add("node", &node.name, node.start, node.gpu(), json!({ "pass": node.pass }));
        add("wait", "barriers", node.start, node.wait, json!({}));
        let mut from = node.start + node.wait;
        for part in &node.parts {
            let counts =
                [("invocations", part.invocations), ("vertices", part.vertices), ("fragments", part.fragments)];
            let counts = counts.into_iter().filter_map(|(name, count)| Some((name, json!(count?))));
            let arguments = counts.chain([("estimated", json!(part.share < 1.0))]).collect();
            add("emitter", part.emitter.as_deref().unwrap_or("(shared)"), from, part.gpu, arguments);
            from += part.gpu;
        }
    }

    /// From a submission to the first pass that it started.
    fn arrow(&mut self, submitted: f64, track: Track, started: f64) {
        self.flows += 1;
        for (phase, track, time) in [("s", Track::Cpu, submitted), ("f", track, started)] {
            self.all.push(json!({
                "ph": phase, "bp": "e", "name": "submission", "cat": "submission", "id": self.flows,
                "pid": 1, "tid": track as u8, "ts": time,
            }));
        }
    }
}

fn in_microseconds(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e6 * TICKS_PER_MICROSECOND).round() / TICKS_PER_MICROSECOND
}
