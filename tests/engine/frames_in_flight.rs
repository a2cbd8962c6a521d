//! How far the CPU runs ahead, and when each part of a frame happened.

use std::time::{Duration, Instant};

use lutin::{DrawPath, ErrorKind, EventKind, Instance, Settings, Span};

use crate::rig::*;

const DOTS: &str = "[[emitter]]\npopulation = 500\nvelocity = { spread = 180, speed = 2 }";

#[test]
fn no_more_frames_are_unfinished_than_were_asked_for() {
    let mut rig = Rig::new(DOTS);
    for most in [1, 4, 2, 3] {
        rig.change(|it| it.frames_in_flight = most);
        let mut unfinished = 0;
        for _ in 0..8 {
            rig.step();
            rig.draw().unwrap();
            rig.wait_for_free_frame().unwrap();
            unfinished = unfinished + 1 - rig.reports().len() as u32;
            assert!(unfinished < most, "{unfinished} of {most}");
        }
        rig.wait().unwrap();
        assert_eq!(rig.reports().len() as u32, unfinished);
    }
    for count in [0, Settings::MOST_FRAMES_IN_FLIGHT + 1] {
        let error = rig.set_settings(settings(|it| it.frames_in_flight = count)).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("from 1 to 4"), "{error}");
    }
}

/// A frame's events are handed over once it has been waited for, however quick the GPU was.
#[test]
fn a_frame_is_not_waited_for_until_its_place_is_needed() {
    let mut rig = Rig::empty();
    let flash = rig.world_mut().load(&effect("[[emitter]]\nname = 'a'\nburst = 1\nlifetime = 0.001"), 1).unwrap();
    rig.world_mut().listen(flash, "a", EventKind::Died, 1).unwrap();
    for most in [1, 4, 2, 3] {
        rig.change(|it| it.frames_in_flight = most);
        rig.restart().unwrap();
        rig.world_mut().spawn(flash, Instance::at([0.0; 3])).unwrap();
        let first_with_events = (0..8).find(|_| {
            rig.step();
            rig.draw().unwrap();
            !rig.world_mut().events().is_empty()
        });
        assert_eq!(first_with_events, Some(most));
        rig.wait().unwrap();
        rig.world_mut().events();
    }
}

/// The load grows until the GPU is the slower side. An engine that waited after each frame would never get ahead.
#[test]
fn the_cpu_gets_as_far_ahead_of_a_busy_gpu_as_it_may() {
    let squares = effect(&format!("{FLAT_CAMERA}[[emitter]]\nburst = 1\nsize = 10\nblend = 'additive'"));
    let mut rig = Rig::with(&squares, settings(|it| it.draw = DrawPath::Pulled));
    for most in 2..=Settings::MOST_FRAMES_IN_FLIGHT {
        rig.change(|it| it.frames_in_flight = most);
        let gets_ahead = [300, 1000, 3000, 10_000, 100_000].into_iter().any(|count| {
            rig.edit("emitter.0.burst", count);
            rig.restart().unwrap();
            rig.step();
            rig.report();
            (1..most).for_each(|_| rig.draw().unwrap());
            rig.wait_for_free_frame().unwrap();
            let finished = rig.reports().len();
            rig.wait().unwrap();
            assert_eq!(finished + rig.reports().len(), most as usize - 1);
            finished == 0
        });
        assert!(gets_ahead, "{} frames were never unfinished at once", most - 1);
    }
}

#[test]
fn a_frames_passes_lie_between_its_submission_and_its_end() {
    let mut rig = Rig::new(DOTS);
    for _ in 0..3 {
        rig.step();
        let (before, report) = (Instant::now(), rig.report());
        let timeline = &report.timeline;
        let names = |spans: &[Span]| Vec::from_iter(spans.iter().map(|span| span.name));
        assert!(names(&timeline.cpu).ends_with(&["build", "record", "submit to graphics"]), "{timeline:?}");
        assert_eq!(names(&timeline.graphics), Vec::from_iter(report.passes.iter().map(|pass| pass.name)));
        assert!(timeline.compute.is_empty() && timeline.overlap.is_none());
        assert_eq!(Some(timeline.graphics.iter().map(|span| span.length).sum()), report.gpu);

        // Matching the two clocks is only as exact as the thread's scheduling allows.
        let (submitted, slack) = (timeline.cpu.last().unwrap().start, Duration::from_millis(50));
        let (start, end) = (timeline.graphics[0].start, timeline.graphics.last().unwrap().end());
        assert!(before < submitted && submitted < start + slack, "{timeline:?}");
        assert!(end < timeline.finished + slack && timeline.finished <= Instant::now(), "{timeline:?}");
    }
}
