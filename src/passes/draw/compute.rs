//! The compute path: small additive sprites are splatted into a buffer with atomic adds, and large ones are left to a
//! raster path.
//!
//! The splatting is done by the cull shader itself, so a small sprite is never stored. That shader must therefore run
//! here, once the depth buffer is complete, and not in the cull pass.

use glam::UVec2;

use super::raster::PASS;
use crate::{
    error::Result,
    interface::{Binding, Constant},
    passes::cull,
    settings::DrawPath,
    shaders::Shader,
    view::{FixedDraw, GroupContext, GroupDraw, ListCommand, ListDraw, RenderTargets, SpritePath, TargetCache},
    vulkan::{Call, Command, FrameGraph, Label, RasterState, barriers::Holds},
};

pub struct Compute {
    /// The widest sprite, in pixels, that is splatted.
    pub limit: u32,
    /// The path for the wider ones.
    pub large: Box<dyn SpritePath>,
    /// The size of the picture.
    pub size: UVec2,
}

/// The size of the buffer that is splatted into: four words a pixel.
pub fn splat_bytes(size: UVec2) -> u64 {
    16 * size.as_u64vec2().element_product()
}

impl SpritePath for Compute {
    fn name(&self) -> DrawPath {
        DrawPath::Compute
    }

    fn command(&self, group: &GroupContext) -> ListCommand {
        self.large.command(group)
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        self.large.draw(group)
    }

    fn culls_itself(&self) -> bool {
        true
    }

    fn add_shared_nodes(
        &self,
        graph: &mut FrameGraph,
        draws: &[&GroupDraw],
        targets: &RenderTargets,
        cache: &mut TargetCache,
    ) -> Result<Option<FixedDraw>> {
        let splats = cache.buffer(Label::from("splats").holding(Holds::Values), splat_bytes(self.size))?;
        graph.add_node(PASS, "clear-splats", [Command::zero(&splats)]);

        // Atomic adds need no order among themselves. The validation layer cannot know that, so each group is a node.
        for draw @ GroupDraw { group, .. } in draws {
            let splatting = |call: Call| {
                (group.group.textures.sampled_by(call))
                    .constant(Constant::Splatting, true)
                    .constant(Constant::SplatLimit, self.limit)
                    .constant(Constant::HasDepth, targets.depth.is_some())
                    .reads(Binding::Depth, targets.sampled_depth())
                    .reads_and_writes(Binding::DrawCounters, &group.buffers.counters)
                    .reads_and_writes(Binding::Splats, &splats)
            };
            cull::make_sprites(graph, PASS, &format!("splat-{}", group.group.name), &[draw], None, splatting);
        }
        cull::compact(graph, PASS, "large", draws, |call| call);

        let composite = Call::new([Shader::FullscreenVert, Shader::ComputeCompositeFrag])
            .reads(Binding::Scene, &draws[0].group.scene)
            .reads(Binding::Splats, &splats);
        Ok(Some(FixedDraw::new(composite, RasterState::BLENDED, 3)))
    }
}
