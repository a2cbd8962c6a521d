//! Reads particles back for the host.

use std::sync::Arc;

use super::{cull, sort};
use crate::{
    interface::{Binding, Constant, ParticleRecord, RangePush},
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupDraw},
    vulkan::{Buffer, BufferSlice, FrameGraph, Pass, Readback},
};

const PASS: Pass = PassKind::Inspect.pass();

/// Reads back a [`ParticleRecord`] for each of `count` slots from `first`. `scratch` must have room for them.
pub fn add_nodes(
    graph: &mut FrameGraph,
    emitter: &EmitterContext,
    first: u32,
    count: u32,
    scratch: &Arc<Buffer>,
) -> Readback {
    let records = BufferSlice::of::<ParticleRecord>(scratch, 0, count);
    let inspect = emitter
        .interpolating(Shader::InspectComp)
        .writes(Binding::Records, records.clone())
        .push_constants(RangePush { first, count, ..RangePush::default() })
        .dispatch_items(count);
    graph.add_node(PASS, "inspect", [inspect]);
    graph.read_back(records)
}

/// Makes each sorted group's draw list hold all of its living particles, visible or not, in drawing order.
pub fn add_draw_order_nodes(graph: &mut FrameGraph, context: &DrawContext, draws: &[GroupDraw]) {
    let sorted: Vec<_> = draws.iter().filter(|draw| draw.group.group.is_sorted).collect();
    cull::make_sprites(graph, cull::PASS, "cull", &sorted, |call| call.constant(Constant::SkipsCulling, true));
    cull::compact(graph, cull::PASS, "visible", &sorted);
    sort::add_nodes(graph, context);
}
