//! Cuts a planned frame into the passes that are timed, and into the pieces that get a command buffer each.

use std::ops::Range;

use crate::vulkan::{
    barriers::{TimelineShift, TimelineValue},
    device::{PerQueue, Queue},
    graph::{Pass, PlannedFrame},
};

/// The nodes of one pass that follow each other in one batch.
#[derive(Debug, Clone)]
pub struct TimedPass {
    pub pass: Pass,
    pub queue: Queue,
    pub nodes: Range<usize>,
    /// An index into the plan's batches.
    pub batch: usize,
    /// A batch starts with a timestamp of its own, so that no pass's time includes the wait for a semaphore. Otherwise
    /// a pass starts at the timestamp that ends the one before.
    pub opens_batch: bool,
    /// The query of its first timestamp, in its queue's pool. The next query holds its last.
    pub start_query: u32,
}

pub fn timed_passes(frame: &PlannedFrame) -> Vec<TimedPass> {
    let (mut passes, mut queries) = (Vec::new(), PerQueue::<u32>::default());
    for (index, batch) in frame.plan.batches.iter().enumerate() {
        let (queue, mut first) = (batch.queue, batch.nodes.start);
        for run in frame.nodes[batch.nodes.clone()].chunk_by(|a, b| a.pass == b.pass) {
            let (nodes, opens_batch) = (first..first + run.len(), first == batch.nodes.start);
            passes.push(TimedPass {
                pass: run[0].pass,
                queue,
                nodes,
                batch: index,
                opens_batch,
                start_query: queries[queue],
            });
            queries[queue] += 1;
            first += run.len();
        }
        queries[queue] += 1;
    }
    passes
}

/// What one command buffer holds, and the semaphores around it.
#[derive(Debug, Clone)]
pub struct Piece {
    pub queue: Queue,
    /// Indices of timed passes.
    pub passes: Range<usize>,
    pub waits_for_queue: Option<TimelineValue>,
    pub waits_for_image: bool,
    pub presents: bool,
    pub signals: Option<TimelineValue>,
}

impl Piece {
    /// As it is in a frame that repeats an earlier one.
    pub fn shifted(&self, shift: TimelineShift) -> Self {
        Self {
            waits_for_queue: self.waits_for_queue.map(|value| shift.value(self.queue.other(), value)),
            signals: self.signals.map(|value| shift.value(self.queue, value)),
            ..self.clone()
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum PieceSize {
    Batch,
    /// So that a test can slip the other queue's work in between any two passes.
    Pass,
}

pub fn pieces(frame: &PlannedFrame, passes: &[TimedPass], size: PieceSize) -> Vec<Piece> {
    let (mut pieces, mut first) = (Vec::new(), 0);
    for run in passes.chunk_by(|a, b| a.batch == b.batch && size == PieceSize::Batch) {
        let batch = &frame.plan.batches[run[0].batch];
        let (is_first, is_last) = (run[0].opens_batch, run[run.len() - 1].nodes.end == batch.nodes.end);
        pieces.push(Piece {
            queue: batch.queue,
            passes: first..first + run.len(),
            waits_for_queue: batch.waits_for_queue.filter(|_| is_first),
            waits_for_image: batch.waits_for_image && is_first,
            presents: batch.presents && is_last,
            signals: is_last.then_some(batch.signals),
        });
        first += run.len();
    }
    pieces
}
