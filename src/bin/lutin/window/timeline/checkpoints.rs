//! Decides which checkpoints to keep. They are dense near the playhead, and thin out with their distance from it.

use std::collections::BTreeMap;

use super::step::Step;

const MOST_CHECKPOINTS: usize = 64;

pub struct Checkpoints<T> {
    /// Each with its size in bytes.
    kept: BTreeMap<Step, (T, u64)>,
    pub most_bytes: u64,
    /// The fewest steps from one to the next, on average.
    spacing: i64,
    /// Every round of a loop goes back to this step, so its checkpoint is kept like that of time zero.
    pub loop_start: Step,
}

impl<T> Checkpoints<T> {
    pub fn new(most_bytes: u64, spacing: i64) -> Self {
        Self { kept: BTreeMap::new(), most_bytes, spacing, loop_start: Step::ZERO }
    }

    pub fn clear(&mut self) {
        self.kept.clear();
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.kept.keys().copied()
    }

    pub fn bytes(&self) -> u64 {
        self.kept.values().map(|(_, bytes)| bytes).sum()
    }

    pub fn latest_up_to(&self, step: Step) -> Option<(Step, &T)> {
        self.kept.range(..=step).next_back().map(|(&step, (checkpoint, _))| (step, checkpoint))
    }

    /// The first step after `step` at which one may be wanted.
    pub fn next_stop(&self, step: Step) -> Step {
        step.plus(self.spacing - step.0.rem_euclid(self.spacing))
    }

    /// Whether `step` lacks one, and so does the run of `spacing` steps that leads to it.
    pub fn wants(&self, step: Step) -> bool {
        let from = if step == self.loop_start { step } else { self.next_stop(step).plus(-self.spacing) };
        step >= Step::ZERO && self.kept.range(from..=step).next().is_none()
    }

    /// Drops others until there is room for one of so many `bytes` at `step`. Returns whether there then is.
    pub fn make_room(&mut self, step: Step, bytes: u64) -> bool {
        while self.kept.len() >= MOST_CHECKPOINTS || self.bytes() + bytes > self.most_bytes {
            let Some(step) = self.least_useful(step) else { return false };
            self.kept.remove(&step);
        }
        true
    }

    /// Call [`make_room`](Self::make_room) first.
    pub fn insert(&mut self, step: Step, checkpoint: T, bytes: u64) {
        self.kept.insert(step, (checkpoint, bytes));
    }

    /// The one whose loss leaves the shortest gap for its distance from `playhead`, where another is about to be made.
    fn least_useful(&self, playhead: Step) -> Option<Step> {
        let mut all: Vec<_> = self.steps().chain([playhead]).collect();
        all.sort_unstable();
        let usefulness = |index: usize| {
            let (own, before) = (all[index].0, index.checked_sub(1).map_or(0, |before| all[before].0));
            let after = all.get(index + 1).map_or(2 * own - before, |after| after.0);
            (after - before) as f64 / ((own - playhead.0).abs() + self.spacing) as f64
        };
        let may_go = |&index: &usize| ![Step::ZERO, self.loop_start, playhead].contains(&all[index]);
        (0..all.len()).filter(may_go).min_by(|&a, &b| usefulness(a).total_cmp(&usefulness(b))).map(|index| all[index])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_playing(steps: i64, most_bytes: u64, loop_start: i64) -> Checkpoints<()> {
        let mut checkpoints = Checkpoints { loop_start: Step(loop_start), ..Checkpoints::new(most_bytes, 15) };
        for step in (-20..=steps).map(Step) {
            if checkpoints.wants(step) && checkpoints.make_room(step, 100) {
                checkpoints.insert(step, (), 100);
            }
            assert!(checkpoints.bytes() <= most_bytes && checkpoints.kept.len() <= MOST_CHECKPOINTS);
        }
        checkpoints
    }

    #[test]
    fn going_back_costs_a_small_share_of_the_way_after_an_hour() {
        let end = 60 * 3600;
        let checkpoints = after_playing(end, u64::MAX, 0);
        for back in [1, 10, 100, 1000, 10_000, 100_000, end] {
            let (found, ()) = checkpoints.latest_up_to(Step(end - back)).unwrap();
            assert!(end - back - found.0 <= 15 + back / 2, "{back} steps back starts from {found:?}");
        }
    }

    #[test]
    fn the_start_and_the_loop_are_the_last_to_go() {
        let kept = |most_bytes| Vec::from_iter(after_playing(600, most_bytes, 37).steps().map(|step| step.0));
        assert_eq!([kept(99), kept(100), kept(250), kept(300)], [&[][..], &[0], &[0, 37], &[0, 37, 600]]);
    }
}
