//! Particles that are drawn as spheres: one instanced draw for each level of detail.

use crate::{
    interface::{Binding, LevelPush},
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, SpritePath, SpriteVertices},
    vulkan::{Call, Command},
};

pub struct Spheres;

impl SpritePath for Spheres {
    fn name(&self) -> DrawPath {
        DrawPath::Instanced
    }

    /// The count differs by level, so `compact.comp` works it out.
    fn vertices(&self, _: &GroupContext) -> SpriteVertices {
        SpriteVertices { count: 0, is_instanced: true }
    }

    fn draw(&self, group: &GroupContext) -> Vec<Command> {
        let draw_level = |level| {
            Call::new([Shader::SpheresVert, Shader::SpheresFrag])
                .constants(&group.constants)
                .reads(Binding::Scene, &group.scene)
                .reads(Binding::DrawCounters, &group.buffers.counters)
                .reads(Binding::DrawList, &group.buffers.draw_list)
                .reads(Binding::Sprites, &group.buffers.sprites)
                .push_constants(LevelPush { level, ..LevelPush::default() })
                .count_samples()
                .draw_indirect(group.raster, group.buffers.draw_arguments(level))
        };
        (0..group.group.levels()).map(draw_level).collect()
    }
}
