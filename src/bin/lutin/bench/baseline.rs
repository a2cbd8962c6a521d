//! What changed since an earlier run, leaving out what noise could explain.

use super::record::{Conditions, Report, Row};
use crate::cost::Timing;
use crate::table::Table;
use crate::units::{self, figure};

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
                if let Some(change) = now.change_from(before) {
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
        let key = |row: &Row| {
            (row.effect.clone(), row.particles, row.instances.unwrap_or(1), row.sprite_size, row.sim.clone())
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
