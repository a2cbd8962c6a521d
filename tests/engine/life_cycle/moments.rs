//! Every burst, death and rebirth has its own moment, however many fall in one step.

use std::collections::HashSet;

use lutin::Particle;

use crate::rig::*;

/// One step can be a whole second.
const ALL_RATES: [f64; 4] = [1.0, 15.0, 60.0, 240.0];

fn sorted(particles: &[&Particle], value: impl Fn(&Particle) -> f32) -> Vec<f32> {
    let mut values: Vec<_> = particles.iter().map(|it| value(it)).collect();
    values.sort_by(f32::total_cmp);
    values
}

/// Checks that the values are `first`, `first + spacing` and so on, each `copies` times.
#[track_caller]
fn assert_spaced(values: &[f32], count: usize, copies: usize, first: f32, spacing: f32) {
    assert_eq!(values.len(), count * copies);
    values.iter().enumerate().for_each(|(i, &value)| near(value, first + (i / copies) as f32 * spacing, 5e-5));
}

#[test]
fn bursts_within_one_step_have_their_own_ages_beside_fired_ones() {
    let text = "[[emitter]]\nname = 'a'\nburst = 3\nevery = 0.01\nlifetime = 5\ndelay = 0.005";
    each_way(text, &ALL_RATES, |rig| {
        rig.simulate(0.0).unwrap();
        rig.fire("a", 2).unwrap();
        let ages = sorted(&of(&rig.after(0.1), "a"), |it| it.age);
        assert_spaced(&ages[..30], 10, 3, 0.005, 0.01);
        assert_spaced(&ages[30..], 1, 2, 0.1, 0.0);
    });
}

#[test]
fn a_population_with_short_lives_has_an_event_for_every_one() {
    let text = "[[emitter]]\nname = 'a'\npopulation = 10\nlifetime = 0.004
        velocity = { speed = 500 }
        [[emitter]]\nname = 'deaths'\nparent = { emitter = 'a' }\nlifetime = 10
        [[emitter]]\nname = 'paths'\nparent = { emitter = 'a', on = 'path', rate = 500 }\nlifetime = 10
        [[emitter]]\nname = 'impacts'\nparent = { emitter = 'a', on = 'impact' }\nlifetime = 10
        [[collider]]\nkind = 'plane'\npoint = [0, 1.25, 0]\nnormal = [0, -1, 0]";
    each_way(text, &ALL_RATES, |rig| {
        let particles = rig.after(0.9998);
        let ages = |emitter| sorted(&of(&particles, emitter), |it| it.age);
        assert_spaced(&ages("a"), 1, 10, 0.0038, 0.0);
        assert_spaced(&ages("deaths"), 249, 10, 0.0038, 0.004);
        assert_spaced(&ages("paths"), 500, 10, 0.0008, 0.002);
        assert_spaced(&ages("impacts"), 250, 10, 0.0013, 0.004);
        // The last lives end exactly with a step.
        assert_eq!(of(&rig.after(0.0002), "deaths").len(), 2500);
        assert_eq!(rig.report().dropped(), 0);
    });
}

#[test]
fn random_short_lives_give_the_renewal_rate_and_distinct_ids() {
    let text = "[[emitter]]\nname = 'a'\npopulation = 200\nlifetime = [0, 0.02]
        [[emitter]]\nname = 'b'\nparent = { emitter = 'a' }\nlifetime = 10";
    each_way(text, &ALL_RATES, |rig| {
        let particles = rig.after(1.0);
        assert_eq!(of(&particles, "a").iter().map(|it| it.id).collect::<HashSet<_>>().len(), 200);
        // With even lifetimes of mean m, t / m - 1/3 have ended by time t. The standard deviation here is 82.
        near(of(&particles, "b").len() as f32, 200.0 * (100.0 - 1.0 / 3.0), 330.0);
    });
}

#[test]
fn rebirths_past_the_limit_are_counted_as_dropped() {
    each_way("[[emitter]]\npopulation = 10\nlifetime = 0.001", &[1.0], |rig| {
        assert_eq!(rig.after(3.0).len(), 10);
        assert_eq!(rig.report().dropped(), 30);
    });
}

#[test]
fn delay_and_duration_cut_a_step_at_their_own_moment() {
    let text = "[[emitter]]\nname = 'source'\nrate = 1000\nlifetime = 0.1
        [[emitter]]\nname = 'child'\nparent = { emitter = 'source' }\nlifetime = 10\ndelay = 0.205\nduration = 0.103
        [[emitter]]\nname = 'cycle'\npopulation = 1\nlifetime = 0.01\ndelay = 0.003\nduration = 0.105
        [[emitter]]\nname = 'ends'\nparent = { emitter = 'cycle' }\nlifetime = 10\ncapacity = 100";
    each_way(text, &RATES, |rig| {
        let particles = rig.after(0.5);
        let births = |emitter| sorted(&of(&particles, emitter), |it| 0.5 - it.age);
        assert_spaced(&births("child"), 103, 1, 0.2055, 0.001);
        assert_spaced(&births("ends"), 11, 1, 0.013, 0.01);
        assert!(of(&particles, "cycle").is_empty());
    });
}

#[test]
fn children_of_a_moving_local_parent_are_placed_at_their_moment() {
    // It turns back at 0.21 s, within a step.
    let text = "[[emitter]]\nname = 'carrier'\nburst = 1\nlifetime = 1\nspace = 'local'
        path = { points = [[0, 0, 0], [4.2, 0, 0]], period = 0.42, smooth = false }
        [[emitter]]\nname = 'smoke'\nlifetime = 5
        parent = { emitter = 'carrier', on = 'path', rate = 600, inherit_velocity = 0.1 }";
    each_way(text, &ALL_RATES, |rig| {
        let particles = rig.after(0.25);
        assert_eq!(of(&particles, "smoke").len(), 150);
        for it in of(&particles, "smoke") {
            let born = 0.25 - it.age;
            let (place, speed) = if born < 0.21 { (20.0 * born, 2.0) } else { (8.4 - 20.0 * born, -2.0) };
            near3(position(it), [place + speed * it.age, 0.0, 0.0], 2e-4);
        }
    });
}

#[test]
fn a_prewarm_warms_children_and_grandchildren() {
    let text = "[[emitter]]\nname = 'dust'\nparent = { emitter = 'stars', count = 2 }\nlifetime = 1
        [[emitter]]\nname = 'rockets'\nrate = 10\nlifetime = 1\nprewarm = 5
        [[emitter]]\nname = 'stars'\nparent = { emitter = 'rockets', count = 5 }\nlifetime = 2";
    assert_eq!(effect(text).settle_time(), 0.0);
    each_way(text, &RATES, |rig| {
        let particles = rig.after(0.0);
        assert_eq!(["rockets", "stars", "dust"].map(|name| of(&particles, name).len()), [10, 100, 100]);
    });
}
