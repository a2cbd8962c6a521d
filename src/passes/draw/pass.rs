//! The two nodes of draws: opaque particles, and blended ones.

use super::raster::PASS;
use crate::{
    error::Result,
    settings::DrawPath,
    view::{GroupDraw, RenderTargets, TargetCache},
    vulkan::{Command, FrameGraph},
    world::DrawOrder,
};

/// Opaque particles write depth, so they are drawn before anything that depth hides or fades.
pub fn add_opaque_nodes(graph: &mut FrameGraph, draws: &[GroupDraw], targets: &mut RenderTargets) {
    let commands = commands_at(DrawOrder::Opaque, draws);
    if !commands.is_empty() {
        graph.add_draws(PASS, "opaque", targets.opaque(), commands);
    }
}

pub fn add_blended_nodes(
    graph: &mut FrameGraph,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    pool: &mut TargetCache,
) -> Result<()> {
    let mut commands = commands_at(DrawOrder::Alpha, draws);
    commands.extend(commands_at(DrawOrder::Additive, draws));
    for &name in DrawPath::ALL {
        let takes_it = |draw: &&GroupDraw| draw.path.name() == name && draw.group.group.order != DrawOrder::Opaque;
        let takers: Vec<_> = draws.iter().filter(takes_it).collect();
        if let Some(first) = takers.first() {
            commands.extend(first.path.add_compute_nodes(graph, &takers, targets, pool)?);
        }
    }
    commands.extend(commands_at(DrawOrder::OnTop, draws));
    if !commands.is_empty() {
        graph.add_draws(PASS, "blended", targets.translucent(), commands);
    }
    Ok(())
}

fn commands_at(order: DrawOrder, draws: &[GroupDraw]) -> Vec<Command> {
    draws.iter().filter(|draw| draw.group.group.order == order).flat_map(|draw| draw.path.draw(draw.group)).collect()
}
