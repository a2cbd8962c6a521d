//! Decides, from the costs of frames, which draw path to try next and which to keep. It touches no device.
//!
//! A *trial* draws the same moment as the frame before it, by another path. Each is compared with that frame alone, so
//! an effect that grows or a clock that drifts favours no path.

use std::time::Duration;

use crate::{
    report::{DrawCost, GroupPaths},
    settings::DrawPath,
};

/// With fewer sprites than this, which also cover the picture less than once, no path can save enough to matter.
const FEWEST_SPRITES: u64 = 4096;
/// Another path takes over only if it shortens the frame to this share, so that noise does not switch paths.
const TAKEOVER: f64 = 0.93;
/// The trials of one path, after the first. That one compiles pipelines and touches new memory, and does not count.
const MOST_TRIALS: usize = 5;
/// Fewer will do for a path that is this many times slower or faster than the best so far.
const CLEAR_LEAD: f64 = 1.3;
/// The search starts again once the sprites, or the time to draw them, have changed by these factors for some frames.
const SPRITE_CHANGE: f64 = 2.0;
const TIME_CHANGE: f64 = 3.0;
/// The number of those frames. It doubles with each search, so an effect that pulses is soon left alone.
const FIRST_PATIENCE: u32 = 16;

/// What a frame took by one path, as [`View::measure_draw_paths`](crate::View::measure_draw_paths) found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PathTime {
    /// The path that drew the most sprites. It is never [`DrawPath::Auto`].
    pub path: DrawPath,
    /// The longer of the GPU's time and the CPU's.
    pub frame: Duration,
}

#[derive(Default)]
pub struct PathSearch {
    /// What frames are drawn with. `Auto` stands for the fixed rules.
    pub chosen: DrawPath,
    /// Of the last search, with the chosen path first.
    found: Vec<Outcome>,
    /// From earlier searches: frames by paths that need not be tried again.
    too_slow: Vec<DrawCost>,
    round: Option<Round>,
    /// The frames for which the load must stay changed, and for which it has.
    patience: u32,
    changed_frames: u32,
}

/// How one candidate did.
#[derive(Clone)]
struct Outcome {
    candidate: DrawPath,
    /// Its frame's time, as a share of that with the chosen path.
    share: f64,
    frame: Duration,
    /// Of its last frame.
    cost: DrawCost,
}

/// A search in progress.
struct Round {
    /// The first is being tried.
    candidates: Vec<DrawPath>,
    /// For each of its trials so far, as in [`Outcome`].
    shares: Vec<f64>,
    outcomes: Vec<Outcome>,
}

impl PathSearch {
    pub fn times(&self) -> Vec<PathTime> {
        let mut times = Vec::<PathTime>::new();
        for Outcome { cost, frame, .. } in &self.found {
            if times.iter().all(|known| known.path != cost.main_path) {
                times.push(PathTime { path: cost.main_path, frame: *frame });
            }
        }
        times
    }

    /// Call this when the user has changed something. A change of load then starts a search at once.
    pub fn expect_change(&mut self) {
        self.patience = 0;
    }

    /// Drops a search in progress, whose trials would not compare with those that are to come.
    pub fn abandon(&mut self) {
        self.round = None;
    }

    /// Takes note of a frame that was drawn with the chosen path. That may start a search through the `candidates`.
    pub fn observe(&mut self, shown: &DrawCost, candidates: impl FnOnce() -> Vec<DrawPath>) {
        if self.round.is_some() {
            return;
        }
        let has_changed = self.found.first().map_or(is_worth_searching(shown), |old| differs(&old.cost, shown));
        self.changed_frames = if has_changed { self.changed_frames + 1 } else { 0 };
        if self.changed_frames <= self.patience {
            return;
        }
        (self.changed_frames, self.patience) = (0, self.patience.saturating_mul(2).max(FIRST_PATIENCE));
        // A path that was slower with less to draw than the chosen one is now cannot win. Its trial would only stall.
        let has_grown = |old: &Outcome| shown.sprites >= old.cost.sprites && shown.drawing.gpu >= old.cost.drawing.gpu;
        let has_grown = self.found.first().is_some_and(has_grown);
        self.too_slow.extend(self.found.iter().skip(1).map(|outcome| outcome.cost.clone()));
        self.too_slow.retain(|cost| has_grown && cost.drawing.gpu > shown.frame_time());

        let mut candidates = candidates();
        candidates.retain(|&candidate| candidate != self.chosen);
        let own = Outcome { candidate: self.chosen, share: 1.0, frame: shown.frame_time(), cost: shown.clone() };
        self.round = Some(Round { candidates, shares: Vec::new(), outcomes: vec![own] });
        self.finish_if_done(shown);
    }

    pub fn candidate(&self) -> Option<DrawPath> {
        self.round.as_ref()?.candidates.first().copied()
    }

    /// Whether a trial that gives the groups these `paths` would tell nothing new.
    pub fn has_timed(&self, paths: &GroupPaths) -> bool {
        let outcomes = self.round.iter().flat_map(|round| &round.outcomes);
        outcomes.map(|outcome| &outcome.cost).chain(&self.too_slow).any(|cost| cost.paths == *paths)
    }

    pub fn skip_candidate(&mut self, shown: &DrawCost) {
        self.round.as_mut().map(Round::next_candidate);
        self.finish_if_done(shown);
    }

    /// `trial` drew the same moment as `shown`, with the candidate.
    pub fn add_trial(&mut self, shown: &DrawCost, trial: DrawCost) {
        let Some(round) = &mut self.round else { return };
        round.shares.push(shown.frame_time_drawn_as(&trial).div_duration_f64(shown.frame_time()));
        let best = round.outcomes.iter().map(|outcome| outcome.share).fold(f64::INFINITY, f64::min);
        let counted = &mut round.shares[1..];
        let loses = !counted.is_empty() && counted.iter().all(|&share| share > CLEAR_LEAD * best);
        let wins = counted.len() >= 2 && counted.iter().all(|&share| CLEAR_LEAD * share < best);
        if loses || wins || counted.len() == MOST_TRIALS {
            let share = *counted.select_nth_unstable_by(counted.len() / 2, f64::total_cmp).1;
            let candidate = round.next_candidate();
            round.outcomes.push(Outcome { candidate, share, frame: Duration::ZERO, cost: trial });
            self.finish_if_done(shown);
        }
    }

    /// The path changes only here, so at most once in a search.
    fn finish_if_done(&mut self, shown: &DrawCost) {
        let Some(Round { mut outcomes, .. }) = self.round.take_if(|round| round.candidates.is_empty()) else { return };
        outcomes[0].cost = shown.clone();
        for outcome in &mut outcomes {
            outcome.frame =
                Duration::try_from_secs_f64(shown.frame_time().as_secs_f64() * outcome.share).unwrap_or_default();
        }
        let rank = |outcome: &Outcome| if outcome.candidate == self.chosen { TAKEOVER } else { outcome.share };
        outcomes.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        (self.chosen, self.found) = (outcomes[0].candidate, outcomes);
    }
}

impl Round {
    /// Returns the one that it is done with.
    fn next_candidate(&mut self) -> DrawPath {
        self.shares.clear();
        self.candidates.remove(0)
    }
}

fn is_worth_searching(cost: &DrawCost) -> bool {
    cost.sprites >= FEWEST_SPRITES || cost.sprites > 0 && cost.overdraw.is_none_or(|overdraw| overdraw >= 1.0)
}

fn differs(old: &DrawCost, new: &DrawCost) -> bool {
    let beyond = |a: f64, b: f64, factor: f64| a.max(b) >= factor * a.min(b) && a != b;
    beyond(old.sprites as f64, new.sprites as f64, SPRITE_CHANGE)
        || beyond(old.drawing.gpu.as_secs_f64(), new.drawing.gpu.as_secs_f64(), TIME_CHANGE)
}

#[cfg(test)]
mod tests;
