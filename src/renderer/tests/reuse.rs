//! Frames that reuse an earlier one's plan and recording, against the same frames planned and recorded afresh.

use super::{gpu_with_two_queues, small};
use crate::{
    Effect, FrameReport, Gpu, QueueCount, Renderer, Settings,
    vulkan::{barriers::Plan, proof},
};

/// The seconds before each frame, again and again. They hold no step, one or two, and fall between steps.
const PACE: [f64; 4] = [0.5 / 60.0, 1.0 / 60.0, 0.5 / 60.0, 2.0 / 60.0];

fn run(gpu: &Gpu, effect: &Effect, queues: QueueCount, may_reuse: bool) -> (Vec<FrameReport>, Vec<u8>) {
    let settings = Settings { size: [48, 48], queues, frames_in_flight: 1, ..Settings::default() };
    let mut renderer = Renderer::new(gpu, effect, settings).unwrap();
    // No frame is reused while something is being left out, and no barrier has this id.
    renderer.world.submitter.frames.dropped = (!may_reuse).then(|| "nothing".into());
    renderer.simulate(0.6).unwrap();
    renderer.advance(0.25 / 60.0);
    for frame in 0..24 {
        renderer.advance(PACE[frame % PACE.len()]);
        renderer.draw().unwrap();
    }
    renderer.wait().unwrap();
    (renderer.reports(), renderer.render().unwrap().rgba)
}

/// All that a plan says, apart from the ids of its resources, which differ from one world to the next.
fn describe(plan: &Plan) -> String {
    let nodes = plan.stages.iter().map(|node| {
        let barriers = Vec::from_iter(node.barriers.iter().map(|it| (&it.id, it.side, &it.planned)));
        (&node.name, node.queue, barriers, Vec::from_iter(node.uses.iter().map(|it| (&it.resource, it.side, &it.uses))))
    });
    format!("{:?} {:?}", Vec::from_iter(nodes), plan.batches)
}

#[test]
fn a_reused_frame_has_the_plan_and_the_results_that_a_new_one_would() {
    let gpu = gpu_with_two_queues();
    for (name, queues) in [("bubble", QueueCount::One), ("fountain", QueueCount::Two), ("fireworks", QueueCount::Two)] {
        let [(reused, picture), (afresh, expected)] = [true, false].map(|it| run(&gpu, &small(name), queues, it));
        assert!(picture == expected, "{name}");
        assert!(reused[16..].iter().all(|it| it.is_reused) && !afresh.iter().any(|it| it.is_reused), "{name}");
        for (reused, afresh) in reused.iter().zip(&afresh) {
            assert_eq!(describe(&reused.plan), describe(&afresh.plan), "{name}");
            let counts = |it: &FrameReport| (it.alive(), it.rasterized, it.fragments, it.dispatches, it.gpu.is_some());
            assert_eq!(counts(reused), counts(afresh), "{name}");
        }
        let plans = Vec::from_iter(reused.into_iter().map(|report| report.plan));
        assert_eq!(Vec::from_iter(proof::check(&plans).iter().map(|it| it.describe(&plans))), [""; 0], "{name}");
    }
    gpu.validation().check().unwrap();
}

#[test]
fn every_scene_soon_reuses_nearly_all_of_its_frames() {
    let gpu = super::gpu();
    for name in Effect::built_in_names() {
        let settings = Settings { size: [16, 16], frames_in_flight: 1, ..Settings::default() };
        let mut renderer = Renderer::new(&gpu, &small(name), settings).unwrap();
        renderer.advance(0.5 / 60.0);
        for _ in 0..24 {
            renderer.advance(1.0 / 60.0);
            renderer.draw().unwrap();
        }
        renderer.wait().unwrap();
        let reused = renderer.reports()[8..].iter().filter(|report| report.is_reused).count();
        assert!(reused >= 10, "{name}: {reused} of 16");
    }
    gpu.validation().check().unwrap();
}

#[test]
fn a_recording_keeps_no_memory() {
    let gpu = super::gpu();
    let mut renderer =
        Renderer::empty(&gpu, Settings { size: [16, 16], frames_in_flight: 1, ..Settings::default() }).unwrap();
    let memory_after_frames = |renderer: &mut Renderer| {
        for _ in 0..6 {
            renderer.step();
            renderer.render().unwrap();
        }
        gpu.memory_bytes()
    };
    let empty = memory_after_frames(&mut renderer);
    let effect =
        renderer.world.play(&Effect::parse("format = 1\n[[emitter]]\nrate = 9\ncapacity = 50000").unwrap()).unwrap();
    assert!(memory_after_frames(&mut renderer) > empty + (1 << 20));
    renderer.world.unload(effect).unwrap();
    assert!(memory_after_frames(&mut renderer) < empty + (1 << 16));
    gpu.validation().check().unwrap();
}
