//! `auto` by the clock. Which path wins depends on the machine, so these test only what holds whichever does.

use lutin::{DrawPath, SampleCount};

use crate::rig::*;

fn cloud(count: u32, keys: &str) -> String {
    format!(
        "{keys}\n[[emitter]]\npopulation = {count}\nlifetime = 0.3\nsize = 0.1\nalpha = 0.3
        shape = {{ kind = 'sphere', radius = 1 }}\nvelocity = {{ spread = 180, speed = 1 }}\n[[solid]]\nkind = 'box'"
    )
}

/// Calls `frame` until the search has ended, and returns the paths that it compared.
fn search(rig: &mut Rig, mut frame: impl FnMut(&mut Rig)) -> Vec<DrawPath> {
    for _ in 0..60 {
        frame(rig);
        if !rig.measure_draw_paths().unwrap() {
            return rig.draw_path_times().iter().map(|time| time.path).collect();
        }
    }
    panic!("the search has not ended");
}

#[test]
fn a_search_times_every_path_that_can_draw_and_shows_none_of_them_until_it_ends() {
    let mut rig = Rig::new(&cloud(5000, ""));
    let (by_rules, mut frames) = (rig.render().unwrap(), 1);
    let timed = search(&mut rig, |rig| {
        assert!(rig.render().unwrap() == by_rules);
        frames += 1;
    });
    // Sorted sprites cannot be splatted.
    let expected = Vec::from_iter(rig.paths().into_iter().filter(|&path| path != DrawPath::Compute));
    assert!(timed.len() == expected.len() && expected.iter().all(|path| timed.contains(path)), "{timed:?}");
    assert_eq!((rig.reports().len(), rig.report().draw), (frames, timed[0]));

    rig.change(|it| it.draw = DrawPath::Instanced);
    assert_eq!(rig.report().draw, DrawPath::Instanced);
    assert!(!rig.measure_draw_paths().unwrap() && rig.draw_path_times().is_empty());
}

#[test]
fn a_frame_from_before_a_change_or_of_another_view_is_no_measure() {
    let mut rig = Rig::with(&effect(&cloud(5000, "")), settings(|it| it.draw = DrawPath::Tiled));
    rig.draw().unwrap();
    rig.change(|it| it.draw = DrawPath::Auto);
    rig.wait().unwrap();
    assert!(!rig.measure_draw_paths().unwrap());
    let (view, camera) = (rig.add_view(), rig.camera());
    rig.render_view(view, camera, [32, 32]).unwrap();
    assert!(!rig.measure_draw_paths().unwrap());
    assert!(search(&mut rig, |rig| drop(rig.report())).contains(&DrawPath::Tiled));
}

#[test]
fn the_buffers_of_the_paths_that_lost_are_freed_in_a_world_with_instances_too() {
    let mut rig = Rig::with(&effect(&cloud(2500, "")), settings(|it| it.instances = 2));
    let winner = search(&mut rig, |rig| drop(rig.report()))[0];
    let mut plain = Rig::with(rig.effect(), settings(|it| (it.instances, it.draw) = (2, winner)));
    let [measured, plain] = [&mut rig, &mut plain].map(|rig| {
        (0..3).for_each(|_| drop(rig.report()));
        rig.gpu.memory_bytes()
    });
    // The tiled path's take over 12 MiB.
    assert!(measured < plain + (4 << 20), "{measured} and {plain}");
}

#[test]
fn a_search_does_not_move_the_particles() {
    let (mut rig, mut steps) = (Rig::new(&cloud(5000, "")), 0);
    search(&mut rig, |rig| {
        rig.step();
        rig.render().unwrap();
        steps += 1;
    });
    let measured = rig.particles().unwrap();
    rig.restart().unwrap();
    (0..steps).for_each(|_| rig.step());
    assert!(steps > 2 && rig.particles().unwrap() == measured);
}

#[test]
fn the_path_that_an_effect_names_holds_in_a_small_group_and_multisampling_keeps_to_raster_paths() {
    let draw = |rig: &mut Rig| drop(rig.report());
    let mut rig = Rig::new(&cloud(8192, "draw = 'instanced'"));
    assert_eq!(search(&mut rig, draw), [DrawPath::Instanced]);

    let mut rig = Rig::with(&effect(&cloud(8193, "draw = 'instanced'")), settings(|it| it.samples = SampleCount::Four));
    let timed = search(&mut rig, draw);
    assert!(timed.contains(&DrawPath::Pulled) && !timed.contains(&DrawPath::Tiled), "{timed:?}");
}
