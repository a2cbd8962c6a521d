//! The interface that every draw path implements. The paths themselves are in `passes/draw/`.

use super::{draw_context::GroupContext, render_targets::RenderTargets, target_cache::TargetCache};
use crate::{
    error::Result,
    settings::DrawPath,
    vulkan::{Bound, Call, Command, FrameGraph, RasterState},
};

/// One way of turning a draw group's sprites into pixels.
pub trait SpritePath {
    fn name(&self) -> DrawPath;

    /// What its indirect draw needs for each sprite in the draw list.
    fn vertices(&self, group: &GroupContext) -> SpriteVertices;

    /// The draws of one group's list.
    fn draw(&self, group: &GroupContext) -> Vec<ListDraw>;

    /// Whether [`add_compute_nodes`](Self::add_compute_nodes) does the group's culling, so that the cull pass must skip
    /// it.
    fn culls_itself(&self) -> bool {
        false
    }

    /// Adds any compute work for `draws`, which are all the blended groups that take this path. It may return a draw
    /// that composites the result, which follows the additive groups.
    fn add_compute_nodes(
        &self,
        _graph: &mut FrameGraph,
        _draws: &[&GroupDraw],
        _targets: &RenderTargets,
        _pool: &mut TargetCache,
    ) -> Result<Option<Command>> {
        Ok(None)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct SpriteVertices {
    pub count: u32,
    /// Whether each sprite is an instance. Otherwise the vertices of all the sprites form one instance.
    pub is_instanced: bool,
}

/// An indirect draw of a list of items, such as sprites, whose number only the GPU knows.
pub struct ListDraw {
    pub call: Call,
    pub raster: RasterState,
    /// A `VkDrawIndirectCommand`.
    pub arguments: Bound,
    /// The most items that the list can hold.
    pub capacity: u32,
    /// What the command has for each item.
    pub vertices: SpriteVertices,
    /// The further vertices that a geometry shader makes for each item.
    pub generated_vertices: u32,
}

/// A draw group with the path that it takes in this frame.
pub struct GroupDraw<'a> {
    pub group: &'a GroupContext<'a>,
    pub path: Box<dyn SpritePath>,
    /// The raster path that was chosen for its effect, for reports.
    pub raster_path: DrawPath,
}
