//! `--trace`: what the CPU and each queue did, in the Chrome trace format that Perfetto opens.

use std::collections::VecDeque;
use std::time::Instant;

use anyhow::Result;
use lutin::{FrameReport, Span, Timeline};
use serde_json::{Value, json};

use crate::output::Output;

/// A longer run keeps only its last frames.
const MOST_FRAMES: usize = 3000;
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
}

struct Frame {
    number: u64,
    alive: u64,
    timeline: Timeline,
}

impl Trace {
    pub fn push(&mut self, report: &FrameReport) {
        if self.frames.len() == MOST_FRAMES {
            self.frames.pop_front();
        }
        self.count += 1;
        self.frames.push_back(Frame { number: self.count, alive: report.alive(), timeline: report.timeline.clone() });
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
        let microseconds = |instant: Instant| {
            ((instant - self.origin).as_secs_f64() * 1e6 * TICKS_PER_MICROSECOND).round() / TICKS_PER_MICROSECOND
        };
        let busy_until = &mut self.busy_until[track as usize - 1];
        let start = microseconds(span.start).max(*busy_until);
        *busy_until = microseconds(span.end()).max(start);
        self.all.push(json!({
            "ph": "X", "name": span.name, "pid": 1, "tid": track as u8, "ts": start, "dur": *busy_until - start,
            "args": { "frame": frame.number, "alive": frame.alive },
        }));
        start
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
