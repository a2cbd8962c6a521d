//! What the public API cannot show yet: shared pipelines, and a world of several effects with several views.

mod proof;
mod two_queues;

use glam::{UVec2, Vec4};

use super::{state::Renderer, submitter::Submitter};
use crate::{
    effect::{Camera, Effect, Projection},
    frame,
    gpu::Gpu,
    params::ViewProjection,
    report::PendingReport,
    settings::Settings,
    view::{RenderTargets, TargetCache, View},
    vulkan::{GpuOptions, Interleaving},
    world::{RunningEffect, World},
};

fn gpu() -> Gpu {
    Gpu::new(&GpuOptions { validate: true, ..GpuOptions::default() }).unwrap()
}

/// It offers a compute queue, and runs the work of both queues on its one real queue.
fn gpu_with_two_queues() -> Gpu {
    let order = Interleaving::Seeded(0);
    Gpu::new(&GpuOptions { validate: true, interleaving: Some(order), ..GpuOptions::default() }).unwrap()
}

fn small(name: &str) -> Effect {
    let mut effect = Effect::built_in(name).unwrap();
    effect.set_population(effect.population().min(2000)).unwrap();
    effect
}

#[test]
fn renderers_share_pipelines_and_a_changed_value_makes_none() {
    let (gpu, mut effect) = (gpu(), Effect::built_in("fountain").unwrap());
    let settings = Settings { size: [32, 32], ..Settings::default() };
    let pipelines_after = |effect: &Effect| {
        Renderer::new(&gpu, effect, settings).unwrap().render().unwrap();
        gpu.pipelines.len()
    };
    let first = pipelines_after(&effect);
    assert!(first > 10);
    assert_eq!(pipelines_after(&effect), first);

    effect.set("emitter.0.lifetime", 0.7).unwrap();
    effect.set("emitter.0.intensity", 3).unwrap();
    assert_eq!(pipelines_after(&effect), first);
    // From zero, this value turns a feature on.
    effect.set("emitter.0.scatter", 1).unwrap();
    assert!(pipelines_after(&effect) > first);
    assert_eq!(gpu.memory_bytes(), 0);
    gpu.validation().check().unwrap();
}

#[test]
fn costly_features_leave_fewer_steps_in_a_submission() {
    let gpu = gpu();
    let steps = |keys: &str| {
        let effect =
            Effect::parse(&format!("format = 1\n[[emitter]]\nname = 'a'\npopulation = 500000\n{keys}")).unwrap();
        Renderer::new(&gpu, &effect, Settings::default()).unwrap().world.steps_per_frame()
    };
    let boxes = |count| "[[collider]]\nkind = 'box'\n".repeat(count);
    assert_eq!(steps(""), 32);
    assert_eq!(steps("trail = { points = 16 }"), 14);
    assert_eq!(steps(&boxes(32)), 2);
    assert_eq!(steps("lifetime = 0.001"), 8);
    assert_eq!(steps(&boxes(4)), 14);
    assert_eq!(steps(&format!("[[emitter]]\ncapacity = 10\nparent = {{ emitter = 'a' }}\n{}", boxes(4))), 4);
}

#[test]
fn two_views_draw_two_effects_that_are_stepped_once() {
    const SIZE: UVec2 = UVec2::splat(10);
    let (gpu, settings) = (gpu(), Settings::default());
    let mut world = World::default();
    // Each is one square that moves 2.5 m from the origin. From the front, a metre is one pixel.
    for (color, x) in [("[1, 0, 0]", 1), ("[0, 1, 0]", -1)] {
        let text = format!(
            "format = 1\n[[emitter]]\nburst = 1\nsize = 1\nsprite.shape = 'square'\ncolor = {color}\n\
             position = [0, 0.5, 0]\nvelocity = {{ direction = [{x}, 0, 0], speed = 150 }}"
        );
        let mut effect =
            RunningEffect::start(&gpu.device, &Effect::parse(&text).unwrap(), settings.for_simulation()).unwrap();
        effect.clock.step_once();
        world.add(effect);
    }

    let mut submitter = Submitter::new(&gpu, &settings).unwrap();
    let mut graph = submitter.begin_frame().unwrap();
    let mut pictures = Vec::new();
    for z in [5.0, -5.0] {
        let camera =
            Camera { position: [0.0, 0.0, z], fov: 90.0, projection: Projection::Orthographic, target: [0.0; 3] };
        let mut view = View::new(&gpu.device, camera);
        world.effects().for_each(|(id, effect)| view.allocate_for(id, effect).unwrap());
        let color = view.pool.image("picture", TargetCache::PICTURE, SIZE).unwrap();
        let mut targets =
            RenderTargets::new(Some(color.clone()), None, true, &mut view.pool).unwrap().cleared_to(Vec4::ZERO);
        let (camera, report) = (ViewProjection::new(&camera, SIZE), &mut PendingReport::begin());
        if pictures.is_empty() {
            frame::step_world(&mut graph, &mut world, &camera, &mut targets, report);
        }
        frame::draw_world(&mut graph, &world, &mut view, &settings, &camera, &mut targets, report).unwrap();
        pictures.push(graph.read_back(&color));
    }

    let lit = submitter.run(graph, None, |results| {
        let lit =
            |place| results.read::<[u8; 4]>(place).into_iter().enumerate().filter(|(_, pixel)| pixel[3] > 0).collect();
        pictures.iter().map(lit).collect::<Vec<Vec<_>>>()
    });
    let (red, green) = ([255, 0, 0, 255], [0, 255, 0, 255]);
    assert_eq!(lit.unwrap(), [[(42, green), (47, red)], [(42, red), (47, green)]]);
    gpu.validation().check().unwrap();
}
