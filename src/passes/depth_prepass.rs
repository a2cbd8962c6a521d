//! Draws the depth of the scenery before the simulation, for particles that collide with the depth buffer.

use super::resolve;
use crate::{
    interface::{Binding, SceneryMaterial},
    params::ViewProjection,
    shaders::Shader,
    view::RenderTargets,
    vulkan::{Call, DepthMode, FrameGraph, Pass, RasterState},
    world::World,
};

pub const PASS: Pass = Pass("depth");

pub fn add_nodes(graph: &mut FrameGraph, world: &World, camera: &ViewProjection, targets: &mut RenderTargets) {
    if !world.hits_depth() || targets.depth.is_none() {
        return;
    }
    let (effect, mut draws) = (world.stage(), Vec::new());
    let scene = graph.upload(&effect.scene_uniforms(camera, 0.0));
    for object in effect.scenery.objects.iter().filter(|object| object.material != SceneryMaterial::Glass) {
        let draw = Call::new([Shader::SceneryVert])
            .reads(Binding::Scene, &scene)
            .reads(Binding::Object, graph.upload(&object.uniforms(effect.spec())))
            .reads(Binding::Vertices, &object.model.vertices)
            .draw_indexed(RasterState { depth: DepthMode::TestAndWrite, ..RasterState::PLAIN }, &object.model.indices);
        draws.push(draw);
    }
    // Even with nothing to draw, the image must be cleared before the simulation reads it.
    if targets.clear_depth || !draws.is_empty() {
        graph.add_draws(PASS, "depth", targets.depth_only(), draws);
    }
    resolve::add_depth_nodes(graph, "resolve-for-colliders", targets);
}
