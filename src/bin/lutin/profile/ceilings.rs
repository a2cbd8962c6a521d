//! A device's ceilings as they are stored and shown.

use std::{fmt, time::Duration};

use lutin::Ceilings;
use serde::{Deserialize, Serialize};

use crate::units::figure;

/// How long to measure them for.
pub const DURATION: Duration = Duration::from_millis(400);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct StoredCeilings {
    pub gigabytes_per_s: f64,
    pub gigapixels_per_s: f64,
    pub textured_gigapixels_per_s: f64,
    pub compute_gigapixels_per_s: f64,
    pub textured_compute_gigapixels_per_s: f64,
    pub gigaoperations_per_s: f64,
    pub dependent_dispatch_us: f64,
    pub measured_dispatch_us: f64,
}

impl From<Ceilings> for StoredCeilings {
    fn from(ceilings: Ceilings) -> Self {
        Self {
            gigabytes_per_s: ceilings.bandwidth / 1e9,
            gigapixels_per_s: ceilings.fill_rate.plain / 1e9,
            textured_gigapixels_per_s: ceilings.fill_rate.textured / 1e9,
            compute_gigapixels_per_s: ceilings.compute_fill_rate.plain / 1e9,
            textured_compute_gigapixels_per_s: ceilings.compute_fill_rate.textured / 1e9,
            gigaoperations_per_s: ceilings.arithmetic / 1e9,
            dependent_dispatch_us: ceilings.dependent_dispatch.as_secs_f64() * 1e6,
            measured_dispatch_us: ceilings.measured_dispatch.as_secs_f64() * 1e6,
        }
    }
}

impl StoredCeilings {
    /// Each by the limit that it sets, with its value.
    pub fn rows(&self) -> [(&'static str, String); 5] {
        let fill = |plain, textured| format!("{} Gpx/s, {} textured", figure(plain), figure(textured));
        let [dispatch, measured] = [self.dependent_dispatch_us, self.measured_dispatch_us].map(figure);
        [
            ("memory", format!("{} GB/s", figure(self.gigabytes_per_s))),
            ("fill", fill(self.gigapixels_per_s, self.textured_gigapixels_per_s)),
            ("tiled fill", fill(self.compute_gigapixels_per_s, self.textured_compute_gigapixels_per_s)),
            ("arithmetic", format!("{} G operations/s", figure(self.gigaoperations_per_s))),
            ("latency", format!("{dispatch} µs, {measured} in detail")),
        ]
    }

    /// How many times as long their work takes as it did `before`. It is the geometric mean, since any one of them is
    /// too brief to be steady.
    pub fn slowdown_from(&self, before: &Self) -> f64 {
        let rates = |it: &Self| {
            [
                it.gigabytes_per_s,
                it.gigapixels_per_s,
                it.textured_gigapixels_per_s,
                it.compute_gigapixels_per_s,
                it.textured_compute_gigapixels_per_s,
                it.gigaoperations_per_s,
                it.dependent_dispatch_us.recip(),
            ]
        };
        let factors = rates(before).into_iter().zip(rates(self)).map(|(then, now)| then / now);
        factors.clone().product::<f64>().powf(1.0 / factors.len() as f64)
    }
}

impl fmt::Display for StoredCeilings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.rows().map(|(name, value)| format!("{name} {value}")).join("; "))
    }
}
