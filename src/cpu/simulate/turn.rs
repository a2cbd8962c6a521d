//! The turn modifier, solved together with acceleration and drag.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{DVec2, Vec2, Vec3};

use super::free_flight::Flight;
use crate::cpu::particle::attributes::normalize_or;

/// glam's `rotate` is the complex product.
fn complex_drag_factor(z: Vec2) -> Vec2 {
    if z.length() < 1e-7 {
        return Vec2::X;
    }
    let z = z.as_dvec2();
    let decay = (-z.x).exp() * DVec2::from_angle(-z.y);
    ((DVec2::X - decay).rotate(z.with_y(-z.y)) / z.length_squared()).as_vec2()
}

pub fn change_while_turning(flight: &Flight, goal: Vec3, across: Vec3, rate: f32, dt: f32) -> Vec3 {
    let sideways = |vector: Vec3| normalize_or(vector.reject_from_normalized(goal), across);
    let side = sideways(sideways(flight.velocity + 0.5 * dt * flight.acceleration));
    let to_plane = |vector: Vec3| Vec2::new(vector.dot(goal), vector.dot(side));
    let (damped, angle) = (flight.damped_time(dt), rate * dt);
    let unturned = flight.velocity_change(damped);

    let (complex_rate, velocity) = (Vec2::new(flight.drag, rate), to_plane(flight.velocity));
    let slope = to_plane(flight.acceleration) - complex_rate.rotate(velocity);
    let in_plane = complex_drag_factor(complex_rate * dt).rotate(slope) * dt;

    let without_turn = flight.velocity + unturned;
    let can_reach = angle >= PI || without_turn.dot(goal) >= angle.cos() * without_turn.length();
    if can_reach && (velocity.y + in_plane.y <= 0.0 || angle > FRAC_PI_2) {
        let speed = flight.velocity.length();
        let mean_direction = normalize_or(normalize_or(flight.velocity, goal) + goal, goal);
        let gain = (flight.acceleration.dot(mean_direction) - flight.drag * speed) * damped;
        return (speed + gain).max(0.0) * goal - flight.velocity;
    }
    let by_turn = in_plane - to_plane(unturned);
    unturned + by_turn.x * goal + by_turn.y * side
}
