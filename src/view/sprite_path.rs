//! The interface that every draw path implements. The paths themselves are in `passes/draw/`.

use glam::UVec4;

use super::{draw_context::GroupContext, render_targets::RenderTargets, target_cache::TargetCache};
use crate::{
    error::Result,
    interface::{Binding, Constant, DrawArguments, ListKind, MESH_SPRITES, PULLED_SPRITES},
    settings::DrawPath,
    vulkan::{Bound, Call, Command, DepthMode, FrameGraph, RasterState, workgroup_grid},
};

/// One way of turning a draw group's sprites into pixels.
pub trait SpritePath {
    fn name(&self) -> DrawPath;

    /// How the length of the draw list becomes the arguments of its indirect draw.
    fn command(&self, group: &GroupContext) -> ListCommand;

    /// The draws of one group's list.
    fn draw(&self, group: &GroupContext) -> Vec<ListDraw>;

    /// The draw of an opaque group's faint level, which must follow all that writes depth.
    fn faint_draw(&self, group: &GroupContext) -> Option<ListDraw> {
        Some(self.draw(group).into_iter().next()?.for_faint_level(group))
    }

    /// Whether [`add_shared_nodes`](Self::add_shared_nodes) does the group's culling, so that the cull pass must skip
    /// it.
    fn culls_itself(&self) -> bool {
        false
    }

    /// Adds any compute work that `draws` do together. They are all the additive groups that take this path. It may
    /// return a draw that composites the result, which follows those groups.
    fn add_shared_nodes(
        &self,
        _graph: &mut FrameGraph,
        _draws: &[&GroupDraw],
        _targets: &RenderTargets,
        _pool: &mut TargetCache,
    ) -> Result<Option<FixedDraw>> {
        Ok(None)
    }

    /// Whether [`add_own_nodes`](Self::add_own_nodes) adds any.
    fn has_own_nodes(&self) -> bool {
        false
    }

    /// Adds any compute work for one blended group. It may return a draw that composites the result. That draw must be
    /// added before this is called again, since every group uses the same buffers.
    fn add_own_nodes(
        &self,
        _graph: &mut FrameGraph,
        _group: &GroupContext,
        _targets: &RenderTargets,
        _pool: &mut TargetCache,
    ) -> Result<Option<FixedDraw>> {
        Ok(None)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct ListCommand {
    pub kind: ListKind,
    /// The vertices of each item or, in an indexed draw, its indices.
    pub vertices: u32,
}

impl ListCommand {
    /// The twin of `draw_list_words` in `shaders/draw/list_command.glsl`.
    pub fn arguments(self, items: u32) -> DrawArguments {
        let words = match self.kind {
            ListKind::Vertices => UVec4::new(self.vertices * items, 1, 0, 0),
            ListKind::Instances | ListKind::Meshes => UVec4::new(self.vertices, items, 0, 0),
            ListKind::IndexedInstances => {
                UVec4::new(self.vertices * items.min(PULLED_SPRITES), items.div_ceil(PULLED_SPRITES), 0, 0)
            }
            ListKind::MeshTasks => workgroup_grid(items.div_ceil(MESH_SPRITES)).extend(0),
        };
        DrawArguments { words, ..DrawArguments::default() }
    }
}

/// An indirect draw of a list of items, such as sprites, whose number only the GPU knows.
#[derive(Clone)]
pub struct ListDraw {
    pub call: Call,
    pub raster: RasterState,
    pub command: ListCommand,
    /// What `command` gives for the list's length.
    pub arguments: Bound,
    /// For an indexed draw.
    pub indices: Option<Bound>,
    /// The most items that the list can hold.
    pub capacity: u32,
    /// The vertices that all the shaders together output for each item.
    pub shaded_vertices: u32,
}

impl ListDraw {
    /// The same draw, of the faint level. It is blended, and hides nothing by its depth.
    pub fn for_faint_level(self, GroupContext { group, buffers, .. }: &GroupContext) -> Self {
        Self {
            call: self.call.constant(Constant::Faint, true).reads(Binding::DrawCounters, &buffers.counters),
            raster: RasterState { blends: true, depth: DepthMode::Test, ..self.raster },
            arguments: buffers.draw_arguments(group.levels() - 1).into(),
            ..self
        }
    }

    pub fn into_command(self) -> Command {
        let Self { call, raster, arguments, .. } = self;
        match (self.indices, self.command.kind) {
            (Some(indices), _) => call.draw_indexed_indirect(raster, indices, arguments),
            (None, ListKind::MeshTasks) => call.draw_mesh_tasks_indirect(raster, arguments),
            (None, _) => call.draw_indirect(raster, arguments),
        }
    }
}

/// A draw whose size the CPU knows.
pub struct FixedDraw {
    pub command: Command,
    pub vertices: u32,
}

impl FixedDraw {
    pub fn new(call: Call, raster: RasterState, vertices: u32) -> Self {
        Self { command: call.draw(raster, vertices), vertices }
    }
}

/// A draw group with the path that it takes in this frame.
pub struct GroupDraw<'a> {
    pub group: &'a GroupContext<'a>,
    pub path: Box<dyn SpritePath>,
    /// The raster path that was chosen for its effect, for reports.
    pub raster_path: DrawPath,
}
