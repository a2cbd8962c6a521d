//! Particles that are drawn as spheres: one instanced draw for each level of detail.

use crate::{
    interface::{Binding, LevelPush, ListKind},
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
    vulkan::Call,
};

pub struct Spheres;

impl SpritePath for Spheres {
    fn name(&self) -> DrawPath {
        DrawPath::Instanced
    }

    /// The count differs by level, so `compact.comp` works it out.
    fn command(&self, _: &GroupContext) -> ListCommand {
        ListCommand { kind: ListKind::Instances, vertices: 0 }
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
            let vertices = 12 * rings * rings;
            ListDraw {
                call,
                raster: group.raster,
                arguments: group.buffers.draw_arguments(level).into(),
                capacity: group.group.capacity,
                command: ListCommand { kind: ListKind::Instances, vertices },
                indices: None,
                shaded_vertices: vertices,
            }
        };
        (0..group.group.levels()).map(draw_level).collect()
    }
}
