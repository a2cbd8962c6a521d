//! Particles that are drawn as meshes: one instanced, indexed draw for each level of detail.

use crate::{
    effect::Blend,
    interface::{Binding, Constant, LevelPush, ListKind},
    passes::PassKind,
    settings::DrawPath,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw, SpritePath},
    vulkan::{Call, Pass},
    world::ModelBuffers,
};

/// Spheres are timed in the `draw` pass instead, since programs read their time from that row. So are
/// blended meshes, which are drawn among the sprites.
pub const PASS: Pass = PassKind::Meshes.pass();

pub struct MeshParticles;

impl SpritePath for MeshParticles {
    fn name(&self) -> DrawPath {
        DrawPath::Instanced
    }

    /// For the first level. With several, `compact.comp` works out the count of each.
    fn command(&self, group: &GroupContext) -> ListCommand {
        ListCommand { kind: ListKind::Meshes, vertices: group.group.models[0].index_count }
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        let mut call = Call::new([Shader::MeshParticlesVert, Shader::MeshParticlesFrag])
            .constants(&group.constants)
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::DrawCounters, &group.buffers.counters)
            .reads(Binding::DrawList, &group.buffers.draw_list)
            .reads(Binding::Sprites, &group.buffers.sprites)
            .reads(Binding::Depth, group.soft_depth.as_ref())
            .constant(Constant::NearSideOnly, group.group.blend != Blend::Opaque && group.group.models[0].is_closed)
            .count_samples();
        if let Some(colors) = &group.group.mesh_colors {
            call = colors.shown_by(call);
        }
        if group.group.is_lit {
            call = group.light.with_shadows_on_surface(group.light.with_point_lights(call));
        }
        let draws = (0..).zip(&group.group.models).map(|(level, model)| ListDraw {
            call: (call.clone())
                .reads(Binding::Vertices, &model.vertices)
                .push_constants(level_push(group, level, model)),
            raster: group.raster,
            arguments: group.buffers.draw_arguments(level).into(),
            capacity: group.group.capacity,
            command: ListCommand { kind: ListKind::Meshes, vertices: model.index_count },
            indices: Some((&model.indices).into()),
            shaded_vertices: model.vertex_count,
        });
        draws.collect()
    }

    fn faint_draw(&self, group: &GroupContext) -> Option<ListDraw> {
        let draw = self.draw(group).into_iter().next()?.for_faint_level(group);
        let push = level_push(group, group.group.levels() - 1, &group.group.models[0]);
        Some(ListDraw { call: draw.call.push_constants(push), ..draw })
    }
}

fn level_push(group: &GroupContext, level: u32, model: &ModelBuffers) -> LevelPush {
    LevelPush { level, layers: model.layers, soft: group.group.members[0].material.soft, pad: 0.0 }
}
