//! The mesh path: a mesh shader takes the place of the vertex and geometry shaders.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    interface::{Binding, ListKind},
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
};

pub struct Mesh;

impl SpritePath for Mesh {
    fn name(&self) -> DrawPath {
        DrawPath::Mesh
    }

    fn command(&self, group: &GroupContext) -> ListCommand {
        ListCommand { kind: ListKind::MeshTasks, vertices: group.corners() }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        let draw = draw_sprites(group, &[Shader::MeshMesh], PrimitiveTopology::TRIANGLE_LIST, self.command(group));
        vec![ListDraw { call: draw.call.reads(Binding::DrawCounters, &group.buffers.counters), ..draw }]
    }
}
