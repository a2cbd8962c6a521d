//! The geometry path: the vertex shader fetches each sprite as one point, and a geometry shader expands it.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListDraw, SpritePath, SpriteVertices},
};

pub struct Geometry;

impl SpritePath for Geometry {
    fn name(&self) -> DrawPath {
        DrawPath::Geometry
    }

    fn vertices(&self, _: &GroupContext) -> SpriteVertices {
        SpriteVertices { count: 1, is_instanced: false }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        let shaders = [Shader::GeometryVert, Shader::GeometryGeom];
        let points = draw_sprites(group, &shaders, PrimitiveTopology::POINT_LIST, self.vertices(group));
        vec![ListDraw { generated_vertices: group.corners(), ..points }]
    }
}
