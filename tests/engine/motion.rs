//! Forces against their closed forms.

mod far_and_long;
mod pairs;

use std::f32::consts::FRAC_PI_2;

use glam::{DVec2, Quat, Vec3};
use lutin::{Effect, ErrorKind};

use crate::rig::*;

#[test]
fn gravity_gives_a_true_parabola() {
    let text = "[[emitter]]
        burst = 1
        position = [1, 2, 3]
        velocity = { direction = [3, 4, 0], speed = 5 }
        modifier = [{ kind = 'gravity', acceleration = [0, -9.81, 1] }]";
    each_way(text, &RATES, |rig| {
        let t = 2.03;
        let [it] = &rig.after(t.into())[..] else { panic!() };
        near3(position(it), [1.0 + 3.0 * t, 2.0 + 4.0 * t - 4.905 * t * t, 3.0 + 0.5 * t * t], 5e-4);
        near3(velocity(it), [3.0, 4.0 - 9.81 * t, t], 5e-4);
        near(it.age, t, 1e-4);
    });
}

#[test]
fn frames_between_steps_lie_on_the_same_parabola() {
    let text = "[[emitter]]\nburst = 1\nvelocity = { speed = 10 }\nmodifier = [{ kind = 'gravity' }]";
    each_way(text, &[15.0], |rig| {
        for frame in 1..=20 {
            rig.advance(1.0 / 144.0);
            let t = frame as f32 / 144.0;
            near(rig.particles().unwrap()[0].position[1], 10.0 * t - 4.905 * t * t, 1e-5);
        }
    });
}

#[test]
fn drag_decays_exponentially() {
    let text = "[[emitter]]\nburst = 1\nvelocity = { speed = 8 }\nmodifier = [{ kind = 'drag', rate = 1.5 }]";
    each_way(text, &RATES, |rig| {
        let (it, left) = (&rig.after(2.0)[0], (-3.0f32).exp());
        near(it.velocity[1], 8.0 * left, 1e-5);
        near(it.position[1], 8.0 / 1.5 * (1.0 - left), 2e-5);
    });
}

#[test]
fn turning_keeps_speed_and_its_rate_even_from_straight_away() {
    let text = "[[emitter]]
        burst = 1
        velocity = { direction = [0, -1, 0], speed = 3 }
        modifier = [{ kind = 'turn', direction = [0, 1, 0], rate = 60 }]";
    each_way(text, &RATES, |rig| {
        for degrees in [120.0, 60.0, 0.0, 0.0] {
            let velocity = velocity(&rig.after(1.0)[0]);
            near(velocity.length(), 3.0, 5e-3);
            near(velocity.angle_between(Vec3::Y).to_degrees(), degrees, 0.2);
        }
    });
}

#[test]
fn orbits_around_an_attractor_and_a_vortex_close() {
    let fields = [
        "kind = 'attractor', strength = 1, softness = 0.001",
        "kind = 'vortex', axis = [0, 0, 1], strength = 0, pull = 1",
    ];
    for field in fields {
        let text = format!(
            "[[emitter]]\nburst = 1\nposition = [1, 0, 0]\nvelocity = {{ speed = 1 }}\nmodifier = [{{ {field} }}]"
        );
        each_way(&text, &[60.0], |rig| near3(position(&rig.after(2.0 * std::f64::consts::TAU)[0]), Vec3::X, 3e-3));
    }
}

#[test]
fn a_vortex_pushes_around_its_axis() {
    each_way(
        "[[emitter]]\nburst = 1\nposition = [2, 5, 0]\nmodifier = [{ kind = 'vortex', strength = 3 }]",
        &[240.0],
        |rig| {
            near3(velocity(&rig.after(0.05)[0]), [0.0, 0.0, -0.3], 2e-3);
        },
    );
}

#[test]
fn a_local_emitter_s_forces_turn_and_scale_with_it_unless_they_are_the_world_s() {
    let text = "[[emitter]]
        burst = 1
        space = 'local'
        rotation = [0, 0, -90]
        scale = 2
        modifier = [{ kind = 'gravity', acceleration = [0, -10, 0] }]";
    for (keys, fallen) in [("", [-10.0, 0.0, 0.0]), ("world_forces = true", [0.0, -5.0, 0.0])] {
        each_way(&format!("{text}\n{keys}"), &[60.0], |rig| near3(position(&rig.after(1.0)[0]), fallen, 1e-4));
    }
}

#[test]
fn world_forces_move_a_still_local_emitter_s_particles_as_they_do_a_world_emitter_s() {
    let text = "[[emitter]]
        burst = 50
        position = [1, 2, 3]
        rotation = [20, 50, -70]
        scale = 1.5
        velocity = { spread = 180, speed = 1 }
        modifier = [
            { kind = 'gravity' }, { kind = 'drag' }, { kind = 'turbulence' }, { kind = 'vortex', pull = 2 },
            { kind = 'attractor', strength = 5, softness = 1 }, { kind = 'turn', direction = [1, 0, 0], rate = 20 },
        ]";
    let in_world = Rig::new(text).after(1.0);
    each_way(&format!("{text}\nspace = 'local'\nworld_forces = true"), &[60.0], |rig| {
        let local = rig.after(1.0);
        assert_eq!(local.len(), 50);
        local.iter().zip(&in_world).for_each(|(a, b)| near3(position(a), position(b), 2e-3));
    });
}

#[test]
fn births_inherit_a_share_of_the_emitter_s_velocity_at_their_moment() {
    // It goes 10 m along X in 0.51 s and then back, so it turns within a step.
    let text = "[[emitter]]
        rate = 1000
        lifetime = 2
        velocity = { inherit = 0.5 }
        path = { points = [[0, 0, 0], [10, 0, 0]], period = 1.02, smooth = false }";
    each_way(text, &RATES, |rig| {
        for it in rig.after(1.0) {
            let (born, speed) = (1.0 - it.age, 10.0 / 0.51);
            let (place, velocity) = if born < 0.51 { (speed * born, speed) } else { (20.0 - speed * born, -speed) };
            near(it.velocity[0], 0.5 * velocity, 1e-4);
            near(it.position[0], place + 0.5 * velocity * it.age, 1e-3);
        }
    });
    each_way("[[emitter]]\nrate = 600\nlifetime = 2\nvelocity = { inherit = 1 }", &[60.0], |rig| {
        rig.simulate(0.0).unwrap();
        rig.move_emitter("emitter1", [0.0, 0.0, 0.3]).unwrap();
        rig.advance(0.1);
        let particles = rig.particles().unwrap();
        assert_eq!(particles.len(), 60);
        for it in &particles {
            near3(velocity(it), [0.0, 0.0, 3.0], 1e-4);
            near3(position(it), [0.0, 0.0, 0.3], 1e-4);
        }
    });
}

#[test]
fn particles_follow_their_emitter_only_in_its_space() {
    let text = "[[emitter]]
        burst = 1
        rotation = [0, 0, -90]
        scale = 2
        velocity = { speed = 1 }";
    for (space, z) in [("world", 0.0), ("local", 7.0)] {
        each_way(&format!("{text}\nspace = '{space}'"), &[60.0], |rig| {
            rig.simulate(0.5).unwrap();
            rig.move_emitter("emitter1", [0.0, 0.0, 7.0]).unwrap();
            near3(position(&rig.after(0.5)[0]), [2.0, 0.0, z], 1e-4);
        });
    }
}

#[test]
fn a_program_s_pose_holds_until_the_effect_changes_it() {
    let quarter_turn = Quat::from_rotation_z(-FRAC_PI_2).to_array();
    each_way("[[emitter]]\nname = 'Jet'\nburst = 1\nvelocity = { speed = 1 }", &[60.0], |rig| {
        let flight_ends_at = |rig: &mut Rig, expected: [f32; 3]| {
            rig.restart().unwrap();
            near3(position(&rig.after(1.0)[0]), expected, 1e-4);
        };
        rig.move_emitter("jet", [0.0, 0.0, 7.0]).unwrap();
        rig.turn_emitter("jet", quarter_turn.map(|part| 3.0 * part)).unwrap();
        flight_ends_at(rig, [1.0, 0.0, 7.0]);

        for refused in [
            rig.move_emitter("jet", [f32::NAN, 0.0, 0.0]),
            rig.move_emitter("jet", [0.0, 2e6, 0.0]),
            rig.move_emitter("jets", [0.0; 3]),
            rig.turn_emitter("jet", [0.0; 4]),
            rig.turn_emitter("jet", [f32::INFINITY; 4]),
        ] {
            assert_eq!(refused.unwrap_err().kind(), ErrorKind::Input);
        }
        rig.edit("emitter.jet.velocity.speed", 2);
        flight_ends_at(rig, [2.0, 0.0, 7.0]);
        rig.edit("emitter.jet.position", [0, 0, 3]);
        flight_ends_at(rig, [2.0, 0.0, 3.0]);
        rig.edit("emitter.jet.rotation", [180, 0, 0]);
        flight_ends_at(rig, [0.0, -2.0, 3.0]);
    });
}

#[test]
fn the_attractor_is_the_de_jong_map_of_a_million_grid_points() {
    let effect = Effect::built_in("attractor").unwrap();
    let numbers = |key| effect.get(&format!("emitter.0.modifier.1.{key}")).unwrap().as_numbers().unwrap();
    let time = 0.05;
    let now = |i: usize| {
        numbers("coefficients")[i] + numbers("drift")[i] * (std::f64::consts::TAU * time / numbers("period")[i]).sin()
    };
    let [a, b, c, d] = [0, 1, 2, 3].map(now);

    let particles = Rig::with(&effect, settings(|_| ())).after(time);
    assert_eq!(particles.len(), 1 << 20);
    let errors = particles.iter().map(|it| {
        let start = DVec2::new((it.id % 1024).into(), (it.id / 1024).into()) * 4.0 / 1023.0 - 2.0;
        let end =
            (0..3).fold(start, |p, _| DVec2::new((a * p.y).sin() - (b * p.x).cos(), (c * p.x).sin() - (d * p.y).cos()));
        end.distance(position(it).truncate().as_dvec2())
    });
    // Vulkan allows sin and cos an error of 2^-11, and each round of the map stretches errors up to fivefold.
    let worst = errors.fold(0.0, f64::max);
    assert!(worst < 0.02, "{worst}");
}
