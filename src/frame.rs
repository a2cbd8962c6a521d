//! The whole frame, in the order that the GPU runs it. A window, a headless picture and a host's command buffer all get
//! this one: [`step_world`], [`draw_world`], and then, except in a host, [`post_process`].

use std::sync::Arc;

use crate::{
    effect::Post,
    error::Result,
    params::ViewProjection,
    passes::{
        cull, depth_prepass, draw, lights,
        post::{bloom, gradient, tonemap},
        scenery, simulate, sort, trails, upload,
    },
    report::PendingReport,
    settings::{Settings, Shading, Simulation},
    view::{DrawContext, RenderTargets, View},
    vulkan::{FrameGraph, Image},
    world::World,
};

/// Adds the steps that are due. `camera` and `targets` matter only to particles that collide with the depth buffer.
pub fn step_world(
    graph: &mut FrameGraph,
    world: &mut World,
    camera: &ViewProjection,
    targets: &mut RenderTargets,
    report: &mut PendingReport,
) {
    depth_prepass::record(graph, world, camera, targets);
    let most_steps = world.steps_per_frame();
    for effect in world.effects_mut() {
        let scene = graph.upload(&effect.scene_uniforms(camera));
        let steps = effect.clock.take(most_steps);
        report.count_steps(&steps);
        for step in steps {
            let motions = effect.schedule(step);
            match effect.settings.processor {
                Simulation::Gpu => simulate::record(graph, effect, &motions, &scene, targets.depth.as_ref()),
                Simulation::Cpu => report.time_cpu_step(|| effect.step_on_cpu(&motions)),
            }
        }
    }
}

/// Draws the particles and the scenery to `targets`, in linear colour.
pub fn draw_world(
    graph: &mut FrameGraph,
    world: &World,
    View { device, pool, buffers, .. }: &mut View,
    settings: &Settings,
    camera: &ViewProjection,
    targets: &mut RenderTargets,
    report: &mut PendingReport,
) -> Result<()> {
    let context = DrawContext::new(graph, device, world, buffers, settings, *camera, targets.depth.as_ref());
    let draws = draw::choose_paths(&context);
    let on_cpu = draws.iter().filter(|draw| draw.group.is_listed_by_cpu());
    let sorted: Vec<_> =
        on_cpu.map(|draw| (draw, report.time_cpu_sort(|| sort::on_cpu(&context, draw.group)))).collect();

    upload::record(graph, &context, &sorted);
    cull::record(graph, &draws);
    sort::record(graph, &context);
    let light_counts = lights::record(graph, &context);
    scenery::record(graph, &context, targets, &light_counts);
    draw::record_opaque(graph, &draws, targets);
    trails::record(graph, &context, targets);
    draw::record_blended(graph, &draws, targets, pool)?;
    report.read_counters(graph, &context, &draws);
    Ok(())
}

/// Turns the linear colour in `hdr` into the finished picture in `output`.
pub fn post_process(
    graph: &mut FrameGraph,
    view: &mut View,
    settings: &Settings,
    post: &Post,
    mut hdr: Arc<Image>,
    output: &Arc<Image>,
) -> Result<()> {
    let mut glow = None;
    if settings.shading != Shading::Overdraw {
        hdr = gradient::record(graph, post, hdr, &mut view.pool)?;
        glow = bloom::record(graph, post, &hdr, &mut view.pool)?;
    }
    graph.wait_for_swapchain();
    tonemap::record(graph, post, settings, &hdr, glow.as_ref(), output);
    Ok(())
}
