//! The passes of a frame, in the order that the GPU runs them: [`step_world`], [`draw_world`] and [`post_process`].
//! Each only adds nodes to the frame graph, which is recorded later.
//!
//! A window then adds its overlay, and an embedding application leaves out the post-processing. The graph itself adds
//! first uploads at the start, readbacks at the end, and the transfers between two queues.

use std::sync::Arc;

use crate::{
    effect::Post,
    error::Result,
    params::ViewProjection,
    passes::{
        cull, depth_prepass, draw, illumination, lights, neighbours,
        post::{bloom, gradient, tonemap},
        resolve, scenery, shadows, simulate, sort, trails, upload,
    },
    report::PendingReport,
    settings::{DrawPath, Settings, Shading, Simulation},
    view::{DepthImages, DrawContext, LightInputs, RenderTargets, View},
    vulkan::{FrameGraph, Image},
    world::World,
};

/// Adds the steps that are due. `camera` and `targets` matter only to particles that collide with the depth buffer,
/// and to instances that sleep out of view.
pub fn step_world(
    graph: &mut FrameGraph,
    world: &mut World,
    simulation: Simulation,
    camera: &ViewProjection,
    targets: &mut RenderTargets,
    report: &mut PendingReport,
) {
    depth_prepass::add_nodes(graph, world, camera, targets);
    let steps = world.take_steps(camera);
    report.count_steps(&steps);
    let substeps = 0..world.most_substeps();
    for (step, substep) in steps.iter().flat_map(|&step| substeps.clone().map(move |substep| (step, substep))) {
        let scheduled = world.schedule(step, substep);
        match simulation {
            Simulation::Gpu => graph.on_compute_queue(|graph| {
                let emitters = world.step_inputs(graph, &scheduled, camera, targets.sampled_depth());
                neighbours::add_nodes(graph, &emitters);
                simulate::add_nodes(graph, &emitters, &scheduled);
                world.swap_buffers(&scheduled);
            }),
            Simulation::Cpu => report.time_cpu_step(|| {
                scheduled.iter().for_each(|it| world.effects[it.effect].step_on_cpu(&it.emitters));
            }),
        }
        report.events.read_step(graph, world, &scheduled);
    }
    if !steps.is_empty() {
        report.events.read_instance_counts(graph, world);
    }
}

/// How to draw a frame.
pub struct Drawing<'a> {
    pub settings: &'a Settings,
    /// The path that has been timed as the fastest, or `Auto` for the fixed rules.
    pub measured_path: DrawPath,
}

/// Draws the particles and the scenery to `targets`, in linear colour.
pub fn draw_world(
    graph: &mut FrameGraph,
    world: &mut World,
    View { device, cache, shadow_map, .. }: &mut View,
    Drawing { settings, measured_path }: Drawing,
    camera: &ViewProjection,
    targets: &mut RenderTargets,
    report: &mut PendingReport,
) -> Result<()> {
    world.look_from(Some(camera));
    let depth = DepthImages::new(targets, world, settings, cache)?;
    let light = LightInputs::new(world, cache, shadow_map)?;
    let context = DrawContext::new(graph, device, world, settings, *camera, &light, depth);
    let draws = draw::choose_paths(&context, measured_path);
    let on_cpu = draws.iter().filter(|draw| draw.group.is_listed_by_cpu);
    let sorted: Vec<_> =
        on_cpu.map(|draw| (draw, report.time_cpu_sort(|| sort::on_cpu(&context, draw.group)))).collect();

    upload::add_nodes(graph, &context, &sorted);
    cull::add_nodes(graph, &draws);
    sort::add_nodes(graph, &context);
    lights::add_nodes(graph, &context);
    shadows::add_nodes(graph, &context);
    illumination::add_nodes(graph, &context);
    scenery::add_nodes(graph, &context, targets);
    draw::add_opaque_nodes(graph, device, &draws, targets, cache)?;
    if draws.iter().any(draw::samples_depth) {
        resolve::add_depth_nodes(graph, "resolve-depth", targets);
    }
    trails::add_nodes(graph, &context, targets, cache)?;
    draw::add_blended_nodes(graph, &context, &draws, targets, cache)?;
    report.read_counters(graph, &context, &draws);
    Ok(())
}

/// Turns the linear colour in `hdr` into the finished picture in `output`.
pub fn post_process(
    graph: &mut FrameGraph,
    view: &mut View,
    settings: &Settings,
    post: &Post,
    hdr: Arc<Image>,
    output: &Arc<Image>,
) -> Result<()> {
    let (mut hdr, mut glow) = (resolve::add_color_nodes(graph, hdr, &mut view.cache)?, None);
    if settings.shading != Shading::Overdraw {
        hdr = gradient::add_nodes(graph, post, hdr, &mut view.cache)?;
        glow = bloom::add_nodes(graph, post, &hdr, &mut view.cache)?;
    }
    tonemap::add_nodes(graph, post, settings, &hdr, glow.as_ref(), output);
    Ok(())
}
