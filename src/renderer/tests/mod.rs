//! What the public API cannot show: which pipelines exist, and how many steps a submission takes.

mod proof;
mod reuse;
mod two_queues;

use std::sync::Arc;

use super::{Renderer, Settings};
use crate::{
    effect::{Effect, Value},
    gpu::Gpu,
    vulkan::{GpuOptions, Interleaving},
    world::Instance,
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
    // The layer takes long over each step, and only the fireworks need long to show all that they have.
    for key in (0..).map(|index| format!("emitter.{index}.prewarm")) {
        let Some(seconds) = effect.get(&key).and_then(|it| it.as_numbers()) else { break };
        let most = match name {
            "murmuration" | "volcano" => 0.0,
            "fireworks" => 4.0,
            _ => 0.5,
        };
        effect.set(&key, seconds[0].min(most)).unwrap();
    }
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
fn only_a_changed_formula_makes_a_pipeline() {
    let gpu = gpu();
    let text = "format = 1\nproperties.k = 1\n[[emitter]]\nmodifier = [{ kind = 'formula', code = 'velocity.x = k' }]";
    let mut effect = Effect::parse(text).unwrap();
    let mut renderer = Renderer::new(&gpu, &effect, Settings { size: [16, 16], ..Settings::default() }).unwrap();
    let mut linker_after = |key: &str, value: Value| {
        effect.set(key, value).unwrap();
        renderer.set_effect(&effect).unwrap();
        renderer.set_property("k", 3).unwrap();
        renderer.step();
        renderer.render().unwrap();
        (Arc::downgrade(renderer.world.effects[0].emitters[0].linker.as_ref().unwrap()), gpu.pipelines.len())
    };
    let (first, pipelines) = linker_after("properties.k", 1.into());
    let (second, more_pipelines) = linker_after("properties.k", 2.into());
    assert!(first.ptr_eq(&second) && more_pipelines == pipelines);
    // The pipelines of the old formula go with it.
    linker_after("emitter.0.modifier.0.code", "velocity.y = k".into());
    assert_eq!((first.strong_count(), linker_after("properties.k", 4.into()).1), (0, pipelines));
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
    let many = "[[emitter]]\nname = 'b'\nburst = 1\n[[instances]]\nname = 'b'\nemitters = ['b']\ncount = 200000";
    assert_eq!(steps(many), 7);
    assert_eq!(steps("trail = { points = 16 }"), 14);
    assert_eq!(steps(&boxes(32)), 2);
    assert_eq!(steps("lifetime = 0.001"), 8);
    assert_eq!(steps("modifier = [{ kind = 'flock' }]"), 2);
    assert_eq!(steps(&boxes(4)), 14);
    assert_eq!(steps(&format!("[[emitter]]\ncapacity = 10\nparent = {{ emitter = 'a' }}\n{}", boxes(4))), 4);
}

#[test]
fn an_idle_effect_costs_no_dispatch_and_stays_ready_to_spawn() {
    let (gpu, settings) = (gpu(), Settings { size: [16, 16], ..Settings::default() });
    let mut renderer = Renderer::empty(&gpu, settings).unwrap();
    let effect = Effect::parse("format = 1\n[[emitter]]\nburst = 9\nblend = 'additive'\ntrail = {}").unwrap();
    let effect = renderer.world_mut().load(&effect, 4).unwrap();
    let dispatches = |renderer: &mut Renderer, seconds: f64| {
        renderer.advance(seconds);
        renderer.render().unwrap();
        renderer.reports().pop().unwrap().dispatches
    };
    let idle: Vec<_> = (0..300).map(|_| dispatches(&mut renderer, 1.0 / 60.0)).collect();
    // Only the first frame has any, and uploads what the effect needs.
    assert!(idle[0] > 0 && idle[1..].iter().all(|&count| count == 0), "{idle:?}");

    let ready = (gpu.pipelines.len(), gpu.memory_bytes());
    renderer.world_mut().spawn(effect, Instance::at([0.0; 3])).unwrap();
    assert!(dispatches(&mut renderer, 0.025) > 0);
    assert_eq!((gpu.pipelines.len(), gpu.memory_bytes()), ready);
    gpu.validation().check().unwrap();
}
