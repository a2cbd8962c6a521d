//! Particles that pull on each other, against Kepler's laws and the collapse of a uniform ball.

use std::f32::consts::{PI, TAU};

use glam::Vec3;
use lutin::{Effect, Instance, Particle, Renderer, Reporting};

use crate::rig::*;

fn body(x: f32, speed: f32, strength: f32) -> String {
    format!(
        "[[emitter]]\nburst = 1\nposition = [{x}, 0, 0]\nvelocity.speed = {speed}
        modifier = [{{ kind = 'mutual_gravity', strength = {strength}, softness = 0.001 }}]\n"
    )
}

/// The offset from the first of two particles to the second, and its rate of change.
fn relative(particles: Vec<Particle>) -> (Vec3, Vec3) {
    let [a, b] = &by_id(particles)[..] else { panic!("there should be two") };
    (position(b) - position(a), velocity(b) - velocity(a))
}

#[test]
fn two_bodies_keep_their_energy_and_return_after_keplers_period() {
    // Strengths of 9 and 3, one metre apart at their farthest, with their centre of mass at rest.
    let (total, speed) = (12.0f32, 2.8f32);
    let energy = speed * speed / 2.0 - total;
    let period = TAU * ((-total / (2.0 * energy)).powi(3) / total).sqrt();
    each_way(&(body(-0.25, -0.25 * speed, 9.0) + &body(0.75, 0.75 * speed, 3.0)), &[480.0], |rig| {
        for _ in 0..8 {
            let (offset, velocity) = relative(rig.after(f64::from(period) / 8.0));
            near((velocity.length_squared() / 2.0 - total / offset.length()) / energy, 1.0, 3e-3);
        }
        near3(relative(rig.particles().unwrap()).0, [1.0, 0.0, 0.0], 0.01);
    });
}

#[test]
fn a_cold_ball_collapses_along_a_cycloid() {
    // Each shell has the radius (1 + cos θ) / 2 of its first at the time (θ + sin θ) / π of the whole collapse.
    let text = "[[emitter]]\nburst = 3000\nshape.kind = 'sphere'
        modifier = [{ kind = 'mutual_gravity', strength = 0.002, softness = 0.02 }]";
    let collapse = PI / 2.0 * (1.0f32 / (2.0 * 6.0)).sqrt();
    each_way(text, &[60.0], |rig| {
        let mean_radius = |particles: &[Particle]| mean(particles.iter().map(|it| position(it).length()));
        let particles = rig.after(f64::from(collapse * (0.5 + 1.0 / PI)));
        near(mean_radius(&particles) / 0.75, 0.5, 0.03);
        near3(particles.iter().map(velocity).sum::<Vec3>() / 3000.0, Vec3::ZERO, 1e-4);
    });
}

#[test]
fn each_pulls_by_its_own_strength_and_the_greatest_softness() {
    let soft = body(3.0, 0.0, 0.0).replace("0.001", "4");
    each_way(&(soft + &body(0.0, 0.0, 250.0)), &[100.0], |rig| {
        let particles = by_id(rig.after(0.02));
        // 250 × 3 / (3² + 4²)^1.5 = 6.
        near3(velocity(&particles[0]), [-0.12, 0.0, 0.0], 1e-4);
        assert_eq!(velocity(&particles[1]), Vec3::ZERO);
    });
}

#[test]
fn the_dead_pull_nothing_and_it_adds_to_soft_collisions() {
    each_way(&(body(0.0, 0.0, 1.0) + &body(1.0, 0.0, 1.0) + "lifetime = 0.1"), &[60.0], |rig| {
        let [before, after] = [0.2, 0.2].map(|seconds| velocity(&rig.after(seconds)[0]));
        assert!(before.x > 0.05 && before.distance(after) < 1e-6, "{before} {after}");
    });
    let rubble = "[[emitter]]\nburst = 2\nshape = { kind = 'line' }
        modifier = [{ kind = 'mutual_gravity' }, { kind = 'soft_collision', radius = 0.1 }, { kind = 'drag', rate = 5 }]";
    each_way(rubble, &[30.0], |rig| near(relative(rig.after(3.0)).0.length(), 0.2, 0.01));
}

#[test]
fn instances_do_not_pull_on_each_other() {
    let mut rig = Rig::empty();
    let handle = rig.world_mut().load(&effect(&(body(-0.5, 0.0, 1.0) + &body(0.5, 0.0, 1.0))), 2).unwrap();
    let mut large = Instance::at([0.0, 0.3, 0.0]);
    large.scale = 2.0;
    for instance in [Instance::at([0.0; 3]), large] {
        rig.world_mut().spawn(handle, instance).unwrap();
    }
    for particle in rig.after(0.1) {
        near3(velocity(&particle), [-particle.position[0] * 2.0 * 0.1, 0.0, 0.0], 0.004);
    }
}

#[test]
fn too_many_are_refused_with_the_count_that_fits() {
    let crowd =
        |count: u32| effect(&format!("[[emitter]]\nburst = {count}\nmodifier = [{{ kind = 'mutual_gravity' }}]"));
    let error = Renderer::new(&gpu(), &crowd(1 << 20), settings(|_| ())).err().unwrap().to_string();
    assert!(error.contains("can stall a GPU") && error.ends_with("the most that fit is 262144"), "{error}");
}

#[test]
fn more_bodies_have_the_same_mass() {
    let mass = |count| {
        let mut effect = Effect::built_in("galaxies").unwrap();
        effect.set_population(count).unwrap();
        let number = |key: &str| effect.get(key).unwrap().as_f64().unwrap() as f32;
        number("emitter.0.population") * number("emitter.0.modifier.0.strength")
    };
    near(mass(1_000_000), mass(3000), 1e-3);
}

#[test]
fn its_arithmetic_is_counted_by_the_pair() {
    let text = "[[emitter]]\nburst = 2048\nshape.kind = 'sphere'\nmodifier = [{ kind = 'mutual_gravity' }]";
    let mut rig = Rig::with(&effect(text), settings(|it| it.reporting = Reporting::Detail));
    rig.simulate(0.05).unwrap();
    rig.step();
    let report = rig.report();
    let pull = report.nodes.iter().find(|node| (node.pass, &*node.name) == ("gravity", "pull")).unwrap();
    let (operations, bytes) = (pull.parts[0].operations.unwrap(), pull.parts[0].bytes.unwrap());
    assert!((15..30).contains(&(operations / (2048 * 2048))) && operations > 100 * bytes, "{operations} {bytes}");
}
