//! Draws the sky, and the solid objects among the particles.

use glam::{Mat4, Vec3};

use crate::{
    interface::{Binding, Constant, SceneryMaterial, SkyUniforms},
    params::{gradient_uniforms, path_offset},
    settings::{Settings, Shading},
    shaders::Shader,
    view::{DrawContext, RenderTargets},
    vulkan::{Call, Command, DepthMode, FrameGraph, Pass, RasterState},
    world::{SceneryObject, World},
};

pub const PASS: Pass = Pass("scenery");

/// `light_count` is the number of particle lights.
pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, targets: &mut RenderTargets, light_count: u32) {
    // The heat map counts only particles. Scenery still hides them, so it is drawn to the depth buffer alone.
    let has_color = context.settings.shading != Shading::Overdraw;
    let (stage, mut draws) = (context.world.stage(), Vec::new());
    if targets.awaits_background() {
        draws.extend(sky(graph, context));
    }
    for object in objects_of(context.world, context.settings) {
        let material = object.material;
        let is_lit = has_color && light_count > 0 && material != SceneryMaterial::Unlit;
        let raster = RasterState {
            blends: matches!(material, SceneryMaterial::Ground | SceneryMaterial::Glass),
            depth: if material == SceneryMaterial::Glass { DepthMode::Test } else { DepthMode::TestAndWrite },
            wireframe: context.settings.shading == Shading::Wireframe,
            ..RasterState::PLAIN
        };
        let draw = Call::new([Shader::SceneryVert].into_iter().chain(has_color.then_some(Shader::SceneryFrag)))
            .constant(Constant::SceneryMaterial, material)
            .constant(Constant::LightCount, light_count)
            .constant(Constant::LightsVertices, is_lit && object.can_light_vertices())
            .constant(Constant::Grid, object.grid > 0.0)
            .reads(Binding::Scene, &context.scene)
            .reads(Binding::Object, graph.upload(&object.uniforms(stage.spec())))
            .reads(Binding::Vertices, &object.model.vertices)
            .reads(Binding::Lights, stage.lights.as_ref().filter(|_| is_lit))
            .draw_indexed(raster, &object.model.indices);
        draws.push(draw);
    }
    if !draws.is_empty() {
        graph.add_draws(PASS, "scenery", if has_color { targets.opaque() } else { targets.depth_only() }, draws);
    }
}

fn sky(graph: &mut FrameGraph, context: &DrawContext) -> Option<Command> {
    let spec = context.world.stage().spec();
    let sky = spec.sky.as_ref()?;
    let uniforms = SkyUniforms {
        gradient: gradient_uniforms(&sky.gradient),
        sun_direction: spec.lighting.sun_direction.normalize_or(Vec3::Y),
        hills: sky.hills.to_radians().sin(),
        glow: sky.glow.0,
        reflection: sky.reflection.0,
    };
    let call = Call::new([Shader::SkyVert, Shader::SkyFrag])
        .constant(Constant::Hills, sky.hills > 0.0)
        .constant(Constant::GradientKeys, sky.gradient.0.len() as u32)
        .reads(Binding::Scene, &context.scene)
        .reads(Binding::Gradient, graph.upload(&uniforms));
    Some(call.draw_fullscreen(RasterState::PLAIN))
}

/// The emitters' markers, the axes if they are on, and the effect's own objects.
fn objects_of(world: &World, settings: &Settings) -> Vec<SceneryObject> {
    let effect = world.stage();
    let scenery = &effect.scenery;
    let mut objects = Vec::new();
    for (emitter, spec) in effect.emitters.iter().zip(&effect.spec().emitters).filter(|(_, spec)| spec.marker) {
        let place = Mat4::from_translation(emitter.pose.position + path_offset(spec, world.clock.shown()));
        objects.push(SceneryObject { to_world: place * scenery.marker.to_world, ..scenery.marker.clone() });
    }
    if settings.axes {
        objects.extend_from_slice(&scenery.axes);
    }
    objects.extend_from_slice(&scenery.objects);
    objects
}
