//! The commands that Lutin records, seen from outside.

use lutin::{DrawPath, Effect, HostFrame, Renderer, Reporting, View, ViewSettings, World, WorldSettings, ash::vk};

use super::{
    draw, view_of,
    watching::{CALLS, COPIES, Call, watched_gpu},
};
use crate::{
    host::{FRAMES_IN_FLIGHT, Host},
    rig::*,
};

#[test]
fn an_isolated_pass_begins_with_an_execution_barrier_after_the_timestamp_of_the_one_before() {
    let mut host = Host::new(vk::Format::D32_SFLOAT);
    let fire = Effect::built_in("fire").unwrap();
    let mut renderer = Renderer::new(&watched_gpu(&host), &fire, settings(|_| ())).unwrap();
    let (view, depths) = view_of(&host, false);
    // The calls of each of so many frames, and the reports that have come meanwhile.
    let mut run = |renderer: &mut Renderer, frames: usize| {
        let calls = Vec::from_iter((0..frames).map(|_| {
            renderer.step();
            draw(&mut host, renderer, depths, &[view]).unwrap();
            CALLS.take()
        }));
        (calls, renderer.reports())
    };
    let (free, _) = run(&mut renderer, 8);
    renderer.set_settings(settings(|it| it.isolate_passes = true)).unwrap();
    let (isolated, reports) = run(&mut renderer, FRAMES_IN_FLIGHT + 1);
    assert_ne!(host.picture().total(), glam::Vec3::ZERO);

    let free = free.concat();
    assert!(free.contains(&Call::OtherBarrier) && !free.contains(&Call::ExecutionBarrier), "{free:?}");
    // Both are of the first frame after the change.
    let (calls, report) = (&isolated[0], reports.last().unwrap());
    let passes = Vec::from_iter(calls.split(|&call| call == Call::Timestamp).skip(1));
    let (after_the_last, passes) = passes.split_last().unwrap();
    assert!(passes.len() == report.passes.len() && passes.len() >= 4, "{calls:?}");
    assert!(passes.iter().all(|pass| pass.first() == Some(&Call::ExecutionBarrier)), "{calls:?}");
    assert!(!after_the_last.contains(&Call::ExecutionBarrier), "{calls:?}");
}

#[test]
fn barrier_calls_and_copies_do_not_grow_with_the_emitters_and_queries_can_be_turned_off() {
    let mut host = Host::new(vk::Format::D32_SFLOAT);
    let gpu = watched_gpu(&host);
    let (frame, depths) = view_of(&host, false);
    // The timestamps, the barrier calls and the copies of a steady frame, and the last report.
    let mut steady = |pairs: usize, reporting| {
        let emitters = "[[emitter]]\nrate = 600\n[[emitter]]\nrate = 1200\nblend = 'additive'\n".repeat(pairs);
        let (mut world_settings, mut view_settings) = (WorldSettings::default(), ViewSettings::default());
        (world_settings.reporting, view_settings.draw) = (reporting, DrawPath::Pulled);
        let (mut world, mut view) =
            (World::new(&gpu, world_settings).unwrap(), View::new(&gpu, view_settings).unwrap());
        world.play(&effect(&emitters.replace("rate", "lifetime = 0.2\nsize = 1\nrate"))).unwrap();
        view.prepare_for_host(&mut world, &frame).unwrap();
        for _ in 0..10 {
            CALLS.take();
            COPIES.take();
            world.step();
            host.frame(depths, |commands| {
                let mut frame: HostFrame = frame;
                frame.commands = commands;
                // SAFETY: `frame` calls this outside rendering, after waiting for the frame before last, and then
                // submits.
                unsafe { view.record(&mut world, &frame) }.unwrap();
            });
        }
        // This waits for the frames, before the world goes.
        assert!(host.picture().total().x > 0.0);
        let (timestamps, barriers): (Vec<_>, Vec<_>) = CALLS.take().into_iter().partition(|&it| it == Call::Timestamp);
        ((timestamps.len(), barriers.len(), COPIES.take()), world.reports().pop())
    };
    let [(few, _), (many, report)] = [1, 6].map(|pairs| steady(pairs, Reporting::Full));
    assert_eq!((few.0, few.1), (many.0, many.1));
    // The emitters' counters are one region, and the draw groups' another.
    assert!(many.0 > 0 && matches!(many.2[..], [1 | 2]), "{many:?}");
    let report = report.unwrap();
    assert!(report.is_reused && report.compiled_pipelines == 0);
    assert_eq!(Vec::from_iter(report.emitters.iter().map(|it| it.alive)), [80, 160].repeat(6));

    let ((timestamps, _, copies), report) = steady(1, Reporting::Off);
    assert!(timestamps == 0 && copies.is_empty() && report.is_none());
}
