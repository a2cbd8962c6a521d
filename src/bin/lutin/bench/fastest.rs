//! The report's conclusion: which draw path was fastest, at each count and sprite size.

use super::record::{Report, Row};
use crate::cost::RELATIVE_NOISE;
use crate::table::Table;
use crate::units::{self, figure};

pub const TITLE: &str = "The fastest path on this device";
pub const NO_COMPARISON: &str = "To find the fastest path on this device, add --draw all --sprite-sizes 1,4,16";

/// `None` if no two paths drew the same workload. A row counts for the path that really drew it.
pub fn table(report: &Report) -> Option<Table> {
    let mut table = Table::new([">particles", ">sprite width", "fastest", ">frame ms", "lead"]);
    let mut has_contest = false;
    for rows in report.results.chunk_by(|a, b| (a.particles, a.sprite_size) == (b.particles, b.sprite_size)) {
        let by_time = |a: &&Row, b: &&Row| a.wall.median_ms.total_cmp(&b.wall.median_ms);
        let best = rows.iter().min_by(by_time)?;
        let next = rows.iter().filter(|row| row.draw != best.draw).min_by(by_time);
        has_contest |= next.is_some();
        let lead = next.map(|next| match next.wall.median_ms / best.wall.median_ms {
            ratio if ratio < 1.0 + RELATIVE_NOISE => format!("level with {}", next.draw),
            ratio => format!("{ratio:.2} times as fast as {}", next.draw),
        });
        let cells = [units::count(best.particles), sprite_width(rows), best.draw.clone(), figure(best.wall.median_ms)];
        table.push(cells.into_iter().chain(lead));
    }
    has_contest.then_some(table)
}

/// The width that was asked for or else, from a rasterizer's count, that of a square with as many fragments.
fn sprite_width(rows: &[Row]) -> String {
    let measured = |row: &Row| {
        let fragments = row.untrimmed_fragments.or(row.fragments).filter(|&fragments| fragments > 0)?;
        let is_all_raster = row.rasterized > 0 && row.splatted == 0 && row.tiled.unwrap_or(0) == 0;
        is_all_raster.then(|| format!("about {:.0} px", (fragments as f64 / row.rasterized as f64).sqrt()))
    };
    let asked = rows[0].sprite_size.map(|pixels| format!("{pixels} px"));
    asked.or_else(|| rows.iter().find_map(measured)).unwrap_or_else(|| "its own".into())
}
