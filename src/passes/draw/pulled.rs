//! The pulled path: all sprites form one triangle list, and each vertex finds its sprite from its own index.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListDraw, SpritePath, SpriteVertices},
};

pub struct Pulled;

impl SpritePath for Pulled {
    fn name(&self) -> DrawPath {
        DrawPath::Pulled
    }

    fn vertices(&self, group: &GroupContext) -> SpriteVertices {
        let triangles = group.corners() - 2;
        SpriteVertices { count: 3 * triangles, is_instanced: false }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        vec![draw_sprites(group, &[Shader::PulledVert], PrimitiveTopology::TRIANGLE_LIST, self.vertices(group))]
    }
}
