//! What changed since an earlier run, leaving out what noise could explain.

use super::record::{Conditions, Report, Row};
use crate::cost::Timing;
use crate::table::Table;
use crate::units::{self, figure};

/// Two runs of the same program differ by about this share, however steady each is within itself.
pub const RELATIVE_NOISE: f64 = 0.05;
/// Timestamps cannot resolve much less.
const ABSOLUTE_NOISE_MS: f64 = 0.005;

pub struct Comparison {
    pub verdict: String,
    pub changes: Table,
}

impl Comparison {
    pub fn new(old: &Report, new: &Report) -> Self {
        let mut changes = Table::new([">particles", "drawn by", "pass", ">before ms", ">now ms", ">change", ""]);
        let mut compared = 0;
        for row in &new.results {
            let Some(earlier) = counterpart(old, row) else { continue };
            compared += 1;
            for (name, now) in timings(row) {
                let Some((_, before)) = timings(earlier).find(|(other, _)| *other == name) else { continue };
                if let Some(change) = change(before, now) {
                    changes.push([
                        units::count(row.particles),
                        row.path(),
                        name.into(),
                        figure(before.median_ms),
                        figure(now.median_ms),
                        format!("{:+.0}%", change * 100.0),
                        if change > 0.0 { "slower" } else { "faster" }.into(),
                    ]);
                }
            }
        }
        let rows = new.results.len();
        let mut verdict = match compared {
            0 => "none of its rows has the same effect, count, draw path and simulation.".into(),
            _ if changes.is_empty() => format!("{compared} of {rows} rows compared, with no change beyond noise."),
            _ => format!("{compared} of {rows} rows compared, with these changes beyond noise."),
        };
        if old.device.to_string() != new.device.to_string() {
            verdict += &format!(" It ran on another device: {}.", old.device);
        }
        if old.conditions != new.conditions && old.conditions != Conditions::default() {
            verdict += &format!(" It ran with other settings: {}.", old.conditions);
        }
        Self { verdict: crate::console::one_line(&verdict), changes }
    }
}

/// The old row that asked for the same path, or failing that, one that ended up drawing with the same.
fn counterpart<'a>(old: &'a Report, row: &Row) -> Option<&'a Row> {
    let alike = || {
        let key = |row: &Row| (row.effect.clone(), row.particles, row.sprite_size, row.sim.clone());
        old.results.iter().filter(move |old| key(old) == key(row))
    };
    alike()
        .find(|old| old.requested_draw() == row.requested_draw())
        .or_else(|| alike().find(|old| old.draw == row.draw))
}

fn timings(row: &Row) -> impl Iterator<Item = (&str, Timing)> {
    row.passes
        .iter()
        .map(|pass| (pass.name.as_str(), pass.time))
        .chain(row.totals().map(|(name, time)| (name as &str, time)))
}

/// The relative change of the median, if it exceeds the spread of both runs.
fn change(before: Timing, now: Timing) -> Option<f64> {
    let spread = |timing: Timing| timing.p95_ms - timing.median_ms;
    let noise = spread(before).max(spread(now)).max(before.median_ms * RELATIVE_NOISE).max(ABSOLUTE_NOISE_MS);
    let difference = now.median_ms - before.median_ms;
    (before.median_ms > 0.0 && difference.abs() > noise).then(|| difference / before.median_ms)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changes_beyond_noise_count() {
        let timing = |median_ms, p95_ms| Timing { median_ms, p95_ms };
        assert_eq!(change(timing(10.0, 10.1), timing(12.0, 12.1)), Some(0.2));
        assert_eq!(change(timing(10.0, 10.1), timing(5.0, 5.1)), Some(-0.5));
        assert_eq!(change(timing(10.0, 10.0), timing(10.4, 10.4)), None, "within 5%");
        assert_eq!(change(timing(10.0, 13.0), timing(12.0, 12.1)), None, "within the old run's spread");
        assert_eq!(change(timing(0.001, 0.001), timing(0.003, 0.003)), None, "below the timer's resolution");
    }
}
