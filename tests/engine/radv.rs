//! The library on AMD's driver with no card. It allocates from the chip's real memory types, compiles, records and
//! accepts submissions, but runs nothing. `scripts/test` runs this and the proof once for each chip.

use lutin::{DrawPath, Effect, Queue, QueueCount, Shading, Simulation};

use crate::rig::*;

#[test]
#[ignore = "needs RADV"]
fn every_scene_is_submitted_on_every_path_at_its_full_size() {
    for name in Effect::built_in_names() {
        let mut rig = Rig::with(&Effect::built_in(name).unwrap(), Default::default());
        assert!(rig.gpu.info().name.contains("RADV"), "{:?}", rig.gpu.info());
        for path in [DrawPath::Auto].into_iter().chain(rig.paths()) {
            rig.change(|it| (it.draw, it.isolate_passes) = (path, !it.isolate_passes));
            // Frames of no step, one and several, with more in flight than the ring holds.
            for seconds in [0.0, 0.01, 0.001, 0.05] {
                rig.advance(seconds);
                rig.draw().unwrap();
            }
            rig.wait().unwrap();
            let reports = rig.reports();
            assert!(reports.len() == 4 && reports.iter().all(|it| it.dispatches > 0 && it.draws > 0), "{name}, {path}");
        }
        for samples in rig.gpu.info().sample_counts.clone().into_iter().rev().step_by(3) {
            rig.change(|it| it.samples = samples);
            rig.draw().unwrap();
        }
        for &shading in Shading::ALL {
            rig.change(|it| it.shading = shading);
            assert_eq!(rig.render().unwrap().rgba.len(), 1280 * 720 * 4);
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn every_scene_is_submitted_to_a_real_compute_family() {
    for name in Effect::built_in_names() {
        let mut rig = Rig::with(&Effect::built_in(name).unwrap(), settings(|_| ()));
        let ways = [(QueueCount::Two, 2), (QueueCount::One, 1), (QueueCount::Two, 4)];
        for (queues, frames_in_flight) in ways {
            rig.change(|it| {
                (it.queues, it.frames_in_flight, it.isolate_passes) = (queues, frames_in_flight, !it.isolate_passes)
            });
            assert_eq!(rig.one_queue_reason(), None);
            for seconds in [0.02, 0.0, 0.001, 0.05, 0.02] {
                rig.advance(seconds);
                rig.draw().unwrap();
            }
            rig.wait().unwrap();
            let last = rig.reports().pop().unwrap();
            let simulate = last.passes.iter().find(|pass| pass.name == "simulate").unwrap();
            assert_eq!(simulate.queue == Queue::Compute, queues == QueueCount::Two, "{name}");
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn an_upload_larger_than_the_cpus_window_on_video_memory_is_submitted() {
    // The window is 256 MiB on a discrete card, and each of two frames in flight uploads 32 bytes a particle.
    let cloud = effect("[[emitter]]\npopulation = 4_500_000\nblend = 'additive'");
    let mut rig = Rig::with(&cloud, settings(|it| it.simulation = Simulation::Cpu));
    assert!(rig.gpu.info().name.contains("RADV"), "{:?}", rig.gpu.info());
    rig.draw().unwrap();
    rig.draw().unwrap();
    assert!(rig.gpu.memory_bytes() > 256 << 20);
}
