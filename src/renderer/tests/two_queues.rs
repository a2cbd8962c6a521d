//! Both queues' work on one real queue, in orders that the semaphores allow, against the same frames on one queue.

use std::collections::VecDeque;

use super::{gpu_with_two_queues, small};
use crate::{
    DrawPath, Effect, EventKind, Gpu, Instance, Lab, Particle, Queue, QueueCount, Renderer, Settings,
    vulkan::{FrameResults, Interleaving, Readback},
};

/// The seconds before each frame. At 60 Hz they hold no step, one or several, and fall between steps.
const PACE: [f64; 10] = [0.017, 0.017, 0.004, 0.002, 0.05, 0.017, 0.001, 0.034, 0.017, 0.02];
const SIZE: [u32; 2] = [160, 90];
const HOSTILE: [Interleaving; 2] = [Interleaving::Favouring(Queue::Compute), Interleaving::Favouring(Queue::Graphics)];

/// With no `order`, it uses one queue.
fn start(gpu: &Gpu, effect: &Effect, order: Option<Interleaving>, frames_in_flight: u32) -> Renderer {
    let queues = if order.is_some() { QueueCount::Two } else { QueueCount::One };
    let settings = Settings { size: SIZE, queues, frames_in_flight, ..Settings::default() };
    let mut renderer = Renderer::new(gpu, effect, settings).unwrap();
    order.into_iter().for_each(|order| renderer.world.submitter.frames.interleave(order));
    assert_eq!(renderer.one_queue_reason(), None);
    renderer.simulate(0.6).unwrap();
    renderer
}

/// Every frame's picture, and then the particles. Nothing is waited for any sooner than a window would wait, so the
/// queues are as free as they ever are. `before` is called ahead of each frame.
fn run(mut renderer: Renderer, before: impl Fn(&mut Renderer, usize)) -> (Vec<Vec<u8>>, Vec<Particle>) {
    let (mut places, mut pictures) = (VecDeque::<Readback>::new(), Vec::new());
    renderer.wait().unwrap();
    for frame in 0..=PACE.len() {
        let in_flight = if frame < PACE.len() { renderer.settings().frames_in_flight as usize - 1 } else { 0 };
        let read = |results: &FrameResults| pictures.push(results.read(&places.pop_front().unwrap()));
        renderer.world.submitter.wait_and_read(in_flight, read).unwrap();
        let Some(&seconds) = PACE.get(frame) else { break };

        before(&mut renderer, frame);
        renderer.advance(seconds);
        let (mut graph, mut report) = (renderer.world.new_graph(), crate::report::PendingReport::begin());
        let output = renderer.view.picture_image(crate::view::TargetCache::picture_shape(SIZE)).unwrap();
        renderer.view.add_picture(&mut graph, &mut renderer.world, &output, &mut report).unwrap();
        places.push_back(graph.read_back(&output));
        renderer.world.submitter.submit(graph, None, Some(report)).unwrap();
    }
    assert_eq!(pictures.len(), PACE.len());
    (pictures, renderer.particles().unwrap())
}

#[test]
fn every_scene_gives_the_same_bytes_in_any_order() {
    let gpu = gpu_with_two_queues();
    for (seed, name) in (0..).step_by(2).zip(Effect::built_in_names()) {
        let mut effect = small(name);
        if name == "attractor" {
            // So few of its faint particles would not show.
            effect.set("emitter.0.intensity", 100).unwrap();
        }
        let expected = run(start(&gpu, &effect, None, 2), |_, _| ());
        assert!(!expected.1.is_empty() && expected.0.windows(2).filter(|it| it[0] != it[1]).count() > 4, "{name}");
        let orders = HOSTILE.into_iter().chain([seed, seed + 1].map(Interleaving::Seeded));
        for (order, frames_in_flight) in orders.zip([4, 2, 3, 1]) {
            let found = run(start(&gpu, &effect, Some(order), frames_in_flight), |_, _| ());
            assert!(found == expected, "{name} with {order:?}");
        }
    }
    gpu.validation().check().unwrap();
}

#[test]
fn the_queues_and_the_effect_can_change_while_frames_are_in_flight() {
    let gpu = gpu_with_two_queues();
    let run_with = |order, counts: [QueueCount; 2]| {
        run(start(&gpu, &small("bubble"), order, 3), |renderer, frame| {
            let (queues, frames_in_flight) = (counts[frame / 3 % 2], 4 - frame as u32 % 3);
            renderer.set_settings(Settings { queues, frames_in_flight, ..renderer.settings() }).unwrap();
            // A larger population needs new buffers, which the old ones are copied into.
            let mut effect = renderer.effect().clone();
            effect.set_population(2000 + 3000 * (frame as u64 / 2)).unwrap();
            renderer.set_effect(&effect).unwrap();
        })
    };
    let expected = run_with(None, [QueueCount::One; 2]);
    for order in HOSTILE {
        assert!(run_with(Some(order), [QueueCount::Two, QueueCount::One]) == expected, "{order:?}");
    }
    gpu.validation().check().unwrap();
}

#[test]
fn events_come_after_the_same_frames_in_any_order() {
    let gpu = gpu_with_two_queues();
    let effect = Effect::parse("format = 1\n[[emitter]]\nname = 'a'\nburst = 20\nlifetime = [0.01, 0.1]").unwrap();
    let events_with = |order| {
        let mut renderer = start(&gpu, &Effect::blank().unwrap(), order, 3);
        let sparks = renderer.world_mut().load(&effect, 16).unwrap();
        renderer.world_mut().listen(sparks, "a", EventKind::Died, 200).unwrap();
        // Handles differ from one renderer to the next.
        let describe = |event| match event {
            crate::Event::Died(it) => format!("{} {} {}", it.instance.number(), it.id, it.time),
            crate::Event::Finished(it) => format!("{} finished", it.number()),
            other => panic!("{other:?}"),
        };
        PACE.map(|seconds| {
            renderer.world_mut().spawn(sparks, Instance::at([0.0; 3])).unwrap();
            renderer.advance(2.0 * seconds);
            renderer.draw().unwrap();
            Vec::from_iter(renderer.world_mut().events().into_iter().map(describe))
        })
    };
    let expected = events_with(None);
    assert!(expected.concat().len() > 60 && expected.concat().iter().any(|it| it.ends_with("finished")));
    for order in HOSTILE {
        assert_eq!(events_with(Some(order)), expected, "{order:?}");
    }
    gpu.validation().check().unwrap();
}

#[test]
fn a_hostile_order_exposes_each_missing_semaphore() {
    let (gpu, effect) = (gpu_with_two_queues(), small("bubble"));
    let (expected, _) = run(start(&gpu, &effect, None, 4), |_, _| ());
    for (order, id) in HOSTILE.into_iter().zip(["compute:waits:graphics", "graphics:waits:compute"]) {
        let renderer = start(&gpu, &effect, Some(order), 4);
        // Every pass still waits for the one before it, so the frames are wrong but hold no race.
        let (found, _) = run(renderer, |renderer, _| {
            renderer.set_settings(Settings { barriers: crate::Barriers::Full, ..renderer.settings() }).unwrap();
            renderer.world.submitter.frames.dropped = Some(id.into());
        });
        assert!(found != expected, "{id}");
    }
}

#[test]
fn every_fault_model_runs_cleanly_and_leaves_the_plan_as_it_was() {
    let gpu = gpu_with_two_queues();
    // These make the graphics queue read the particles together with an image, and with buffers of its own.
    let effect =
        Effect::parse("format = 1\n[[emitter]]\nrate = 100\nblend = 'additive'\ntrail = { points = 4 }").unwrap();
    let settings = Settings {
        size: [32, 32],
        queues: QueueCount::Two,
        draw: DrawPath::Compute,
        axes: true,
        ..Settings::default()
    };
    let (lab, mut renderer) =
        (Lab::new(&gpu, &effect, settings).unwrap(), Renderer::new(&gpu, &effect, settings).unwrap());
    let mut barriers_with = |model| {
        renderer.set_fault_model(model);
        for _ in 0..4 {
            renderer.step();
            renderer.draw().unwrap();
        }
        renderer.wait().unwrap();
        let nodes = renderer.reports().pop().unwrap().plan.stages;
        Vec::from_iter(nodes.into_iter().flat_map(|node| node.barriers).map(|barrier| barrier.id))
    };

    let before = barriers_with(None);
    let ids = lab.barriers().into_iter().map(|it| it.id.as_str()).chain(lab.semaphores().into_iter().map(|it| it.id));
    let models = ids.map(|id| lab.model(id).unwrap()).filter(|model| model.has_races());
    assert!(models.map(|model| barriers_with(Some(model))).filter(|barriers| *barriers != before).count() > 15);
    assert_eq!(barriers_with(None), before);
    gpu.validation().check().unwrap();
}

#[test]
fn what_cannot_overlap_runs_on_one_queue_and_says_why() {
    let (gpu, two) = (gpu_with_two_queues(), Settings { size: [8, 8], queues: QueueCount::Two, ..Settings::default() });
    let parse = |more: &str| Effect::parse(&format!("format = 1\n[[emitter]]\nrate = 100\n{more}")).unwrap();
    let mut renderer = Renderer::new(&gpu, &parse(""), two).unwrap();
    let uses_compute_queue = |renderer: &mut Renderer| {
        renderer.step();
        renderer.render().unwrap();
        let report = renderer.reports().pop().unwrap();
        report.passes.iter().any(|pass| pass.name == "simulate" && pass.queue == Queue::Compute)
    };
    assert!(uses_compute_queue(&mut renderer));
    renderer.set_effect(&parse("[[collider]]\nkind = 'depth'")).unwrap();
    assert!(renderer.one_queue_reason().unwrap().contains("depth collider") && !uses_compute_queue(&mut renderer));
    renderer.set_effect(&parse("")).unwrap();
    assert!(renderer.one_queue_reason().is_none() && uses_compute_queue(&mut renderer));
    renderer.set_settings(Settings { simulation: crate::Simulation::Cpu, ..two }).unwrap();
    assert!(renderer.one_queue_reason().unwrap().contains("CPU") && !uses_compute_queue(&mut renderer));
    drop(renderer);
    gpu.validation().check().unwrap();
}
