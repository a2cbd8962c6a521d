//! Formulas against closed forms, and against the built-in modifiers that they can imitate.

mod attributes;
mod properties;
mod random;

use glam::{Quat, Vec3, Vec4};
use lutin::{Instance, Particle};

use crate::rig::*;

fn formula(at: &str, code: &str) -> String {
    format!("{{ kind = 'formula', at = '{at}', code = '{code}' }}")
}

#[test]
fn a_spring_swings_as_a_cosine_between_steps_too() {
    let spring = formula("step", "acceleration += k > 0.0 ? -k * position : vec3(0);");
    let text = format!("properties.k = 4\n[[emitter]]\nburst = 1\nposition = [1, 0, 0]\nmodifier = [{spring}]");
    each_way(&text, &[60.0, 240.0], |rig| {
        rig.simulate(10.0).unwrap();
        rig.advance(0.01);
        let particle = &rig.particles().unwrap()[0];
        // Leapfrog integration keeps the amplitude, and gains a phase of (w dt)² / 24 in each radian.
        let within = 1e-4 + 20.0 * (2.0 / rig.settings().step_rate as f32).powi(2) / 20.0;
        near3(position(particle), [20.02_f32.cos(), 0.0, 0.0], within);
        near3(velocity(particle), [-2.0 * 20.02_f32.sin(), 0.0, 0.0], 2.0 * within);
    });
}

#[test]
fn each_variable_means_what_the_manual_says() {
    let modifiers = [
        formula("birth", "position = vec3(id, time, lifetime) + position; velocity.x += 1.0;"),
        // The mean of a time over a step is its value halfway, so these sums are exact.
        formula("step", "acceleration.y = age; acceleration.z = time;"),
        formula("step", "velocity.x += 2.0 * dt;"),
        formula("draw", "color = vec4(age, time, position.x, color.a * 0.5); size *= velocity.x;"),
    ];
    let keys = "rate = 10\nlifetime = 5\nposition = [0.5, 0, 0]\nsize = 2\nintensity = 2";
    each_way(&format!("[[emitter]]\n{keys}\nmodifier = [{}]", modifiers.join(", ")), &[15.0, 240.0], |rig| {
        let (particles, step) = (rig.after(2.0), 1.0 / rig.settings().step_rate as f32);
        assert_eq!(particles.len(), 20);
        for it in &particles {
            let (born, age) = (0.05 + 0.1 * it.id as f32, it.age);
            near3(velocity(it), [1.0 + 2.0 * age, age * age / 2.0, (4.0 - born * born) / 2.0], 1e-3);
            let x = it.id as f32 + 0.5 + age + age * age;
            near3(position(it), [x, born + age.powi(3) / 6.0, 5.0 + age * age * (born / 2.0 + age / 6.0)], 2.1 * step);
            assert!(Vec4::from(it.color).abs_diff_eq(Vec4::new(2.0 * age, 4.0, 2.0 * it.position[0], 0.5), 1e-3));
            near(it.size, 2.0 * it.velocity[0], 1e-4);
        }
    });
}

#[test]
fn random_numbers_are_even_independent_and_the_same_at_every_moment() {
    let modifiers =
        [formula("birth", "position = random(vec3(0, 1, 2.5));"), formula("draw", "color.rg = random(vec2(1, 0));")];
    each_way(&format!("[[emitter]]\nburst = 20000\nmodifier = [{}]", modifiers.join(", ")), &[60.0], |rig| {
        let particles = rig.after(0.1);
        assert!(particles.iter().all(|it| [it.color[1], it.color[0]] == it.position[..2]));
        for axis in 0..3 {
            let centred = |it: &Particle, axis: usize| it.position[axis % 3] - 0.5;
            near(mean(particles.iter().map(|it| centred(it, axis))), 0.0, 0.008);
            near(mean(particles.iter().map(|it| centred(it, axis).powi(2))), 1.0 / 12.0, 0.002);
            near(mean(particles.iter().map(|it| centred(it, axis) * centred(it, axis + 1))), 0.0, 0.002);
        }
    });
}

const BUILT_IN: &str = "{ kind = 'vortex', center = [1, 0, 0], strength = 2, pull = 1 },
    { kind = 'turbulence', scale = 2, speed = 0 }, { kind = 'alpha_over_life', curve = [1, 0] }";
const IMITATION: &str = "{ kind = 'formula', code = '''
        vec3 d = vec3(position.x - 1.0, 0, position.z), p = position / 2.0;
        acceleration += 2.0 * cross(vec3(0, 1, 0), d) - d + noise(p) + 0.5 * noise(2.1 * p + 17.3);''' },
    { kind = 'formula', at = 'draw', code = 'color.a *= 1.0 - age / lifetime;' }";

/// Particles that bounce, with a child at each impact.
fn bouncing(space: &str, modifiers: &str) -> String {
    format!(
        "[[emitter]]
        name = 'a'
        rate = 60
        lifetime = [0.6, 1]
        position = [0, 0.5, 0]
        rotation = [10, 20, 30]
        velocity = {{ spread = 180, speed = 1 }}
        modifier = [{{ kind = 'gravity' }}, {modifiers}]
        {space}
        [[emitter]]
        name = 'b'
        parent = {{ emitter = 'a', on = 'impact' }}
        lifetime = 1
        collision.enabled = false
        [[collider]]
        kind = 'plane'
        restitution = 0.8"
    )
}

#[track_caller]
fn assert_alike(found: &[Particle], expected: &[Particle]) {
    assert!(found.len() == expected.len() && of(found, "b").len() + of(found, "effect/b").len() > 10);
    for (found, expected) in found.iter().zip(expected) {
        assert!(position(found).distance(position(expected)) < 2e-3, "{found:?} is not at {expected:?}");
        near(found.color[3], expected.color[3], 1e-4);
        assert_eq!(found.bounces, expected.bounces);
    }
}

fn between_steps(rig: &mut Rig) -> Vec<Particle> {
    rig.simulate(0.9).unwrap();
    rig.advance(0.01);
    by_id(rig.particles().unwrap())
}

#[test]
fn a_formula_does_what_the_built_in_modifiers_do_among_colliders_and_sub_emitters() {
    for space in ["space = 'local'\nscale = 1.5", "space = 'local'\nworld_forces = true"] {
        let mut reference =
            Rig::with(&effect(&bouncing(space, BUILT_IN)), settings(|it| it.simulation = lutin::Simulation::Cpu));
        let expected = between_steps(&mut reference);
        each_way(&bouncing(space, IMITATION), &[60.0], |rig| assert_alike(&between_steps(rig), &expected));
    }
}

#[test]
fn a_formula_moves_turns_and_scales_with_its_instance() {
    let [found, expected] = [IMITATION, BUILT_IN].map(|modifiers| {
        let (mut rig, mut instance) = (Rig::empty(), Instance::at([3.0, 1.0, -2.0]));
        (instance.rotation, instance.scale) = (Quat::from_rotation_x(0.3).into(), 2.0);
        let effect = rig.world_mut().load(&effect(&bouncing("", modifiers)), 2).unwrap();
        rig.world_mut().spawn(effect, instance).unwrap();
        // In an instance, a child's id depends on the last bit of its moment of birth.
        let mut particles = between_steps(&mut rig);
        particles.sort_by(|a, b| a.emitter.cmp(&b.emitter).then(a.age.total_cmp(&b.age)));
        particles
    });
    assert_alike(&found, &expected);
}

#[test]
fn a_nan_or_an_infinity_kills_the_particle_and_is_counted() {
    let modifiers = [
        formula(
            "birth",
            "if (id % 10u == 0u) position.y = sqrt(-lifetime); if (id % 10u == 1u) velocity.x = 1e30 * exp(lifetime * 99.0);",
        ),
        formula(
            "step",
            "if (id % 10u == 2u) velocity.z = 1.0 / (age - age); if (id % 10u == 3u && age > 0.5) acceleration /= 0.0;",
        ),
        formula("draw", "if (id % 10u == 4u) color.g = sqrt(-lifetime);"),
    ];
    let text = format!(
        "[[emitter]]
        name = 'a'
        rate = 1000
        duration = 0.1
        lifetime = 2
        velocity.speed = 1
        modifier = [{}]
        [[emitter]]
        name = 'b'
        parent.emitter = 'a'
        [[collider]]
        kind = 'plane'",
        modifiers.join(", ")
    );
    each_way(&text, &[60.0], |rig| {
        let (particles, report) = (rig.after(1.0), rig.report());
        let (living, children) = (of(&particles, "a"), of(&particles, "b"));
        assert!(living.len() == 60 && living.iter().all(|it| it.id % 10 > 3 && position(it).is_finite()));
        assert_eq!((report.emitters[0].alive, report.emitters[0].failed, report.failed()), (60, 40, 40));
        // Those that had been born die where they last were. Drawing only hides a particle.
        assert!(children.len() == 20 && children.iter().all(|it| position(it).length() < 0.52));
        assert!(living.iter().all(|it| (it.size == 0.0) == (it.id % 10 == 4)));
    });
}

#[test]
fn a_population_whose_formula_always_fails_tries_once_in_a_step() {
    let text =
        format!("[[emitter]]\npopulation = 10\nlifetime = 0.01\nmodifier = [{}]", formula("step", "velocity /= 0.0"));
    each_way(&text, &[60.0], |rig| {
        assert_eq!(rig.after(0.5).len(), 0);
        let report = rig.report();
        // Those of time zero, and those of each of 30 steps.
        assert_eq!((report.failed(), report.dropped()), (310, 0));
    });
}

#[test]
fn a_huge_result_stays_finite() {
    let modifiers =
        [formula("birth", "position.x = 3e38;"), formula("step", "velocity.y = 3e38; acceleration.z = -3e38;")];
    each_way(
        &format!("[[emitter]]\nburst = 1\nmodifier = [{{ kind = 'attractor' }}, {}]", modifiers.join(", ")),
        &[60.0],
        |rig| {
            let particles = rig.after(1.0);
            assert!(position(&particles[0]).abs().cmpgt(Vec3::splat(1e6)).all() && position(&particles[0]).is_finite());
        },
    );
}

#[test]
fn a_draw_formula_colours_a_trail_that_outlives_its_particle() {
    let paint = formula("draw", "color.rgb = vec3(velocity.x / 4.0, 0, 0);");
    let keys = "burst = 1\nlifetime = 0.5\nvelocity = { direction = [1, 0, 0], speed = 4 }\nsize = 1";
    let text =
        format!("{FLAT_CAMERA}[[emitter]]\n{keys}\ntrail = {{ duration = 1, outlive = true }}\nmodifier = [{paint}]");
    each_way(&text, &[60.0], |rig| {
        assert!(rig.after(0.6).is_empty());
        let light = rig.picture().total();
        assert!(light.x > 10.0 && light.y == 0.0, "{light}");
    });
}
