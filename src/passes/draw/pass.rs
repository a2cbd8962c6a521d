//! The two nodes of draws: opaque particles, and blended ones.

use super::{
    raster::PASS,
    split::{Draw, Rendering},
};
use crate::{
    error::Result,
    settings::DrawPath,
    view::{GroupDraw, RenderTargets, TargetCache},
    vulkan::{Device, FrameGraph},
    world::DrawOrder,
};

/// Opaque particles write depth, so they are drawn before anything that depth hides or fades.
pub fn add_opaque_nodes(
    graph: &mut FrameGraph,
    device: &Device,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    pool: &mut TargetCache,
) -> Result<()> {
    let rendering = Rendering { pass: PASS, name: "opaque", draws: draws_at(DrawOrder::Opaque, draws) };
    rendering.add_nodes(graph, device, pool, || targets.opaque())
}

pub fn add_blended_nodes(
    graph: &mut FrameGraph,
    device: &Device,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    pool: &mut TargetCache,
) -> Result<()> {
    let mut blended = draws_at(DrawOrder::Alpha, draws);
    blended.extend(draws_at(DrawOrder::Additive, draws));
    for &name in DrawPath::ALL {
        let takes_it = |draw: &&GroupDraw| draw.path.name() == name && draw.group.group.order != DrawOrder::Opaque;
        let takers: Vec<_> = draws.iter().filter(takes_it).collect();
        if let Some(first) = takers.first() {
            blended.extend(first.path.add_compute_nodes(graph, &takers, targets, pool)?.map(Draw::Fullscreen));
        }
    }
    blended.extend(draws_at(DrawOrder::OnTop, draws));
    Rendering { pass: PASS, name: "blended", draws: blended }.add_nodes(graph, device, pool, || targets.translucent())
}

fn draws_at(order: DrawOrder, draws: &[GroupDraw]) -> Vec<Draw> {
    let at_order = draws.iter().filter(|draw| draw.group.group.order == order);
    at_order.flat_map(|draw| draw.path.draw(draw.group)).map(Draw::List).collect()
}
