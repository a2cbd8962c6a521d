//! Puts the work of two queues into one order that their semaphores allow.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::pieces::Piece;
use crate::vulkan::{
    barriers::TimelineValue,
    device::{Interleaving, PerQueue, Queue},
};

/// Each piece carries a `T`.
pub struct Interleaver<T> {
    held: PerQueue<VecDeque<(Piece, T)>>,
    /// What the pieces that have been let go have signalled.
    pub signalled: PerQueue<TimelineValue>,
    chooser: Chooser,
}

enum Chooser {
    Favouring(Queue),
    Random(Xoshiro256PlusPlus),
}

impl<T> Interleaver<T> {
    pub fn new(interleaving: Interleaving) -> Self {
        let chooser = match interleaving {
            Interleaving::Favouring(queue) => Chooser::Favouring(queue),
            Interleaving::Seeded(seed) => Chooser::Random(Xoshiro256PlusPlus::seed_from_u64(seed)),
        };
        Self { held: PerQueue::default(), signalled: PerQueue::default(), chooser }
    }

    pub fn hold(&mut self, piece: Piece, item: T) {
        self.held[piece.queue].push_back((piece, item));
    }
}

impl<T> Iterator for Interleaver<T> {
    type Item = (Piece, T);

    fn next(&mut self) -> Option<(Piece, T)> {
        let favoured = match &mut self.chooser {
            Chooser::Favouring(queue) => *queue,
            Chooser::Random(random) => Queue::BOTH[random.next_u32() as usize % 2],
        };
        let can_run = |queue: &Queue| {
            let is_ready = |piece: &Piece| piece.waits_for_queue.is_none_or(|it| it <= self.signalled[queue.other()]);
            self.held[*queue].front().is_some_and(|(piece, _)| is_ready(piece))
        };
        let queue = [favoured, favoured.other()].into_iter().find(can_run)?;
        let (piece, item) = self.held[queue].pop_front()?;
        self.signalled[queue] = piece.signals.unwrap_or(self.signalled[queue]);
        Some((piece, item))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two frames. Each has a step, a cull that hands the buffers back, and a draw.
    fn order(interleaving: Interleaving) -> String {
        let mut interleaver = Interleaver::new(interleaving);
        let (compute, graphics) = (Queue::Compute, Queue::Graphics);
        let frames = [
            ('s', compute, None, 1),
            ('c', graphics, Some(1), 1),
            ('d', graphics, None, 2),
            ('S', compute, Some(1), 2),
            ('C', graphics, Some(2), 3),
            ('D', graphics, None, 4),
        ];
        for (name, queue, waits, signals) in frames {
            let (waits_for_queue, signals) = (waits.map(TimelineValue), Some(TimelineValue(signals)));
            let piece =
                Piece { queue, passes: 0..0, waits_for_queue, waits_for_image: false, presents: false, signals };
            interleaver.hold(piece, name);
        }
        interleaver.map(|(_, name)| name).collect()
    }

    #[test]
    fn the_next_step_can_come_on_either_side_of_the_draw() {
        assert_eq!(order(Interleaving::Favouring(Queue::Compute)), "scSdCD");
        assert_eq!(order(Interleaving::Favouring(Queue::Graphics)), "scdSCD");
        let seeded: std::collections::BTreeSet<_> = (0..20).map(|seed| order(Interleaving::Seeded(seed))).collect();
        assert_eq!(Vec::from_iter(seeded), ["scSdCD", "scdSCD"]);
    }
}
