//! An emitter's [`MotionUniforms`] for one step.

use std::f64::consts::TAU;

use glam::{Mat4, Quat, Vec2, Vec3, Vec4};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::{
    path::{PathSpan, path_offset, path_velocity},
    range::range,
    schedule::EmitterStep,
};
use crate::{
    effect::{Emitter, Modifier, Shape, ShapeContents, Space, Trail},
    interface::{Force, ForceKind, MotionUniforms, TRAIL_SUBDIVISIONS},
};

/// The seed comes from the emitter's name, so adding or reordering emitters does not change the others.
pub fn emitter_seed(seed: u64, name: &str) -> u32 {
    let stir = |state: u64| Xoshiro256PlusPlus::seed_from_u64(state).next_u64();
    name.bytes().fold(stir(seed), |state, byte| stir(state ^ u64::from(byte))) as u32
}

/// The values of a modifier that moves particles, in one step.
pub(super) fn force(modifier: &Modifier, timing: &EmitterStep) -> Option<(ForceKind, Force)> {
    let (kind, a, b) = match *modifier {
        Modifier::Gravity { acceleration } => (ForceKind::Gravity, acceleration.extend(0.0), Vec4::ZERO),
        Modifier::Drag { rate } => (ForceKind::Drag, Vec4::splat(rate), Vec4::ZERO),
        Modifier::Turn { direction, rate } => {
            let goal = direction.normalize_or(Vec3::Y);
            (ForceKind::Turn, goal.extend(rate.to_radians()), goal.any_orthonormal_vector().extend(0.0))
        }
        Modifier::Attractor { position, strength, softness } => {
            (ForceKind::Attractor, position.extend(strength), Vec4::splat(softness * softness))
        }
        Modifier::Vortex { center, axis, strength, pull } => {
            (ForceKind::Vortex, center.extend(strength), axis.normalize_or(Vec3::Y).extend(pull))
        }
        Modifier::Turbulence { strength, scale, speed } => {
            // The phase wraps, so that it never loses precision. The field visibly jumps once every 4,096 swirls.
            let middle = timing.end - timing.dt / 2.0;
            let phase = (middle * f64::from(speed)) % 4096.0;
            (ForceKind::Turbulence, Vec4::new(strength, scale.recip(), phase as f32, 0.0), Vec4::ZERO)
        }
        Modifier::Anchor {} => (ForceKind::Anchor, Vec4::ZERO, Vec4::ZERO),
        Modifier::DeJong { coefficients, iterations, drift, period } => {
            let now = |i: usize| coefficients[i] + drift[i] * (TAU * timing.end / f64::from(period[i])).sin() as f32;
            (ForceKind::DeJong, Vec4::from_array(std::array::from_fn(now)), Vec4::splat(iterations as f32))
        }
        Modifier::VectorField { .. }
        | Modifier::Flock { .. }
        | Modifier::SoftCollision { .. }
        | Modifier::Liquid { .. }
        | Modifier::Sand { .. }
        | Modifier::MutualGravity { .. }
        | Modifier::Formula { .. }
        | Modifier::ColorOverLife { .. }
        | Modifier::AlphaOverLife { .. }
        | Modifier::SizeOverLife { .. }
        | Modifier::Spin { .. }
        | Modifier::BounceFade { .. }
        | Modifier::BounceColor { .. }
        | Modifier::BounceInvert {} => return None,
    };
    Some((kind, Force { a, b }))
}

/// The vertices of one trail's triangle strip.
pub fn trail_vertices(trail: &Trail) -> u32 {
    2 * (trail.points * TRAIL_SUBDIVISIONS + 1)
}

/// A time as the sum of two floats.
pub(super) fn split_time(time: f64) -> Vec2 {
    Vec2::new(time as f32, (time - f64::from(time as f32)) as f32)
}

/// The fields that depend on assets, properties, instances or the step rate are left at zero.
pub fn motion_uniforms(emitter: &Emitter, rotation: Quat, seed: u32, timing: &EmitterStep) -> MotionUniforms {
    let capacity = emitter.population.unwrap_or(emitter.capacity());
    let grid_side = (f64::from(capacity).sqrt().ceil() as u32).max(1);
    let (shape_a, shape_b) = match emitter.shape {
        Shape::Point => (Vec3::ZERO, Vec3::ZERO),
        Shape::Sphere { radius, .. } | Shape::Disc { radius, .. } => (Vec3::splat(radius), Vec3::ZERO),
        Shape::Cone { radius, height, .. } => (Vec3::new(radius, height, radius), Vec3::ZERO),
        Shape::Box { size, .. } => (size, Vec3::ZERO),
        Shape::Line { from, to } => (from, to),
        Shape::Grid { size: [width, height] } => {
            (Vec3::new(width, height, 0.0) / (grid_side - 1).max(1) as f32, Vec3::ZERO)
        }
        Shape::Mesh { scale, .. } => (Vec3::splat(scale), Vec3::ZERO),
    };

    let placed = |at| Mat4::from_scale_rotation_translation(Vec3::splat(emitter.scale), rotation, at);
    let in_world = timing.position + path_offset(emitter, timing.end);
    let (shape_basis, to_world, origin) = match emitter.space {
        Space::World => (placed(Vec3::ZERO), Mat4::IDENTITY, in_world),
        Space::Local => (Mat4::IDENTITY, placed(in_world), Vec3::ZERO),
    };
    let span = |path| PathSpan::new(path, timing.end - timing.dt, timing.dt);
    let path = emitter.path.as_ref().map(span).unwrap_or_default();
    let heading = Quat::from_rotation_arc(Vec3::Z, emitter.velocity.direction.normalize_or(Vec3::Y));

    let mut forces = [Force::default(); 16];
    let stack = emitter.modifiers.iter().filter_map(|modifier| force(modifier, timing));
    forces.iter_mut().zip(stack).for_each(|(slot, (_, values))| *slot = values);

    MotionUniforms {
        shape_basis,
        velocity_basis: shape_basis * Mat4::from_quat(heading),
        to_world,
        from_world: to_world.inverse(),
        path_legs: path.legs,
        origin,
        path_start: path.start,
        glide_velocity: timing.glide_velocity,
        path_rate: path.rate,
        fired_shift: timing.fired_shift,
        dither: timing.dither,
        shape_a,
        dt: timing.dt as f32,
        shape_b,
        cos_spread: emitter.velocity.spread.to_radians().cos(),
        space_velocity: timing.glide_velocity + path_velocity(emitter, timing.end),
        scatter_speed: timing.scatter_speed,
        lifetime: range(emitter.lifetime),
        speed: range(emitter.velocity.speed),
        radial: range(emitter.velocity.radial),
        seed,
        capacity,
        refills: timing.allows_births.into(),
        births_open: timing.births_open,
        births_close: timing.births_close,
        fired_births: timing.fired_births,
        burst_births: timing.bursts.count,
        burst_size: emitter.burst.max(1),
        burst_start: timing.bursts.start,
        burst_spacing: timing.bursts.spacing,
        rate_births: timing.rate.count,
        rate_start: timing.rate.start,
        rate_spacing: timing.rate.spacing,
        births_per_event: emitter.parent.as_ref().filter(|_| timing.allows_births).map_or(0, |parent| parent.count),
        inherit_parent_velocity: emitter.parent.as_ref().map_or(0.0, |parent| parent.inherit_velocity),
        inherit_emitter_velocity: emitter.velocity.inherit,
        radius: emitter.collision.radius,
        max_bounces: emitter.collision.die_after.unwrap_or(0),
        trail_advances: timing.trail_advances.into(),
        grid_side,
        travelled: timing.travelled,
        travel_speed: timing.travel_speed,
        shape_items: emitter
            .shape_contents
            .map_or(0, |(ShapeContents::Triangles(count) | ShapeContents::Points(count))| count),
        trail_vertices: emitter.trail.as_ref().map_or(0, trail_vertices),
        time: split_time(timing.end),
        forces,
        rotation: rotation.into(),
        ..MotionUniforms::default()
    }
}
