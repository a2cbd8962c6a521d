//! Draws the particles, by whichever path each batch takes.

use std::mem::offset_of;

use ash::vk::PrimitiveTopology as Topology;

use super::{Canvas, Shot, cull, shot::Draw};
use crate::{
    Result, Shading,
    gpu::{Call, Command, DepthMode, Frame, Pass, Raster, Slice},
    layout::{Constant, LevelPush, RasterPath, Slot, Tally},
    scene::{Layer, Targets},
    shaders::Shader,
};

/// Opaque particles write depth, so they go before all that is hidden or softened by it.
pub fn record_opaque(frame: &mut Frame, shot: &Shot, canvas: &mut Canvas) {
    let opaque = shot.draws.iter().filter(|draw| draw.batch.layer == Layer::Opaque);
    let draws: Vec<_> = opaque.flat_map(|draw| rasterize(shot, draw, canvas)).collect();
    if !draws.is_empty() {
        frame.draw_stage(Pass::Draw, "opaque", canvas.solid(), draws);
    }
}

pub fn record_blended(frame: &mut Frame, shot: &Shot, canvas: &mut Canvas, targets: &mut Targets) -> Result<()> {
    let resolve = splat(frame, shot, canvas, targets)?;
    let layer = |layer| {
        shot.draws.iter().filter(move |draw| draw.batch.layer == layer).flat_map(|draw| rasterize(shot, draw, canvas))
    };
    let draws: Vec<_> =
        layer(Layer::Alpha).chain(layer(Layer::Additive)).chain(resolve).chain(layer(Layer::OnTop)).collect();
    if !draws.is_empty() {
        frame.draw_stage(Pass::Draw, "blended", canvas.translucent(), draws);
    }
    Ok(())
}

/// Splats the small sprites and lists the rest. Returns the draw that adds the splats to the picture.
fn splat(frame: &mut Frame, shot: &Shot, canvas: &Canvas, targets: &mut Targets) -> Result<Option<Command>> {
    let draws: Vec<_> = shot.draws.iter().filter(|draw| draw.route.splats).collect();
    if draws.is_empty() {
        return Ok(None);
    }
    let splats = targets.splats(shot.inputs.lens.size)?;
    frame.stage(Pass::Draw, "clear-splats", [Command::Zero(splats.clone())]);
    // Atomic sums need no order among themselves, but validation cannot know that, so each batch is a stage.
    for draw in &draws {
        let splatting = |call: Call| {
            call.constant(Constant::Splatting, true)
                .constant(Constant::HasDepth, canvas.depth.is_some())
                .constant(Constant::Soft, draw.is_soft && canvas.depth.is_some())
                .reads(Slot::Depth, canvas.depth.as_ref())
                .reads(Slot::Sheet, draw.batch.sheet.as_ref())
                .updates(Slot::Tally, &draw.batch.tally)
                .updates(Slot::Splats, &splats)
        };
        frame.stage(Pass::Draw, &format!("splat-{}", draw.batch.name), cull::dispatches(shot, draw, splatting));
    }
    cull::gather(frame, Pass::Draw, "large", &draws);
    let resolve = Call::new(&[Shader::FullscreenVert, Shader::ResolveFrag]).reads(Slot::World, &shot.inputs.world);
    Ok(Some(resolve.reads(Slot::Splats, &splats).draw_fullscreen(Raster::BLENDED)))
}

/// The state that any draw of a batch's particles starts from.
pub(super) fn raster_for(shot: &Shot, layer: Layer) -> Raster {
    Raster {
        blends: shot.settings.shading == Shading::Overdraw || layer != Layer::Opaque,
        depth: match layer {
            Layer::Opaque => DepthMode::TestAndWrite,
            Layer::Alpha | Layer::Additive => DepthMode::Test,
            Layer::OnTop => DepthMode::Ignore,
        },
        wireframe: shot.settings.shading == Shading::Wireframe,
        ..Raster::PLAIN
    }
}

fn rasterize(shot: &Shot, draw: &Draw, canvas: &Canvas) -> Vec<Command> {
    let batch = draw.batch;
    let raster = raster_for(shot, batch.layer);
    let arguments = |level: u32| Slice::new(&batch.tally, offset_of!(Tally, draws) as u64 + 16 * u64::from(level), 16);
    if batch.levels > 1 {
        let call = draw.call.running(&[Shader::SphereVert, Shader::SphereFrag]);
        let level = |level| {
            call.clone().push(LevelPush { level, ..LevelPush::default() }).draw_indirect(raster, arguments(level))
        };
        return (0..batch.levels).map(level).collect();
    }

    let (shaders, topology): (&[_], _) = match draw.route.path {
        RasterPath::Geometry => {
            (&[Shader::SpritePointVert, Shader::SpriteGeom, Shader::SpriteFrag], Topology::POINT_LIST)
        }
        RasterPath::Instanced => (&[Shader::SpriteVert, Shader::SpriteFrag], Topology::TRIANGLE_STRIP),
        RasterPath::Pulled => (&[Shader::SpriteVert, Shader::SpriteFrag], Topology::TRIANGLE_LIST),
    };
    let depth = canvas.depth.as_ref().filter(|_| draw.is_soft);
    let call = draw.call.running(shaders).constant(Constant::Soft, depth.is_some()).reads(Slot::Depth, depth);
    vec![call.constant(Constant::Edges, raster.wireframe).draw_indirect(Raster { topology, ..raster }, arguments(0))]
}
