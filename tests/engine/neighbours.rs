//! Particles that act on each other.

use glam::{DVec3, Vec3};
use lutin::{Barriers, Instance, Particle};

use crate::rig::*;

const STEP: f32 = 1.0 / 60.0;
const BOTH: &str = "{ kind = 'flock', radius = 0.3, separation = 20, alignment = 3, cohesion = 5 },
    { kind = 'soft_collision', radius = 0.05, friction = 0.4, damping = 0.6 }";

fn cloud(count: u32, side: f32, keys: &str) -> String {
    let shape = format!("shape = {{ kind = 'box', size = [{side}, {side}, {side}] }}");
    format!(
        "substeps = 1\n[[emitter]]\nburst = {count}\n{shape}\nsort = false\nvelocity = {{ spread = 120, speed = 1 }}\nmodifier = [{BOTH}]\n{keys}"
    )
}

/// The accelerations that the manual's equations give for `BOTH`, from every pair and with no grid. The
/// particles are all of one age.
fn brute_force(particles: &[Particle]) -> Vec<Vec3> {
    let halfway: Vec<_> = particles.iter().map(|it| position(it) + velocity(it) * STEP / 2.0).collect();
    let others = |i: usize| (0..particles.len()).filter(move |&j| j != i);
    let weight = |distance: f32| (1.0 - (distance / 0.3).powi(2)).max(0.0);
    let sum_of = |i: usize, term: &dyn Fn(f32) -> f32| others(i).map(|j| term(halfway[i].distance(halfway[j]))).sum();
    let weights: Vec<f32> = (0..particles.len()).map(|i| sum_of(i, &weight)).collect();
    let contacts: Vec<f32> =
        (0..particles.len()).map(|i| sum_of(i, &|d| ((0.12 - d) / 0.02).clamp(0.0, 1.0))).collect();

    let of_pair = |i: usize, j: usize| {
        let (offset, relative) = (halfway[j] - halfway[i], velocity(&particles[j]) - velocity(&particles[i]));
        let (toward, distance) = offset.normalize_and_length();
        let mut sum = weight(distance) / weights[i].max(weights[j]).max(0.1) * (5.0 * offset + 3.0 * relative);
        sum -= 20.0 * 0.3 * (1.0 - distance / 0.3).max(0.0).powi(2) * toward;
        if distance < 0.1 {
            let hardness = ((particles[i].age + STEP) / 0.3).min(1.0).powi(3);
            let push =
                (hardness * 0.7 / (STEP * STEP) * (0.1 - distance) - 0.6 * 0.25 / STEP * relative.dot(toward)).max(0.0);
            let friction = (relative.reject_from(toward) * 0.25 / STEP).clamp_length_max(0.4 * push);
            sum += (friction - push * toward) * 4.0 / (contacts[i].max(contacts[j]) + 4.0);
        }
        sum
    };
    (0..particles.len()).map(|i| others(i).map(|j| of_pair(i, j)).sum()).collect()
}

/// Takes one step. A pair that only just touches may be found to by one and not by the other.
#[track_caller]
fn assert_step_matches_brute_force(rig: &mut Rig) {
    let before = rig.particles().unwrap();
    let (expected, after) = (brute_force(&before), rig.after(STEP.into()));
    assert!(mean(expected.iter().map(|it| it.length())) > 1.0);
    let is_wrong = |it: &&Particle| {
        let index = before.iter().position(|old| old.id == it.id).unwrap();
        it.bounces == before[index].bounces
            && ((velocity(it) - velocity(&before[index])) / STEP).distance(expected[index]) > 0.02
    };
    assert!(
        after.len() > 500 && after.iter().filter(is_wrong).count() <= 2,
        "{}",
        after.iter().filter(is_wrong).count()
    );
}

#[test]
fn the_grid_finds_what_brute_force_does_while_particles_die_and_the_room_changes() {
    // Some are near enough to the collider for the collision kernel to take them.
    let keys = "lifetime = [0.02, 1]\nposition = [-7, 0.3, 1]\n[[collider]]\nkind = 'ellipsoid'\ncenter = [-7, 2.5, 1]";
    each_way(&cloud(1500, 2.0, keys), &[60.0], |rig| {
        rig.simulate(0.25).unwrap();
        assert_step_matches_brute_force(rig);
        rig.edit("emitter.0.capacity", 900);
        assert_eq!(rig.particles().unwrap().len(), 900);
        assert_step_matches_brute_force(rig);
    });
}

fn momentum(particles: &[Particle]) -> DVec3 {
    particles.iter().map(|it| velocity(it).as_dvec3()).sum::<DVec3>() / particles.len() as f64
}

#[test]
fn momentum_is_conserved_even_past_the_cap() {
    // In the smaller box, a cell has hundreds of particles.
    for side in [2.0, 0.5] {
        each_way(&cloud(2000, side, ""), &[60.0], |rig| {
            let (before, after) = (rig.particles().unwrap(), rig.after(0.5));
            assert!(momentum(&before).distance(momentum(&after)) < 1e-5, "{} {}", momentum(&before), momentum(&after));
            assert!(mean(before.iter().zip(&after).map(|(a, b)| velocity(a).distance(velocity(b)))) > 0.5);
        });
    }
}

#[test]
fn every_run_gives_the_same_bytes_and_the_pass_has_its_row() {
    let mut rig =
        Rig::new(&cloud(3000, 1.0, "lifetime = [0.2, 2]\n[[collider]]\nkind = 'plane'\npoint = [0, -0.6, 0]"));
    let first = rig.after(0.6);
    rig.change(|it| it.barriers = Barriers::Full);
    rig.restart().unwrap();
    for _ in 0..35 {
        rig.step();
        rig.draw().unwrap();
    }
    rig.step();
    let report = rig.report();
    assert!(first == rig.particles().unwrap());
    assert_eq!([0, 1].map(|row| report.passes[row].name), ["neighbours", "simulate"]);
    assert!(!report.passes[0].gpu.unwrap().is_zero() && report.passes[0].bytes > 0);

    // The two passes take turns in a frame of many steps, and still have a row each.
    (0..32).for_each(|_| rig.step());
    let many = rig.report();
    assert_eq!((many.steps, many.passes.len()), (32, report.passes.len()));
}

#[test]
fn two_birds_take_on_their_mean_velocity_at_the_rate_of_alignment() {
    let flock = "{ kind = 'flock', radius = 100, separation = 0, alignment = 0.5, cohesion = 0 }";
    let apart = "{ kind = 'formula', at = 'birth', code = 'position.y = id; velocity.x = 2.0 * id;' }";
    each_way(&format!("[[emitter]]\nburst = 2\nmodifier = [{flock}, {apart}]"), &[240.0], |rig| {
        // Each closes the gap at that rate.
        let (particles, gap) = (rig.after(1.0), (-1.0_f32).exp());
        near3(velocity(&particles[0]), [1.0 - gap, 0.0, 0.0], 2e-3);
        near3(velocity(&particles[1]), [1.0 + gap, 0.0, 0.0], 2e-3);
    });
}

#[test]
fn a_million_at_one_point_take_a_bounded_step_and_part() {
    let mut rig = Rig::new("substeps = 1\n[[emitter]]\nburst = 1_000_000\nmodifier = [{ kind = 'soft_collision' }]");
    let particles = rig.after(STEP.into());
    assert!(particles.len() == 1_000_000 && particles.iter().all(|it| (1e-6..1.0).contains(&velocity(it).length())));
    assert!(momentum(&particles).length() < 1e-5);
}

#[test]
fn sand_piles_up_and_comes_to_rest() {
    let text = "[[emitter]]
        rate = 200
        duration = 2
        position = [0, 1.5, 0]
        shape = { kind = 'box', size = [0.9, 0.4, 0.9] }
        collision.radius = 0.06
        modifier = [{ kind = 'gravity' }, { kind = 'soft_collision', radius = 0.06 }]
        [[collider]]
        kind = 'box'
        center = [0, 1, 0]
        size = [1, 2, 1]
        inside = true
        restitution = 0
        friction = 0.5";
    each_way(text, &[60.0], |rig| {
        let grains = by_id(rig.after(4.5));
        let gap = |a: &Particle| {
            grains.iter().filter(|b| b.id != a.id).map(|b| position(a).distance(position(b))).fold(1.0, f32::min)
        };
        // 400 balls that fill three fifths of the space make a pile 0.6 high.
        near(2.0 * mean(grains.iter().map(|it| it.position[1])), 0.6, 0.08);
        assert!(grains.iter().all(|it| gap(it) > 0.9 * 0.12), "{}", grains.iter().map(gap).fold(1.0, f32::min));
        assert!(mean(grains.iter().map(|it| velocity(it).length())) < 0.02);

        // Between two steps, they stay where they are.
        rig.advance(0.004);
        let later = by_id(rig.particles().unwrap());
        assert!(mean(grains.iter().zip(&later).map(|(a, b)| position(a).distance(position(b)))) < 2e-4);
    });
}

#[test]
fn balls_that_are_born_inside_each_other_part_gently() {
    let apart = "{ kind = 'formula', at = 'birth', code = 'position.x = 0.01 * id;' }";
    each_way(&format!("[[emitter]]\nburst = 2\nmodifier = [{{ kind = 'soft_collision' }}, {apart}]"), &[60.0], |rig| {
        let balls = rig.after(0.3);
        assert!(position(&balls[0]).distance(position(&balls[1])) > 0.1 && velocity(&balls[0]).length() < 1.0);
    });
}

#[test]
fn an_instance_meets_only_its_own_at_its_own_scale() {
    let text = cloud(400, 1.0, "delay = 0.005");
    let alone = Rig::with(&effect(&text), settings(|it| it.seed = 5)).after(0.1);
    let mut rig = Rig::empty();
    let loaded = rig.world_mut().load(&effect(&text), 3).unwrap();
    for scale in [1.0, 2.0] {
        let mut instance = Instance::at([0.0; 3]);
        (instance.seed, instance.scale) = (Some(5), scale);
        rig.world_mut().spawn(loaded, instance).unwrap();
    }
    let together = rig.after(0.1);
    for (number, scale) in [(0, 1.0), (1, 2.0)] {
        let own = together.iter().filter(|it| it.instance == Some(number));
        let errors: Vec<_> =
            own.zip(&alone).map(|(it, alone)| (position(it) / scale).distance(position(alone))).collect();
        assert!(errors.len() == 400 && mean(errors.clone()) < 1e-4, "{}", mean(errors));
    }
}

#[test]
fn a_child_is_born_where_its_parent_was_pushed_to() {
    let child = "lifetime = 0.105\n[[emitter]]\nname = 'b'\nparent = { emitter = 'emitter1', inherit_velocity = 1 }";
    each_way(&cloud(600, 1.0, child), &[60.0], |rig| {
        let before = rig.after(0.1);
        let (accelerations, children) = (brute_force(&before), by_id(rig.after(STEP.into())));
        assert_eq!(children.len(), 600);
        let errors = (0..600).map(|i| velocity(&children[i]).distance(velocity(&before[i]) + 0.005 * accelerations[i]));
        near(mean(errors), 0.0, 1e-4);
    });
}
