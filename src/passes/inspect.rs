//! Reads particles back for the host.

use std::sync::Arc;

use super::{Shot, cull, sort};
use crate::{
    gpu::{Buffer, Frame, Pass, Readback, Slice},
    layout::{Constant, RangePush, Row, Slot},
    shaders::Shader,
};

/// Reads back [`Row`]s for `count` slots from `first`. `rows` must have room for them.
pub fn record_rows(
    frame: &mut Frame,
    shot: &Shot,
    emitter: usize,
    first: u32,
    count: u32,
    rows: &Arc<Buffer>,
) -> Readback {
    let rows = Slice::new(rows, 0, u64::from(count) * size_of::<Row>() as u64);
    let call = shot.calls[emitter].running(&[Shader::InspectComp]).writes(Slot::Output, rows.clone());
    frame.stage(
        Pass::Inspect,
        "inspect",
        [call.push(RangePush { first, count, ..RangePush::default() }).dispatch(count)],
    );
    frame.read_back(rows)
}

/// Lists and sorts every living particle of the sorted batches, seen or not, with the kernels that drawing uses.
pub fn record_order(frame: &mut Frame, shot: &Shot) {
    let draws: Vec<_> = shot.draws.iter().filter(|draw| draw.batch.sort.is_some()).collect();
    let culls =
        draws.iter().flat_map(|draw| cull::dispatches(shot, draw, |call| call.constant(Constant::KeepsAll, true)));
    frame.stage(Pass::Cull, "cull", culls);
    cull::gather(frame, Pass::Cull, "visible", &draws);
    sort::record(frame, shot);
}
