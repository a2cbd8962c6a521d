//! Draws the depth of the scenery before the simulation, for particles that collide with the depth buffer.

use super::resolve;
use crate::{
    interface::{Binding, SceneUniforms},
    params::ViewProjection,
    passes::PassKind,
    shaders::Shader,
    view::RenderTargets,
    vulkan::{Call, Command, DepthMode, FrameGraph, Pass, RasterState},
    world::World,
};

pub const PASS: Pass = PassKind::Depth.pass();

pub fn add_nodes(graph: &mut FrameGraph, world: &World, camera: &ViewProjection, targets: &mut RenderTargets) {
    if !world.hits_depth() || targets.depth.is_none() {
        return;
    }
    let draws = scenery_depth(graph, world, camera);
    // Even with nothing to draw, the image must be cleared before the simulation reads it.
    if targets.clear_depth || !draws.is_empty() {
        graph.add_draws(PASS, "depth", targets.depth_only(), draws);
    }
    resolve::add_depth_nodes(graph, "resolve-for-colliders", targets);
}

/// A draw for each opaque object of the scenery, which writes only depth.
pub(super) fn scenery_depth(graph: &mut FrameGraph, world: &World, camera: &ViewProjection) -> Vec<Command> {
    let scene = graph.upload(&SceneUniforms { camera: camera.uniforms(0.0), ..SceneUniforms::default() });
    let mut draws = Vec::new();
    for object in world.objects.opaque_objects() {
        let draw = Call::new([Shader::SceneryVert])
            .reads(Binding::Scene, &scene)
            .reads(Binding::Object, graph.upload(&object.uniforms()))
            .reads(Binding::Vertices, &object.model.vertices)
            .draw_indexed(RasterState { depth: DepthMode::TestAndWrite, ..RasterState::PLAIN }, &object.model.indices);
        draws.push(draw);
    }
    draws
}
