//! The benchmark's tables, the same in the terminal and in the report.

use super::record::{Report, Row};
use crate::cost::{self, Timing};
use crate::table::Table;
use crate::units::{self, figure, grouped};

pub fn passes(report: &Report) -> Table {
    let mut table = Table::new([
        ">particles",
        "drawn by",
        "pass",
        ">median ms",
        ">p95 ms",
        ">ns/particle",
        ">x copy",
        ">moved",
        ">GB/s",
    ]);
    for row in &report.results {
        let mut group = [units::count(row.particles), row.path()];
        let mut push = |name: String, time: Timing, nanoseconds: Option<f64>, bytes: u64| {
            let ratio = |above: f64, below: f64| if below > 0.0 { figure(above / below) } else { String::new() };
            let nanoseconds = nanoseconds.map(figure).unwrap_or_default();
            let cost =
                [name, figure(time.median_ms), figure(time.p95_ms), nanoseconds, ratio(time.median_ms, row.copy_ms)];
            let traffic = (bytes > 0).then(|| [units::bytes(bytes), ratio(bytes as f64 / 1e6, time.median_ms)]);
            table.push(std::mem::take(&mut group).into_iter().chain(cost).chain(traffic.into_iter().flatten()));
        };
        row.passes.iter().for_each(|pass| push(pass.label(), pass.time, pass.ns_per_particle, pass.bytes));
        row.totals().for_each(|(name, time)| {
            push(name.into(), time, (row.alive > 0).then(|| time.median_ms * 1e6 / row.alive as f64), 0)
        });
    }
    table
}

pub fn runs(report: &Report) -> Table {
    let mut table = Table::new([
        ">particles",
        "drawn by",
        ">alive",
        ">frames",
        ">from",
        ">copy ms",
        ">GPU memory",
        ">splatted",
        ">fragments",
        ">untrimmed",
        ">saved",
        ">dispatches",
        ">draws",
        ">barriers",
        ">tiled",
    ]);
    for row in &report.results {
        let commands = [row.dispatches, row.draws, row.barriers];
        let commands = commands.map(|count| count.map(|count| count.to_string()).unwrap_or_default());
        let tiled = row.tiled.filter(|&sprites| sprites > 0).map(grouped);
        let cells = [
            units::count(row.particles),
            row.path(),
            grouped(row.alive),
            row.frames.to_string(),
            format!("{:.1} s", row.start_s),
            figure(row.copy_ms),
            units::bytes(row.gpu_bytes),
            if row.splatted > 0 { grouped(row.splatted) } else { String::new() },
            row.fragments.map_or_else(|| "not counted".into(), grouped),
        ];
        table.push(cells.into_iter().chain(trimming(row).unwrap_or_default()).chain(commands).chain(tiled));
    }
    table
}

pub const QUEUES_TITLE: &str = "Two queues against one, in ms";

/// `None` unless some row was timed on two queues.
pub fn queues(report: &Report) -> Option<Table> {
    let mut table = Table::new([
        ">particles",
        "drawn by",
        ">compute",
        ">graphics",
        ">both at once",
        ">wall, two",
        ">wall, one",
        "gain",
    ]);
    for row in &report.results {
        let Some(one_queue) = row.wall_on_one_queue else { continue };
        let by_queue = row.queues.map_or([None; 3], |queues| queues.rows().map(|(_, time)| time));
        let times = by_queue.into_iter().chain([Some(row.wall), Some(one_queue)]);
        let cells = times.map(|time| time.map_or("unknown".to_owned(), |time| figure(time.median_ms)));
        let gain = cost::gain(one_queue, row.wall);
        table.push([units::count(row.particles), row.path()].into_iter().chain(cells).chain([gain]));
    }
    (!table.is_empty()).then_some(table)
}

/// With its title. `None` without `--against`.
pub fn against(report: &Report) -> Option<(String, Table)> {
    let title = format!("The wall clock with \"{}\" over that without, timed by turns", report.against.as_ref()?);
    let mut table = Table::new([">particles", "drawn by", ">ratio", ">99% interval", ">pairs", ""]);
    for row in &report.results {
        let Some(found) = row.against else { continue };
        let (ratio, interval) = (format!("{:.3}", found.ratio), format!("{:.3} to {:.3}", found.low, found.high));
        table.push([
            units::count(row.particles),
            row.path(),
            ratio,
            interval,
            found.pairs.to_string(),
            found.verdict().into(),
        ]);
    }
    Some((crate::console::one_line(&title), table))
}

/// The fragments that whole quads would shade and the share that trimming saves, where it saves any.
fn trimming(row: &Row) -> Option<[String; 2]> {
    let (after, before) = row.fragments.zip(row.untrimmed_fragments).filter(|(after, before)| after < before)?;
    Some([grouped(before), format!("{:.0}%", 100.0 * (1.0 - after as f64 / before as f64))])
}
