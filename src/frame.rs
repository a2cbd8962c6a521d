//! The passes of a frame, in the order that the GPU runs them: [`step_world`], [`draw_world`] and [`post_process`].
//! Each only adds nodes to the frame graph, which is recorded later.
//!
//! A window then adds its overlay, and an embedding application leaves out the post-processing. The graph itself adds
//! first uploads at the start, readbacks at the end, and the transfers between two queues.

use std::sync::Arc;

use crate::{
    error::Result,
    params::ViewProjection,
    passes::{
        cull, depth_prepass, distortion, draw, gravity, illumination, inspect, lights, liquid, matter, neighbours,
        post::{bloom, gradient, tonemap},
        resolve, ribbons, scenery, shadows, simulate, sort, trails, upload,
    },
    report::PendingReport,
    settings::{Reporting, Shading, Simulation},
    view::{DepthImages, DrawContext, LightInputs, PostProcessing, RenderTargets, View},
    vulkan::{FrameGraph, Image, SampleCount},
    world::{Clock, EmitterInputs, RunningEffect, ScheduledEffect, World},
};

/// Adds the steps that are due. What they are `seen_from` matters only to particles that collide with the depth buffer,
/// and to instances that sleep out of view.
pub fn step_world(
    graph: &mut FrameGraph,
    world: &mut World,
    seen_from: Option<(&ViewProjection, &mut RenderTargets)>,
    report: &mut PendingReport,
) {
    let (camera, mut depth) = (seen_from.as_ref().map(|&(camera, _)| camera), None);
    if let Some((camera, targets)) = seen_from {
        depth_prepass::add_nodes(graph, world, camera, targets);
        depth = targets.sampled_depth();
    }
    let steps = world.take_steps(camera);
    report.count_steps(&steps);
    let substeps = 0..world.most_substeps();
    for (step, substep) in steps.iter().flat_map(|&step| substeps.clone().map(move |substep| (step, substep))) {
        let scheduled = world.schedule(step, substep);
        match world.settings.simulation {
            Simulation::Gpu => graph.on_compute_queue(|graph| {
                let emitters = world.step_inputs(graph, &scheduled, camera, depth);
                add_step(graph, &emitters, &scheduled);
                world.swap_buffers(&scheduled);
            }),
            Simulation::Cpu => report.time_cpu_step(|| {
                scheduled.iter().for_each(|it| world.effects[it.effect].step_on_cpu(&it.emitters, world.clock.step));
            }),
        }
        report.events.read_step(graph, &world.effects, &scheduled);
    }
    if !steps.is_empty() {
        report.events.read_instance_counts(graph, &world.effects, world.steps);
    }
}

/// The first three passes find what particles do to each other, from the old state. The last one writes the new.
fn add_step(graph: &mut FrameGraph, emitters: &[Vec<EmitterInputs>], scheduled: &[ScheduledEffect]) {
    neighbours::add_nodes(graph, emitters);
    gravity::add_nodes(graph, emitters);
    matter::add_nodes(graph, emitters);
    simulate::add_nodes(graph, emitters, scheduled);
}

/// Adds the kernels of one step of `effect`, to learn their pipelines. It changes nothing.
pub fn rehearse_step(graph: &mut FrameGraph, effect: &RunningEffect, clock: &Clock) {
    let emitters = (0..effect.emitters.len()).map(|index| effect.for_drawing(index, clock)).collect();
    let scheduled = ScheduledEffect { effect: 0, earlier_steps: 0, end: 0.0, emitters };
    let emitters = [effect.step_inputs(graph, &scheduled, clock, None, None)];
    add_step(graph, &emitters, &[scheduled]);
}

/// Draws the particles and the scenery to `targets`, in linear colour. The world must have been
/// [looked at](World::look_from). A rehearsal has no `report`, and leaves out the CPU's work.
pub fn draw_world(
    graph: &mut FrameGraph,
    world: &World,
    View { gpu, settings, cache, shadow_map, path_search, .. }: &mut View,
    camera: &ViewProjection,
    targets: &mut RenderTargets,
    mut report: Option<&mut PendingReport>,
) -> Result<()> {
    let device = &gpu.device;
    let depth = DepthImages::new(targets, world, settings, cache)?;
    let light = LightInputs::new(world, cache, shadow_map)?;
    let context = DrawContext::new(graph, device, world, settings, *camera, &light, depth);
    let draws = draw::choose_paths(&context, path_search.chosen);
    if let Some(report) = &mut report {
        let on_cpu = draws.iter().filter(|draw| draw.group.is_listed_by_cpu);
        let sorted = on_cpu.map(|draw| (draw, report.time_cpu_sort(|| sort::on_cpu(&context, draw.group))));
        upload::add_nodes(graph, &context, &Vec::from_iter(sorted));
    }
    ribbons::add_nodes(graph, &context);
    trails::add_listed_head_nodes(graph, &context);
    cull::add_nodes(graph, &context, &draws);
    sort::add_nodes(graph, &context);
    lights::add_nodes(graph, &context, cache)?;
    shadows::add_nodes(graph, &context);
    illumination::add_nodes(graph, &context);
    scenery::add_nodes(graph, &context, targets);
    draw::add_opaque_nodes(graph, device, &draws, targets, cache)?;
    liquid::add_nodes(graph, &context, &draws, targets, cache)?;
    if draws.iter().any(draw::samples_depth) {
        resolve::add_depth_nodes(graph, "resolve-depth", targets);
    }
    distortion::add_nodes(graph, &context, &draws, targets, cache)?;
    trails::add_nodes(graph, &context, targets, cache)?;
    draw::add_blended_nodes(graph, &context, &draws, targets, cache)?;
    if let Some(report) = report {
        report.read_counters(graph, &context, &draws);
        if world.settings.reporting == Reporting::Detail {
            report.expect_coverage(inspect::add_coverage_nodes(graph, device, &draws)?, &draws, world);
        }
    }
    Ok(())
}

/// Turns the linear colour in `hdr` into the finished picture in `output`.
pub fn post_process(graph: &mut FrameGraph, view: &mut View, hdr: Arc<Image>, output: &Arc<Image>) -> Result<()> {
    let finish = view.finish_of(output);
    let View { settings, post: PostProcessing(post), cache, .. } = view;
    if settings.shading == Shading::Overdraw {
        let counts = resolve::add_color_nodes(graph, "resolve-color", &hdr, cache)?;
        tonemap::add_nodes(graph, post, settings, &counts, None, finish, output);
    } else if hdr.shape.samples == SampleCount::One {
        let graded = gradient::add_nodes(graph, post, hdr, cache)?;
        let glow = bloom::add_nodes(graph, post, &graded, cache)?;
        tonemap::add_nodes(graph, post, settings, &graded, glow.as_ref(), finish, output);
    } else {
        let mut glow = None;
        if post.bloom.is_some() {
            let mean = resolve::add_color_nodes(graph, "resolve-for-bloom", &hdr, cache)?;
            let graded = gradient::add_nodes(graph, post, mean, cache)?;
            glow = bloom::add_nodes(graph, post, &graded, cache)?;
        }
        let toned = resolve::add_toning_nodes(graph, post, settings, &hdr, glow.as_ref(), finish, cache)?;
        tonemap::add_nodes(graph, &PostProcessing::default().0, settings, &toned, None, finish, output);
    }
    Ok(())
}
