//! When each part of a frame happened, on the CPU and on the queues.

use std::time::{Duration, Instant};

use super::{clock::Anchor, results::PassTime};
use crate::vulkan::device::{Device, PerQueue, Queue};

/// One frame's work, all on the CPU's clock.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Timeline {
    /// Such as `wait for frame`, `build`, `record`, `submit to graphics` and `present`, in order.
    pub cpu: Vec<Span>,
    /// The passes on the graphics queue, in order. It is empty if the device has no timestamps.
    pub graphics: Vec<Span>,
    /// The same for the compute queue.
    pub compute: Vec<Span>,
    /// Whether the driver told how its clock relates to the CPU's. If not, passes have their true lengths, but are
    /// placed as early as their submissions allow.
    pub is_calibrated: bool,
    /// The end of its last pass if that is calibrated, and otherwise the moment when the CPU saw it finished.
    pub finished: Instant,
    /// For how long its work on the compute queue ran beside work on the graphics queue. `None` with one queue, and
    /// without calibration, as the timestamps of two queues cannot then be compared.
    pub overlap: Option<Duration>,
    /// The times when a queue had work and stood at a semaphore: `graphics waits for compute`, and the other way round.
    /// There are none with one queue, and none without calibration.
    pub semaphore_waits: Vec<Span>,
}

impl Timeline {
    /// The sum of one queue's [`semaphore_waits`](Self::semaphore_waits). `None` if it has none.
    pub fn semaphore_wait(&self, queue: Queue) -> Option<Duration> {
        let waits = self.semaphore_waits.iter().filter(|span| span.name == Span::SEMAPHORE_WAIT[queue]);
        waits.map(|span| span.length).reduce(|sum, length| sum + length)
    }
}

/// A named interval.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Span {
    /// A pass, or something that the CPU did.
    pub name: &'static str,
    /// When it began.
    pub start: Instant,
    /// How long it took.
    pub length: Duration,
}

impl Span {
    pub(crate) const BUILD: &str = "build";
    pub(crate) const RECORD: &str = "record";
    pub(crate) const SUBMIT_TO: PerQueue<&str> =
        PerQueue { graphics: "submit to graphics", compute: "submit to compute" };
    const SEMAPHORE_WAIT: PerQueue<&str> =
        PerQueue { graphics: "graphics waits for compute", compute: "compute waits for graphics" };

    /// From `start` until now.
    pub(crate) fn since(name: &'static str, start: Instant) -> Self {
        Self { name, start, length: start.elapsed() }
    }

    /// When it ended.
    pub fn end(&self) -> Instant {
        self.start + self.length
    }
}

/// Makes the timelines of frames, in the order that they finish.
#[derive(Default)]
pub(super) struct TimelineMaker {
    anchors: PerQueue<Option<Anchor>>,
    /// The last passes of the graphics queue. The next frame's work on the compute queue may have run beside them.
    earlier_graphics: Vec<Span>,
    /// When each queue finished its latest pass.
    busy_until: PerQueue<Option<Instant>>,
}

impl TimelineMaker {
    pub fn make(&mut self, device: &Device, cpu: Vec<Span>, submitted: Instant, passes: &[PassTime]) -> Timeline {
        let is_timed = passes.iter().any(|pass| pass.ticks.is_some());
        let (seen, calibrated) = (Instant::now(), is_timed.then(|| Anchor::calibrated(device)).flatten());
        let (mut spans, mut semaphore_waits) = (PerQueue::<Vec<Span>>::default(), Vec::new());
        for queue in Queue::BOTH {
            let is_timed = |pass: &&PassTime| pass.queue == queue && pass.length().is_some();
            let timed: Vec<_> = passes.iter().filter(is_timed).filter_map(|it| Some((it, it.ticks?))).collect();
            let [(_, ([first, _], counter)), ..] = timed[..] else { continue };
            let (_, ([_, last], _)) = timed[timed.len() - 1];
            let estimate = || counter.estimate(self.anchors[queue], [first, last], [submitted, seen]);
            let anchor = calibrated.unwrap_or_else(estimate);
            self.anchors[queue] = Some(anchor);
            let given = cpu.iter().find(|span| span.name == Span::SUBMIT_TO[queue]).map_or(submitted, Span::end);
            for (pass, ([start, _], _)) in timed {
                let Some((start, length)) = counter.instant(start, anchor).zip(pass.length()) else { continue };
                let idle_from = self.busy_until[queue].replace(start + length).map_or(given, |end| end.max(given));
                if pass.waits_for_queue && calibrated.is_some() {
                    let length = start.saturating_duration_since(idle_from);
                    semaphore_waits.push(Span { name: Span::SEMAPHORE_WAIT[queue], start: start - length, length });
                }
                spans[queue].push(Span { name: pass.pass.0, start, length });
            }
        }

        let PerQueue { graphics, compute } = spans;
        let is_calibrated = calibrated.is_some();
        let last_end = graphics.iter().chain(&compute).map(Span::end).max().filter(|_| is_calibrated);
        let overlap = (is_calibrated && !compute.is_empty())
            .then(|| overlap(&compute, self.earlier_graphics.iter().chain(&graphics)));
        if !graphics.is_empty() {
            self.earlier_graphics.clone_from(&graphics);
        }
        let finished = last_end.unwrap_or(seen).min(seen);
        Timeline { cpu, graphics, compute, is_calibrated, finished, overlap, semaphore_waits }
    }
}

/// The time that both are busy. The spans of one list do not overlap each other.
fn overlap<'a>(one: &[Span], other: impl Iterator<Item = &'a Span>) -> Duration {
    let shared = |a: &Span, b: &Span| a.end().min(b.end()).saturating_duration_since(a.start.max(b.start));
    other.map(|other| one.iter().map(|span| shared(span, other)).sum::<Duration>()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlap_counts_only_the_time_when_both_are_busy() {
        let (zero, ms) = (Instant::now(), Duration::from_millis);
        let spans = |all: &[(u64, u64)]| -> Vec<_> {
            all.iter()
                .map(|&(start, end)| Span { name: "", start: zero + ms(start), length: ms(end - start) })
                .collect()
        };
        let graphics = spans(&[(0, 10), (14, 20), (20, 30)]);
        assert_eq!(overlap(&spans(&[(8, 16), (19, 22)]), graphics.iter()), ms(2 + 2 + 3));
        assert_eq!(overlap(&spans(&[(10, 14), (30, 40)]), graphics.iter()), ms(0));
    }
}
