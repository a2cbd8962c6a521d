//! The roofline: each row's speed of arithmetic against its arithmetic for each byte, under the device's ceilings.
//!
//! Work with little arithmetic for each byte lies under the slope, where bandwidth limits it. Other work lies under the
//! flat part. Work far below both is limited by something else, such as fill rate or latency.

use super::{
    ceilings::StoredCeilings,
    nodes::{NodeCost, total_ms},
};

/// Rows with less of the frame than this are left out.
const LEAST_SHARE: f64 = 0.01;

pub struct Roofline<'a> {
    /// The start of the slope, the ridge, and the end of the flat part. Each point is in operations a byte, and
    /// billions of operations a second.
    pub roof: [[f64; 2]; 3],
    pub dots: Vec<Dot<'a>>,
}

pub struct Dot<'a> {
    pub row: &'a NodeCost,
    pub point: [f64; 2],
    /// In pixels. It grows with the row's share of the frame.
    pub radius: f64,
}

impl<'a> Roofline<'a> {
    /// `None` if no row has both counts, as on a device without pipeline statistics.
    pub fn new(rows: &'a [NodeCost], ceilings: &StoredCeilings) -> Option<Self> {
        let total = total_ms(rows);
        let dot = |row: &'a NodeCost| {
            let (operations, bytes) = (row.counts.operations? as f64, row.counts.bytes? as f64);
            let point = [operations / bytes, operations / (row.median_ms - row.wait_ms) / 1e6];
            let is_shown = row.median_ms >= LEAST_SHARE * total && point.iter().all(|value| value.is_normal());
            is_shown.then(|| Dot { row, point, radius: 2.5 + 9.0 * (row.median_ms / total).sqrt() })
        };
        let dots: Vec<_> = rows.iter().filter_map(dot).collect();
        let (bandwidth, peak) = (ceilings.gigabytes_per_s, ceilings.gigaoperations_per_s);
        let (ridge, across) = (peak / bandwidth, dots.iter().map(|dot| dot.point[0]));
        let (left, right) =
            (across.clone().fold(ridge / 4.0, f64::min) / 2.0, across.fold(4.0 * ridge, f64::max) * 2.0);
        (!dots.is_empty()).then_some(Self { roof: [[left, left * bandwidth], [ridge, peak], [right, peak]], dots })
    }
}
