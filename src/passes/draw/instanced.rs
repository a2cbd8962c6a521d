//! The instanced path: each sprite is one instance of a triangle strip.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListDraw, SpritePath, SpriteVertices},
};

pub struct Instanced;

impl SpritePath for Instanced {
    fn name(&self) -> DrawPath {
        DrawPath::Instanced
    }

    fn vertices(&self, group: &GroupContext) -> SpriteVertices {
        SpriteVertices { count: group.corners(), is_instanced: true }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        vec![draw_sprites(group, &[Shader::InstancedVert], PrimitiveTopology::TRIANGLE_STRIP, self.vertices(group))]
    }
}
