//! Draws the sky, and the solid objects among the particles.

use glam::Mat4;

use crate::{
    interface::{Binding, Constant, SceneryMaterial, SceneryOutline, SkyUniforms},
    params::{gradient_uniforms, path_offset},
    passes::PassKind,
    settings::{Shading, ViewSettings},
    shaders::Shader,
    view::{DrawContext, RenderTargets},
    vulkan::{Call, Command, DepthMode, FrameGraph, Pass, RasterState},
    world::{SceneryObject, World},
};

pub const PASS: Pass = PassKind::Scenery.pass();

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, targets: &mut RenderTargets) {
    // The heat map counts only particles. Scenery still hides them, so it is drawn to the depth buffer alone.
    let has_color = context.settings.shading != Shading::Overdraw;
    let (light, mut draws) = (context.light, Vec::new());
    if targets.awaits_background() {
        draws.extend(sky(graph, context));
    }
    for object in objects_of(context.world, context.settings) {
        let material = object.material;
        let is_lit = has_color && light.points.is_some() && material != SceneryMaterial::Unlit;
        // A wireframe's lines have no outline.
        let wireframe = context.settings.shading == Shading::Wireframe;
        let outline = if wireframe { SceneryOutline::Any } else { object.outline };
        let raster = RasterState {
            blends: matches!(material, SceneryMaterial::Ground | SceneryMaterial::Glass)
                || outline != SceneryOutline::Any,
            depth: if material == SceneryMaterial::Glass { DepthMode::Test } else { DepthMode::TestAndWrite },
            wireframe,
            ..RasterState::PLAIN
        };
        let mut call = Call::new([Shader::SceneryVert].into_iter().chain(has_color.then_some(Shader::SceneryFrag)))
            .constant(Constant::SceneryMaterial, material)
            .constant(Constant::LightsVertices, is_lit && object.can_light_vertices())
            .constant(Constant::SceneryOutline, outline)
            .constant(Constant::Grid, object.grid > 0.0)
            .reads(Binding::Scene, &context.scene)
            .reads(Binding::Object, graph.upload(&object.uniforms()))
            .reads(Binding::Vertices, &object.model.vertices);
        if let Some(colors) = object.mesh_colors.as_ref().filter(|_| has_color) {
            call = colors.shown_by(call);
        }
        if is_lit {
            call = light.with_point_lights(call);
        }
        if has_color && matches!(material, SceneryMaterial::Matte | SceneryMaterial::Ground) {
            call = light.with_shadows_on_surface(call);
        }
        draws.push(call.draw_indexed(raster, &object.model.indices));
    }
    if !draws.is_empty() {
        graph.add_draws(PASS, "scenery", if has_color { targets.opaque() } else { targets.depth_only() }, draws);
    }
}

fn sky(graph: &mut FrameGraph, context: &DrawContext) -> Option<Command> {
    let has_hills = context.world.scenery.sky.as_ref()?.hills > 0.0;
    let call = Call::new([Shader::SkyVert, Shader::SkyFrag]).constant(Constant::Hills, has_hills);
    Some(with_sky(graph, context, call).draw_fullscreen(RasterState::PLAIN))
}

/// Adds the scene, and what `sky_light.glsl` needs. With no sky, its gradient has no keys.
pub(super) fn with_sky(graph: &mut FrameGraph, context: &DrawContext, call: Call) -> Call {
    let call = call.reads(Binding::Scene, &context.scene);
    let Some(sky) = &context.world.scenery.sky else { return call.constant(Constant::GradientKeys, 0u32) };
    let uniforms = SkyUniforms {
        gradient: gradient_uniforms(&sky.gradient),
        sun_direction: context.light.uniforms.sun_direction,
        hills: sky.hills.to_radians().sin(),
        glow: sky.glow.0,
        reflection: sky.reflection.0,
    };
    call.constant(Constant::GradientKeys, sky.gradient.0.len() as u32).reads(Binding::Gradient, graph.upload(&uniforms))
}

/// The axes if they are on, the opaque objects, the emitters' markers, and the glass. Each blends over those
/// before it.
fn objects_of(world: &World, settings: &ViewSettings) -> Vec<SceneryObject> {
    let scenery = &world.objects;
    let (opaque, glass) = scenery.objects.split_at(scenery.opaque_objects().count());
    let mut objects = [if settings.axes { scenery.axes.as_slice() } else { &[] }, opaque].concat();
    let emitters = world.effects.iter().flat_map(|effect| effect.emitters.iter().zip(&effect.spec().emitters));
    for (emitter, spec) in emitters.filter(|(_, spec)| spec.marker) {
        let place = Mat4::from_translation(emitter.pose.position + path_offset(spec, world.clock.shown()));
        objects.push(SceneryObject { to_world: place * scenery.marker.to_world, ..scenery.marker.clone() });
    }
    objects.extend_from_slice(glass);
    objects
}
