//! The draw that the raster paths have in common. They differ only in how they make vertices.

use ash::vk::PrimitiveTopology;

use crate::{
    interface::Binding,
    passes::PassKind,
    shaders::Shader,
    view::{GroupContext, ListCommand, ListDraw},
    vulkan::{Call, Pass, RasterState},
    world::DrawOrder,
};

pub const PASS: Pass = PassKind::Draw.pass();

/// Draws the group's list with `vertex_shaders`, followed by the fragment shader that suits the group.
pub fn draw_sprites(
    group: &GroupContext,
    vertex_shaders: &[Shader],
    topology: PrimitiveTopology,
    command: ListCommand,
) -> ListDraw {
    let fragment_shader = match group.group.order {
        DrawOrder::Distortion => Shader::ShiftsFrag,
        _ if group.is_liquid_surface => Shader::NearestBallFrag,
        _ if group.group.has_strips() => Shader::WithStripsFrag,
        _ => Shader::SpriteFrag,
    };
    let call = Call::new(vertex_shaders.iter().copied().chain([fragment_shader]))
        .constants(&group.constants)
        .reads(Binding::Scene, &group.scene)
        .reads(Binding::Materials, &group.materials)
        .reads(Binding::DrawList, &group.buffers.draw_list)
        .reads(Binding::Sprites, &group.buffers.sprites)
        .reads(Binding::SpriteLights, group.buffers.sprite_lights.as_ref())
        .reads(Binding::Outlines, group.outlines)
        .reads(Binding::Depth, group.soft_depth.as_ref())
        // Blended sprites never discard, so the samples that pass the depth test are the fragments that are shaded.
        .count_samples();
    ListDraw {
        call: if group.raster.wireframe { call } else { group.group.textures.sampled_by(call) },
        raster: RasterState { topology, ..group.raster },
        arguments: group.buffers.draw_arguments(0).into(),
        command,
        indices: None,
        capacity: group.group.capacity,
        shaded_vertices: group.corners(),
    }
}
