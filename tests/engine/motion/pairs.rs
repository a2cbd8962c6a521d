//! Motion modifiers together, against closed forms, in both orders and at every step rate.

use glam::{Vec2, Vec3, Vec3Swizzles};
use lutin::Particle;

use crate::rig::*;

const GRAVITY: &str = "{ kind = 'gravity', acceleration = [0, -10, 0] }";

fn drag(rate: f32) -> String {
    format!("{{ kind = 'drag', rate = {rate} }}")
}

fn turn(degrees: f32) -> String {
    format!("{{ kind = 'turn', direction = [1, 0, 0], rate = {degrees} }}")
}

/// Checks one particle after `seconds`. The check also gets the length of a step.
fn after(keys: &str, modifiers: &[&str], seconds: f64, check: impl Fn(&Particle, f32)) {
    let reversed: Vec<_> = modifiers.iter().rev().copied().collect();
    for order in [modifiers, &reversed] {
        let text = format!("[[emitter]]\nburst = 1\nmodifier = [{}]\n{keys}", order.join(", "));
        each_way(&text, &RATES, |rig| {
            let step = rig.settings().step_rate.recip() as f32;
            check(&rig.after(seconds)[0], step);
        });
    }
}

#[test]
fn gravity_and_drag_are_exact_however_strong_the_drag() {
    for k in [0.001_f64, 10.0, 5000.0] {
        let (thrown, terminal) = (glam::DVec3::new(3.0, 4.0, 0.0), glam::DVec3::new(0.0, -10.0 / k, 0.0));
        let expected_velocity = (terminal + (thrown - terminal) * (-k * 0.71).exp()).as_vec3();
        let expected_position = (terminal * 0.71 - (thrown - terminal) * (-k * 0.71).exp_m1() / k).as_vec3();
        after("velocity = { direction = [3, 4, 0], speed = 5 }", &[GRAVITY, &drag(k as f32)], 0.71, |it, _| {
            near3(velocity(it), expected_velocity, 2e-5 * expected_velocity.length());
            near3(position(it), expected_position, 2e-5 * expected_position.length());
        });
    }
}

#[test]
fn frames_between_steps_follow_gravity_and_drag() {
    let text = format!("[[emitter]]\nburst = 1\nvelocity = {{ speed = 9 }}\nmodifier = [{GRAVITY}, {}]", drag(10.0));
    each_way(&text, &[15.0], |rig| {
        for frame in 1..=20 {
            rig.advance(1.0 / 144.0);
            let t = frame as f32 / 144.0;
            near(rig.particles().unwrap()[0].position[1], 1.0 - t - (-10.0 * t).exp(), 1e-5);
        }
    });
}

#[test]
fn two_of_a_kind_add_up() {
    let thrown = "velocity = { speed = 2 }";
    after(thrown, &[GRAVITY, "{ kind = 'gravity', acceleration = [4, 2, 0] }"], 1.0, |it, _| {
        near3(position(it), [2.0, -2.0, 0.0], 2e-5);
    });
    after(thrown, &[&drag(1.0), &drag(2.0)], 1.0, |it, _| near(it.velocity[1], 2.0 * (-3.0f32).exp(), 1e-6));
    after(thrown, &[&turn(20.0), &turn(40.0)], 1.0, |it, _| near3(velocity(it), [3f32.sqrt(), 1.0, 0.0], 1e-4));
}

#[test]
fn a_turn_with_drag_is_a_spiral() {
    after("velocity = { speed = 4 }", &[&turn(60.0), &drag(2.0)], 1.0, |it, step| {
        // As complex numbers, v = 4i exp(-rate t), and its integral is (v(0) - v) / rate.
        let (rate, start) = (Vec2::new(2.0, 60f32.to_radians()), Vec2::new(0.0, 4.0));
        let end = (-rate.x).exp() * Vec2::from_angle(-rate.y).rotate(start);
        near3(velocity(it), end.extend(0.0), 1e-5);
        let travelled = (start - end).rotate(rate.with_y(-rate.y)) / rate.length_squared();
        near3(position(it), travelled.extend(0.0), 1e-5 + 2.0 * step * step);
    });
}

#[test]
fn a_turn_against_gravity_is_a_cycloid_of_velocity() {
    // The velocity circles about g / (i w), as long as it never points at the goal.
    after("velocity = { direction = [-1, -1, 0], speed = 3 }", &[&turn(30.0), GRAVITY], 1.0, |it, _| {
        let w = 30f32.to_radians();
        let (centre, start) = (Vec2::new(10.0 / w, 0.0), Vec2::splat(-3.0 / 2f32.sqrt()));
        near3(velocity(it), (centre + Vec2::from_angle(w).rotate(start - centre)).extend(0.0), 1e-4);
    });
}

#[test]
fn gravity_drag_and_a_turn_settle_at_the_same_velocity() {
    // Gravity along the velocity balances drag, and gravity across it balances the turn.
    after("", &[GRAVITY, &drag(5.0), &turn(120.0)], 4.0, |it, _| {
        let w = 120f32.to_radians();
        near3(velocity(it), 10.0 * Vec3::new(w, -5.0, 0.0) / (w * w + 25.0), 1e-4);
    });
    // A turn that is strong enough holds the velocity at its goal, and only gravity along that counts.
    let slanted = "{ kind = 'gravity', acceleration = [10, -3, 0] }";
    for degrees in [200.0, 1e5] {
        after("", &[slanted, &drag(5.0), &turn(degrees)], 4.0, |it, _| near3(velocity(it), [2.0, 0.0, 0.0], 1e-4));
    }
}

#[test]
fn a_pull_with_drag_is_a_damped_spring_and_gravity_shifts_its_rest() {
    let spring = "{ kind = 'vortex', axis = [0, 0, 1], strength = 0, pull = 10 }";
    after("position = [1, 0, 0]", &[spring, &drag(2.0)], 1.0, |it, step| {
        near(it.position[0], (-1f32).exp() * (3f32.cos() + 3f32.sin() / 3.0), 1e-5 + step * step);
    });
    after("", &[spring, GRAVITY], 1.0, |it, step| near(it.position[1], 10f32.sqrt().cos() - 1.0, 1e-5 + step * step));
    after("", &[spring, GRAVITY, &drag(6.0)], 6.0, |it, _| near3(position(it), [0.0, -1.0, 0.0], 1e-5));
}

#[test]
fn a_vortex_with_drag_holds_a_circular_orbit() {
    // At 2 radians a second, the pull is the centripetal acceleration and the strength balances drag.
    let vortex = "{ kind = 'vortex', axis = [0, 0, 1], strength = 6, pull = 4 }";
    after("position = [1, 0, 0]\nvelocity = { speed = 2 }", &[vortex, &drag(3.0)], 2.0, |it, step| {
        near3(position(it), Vec2::from_angle(4.0).extend(0.0), 1e-4 + 4.0 * step * step);
    });
}

#[test]
fn an_attractor_with_drag_loses_angular_momentum_exponentially() {
    let attractor = "{ kind = 'attractor', strength = 2, softness = 0.5 }";
    after("position = [2, 0, 0]\nvelocity = { speed = 1 }", &[attractor, &drag(0.5)], 2.0, |it, step| {
        near(position(it).xy().perp_dot(velocity(it).xy()), 2.0 * (-1f32).exp(), 1e-5 + 0.1 * step * step);
    });
}

#[test]
fn an_attractor_with_gravity_keeps_energy() {
    let attractor = "{ kind = 'attractor', strength = 20, softness = 1 }";
    let energy = |at: Vec3, speed: f32| speed * speed / 2.0 + 10.0 * at.y - 20.0 / at.length().hypot(1.0);
    after("position = [2, 0, 0]\nvelocity = { speed = 3 }", &[attractor, GRAVITY], 1.5, |it, step| {
        near(energy(position(it), velocity(it).length()), energy(2.0 * Vec3::X, 3.0), 1e-3 + 30.0 * step * step);
    });
}

#[test]
fn an_anchor_holds_a_particle_whatever_pushes_it() {
    after("position = [1, 2, 3]", &["{ kind = 'anchor' }", GRAVITY, &drag(5.0)], 3.0, |it, _| {
        assert_eq!(it.position, [1.0, 2.0, 3.0]);
        near(it.velocity[1], -2.0, 1e-5);
    });
}

#[test]
fn a_slide_with_drag_and_friction_has_one_terminal_speed() {
    // Of gravity, 6 is along the slope and 8 is into it.
    let slope = "[[collider]]\nkind = 'plane'\nnormal = [3, 4, 0]\nfriction = 0.25\nrestitution = 0";
    after(slope, &[GRAVITY, &drag(8.0)], 3.0, |it, _| near3(velocity(it), [0.4, -0.3, 0.0], 1e-4));
}

#[test]
fn drag_slows_a_particle_after_a_bounce_as_it_did_before() {
    let keys = "position = [0, 1, 0]\nvelocity = { speed = -10 }\n[[collider]]\nkind = 'plane'";
    after(keys, &[&drag(4.0)], 0.5, |it, _| {
        near(it.velocity[1], 10.0 * (-2f32).exp(), 1e-4);
        near(it.position[1], 2.5 * (1.0 - (-2f32).exp()) - 1.0, 1e-4);
    });
}
