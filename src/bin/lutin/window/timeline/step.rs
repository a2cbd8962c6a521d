//! Time as a number of steps.

/// So many whole steps after time zero. It is negative within a prewarm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step(pub i64);

/// A share of a step that is only rounding error, as it is to the world's clock.
const SLACK: f64 = 1e-6;

impl Step {
    pub const ZERO: Self = Self(0);

    pub fn at_or_before(time: f64, step_rate: f64) -> Self {
        Self((time * step_rate + SLACK).floor() as i64)
    }

    pub fn at_or_after(time: f64, step_rate: f64) -> Self {
        Self((time * step_rate - SLACK).ceil() as i64)
    }

    pub fn nearest(time: f64, step_rate: f64) -> Self {
        Self((time * step_rate).round() as i64)
    }

    pub fn plus(self, steps: i64) -> Self {
        Self(self.0 + steps)
    }

    pub fn time(self, step_rate: f64) -> f64 {
        self.0 as f64 / step_rate
    }
}
