//! Particles that are drawn as spheres: one instanced draw for each level of detail.

use crate::{
    interface::{Binding, LevelPush},
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListDraw, SpritePath, SpriteVertices},
    vulkan::Call,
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

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        let draw_level = |level| {
            let call = Call::new([Shader::SpheresVert, Shader::SpheresFrag])
                .constants(&group.constants)
                .reads(Binding::Scene, &group.scene)
                .reads(Binding::DrawCounters, &group.buffers.counters)
                .reads(Binding::DrawList, &group.buffers.draw_list)
                .reads(Binding::Sprites, &group.buffers.sprites)
                .push_constants(LevelPush { level, ..LevelPush::default() })
                .count_samples();
            // As `sphere_vertices` in `spheres.glsl`.
            let rings = 3 << level;
            ListDraw {
                call,
                raster: group.raster,
                arguments: group.buffers.draw_arguments(level).into(),
                capacity: group.capacity(),
                vertices: SpriteVertices { count: 12 * rings * rings, is_instanced: true },
                generated_vertices: 0,
            }
        };
        (0..group.group.levels()).map(draw_level).collect()
    }
}
