//! The pulled path: an indexed triangle list, in which each vertex finds its sprite from its own index.
//!
//! Indices for every sprite would take more memory than the sprites do. So a short index buffer is drawn as often as it
//! takes, as instances that are each large enough to fill a GPU's subgroups.
//!
//! It is the only path that draws the pieces of trails and ribbons among sprites.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    interface::{Binding, ListKind},
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
};

pub struct Pulled;

impl SpritePath for Pulled {
    fn name(&self) -> DrawPath {
        DrawPath::Pulled
    }

    fn command(&self, group: &GroupContext) -> ListCommand {
        let triangles = group.corners() - 2;
        ListCommand { kind: ListKind::IndexedInstances, vertices: 3 * triangles }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        // With strips, a vertex has more outputs than a sprite's, and so counts twice.
        let (shader, weight) =
            if group.group.has_strips() { (Shader::WithStripsVert, 2) } else { (Shader::PulledVert, 1) };
        let draw = draw_sprites(group, &[shader], PrimitiveTopology::TRIANGLE_LIST, self.command(group));
        let indices =
            if group.outlines.is_some() { &group.buffers.octagon_indices } else { &group.buffers.quad_indices };
        let call = draw.call.reads(Binding::DrawCounters, &group.buffers.counters);
        vec![ListDraw { call, indices: Some(indices.into()), shaded_vertices: weight * draw.shaded_vertices, ..draw }]
    }
}
