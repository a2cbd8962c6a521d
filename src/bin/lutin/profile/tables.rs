//! A profile as tables of text.

use super::memory::MemoryUse;
use super::nodes::{EmitterCost, NodeCost, total_ms};
use crate::table::Table;
use crate::units::{self, figure, percent};

const LEAST_SHARE: f64 = 0.01;

/// Those of a frame's `rows` that take a hundredth of it or more, and the sum of the others.
pub fn largest_nodes(rows: &[NodeCost]) -> Table {
    let total = total_ms(rows);
    let (large, small): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.median_ms >= LEAST_SHARE * total);
    let mut table = nodes(&large, total);
    let (rest, more) = (total_ms(small.iter().copied()), format!("{} more", small.len()));
    if !small.is_empty() {
        table.push([more, String::new(), String::new(), figure(rest), percent(rest / total)]);
    }
    table
}

/// `total` is the frame's time.
pub fn nodes(nodes: &[&NodeCost], total: f64) -> Table {
    let mut table =
        Table::new(["pass", "node", "emitter", ">ms", ">share", ">barriers ms", "limit", "nearest ceiling", "counted"]);
    for rows in nodes.chunk_by(|a, b| a.pass == b.pass) {
        let mut pass = rows[0].pass.clone();
        for node in rows {
            table.push([
                std::mem::take(&mut pass),
                node.name.clone(),
                node.emitter.clone().unwrap_or_default(),
                node.time(),
                percent(node.median_ms / total),
                figure(node.wait_ms),
                node.limit.to_string(),
                node.nearest.map(|nearest| nearest.to_string()).unwrap_or_default(),
                node.work(),
            ]);
        }
    }
    table
}

pub fn emitters(nodes: &[NodeCost], memory: &MemoryUse) -> Table {
    let mut table = Table::new(["emitter", ">ms", ">share", "most of it in", ">memory used", ">reserved"]);
    for emitter in EmitterCost::of(nodes) {
        let (time, [used, reserved]) = (emitter.median_ms(), memory.of_emitter(emitter.emitter).map(units::bytes));
        let most = emitter.by_pass().max_by(|a, b| a.1.total_cmp(&b.1)).map_or("", |(pass, _)| pass);
        table.push([emitter.name().into(), figure(time), percent(time / total_ms(nodes)), most.into(), used, reserved]);
    }
    table
}

pub fn resources(memory: &MemoryUse, most: usize) -> Table {
    let mut table = Table::new(["resource", "emitter", ">used", ">reserved"]);
    for resource in memory.resources.iter().take(most) {
        let sizes = [resource.used_bytes, resource.reserved_bytes].map(units::bytes);
        table.push([resource.name.clone(), resource.emitter.clone().unwrap_or_default()].into_iter().chain(sizes));
    }
    table
}
