//! What changed since an earlier run, leaving out what noise or the device's own drift could explain.

use super::record::{Report, Row};
use crate::cost::Timing;
use crate::table::Table;
use crate::units::{self, figure};

pub struct Comparison {
    pub verdict: String,
    pub changes: Table,
    /// For each row that was compared: its label, and the share by which its wall clock is slower, net of drift. That
    /// is zero if noise or drift could explain it.
    pub slowdowns: Vec<(String, f64)>,
}

/// How many times as long the device now takes over its ceilings' work, which no change to an effect can alter.
#[derive(Clone, Copy)]
struct Drift {
    least: f64,
    median: f64,
    most: f64,
}

impl Drift {
    const NONE: Self = Self { least: 1.0, median: 1.0, most: 1.0 };

    /// Over every measurement around the one row against every one around the other.
    fn between(old: &Row, new: &Row) -> Option<Self> {
        let all = new.ceilings.iter().flat_map(|now| old.ceilings.iter().map(|before| now.slowdown_from(before)));
        let mut all: Vec<_> = all.filter(|factor| factor.is_normal() && *factor > 0.0).collect();
        all.sort_by(f64::total_cmp);
        Some(Self { least: all.first()?.min(1.0), median: all[all.len() / 2], most: all.last()?.max(1.0) })
    }

    /// The change from `before` as a share of that, net of the median drift, unless some drift would explain it.
    fn change(self, before: Timing, now: Timing) -> Option<f64> {
        let beyond = |factor| now.change_from(before.scaled(factor));
        let is_real = beyond(self.most).is_some_and(|it| it > 0.0) || beyond(self.least).is_some_and(|it| it < 0.0);
        is_real.then(|| now.median_ms / (before.median_ms * self.median) - 1.0)
    }
}

impl Comparison {
    pub fn new(old: &Report, new: &Report) -> Self {
        let mut changes = Table::new([">particles", "drawn by", "pass", ">before ms", ">now ms", ">change", ""]);
        let (mut slowdowns, mut drifts) = (Vec::new(), Vec::new());
        // Another device's ceilings differ for good, and that difference is what is being asked about.
        let is_same_device = old.device.name == new.device.name;
        for row in &new.results {
            let Some(earlier) = counterpart(old, row) else { continue };
            let measured = Drift::between(earlier, row).filter(|_| is_same_device);
            let drift = measured.unwrap_or(Drift::NONE);
            drifts.extend(measured);
            slowdowns.push((row.label(), drift.change(earlier.wall, row.wall).unwrap_or(0.0)));
            for (name, now) in timings(row) {
                let Some((_, before)) = timings(earlier).find(|(other, _)| *other == name) else { continue };
                if let Some(change) = drift.change(before, now) {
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
        let (compared, rows) = (slowdowns.len(), new.results.len());
        let mut verdict = match compared {
            0 => "none of its rows has the same effect, count, moment, draw path and simulation.".into(),
            _ if changes.is_empty() => format!("{compared} of {rows} rows compared, with no change beyond noise."),
            _ => format!("{compared} of {rows} rows compared, with these changes beyond noise."),
        };
        if let Some((least, most)) =
            drifts.iter().map(|it| (it.least, it.most)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        {
            verdict += &format!(
                " That allows for drift: the ceilings' work took {least:.2} to {most:.2} times as long as then."
            );
        } else if compared > 0 && is_same_device {
            verdict += " One of the runs has no ceilings, so nothing allows for the machine's drift.";
        }
        if old.device.to_string() != new.device.to_string() {
            verdict += &format!(" It ran on another device: {}.", old.device);
        }
        if let Some(differences) = new.conditions.changes_from(&old.conditions) {
            verdict += &format!(" It ran with other settings: {differences}.");
        }
        Self { verdict: crate::console::one_line(&verdict), changes, slowdowns }
    }
}

/// The old row that asked for the same path, or failing that, one that ended up drawing with the same.
fn counterpart<'a>(old: &'a Report, row: &Row) -> Option<&'a Row> {
    let alike = || {
        let key = |row: &Row| {
            (
                row.effect.clone(),
                row.particles,
                row.instances.unwrap_or(1),
                row.sprite_size,
                row.time_s,
                row.sim.clone(),
            )
        };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_counts_only_beyond_the_drift_and_is_given_net_of_it() {
        let steady = |median_ms| Timing { median_ms, p95_ms: median_ms };
        let slower_machine = Drift { least: 1.0, median: 1.25, most: 1.4 };
        let changes = [14.2, 10.0, 25.0, 5.0].map(|now| slower_machine.change(steady(10.0), steady(now)));
        assert_eq!(changes, [None, None, Some(1.0), Some(-0.6)]);
        assert_eq!(Drift::NONE.change(steady(10.0), steady(15.0)), Some(0.5));
    }
}
