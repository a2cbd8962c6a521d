//! Decides how much time a frame may make up.
//!
//! A slow frame owes more steps, and those make the next frame slower still. Where that settles at a usable frame rate,
//! the effect keeps to real time. Where it does not, more steps only cost frames, so the effect is slowed instead.

use std::time::Duration;

use lutin::FrameReport;

use crate::cost::{self, Timing};

/// The most that `World::advance` makes up in one frame.
pub const LONGEST_FRAME: f64 = 0.125;
/// Real time is kept while steps take up to this share of it. Past it, a small rise in their cost makes a large rise in
/// the frame's.
const MOST_SHARE_OF_REAL_TIME: f64 = 0.5;
/// A frame this short is smooth, however much of it the steps take.
const SMOOTH_FRAME: f64 = 1.0 / 50.0;
/// When the effect is slowed, its steps may add this share to the rest of the frame. There is always at least one.
const STEPS_SHARE_OF_FRAME: f64 = 0.25;

/// What frames have cost lately, in seconds.
#[derive(Clone, Copy)]
pub struct FrameCost {
    /// Of one step.
    pub step: f64,
    /// Of everything but the steps.
    pub rest: f64,
}

impl FrameCost {
    /// `None` if no frame has both taken a step and been timed.
    pub fn of(frames: &[FrameReport]) -> Option<Self> {
        let split = |frame: &FrameReport| {
            let passes = || frame.passes.iter().filter(|pass| cost::STEP_PASSES.contains(&pass.name));
            // The CPU records each step while the GPU runs an earlier one, so the slower of the two sets the pace.
            // The frame's CPU time is shared out by its nodes.
            let nodes = &frame.plan.stages;
            let step_nodes = nodes.iter().filter(|node| cost::STEP_PASSES.contains(&node.pass)).count();
            let building = frame.cpu.saturating_sub(passes().filter_map(|pass| pass.cpu).sum());
            let building_steps = building.mul_f64(step_nodes as f64 / nodes.len().max(1) as f64).min(building);
            let steps = passes().filter_map(cost::duration).reduce(Duration::saturating_add)?.max(building_steps);
            let rest_on_gpu = frame.gpu?.saturating_sub(passes().filter_map(|pass| pass.gpu).sum());
            Some((steps.checked_div(frame.steps)?, rest_on_gpu.max(building - building_steps)))
        };
        let (steps, rests): (Vec<Duration>, Vec<Duration>) = frames.iter().filter_map(split).unzip();
        let median = |times| Timing::of(times).map(|timing| timing.median_ms / 1000.0);
        Some(Self { step: median(steps)?, rest: median(rests)? })
    }

    /// The most seconds that the next frame should move the effect on, or `None` if it can keep to real time.
    pub fn time_limit(self, step_rate: f64) -> Option<f64> {
        // A frame of length T owes T * step_rate steps, so T = rest + T * share.
        let share = self.step * step_rate;
        let real_time_frame = if share < 1.0 { self.rest / (1.0 - share) } else { f64::INFINITY };
        if real_time_frame <= SMOOTH_FRAME || real_time_frame <= LONGEST_FRAME && share <= MOST_SHARE_OF_REAL_TIME {
            return None;
        }
        let time_for_steps = (STEPS_SHARE_OF_FRAME * self.rest).max(SMOOTH_FRAME - self.rest);
        Some((time_for_steps / self.step).floor().max(1.0) / step_rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs frames that cost these milliseconds, and returns the frame rate and the effect's speed that they settle at.
    fn settle(step: f64, rest: f64, step_rate: f64) -> (f64, f64) {
        let cost = FrameCost { step: step / 1000.0, rest: rest / 1000.0 };
        let (mut frame, mut advanced) = (1.0_f64, 0.0);
        for _ in 0..200 {
            advanced = frame.min(LONGEST_FRAME).min(cost.time_limit(step_rate).unwrap_or(f64::INFINITY));
            frame = cost.rest + advanced * step_rate * cost.step;
        }
        ((1.0 / frame).round(), (100.0 * advanced / frame).round() / 100.0)
    }

    #[test]
    fn a_device_that_can_keep_up_runs_in_real_time() {
        assert_eq!(settle(0.1, 2.0, 60.0), (497.0, 1.0));
        assert_eq!(settle(5.0, 70.0, 60.0), (10.0, 1.0));
        assert_eq!(settle(12.0, 2.0, 60.0), (140.0, 1.0));
    }

    #[test]
    fn costly_steps_slow_the_effect_and_not_the_frames() {
        assert_eq!(settle(40.0, 60.0, 60.0), (10.0, 0.17));
        assert_eq!(settle(1.0, 4.5, 10_000.0), (51.0, 0.08));
    }

    #[test]
    fn cheap_steps_are_not_held_back_by_slow_drawing() {
        assert_eq!(settle(1.0, 242.5, 60.0), (4.0, 0.5));
    }
}
