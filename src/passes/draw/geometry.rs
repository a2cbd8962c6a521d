//! The geometry path: the vertex shader fetches each sprite as one point, and a geometry shader expands it.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    interface::ListKind,
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
};

pub struct Geometry;

impl SpritePath for Geometry {
    fn name(&self) -> DrawPath {
        DrawPath::Geometry
    }

    fn command(&self, _: &GroupContext) -> ListCommand {
        ListCommand { kind: ListKind::Vertices, vertices: 1 }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        let shaders = [Shader::GeometryVert, Shader::GeometryGeom];
        let points = draw_sprites(group, &shaders, PrimitiveTopology::POINT_LIST, self.command(group));
        vec![ListDraw { shaded_vertices: 1 + group.corners(), ..points }]
    }
}
