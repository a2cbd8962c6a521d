//! Names what limits a piece of work, from how near it comes to each of the device's ceilings.

use std::{fmt, time::Duration};

use lutin::LeastTimes;
use serde::{Deserialize, Serialize};

/// Work that reaches this share of a ceiling is said to be limited by it. Few shaders do only one thing, and the counts
/// leave out what depends on data.
const NEAR: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Limit {
    Memory,
    Fill,
    Arithmetic,
    Latency,
    Unknown,
}

/// The ceiling that some work comes nearest to.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Nearest {
    pub ceiling: Limit,
    /// The work's speed as a share of it. Caches, and sprites that are hidden, can take it past 1.
    pub share: f64,
}

impl Nearest {
    /// For `parts` that together took `time`.
    pub fn of(parts: &[LeastTimes], time: Duration) -> Option<Self> {
        let sum = |of: fn(&LeastTimes) -> Option<Duration>| parts.iter().filter_map(of).sum::<Duration>();
        let least = [
            (Limit::Memory, sum(|it| it.memory)),
            (Limit::Fill, sum(|it| it.fill)),
            (Limit::Arithmetic, sum(|it| it.arithmetic)),
            (Limit::Latency, sum(|it| Some(it.latency))),
        ];
        let (ceiling, longest) = least.into_iter().max_by_key(|&(_, least)| least)?;
        (!time.is_zero() && !longest.is_zero()).then(|| Self { ceiling, share: longest.div_duration_f64(time) })
    }

    pub fn limit(self) -> Limit {
        if self.share >= NEAR { self.ceiling } else { Limit::Unknown }
    }
}

impl Limit {
    /// What it means, and what to try.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Memory => {
                "Memory bandwidth limits it. Use fewer particles, fewer trail points, or a smaller picture."
            }
            Self::Fill => {
                "Fill rate limits it: it shades many pixels. Use fewer or smaller sprites, set half_resolution, or try --draw tiled."
            }
            Self::Arithmetic => {
                "Arithmetic limits it. Use fewer particles, or fewer and simpler forces, noise and formulas."
            }
            Self::Latency => {
                "It is mostly the price of starting work that waits for other work, so fewer particles will not help. Use fewer emitters or substeps."
            }
            Self::Unknown => "It is near no ceiling. Change one thing at a time, and time that with --against.",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Such as `82% of fill`.
impl fmt::Display for Nearest {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.0}% of {}", 100.0 * self.share, self.ceiling)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_named_only_near_its_ceiling() {
        let limits = [0.05, 0.29, 0.3, 1.4].map(|share| Nearest { ceiling: Limit::Fill, share }.limit());
        assert_eq!(limits, [Limit::Unknown, Limit::Unknown, Limit::Fill, Limit::Fill]);
        assert_eq!(Nearest::of(&[], Duration::from_millis(1)), None);
    }
}
