//! The renderings of the draw pass: opaque particles, blended ones at half resolution, and the other blended ones.

use super::{
    half_resolution::HalfResolution,
    mesh_particles,
    raster::PASS,
    split::{Draw, Rendering},
};
use crate::{
    error::Result,
    interface::ParticleForm,
    settings::DrawPath,
    view::{DrawContext, GroupDraw, RenderTargets, TargetCache},
    vulkan::{Device, FrameGraph},
    world::DrawOrder,
};

/// Opaque particles write depth, so they are drawn before anything that depth hides or fades.
pub fn add_opaque_nodes(
    graph: &mut FrameGraph,
    device: &Device,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    let opaque = draws.iter().filter(|draw| draw.group.group.order == DrawOrder::Opaque);
    let (meshes, others): (Vec<_>, _) = opaque.clone().partition(|draw| draw.group.group.form == ParticleForm::Mesh);
    let solid = |draws: Vec<&GroupDraw>| Vec::from_iter(draws.iter().flat_map(|draw| draw.path.draw(draw.group)));
    let (mut meshes, mut others) = (solid(meshes), solid(others));
    let last = if others.is_empty() { &mut meshes } else { &mut others };
    last.extend(opaque.filter_map(|draw| draw.path.faint_draw(draw.group)));
    for (pass, name, draws) in [(mesh_particles::PASS, "meshes", meshes), (PASS, "opaque", others)] {
        let draws = draws.into_iter().map(Draw::List).collect();
        Rendering { pass, name: name.into(), draws }.add_nodes(graph, device, cache, || targets.opaque())?;
    }
    // All that would have written depth may be left out of this frame, and the blended particles still test it.
    if targets.clear_depth && targets.depth.is_some() && !draws.is_empty() {
        graph.add_draws(PASS, "clear-depth", targets.depth_only(), Vec::new());
    }
    Ok(())
}

/// Whether a shader reads the finished depth image to draw the group.
pub fn samples_depth(GroupDraw { group, path, .. }: &GroupDraw) -> bool {
    let is_soft = group.soft_depth.is_some() && !group.is_liquid_surface;
    is_soft || group.is_half || matches!(path.name(), DrawPath::Compute | DrawPath::Tiled)
}

pub fn add_blended_nodes(
    graph: &mut FrameGraph,
    context: &DrawContext,
    draws: &[GroupDraw],
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    let at = |orders: &[DrawOrder], is_half: bool| -> Vec<_> {
        let is_wanted = |draw: &&GroupDraw| orders.contains(&draw.group.group.order) && draw.group.is_half == is_half;
        draws.iter().filter(is_wanted).filter(|draw| !draw.group.is_liquid_surface).collect()
    };
    let in_scene = [DrawOrder::Liquid, DrawOrder::Alpha, DrawOrder::Additive];
    let mut first_draws = Vec::new();

    let halved = at(&in_scene, true);
    if !halved.is_empty() {
        let mut half = HalfResolution::begin(graph, context, targets, cache)?;
        let mut blending = Blending::new(graph, context.device, "half", &mut half.targets, cache, Vec::new());
        blending.add_groups(&halved)?;
        blending.end_rendering()?;
        first_draws.extend(half.finish(graph, cache)?.into_iter().map(Draw::Fixed));
    }

    let mut blending = Blending::new(graph, context.device, "blended", targets, cache, first_draws);
    blending.add_groups(&at(&in_scene, false))?;
    blending.add_groups(&at(&[DrawOrder::OnTop], false))?;
    blending.end_rendering()?;
    if targets.clear_color.is_some() {
        graph.add_draws(PASS, "clear", targets.color_only(), Vec::new());
    }
    Ok(())
}

/// Gathers blended draws in order, into as few renderings as it can.
struct Blending<'a> {
    graph: &'a mut FrameGraph,
    device: &'a Device,
    targets: &'a mut RenderTargets,
    cache: &'a mut TargetCache,
    first_name: &'static str,
    /// The rendering that is being gathered.
    name: String,
    draws: Vec<Draw>,
    /// Whether one of `draws` reads the buffers that a group's own nodes write.
    holds_composite: bool,
}

impl<'a> Blending<'a> {
    fn new(
        graph: &'a mut FrameGraph,
        device: &'a Device,
        name: &'static str,
        targets: &'a mut RenderTargets,
        cache: &'a mut TargetCache,
        draws: Vec<Draw>,
    ) -> Self {
        Self { graph, device, targets, cache, first_name: name, name: name.into(), draws, holds_composite: false }
    }

    fn add_groups(&mut self, draws: &[&GroupDraw]) -> Result<()> {
        // Shared nodes also cull their groups, so they come before any rendering that might draw one of those.
        let mut shared_composites = Vec::new();
        for &name in DrawPath::ALL {
            let takers: Vec<_> = draws.iter().copied().filter(|draw| draw.path.name() == name).collect();
            if let Some(first) = takers.first() {
                shared_composites.extend(first.path.add_shared_nodes(self.graph, &takers, self.targets, self.cache)?);
            }
        }
        for GroupDraw { group, path, .. } in draws {
            if path.has_own_nodes() && self.holds_composite {
                self.end_rendering()?;
                self.name = format!("{}-from-{}", self.first_name, group.group.name);
            }
            let composite = path.add_own_nodes(self.graph, group, self.targets, self.cache)?;
            self.holds_composite |= composite.is_some();
            self.draws.extend(path.draw(group).into_iter().map(Draw::List).chain(composite.map(Draw::Fixed)));
        }
        self.draws.extend(shared_composites.into_iter().map(Draw::Fixed));
        Ok(())
    }

    fn end_rendering(&mut self) -> Result<()> {
        self.holds_composite = false;
        let rendering = Rendering { pass: PASS, name: self.name.clone(), draws: std::mem::take(&mut self.draws) };
        rendering.add_nodes(self.graph, self.device, self.cache, || self.targets.translucent())
    }
}
