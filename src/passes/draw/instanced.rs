//! The instanced path: each sprite is one instance of a triangle strip.

use ash::vk::PrimitiveTopology;

use super::raster::draw_sprites;
use crate::{
    interface::ListKind,
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
};

pub struct Instanced;

impl SpritePath for Instanced {
    fn name(&self) -> DrawPath {
        DrawPath::Instanced
    }

    fn command(&self, group: &GroupContext) -> ListCommand {
        ListCommand { kind: ListKind::Instances, vertices: group.corners() }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        vec![draw_sprites(group, &[Shader::InstancedVert], PrimitiveTopology::TRIANGLE_STRIP, self.command(group))]
    }
}
