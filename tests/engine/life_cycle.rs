//! Births, deaths and counts.

use std::collections::HashMap;

use glam::Vec3;
use lutin::{Effect, Particle};

use crate::rig::*;

mod moments;

#[test]
fn the_rate_does_not_depend_on_the_step() {
    each_way("[[emitter]]\nname = 'fast'\nrate = 1000\n[[emitter]]\nname = 'slow'\nrate = 2.5", &RATES, |rig| {
        let particles = rig.after(2.0);
        assert_eq!((of(&particles, "fast").len(), of(&particles, "slow").len()), (2000, 5));
    });
}

#[test]
fn births_follow_the_area_under_a_rate_curve() {
    let text = "[[emitter]]\nrate = 400\ndelay = 0.5\nduration = 2\nrate_curve = [[0.25, 0], [0.75, 2]]";
    each_way(text, &RATES, |rig| {
        // From 1 s to 2 s the rate climbs to 800, so 400 (t - 1)^2 are born by t. It then stays there for 0.5 s.
        assert_eq!(rig.after(1.0).len(), 0);
        let particles = rig.after(1.0);
        assert_eq!(particles.len(), 400);
        for it in particles.iter().filter(|it| it.id >= 40) {
            near(2.0 - it.age, 1.0 + ((it.id as f32 + 0.5) / 400.0).sqrt(), 2e-3);
        }
        assert_eq!(rig.after(1.0).len(), 800);
    });
}

#[test]
fn the_capacity_allows_for_a_spike_in_a_rate_curve_and_a_fast_leg_of_a_path() {
    let mut rig = Rig::new(
        "[[emitter]]\nrate = 500\nlifetime = 0.1\nduration = 3\nrate_curve = [[0.3, 0], [0.33, 9], [0.36, 0]]
        [[emitter]]\nrate_per_metre = 50\nlifetime = 0.1\npath = { points = [[0, 0, 0], [9, 0, 0], [1, 1, 0]], period = 3 }",
    );
    let most = (0..30).map(|_| rig.after(0.1).len()).max();
    // The spike gives 245 births from 0.9 s to 1 s.
    assert!(most > Some(245) && rig.report().emitters.iter().all(|it| it.dropped == 0), "{most:?}");
}

#[test]
fn births_by_distance_are_evenly_spaced_at_any_speed() {
    let text = "[[emitter]]\nname = 'moved'\nrate_per_metre = 10
        [[emitter]]\nname = 'led'\nrate_per_metre = 10
        path = { points = [[0, 0, 0], [1, 0, 0], [9, 0, 0]], period = 3, smooth = false }";
    each_way(text, &RATES, |rig| {
        assert!(of(&rig.after(1.0), "moved").is_empty());
        for (x, seconds) in [(1.0, 0.8), (7.0, 0.2)] {
            rig.move_emitter("moved", [x, 0.0, 0.0]).unwrap();
            rig.simulate(seconds).unwrap();
        }
        let particles = rig.after(0.0);
        assert_eq!((of(&particles, "moved").len(), of(&particles, "led").len()), (70, 90));
        particles.iter().for_each(|it| near3(position(it), [(it.id as f32 + 0.5) / 10.0, 0.0, 0.0], 2e-3));
    });
}

#[test]
fn each_birth_has_its_own_moment_and_its_place_on_the_path() {
    let text = "[[emitter]]
        rate = 1000
        path = { points = [[0, 0, 0], [40, 0, 0]], period = 4, smooth = false }
        velocity = { speed = 3 }";
    each_way(text, &RATES, |rig| {
        let particles = rig.after(1.0);
        assert_eq!(particles.len(), 1000);
        for it in &particles {
            let born = (it.id as f32 + 0.5) / 1000.0;
            near3(position(it), [20.0 * born, 3.0 * (1.0 - born), 0.0], 1e-3);
        }
    });
}

#[test]
fn a_dragged_emitter_leaves_an_even_line() {
    each_way("[[emitter]]\nrate = 600", &[60.0], |rig| {
        rig.simulate(0.0).unwrap();
        rig.move_emitter("emitter1", [10.0, 0.0, 0.0]).unwrap();
        let particles = rig.after(1.0 / 60.0);
        assert_eq!(particles.len(), 10);
        particles.iter().for_each(|it| near(it.position[0], it.id as f32 + 0.5, 1e-3));
    });
}

#[test]
fn a_move_is_shared_among_the_steps_of_its_frame() {
    each_way("[[emitter]]\nrate = 600\nblend = 'additive'", &[60.0, 240.0], |rig| {
        rig.simulate(0.0).unwrap();
        rig.move_emitter("emitter1", [30.0, 0.0, 0.0]).unwrap();
        // This asks for a step of no length, which must not take the move for itself.
        rig.edit("emitter.0.capacity", 99);
        rig.advance(0.05);
        let particles = rig.particles().unwrap();
        assert_eq!(particles.len(), 30);
        particles.iter().for_each(|it| near(it.position[0], it.id as f32 + 0.5, 1e-3));
    });
}

#[test]
fn what_is_fired_shows_in_the_next_frame_at_the_new_place() {
    each_way("[[emitter]]\ncapacity = 9\nlifetime = 0.1\nprewarm = 0.5", &[60.0], |rig| {
        rig.fire("emitter1", 2).unwrap();
        assert_eq!(rig.after(0.05).len(), 2, "a prewarm does not use them up");
        rig.simulate(0.1).unwrap();
        for (frame, x) in [(0.001, 10.0), (0.05, -4.0)] {
            rig.move_emitter("emitter1", [x, 0.0, 0.0]).unwrap();
            rig.fire("emitter1", 5).unwrap();
            rig.advance(frame);
            let particles = rig.particles().unwrap();
            assert_eq!(particles.len(), 5);
            particles.iter().for_each(|it| near3(position(it), [x, 0.0, 0.0], 1e-4));
            rig.simulate(0.2).unwrap();
        }
    });
}

#[test]
fn bursts_keep_their_times() {
    each_way("[[emitter]]\nburst = 3\ndelay = 0.11\nevery = 0.37\nduration = 0.8\nblend = 'additive'", &RATES, |rig| {
        assert!(rig.after(0.1).is_empty());
        let particles = rig.after(1.9);
        assert_eq!(particles.len(), 9);
        particles.iter().for_each(|it| near(it.age, 2.0 - 0.11 - 0.37 * (it.id / 3) as f32, 1e-4));
    });
}

#[test]
fn no_two_emitters_attributes_or_seeds_share_random_values() {
    let emitter = "[[emitter]]
        burst = 20000
        blend = 'additive'
        shape = { kind = 'box', size = [1, 1, 1] }
        lifetime = [1, 2]
        size = [1, 2]
        velocity = { speed = [1, 2], spread = 90 }
        color = [[0, 0, 0, 0], [1, 1, 1, 1]]\n";
    let columns = |particles: &[&Particle]| {
        let row = |it: &Particle| {
            let heading = velocity(it).normalize();
            [
                &it.position[..],
                &it.color,
                &[it.lifetime, it.size, velocity(it).length(), heading.y, heading.z.atan2(heading.x)],
            ]
            .concat()
        };
        let rows: Vec<_> = particles.iter().map(|it| row(it)).collect();
        (0..12).map(|column| rows.iter().map(|row| row[column]).collect()).collect::<Vec<Vec<f32>>>()
    };
    let mut rig = Rig::new(&emitter.repeat(2));
    let first = rig.after(0.0);
    rig.change(|it| it.seed = 1);
    let second = rig.after(0.0);
    let all = [columns(&of(&first, "emitter1")), columns(&of(&first, "emitter2")), columns(&of(&second, "emitter1"))]
        .concat();

    let standard = |column: &Vec<f32>| {
        let middle = mean(column.iter().copied());
        let spread = mean(column.iter().map(|it| (it - middle).powi(2))).sqrt();
        column.iter().map(|it| (it - middle) / spread).collect::<Vec<_>>()
    };
    let all: Vec<_> = all.iter().map(standard).collect();
    for (i, a) in all.iter().enumerate() {
        near(mean(a.iter().zip(&a[1..]).map(|(a, b)| a * b)), 0.0, 0.035);
        all[..i].iter().for_each(|b| near(mean(a.iter().zip(b).map(|(a, b)| a * b)), 0.0, 0.035));
    }
}

#[test]
fn shapes_are_filled_evenly() {
    type Measure = fn(Vec3) -> f32;
    // Each measure is uniform from 0 to 1 exactly when the shape is filled evenly. The second is constant on a surface.
    let shapes: [(&str, Measure, Option<Measure>); 9] = [
        ("'sphere', radius = 2", |p| (p.length() / 2.0).powi(3), None),
        ("'sphere', radius = 2, surface = true", |p| p.y / 4.0 + 0.5, Some(|p| p.length() / 2.0)),
        ("'cone', radius = 1, height = 2", |p| (p.y / 2.0).powi(3), None),
        (
            "'cone', radius = 1, height = 2, surface = true",
            |p| (p.y / 2.0).powi(2),
            Some(|p| p.x.hypot(p.z) / (p.y / 2.0)),
        ),
        ("'box', size = [1, 2, 4]", |p| p.z / 4.0 + 0.5, None),
        // The ends are 4 of the 28 square metres.
        (
            "'box', size = [1, 2, 4], surface = true",
            |p| if p.z.abs() == 2.0 { (6.0 + p.x + 0.5) / 7.0 } else { (p.z / 4.0 + 0.5) * 6.0 / 7.0 },
            Some(|p| (p.abs() / Vec3::new(0.5, 1.0, 2.0)).max_element()),
        ),
        ("'disc', radius = 2", |p| p.length_squared() / 4.0, None),
        (
            "'disc', radius = 2, surface = true",
            |p| p.z.atan2(p.x) / std::f32::consts::TAU + 0.5,
            Some(|p| p.length() / 2.0),
        ),
        ("'line', from = [1, 0, 0], to = [3, 2, 0]", |p| p.y / 2.0, Some(|p| p.x - p.y)),
    ];
    for (shape, measure, surface) in shapes {
        each_way(&format!("[[emitter]]\nburst = 20000\nsort = false\nshape = {{ kind = {shape} }}"), &[60.0], |rig| {
            let particles = rig.after(0.0);
            let mut values: Vec<_> = particles.iter().map(|it| measure(position(it))).collect();
            values.sort_by(f32::total_cmp);
            let worst = values.iter().enumerate().map(|(i, it)| (it - i as f32 / 20000.0).abs()).fold(0.0, f32::max);
            assert!(values.len() == 20000 && worst < 0.015, "{shape}: {worst}");
            surface.iter().for_each(|one| particles.iter().for_each(|it| near(one(position(it)), 1.0, 2e-3)));
        });
    }
}

#[test]
fn a_mesh_gives_birth_by_area() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.obj");
    std::fs::write(&path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 5\nv 3 0 5\nv 0 1 5\nf 1 2 3\nf 4 5 6\n").unwrap();
    let text =
        format!("[[emitter]]\nburst = 20000\nsort = false\nshape = {{ kind = 'mesh', file = '{}' }}", path.display());
    // A quarter lie about the small triangle's centroid, and the rest about the large one's.
    each_way(&text, &[60.0], |rig| {
        near3(rig.after(0.0).iter().map(position).sum::<Vec3>() / 20000.0, [5.0 / 6.0, 1.0 / 3.0, 3.75], 0.05)
    });
}

#[test]
fn the_dead_are_gone_and_stay_gone() {
    each_way("[[emitter]]\nburst = 5000\nlifetime = [0, 1]", &[60.0], |rig| {
        let born = rig.after(0.0);
        let mut expected: Vec<_> = born.iter().filter(|it| it.lifetime > 0.5).map(|it| it.id).collect();
        let mut alive: Vec<_> = rig.after(0.5).iter().map(|it| it.id).collect();
        expected.sort();
        alive.sort();
        assert_eq!(alive, expected);
        assert_eq!(rig.report().alive(), alive.len() as u64);
        rig.simulate(0.51).unwrap();
        rig.edit("emitter.0.lifetime", 100);
        assert_eq!(rig.picture().total(), Vec3::ZERO);
        assert!(rig.after(0.1).is_empty());
    });
}

#[test]
fn births_past_the_capacity_are_dropped_and_counted() {
    each_way("[[emitter]]\nrate = 1000\ncapacity = 300\nlifetime = 5", &RATES, |rig| {
        assert_eq!(rig.after(1.0).len(), 300);
        let report = rig.report();
        assert_eq!((report.alive(), report.dropped(), report.emitters[0].capacity), (300, 700, 300));
    });
}

#[test]
fn a_stall_brings_no_flood() {
    let mut rig = Rig::new("[[emitter]]\nrate = 600");
    rig.advance(30.0);
    assert_eq!(rig.report().alive(), 80);
}

#[test]
fn a_population_is_whole_after_every_step_and_reborn_where_the_emitter_now_is() {
    let text = "[[emitter]]
        population = 1000
        lifetime = [0, 0.2]
        velocity = { spread = 180, speed = 1 }
        collision = { die_after = 1 }
        [[collider]]
        kind = 'plane'";
    each_way(text, &[60.0], |rig| {
        for _ in 0..10 {
            let mut ids: Vec<_> = rig.after(1.0 / 60.0).iter().map(|it| it.id).collect();
            ids.sort();
            ids.dedup();
            assert_eq!(ids.len(), 1000);
        }
        rig.move_emitter("emitter1", [5.0, 3.0, 0.0]).unwrap();
        rig.after(0.3).iter().for_each(|it| near3(position(it) - velocity(it) * it.age, [5.0, 3.0, 0.0], 1e-4));
    });
}

#[test]
fn a_rebirth_comes_at_the_moment_of_the_death() {
    each_way("[[emitter]]\npopulation = 1\nlifetime = 0.31", &RATES, |rig| {
        let it = &rig.after(1.0)[0];
        assert_eq!(it.id, 3);
        near(it.age, 0.07, 1e-4);
    });
}

#[test]
fn changing_the_count_or_the_dome_keeps_the_living() {
    each_way(Effect::built_in("bubble").unwrap().source().trim_start_matches("format = 1"), &[60.0], |rig| {
        let by_id = |particles: Vec<Particle>| particles.into_iter().map(|it| (it.id, it)).collect::<HashMap<_, _>>();
        let before = by_id(rig.after(1.0));
        rig.edit("collider.0.radii", [3, 3, 3]);
        rig.edit("emitter.0.population", 9000);
        rig.edit("emitter.0.population", 10_000);
        let more = by_id(rig.after(0.0));
        assert_eq!(more.len(), 10_000);
        before.iter().for_each(|(id, it)| near3(position(&more[id]), position(it), 1e-5));

        rig.edit("emitter.0.population", 100);
        let fewer = by_id(rig.after(0.0));
        assert_eq!(fewer.len(), 100);
        fewer.iter().for_each(|(id, it)| near3(position(&more[id]), position(it), 1e-5));
        assert_eq!(rig.after(1.0).len(), 100);
    });
}

#[test]
fn prewarming_is_each_emitters_own() {
    each_way(
        "[[emitter]]\nname = 'warm'\nrate = 100\nprewarm = 1.51\n[[emitter]]\nname = 'cold'\nrate = 100",
        &RATES,
        |rig| {
            let particles = rig.after(0.0);
            assert_eq!((of(&particles, "warm").len(), of(&particles, "cold").len()), (151, 0));
        },
    );
}

#[test]
fn putting_out_stops_births_and_scatters_once_and_it_can_be_relit() {
    each_way("[[emitter]]\nrate = 600\nscatter = 2", &[60.0], |rig| {
        rig.simulate(1.0).unwrap();
        rig.set_emitting(false);
        let scattered = rig.after(1.0);
        assert_eq!(scattered.len(), 600);
        scattered.iter().for_each(|it| near(position(it).length(), 2.0, 2e-3));
        near3(scattered.iter().map(position).sum::<Vec3>() / 600.0, Vec3::ZERO, 0.2);
        rig.set_emitting(true);
        assert_eq!(rig.after(0.5).len(), 900);
    });
}

#[test]
fn an_emitter_can_be_fired_by_name() {
    each_way("[[emitter]]\nname = 'gun'\ncapacity = 50", &[60.0], |rig| {
        assert!(rig.after(0.1).is_empty());
        rig.fire("gun", 30).unwrap();
        assert_eq!(rig.after(0.1).len(), 30);
        rig.fire("gun", u32::MAX).unwrap();
        assert_eq!(rig.after(0.1).len(), 50);
        assert!(rig.fire("cannon", 1).unwrap_err().to_string().contains("there are gun"));
    });
}
