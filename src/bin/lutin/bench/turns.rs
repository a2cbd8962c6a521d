//! Compares two settings by timing them in turns.
//!
//! A machine's speed drifts with its clocks, its heat and its other work, but little within one *pair* of short turns.
//! Each pair gives a ratio, and the answer is their median. Its interval comes from the sign test, which assumes
//! nothing about the shape of the noise. The sides go first by turns, so a steady drift favours neither.

use std::{
    fmt,
    time::{Duration, Instant},
};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::console::Progress;

/// A turn has as many frames as fit in this time, and at least one.
const TURN: Duration = Duration::from_millis(15);
const MOST_FRAMES_IN_TURN: u32 = 200;
const FEWEST_PAIRS: usize = 16;
const MOST_PAIRS: usize = 2000;
/// The chance that the interval misses the median, if pairs are independent.
const ERROR_RATE: f64 = 0.01;
/// Two copies of the same work differ by about this factor for as long as they last, with where their memory lies.
const LASTING_NOISE: f64 = 1.02;
/// It stops once the interval's ends are within this factor of each other.
const NARROW: f64 = 1.08;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Base,
    Other,
}

/// The other side's time over the base's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Ratio {
    pub ratio: f64,
    pub low: f64,
    pub high: f64,
    /// Whether the interval leaves out 1.
    pub differs: bool,
    #[serde(default)]
    pub pairs: usize,
}

impl Ratio {
    /// From the ratios of at least [`FEWEST_PAIRS`] pairs.
    fn of(ratios: &[f64]) -> Self {
        let mut sorted = ratios.to_vec();
        sorted.sort_by(f64::total_cmp);
        let (last, outside) = (sorted.len() - 1, ratios_outside(sorted.len()));
        let (low, high) = (sorted[outside] / LASTING_NOISE, sorted[last - outside] * LASTING_NOISE);
        let ratio = (sorted[last / 2] * sorted[last.div_ceil(2)]).sqrt();
        Self { ratio, low, high, differs: low > 1.0 || high < 1.0, pairs: sorted.len() }
    }

    /// `turn` runs so many frames of one side, and returns their time. It goes on until the interval is narrow, or for
    /// about `budget`.
    pub fn by_turns(budget: Duration, mut turn: impl FnMut(Side, u32) -> Result<Duration>) -> Result<Self> {
        let slower_frame = turn(Side::Base, 2)?.max(turn(Side::Other, 2)?) / 2;
        let frames = (TURN.div_duration_f64(slower_frame) as u32).clamp(1, MOST_FRAMES_IN_TURN);
        let (mut ratios, mut progress, began) = (Vec::new(), Progress::new("comparing"), Instant::now());
        loop {
            let mut time = |side| turn(side, frames).map(|time| time.max(Duration::from_nanos(1)));
            let (first_base, first_other) = (time(Side::Base)?, time(Side::Other)?);
            let (second_other, second_base) = (time(Side::Other)?, time(Side::Base)?);
            ratios.extend([first_other.div_duration_f64(first_base), second_other.div_duration_f64(second_base)]);
            let spent = began.elapsed().div_duration_f64(budget);
            progress.update(spent.min(ratios.len() as f64 / FEWEST_PAIRS as f64))?;
            let so_far = (ratios.len() >= FEWEST_PAIRS).then(|| Self::of(&ratios));
            if let Some(answer) =
                so_far.filter(|it| it.high < NARROW * it.low || it.pairs >= MOST_PAIRS || spent >= 1.0)
            {
                return Ok(answer);
            }
        }
    }

    pub fn verdict(&self) -> &'static str {
        match self.ratio > 1.0 {
            _ if !self.differs => "no difference found",
            true => "slower",
            false => "faster",
        }
    }
}

/// Such as `1.21 (1.17 to 1.26)`.
impl fmt::Display for Ratio {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.2} ({:.2} to {:.2})", self.ratio, self.low, self.high)
    }
}

/// How many of so many sorted ratios lie beyond each end of the interval. Each ratio falls below the true median as a
/// coin falls heads, so this is a tail of the binomial distribution.
fn ratios_outside(pairs: usize) -> usize {
    let (mut log_chance, mut tail) = (-(pairs as f64) * 2_f64.ln(), 0.0);
    let is_too_likely = |heads: &usize| {
        tail += log_chance.exp();
        log_chance += ((pairs - heads) as f64 / (heads + 1) as f64).ln();
        tail > ERROR_RATE / 2.0
    };
    (0..pairs).find(is_too_likely).unwrap_or(0).saturating_sub(1)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    #[test]
    fn the_interval_is_that_of_the_sign_test_at_99_percent() {
        // The critical values of the two-sided test, as its tables give them.
        assert_eq!([16, 20, 30, 50, 100].map(ratios_outside), [2, 3, 7, 15, 36]);
    }

    /// A machine whose speed wanders threefold, with a stall in one turn of five.
    fn on_busy_machine(seed: u64, other_takes: f64) -> Ratio {
        let (mut random, mut slowness) = (Xoshiro256PlusPlus::seed_from_u64(seed), 1.0_f64);
        let turn = |side, frames| {
            slowness = (slowness * random.random_range(0.85..1.18)).clamp(1.0, 3.0);
            let stall = if random.random_bool(0.2) { random.random_range(1.0..4.0) } else { 1.0 };
            let own = if side == Side::Other { other_takes } else { 1.0 };
            Ok((Duration::from_millis(4) * frames).mul_f64(slowness * stall * own))
        };
        Ratio::by_turns(Duration::MAX, turn).unwrap()
    }

    #[test]
    fn a_setting_seldom_differs_from_itself_and_a_fifth_more_is_always_found() {
        assert!((0..200).filter(|&seed| on_busy_machine(seed, 1.0).differs).count() <= 2);
        for seed in 0..50 {
            let found = on_busy_machine(seed, 1.2);
            assert!(found.differs && found.low < 1.2 && found.high > 1.2, "{found}");
            assert_eq!([found, on_busy_machine(seed, 1.0 / 1.2)].map(|it| it.verdict()), ["slower", "faster"]);
        }
    }
}
