//! Reads particles back for the host, and what they cover of the picture.

use std::sync::Arc;

use super::{cull, sort};
use crate::{
    error::Result,
    interface::{Binding, COVERAGE_SAMPLES, Constant, ParticleRecord, RangePush},
    passes::PassKind,
    settings::DrawPath,
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupDraw},
    vulkan::{Buffer, BufferSlice, Call, Command, Device, FrameGraph, Pass, Readback},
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
    cull::make_sprites(graph, cull::PASS, "cull", &sorted, None, |call| call.constant(Constant::SkipsCulling, true));
    cull::compact(graph, cull::PASS, "visible", &sorted, |call| call.constant(Constant::HasStrips, false));
    sort::add_nodes(graph, context);
}

/// Reads back a `Coverage` for each member of those groups whose queries cannot tell it: the groups of several
/// emitters, and those that the tiled path draws.
pub fn add_coverage_nodes(
    graph: &mut FrameGraph,
    device: &Arc<Device>,
    draws: &[GroupDraw],
) -> Result<Vec<Option<Readback>>> {
    let (mut clears, mut sums, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for GroupDraw { group, path, .. } in draws {
        if group.group.members.len() == 1 && path.name() != DrawPath::Tiled {
            places.push(None);
            continue;
        }
        let coverage = group.buffers.coverage(device, group.group)?;
        let sum = Call::new([Shader::CoverageComp])
            .constants(&group.constants)
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::Materials, group.group.has_strips().then_some(&group.materials))
            .reads(Binding::DrawCounters, &group.buffers.counters)
            .reads(Binding::DrawList, &group.buffers.draw_list)
            .reads(Binding::Sprites, &group.buffers.sprites)
            .reads_and_writes(Binding::Coverage, coverage);
        clears.push(Command::zero(coverage));
        sums.push(sum.dispatch_items(group.group.capacity.min(COVERAGE_SAMPLES)));
        places.push(Some(graph.read_back(coverage)));
    }
    graph.add_node(PASS, "clear-coverage", clears);
    graph.add_node(PASS, "coverage", sums);
    Ok(places)
}
