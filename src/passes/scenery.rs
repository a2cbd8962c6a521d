//! Draws the solid things.

use glam::{Mat4, Vec3};

use super::{Canvas, Inputs, Shot};
use crate::{
    Shading,
    gpu::{Call, DepthMode, Frame, Pass, Raster},
    layout::{Constant, Finish, Slot, Solid},
    params::path_offset,
    scene::{Piece, Scene},
    shaders::Shader,
};

fn call(frame: &mut Frame, scene: &Scene, inputs: &Inputs, piece: &Piece, shaders: &[Shader]) -> Call {
    let lighting = &scene.effect.spec().lighting;
    let solid = Solid {
        to_world: piece.to_world,
        normal_to_world: piece.to_world.inverse().transpose(),
        color: piece.color,
        ambient: lighting.ambient.0,
        sun: lighting.sun.0,
        sun_direction: lighting.sun_direction.normalize_or(Vec3::Y),
        grid: piece.grid,
    };
    Call::new(shaders)
        .reads(Slot::World, &inputs.world)
        .reads(Slot::Solid, frame.upload(&solid))
        .reads(Slot::Vertices, &piece.model.vertices)
}

/// Depth alone, ahead of the simulation, for particles that collide with it.
pub fn record_depth(frame: &mut Frame, scene: &Scene, inputs: &Inputs, canvas: &mut Canvas) {
    if !scene.hits_depth() || canvas.depth.is_none() {
        return;
    }
    let raster = Raster { depth: DepthMode::TestAndWrite, ..Raster::PLAIN };
    let solid = scene.scenery.pieces.iter().filter(|piece| piece.finish != Finish::Glass);
    let draws: Vec<_> = solid
        .map(|piece| {
            call(frame, scene, inputs, piece, &[Shader::SceneryVert]).draw_indexed(raster, &piece.model.indices)
        })
        .collect();
    if canvas.clear_depth || !draws.is_empty() {
        frame.draw_stage(Pass::Depth, "depth", canvas.depth_only(), draws);
    }
}

pub fn record(frame: &mut Frame, shot: &Shot, canvas: &mut Canvas, lights: u32) {
    let (scene, scenery) = (shot.scene, &shot.scene.scenery);
    let markers = scene.each_emitter().filter(|(_, spec)| spec.marker).map(|(emitter, spec)| {
        let place = Mat4::from_translation(emitter.pose.position + path_offset(spec, shot.time));
        Piece { to_world: place * scenery.marker.to_world, ..scenery.marker.clone() }
    });
    let axes = scenery.axes.iter().filter(|_| shot.settings.axes);
    let pieces: Vec<_> = markers.chain(axes.chain(&scenery.pieces).cloned()).collect();
    if pieces.is_empty() {
        return;
    }

    // The heat map counts particles alone, though scenery still hides them.
    let (shaders, attachments): (&[_], _) = match shot.settings.shading {
        Shading::Overdraw => (&[Shader::SceneryVert], canvas.depth_only()),
        _ => (&[Shader::SceneryVert, Shader::SceneryFrag], canvas.solid()),
    };
    let draw = |piece: &Piece| {
        let raster = Raster {
            blends: matches!(piece.finish, Finish::Ground | Finish::Glass),
            depth: if piece.finish == Finish::Glass { DepthMode::Test } else { DepthMode::TestAndWrite },
            wireframe: shot.settings.shading == Shading::Wireframe,
            ..Raster::PLAIN
        };
        call(frame, scene, shot.inputs, piece, shaders)
            .constant(Constant::Finish, piece.finish as u32)
            .constant(Constant::LightCount, lights)
            .constant(Constant::Grid, piece.grid > 0.0)
            .reads(Slot::Lights, scene.lights.as_ref().filter(|_| lights > 0))
            .draw_indexed(raster, &piece.model.indices)
    };
    let draws = pieces.iter().map(draw).collect();
    frame.draw_stage(Pass::Scenery, "scenery", attachments, draws);
}
