//! The time at which a parabola first meets each kind of collider.

use glam::Vec3;

use super::{
    collider_distance::{Kind, to_local},
    free_flight::Parabola,
};
use crate::cpu::kernel_inputs::KernelInputs;
use crate::interface::{CONTACT_DISTANCE, Collider, DEEPEST_SINK, MAX_MARCH_STEPS};

const NEVER: f32 = 1e30;

impl Parabola {
    fn local(&self, collider: &Collider, scale: Vec3) -> Self {
        let [position, velocity, acceleration] = [self.position - collider.center, self.velocity, self.acceleration]
            .map(|vector| to_local(collider, vector) * scale);
        Self { position, velocity, acceleration }
    }
}

fn time_of_zero(gap: f32, speed: f32, acceleration: f32) -> f32 {
    match speed * speed - 2.0 * gap * acceleration {
        squared if squared < 0.0 => NEVER,
        squared if speed < 0.0 => 2.0 * gap / (squared.sqrt() - speed),
        squared if acceleration != 0.0 => -(speed + squared.sqrt()) / acceleration,
        _ => NEVER,
    }
}

fn time_to_plane(gap: f32, speed: f32, acceleration: f32) -> f32 {
    let t = time_of_zero(gap.max(0.0), speed, acceleration);
    if t >= 0.0 && speed.min(acceleration) < 0.0 { t } else { NEVER }
}

impl KernelInputs<'_> {
    fn sweep_plane(&self, plane: &Collider, path: &Parabola) -> f32 {
        let start = self.distance_to_plane(plane, path.position);
        time_to_plane(start.gap, path.velocity.dot(start.normal), path.acceleration.dot(start.normal))
    }

    fn sweep_ellipsoid(&self, ellipsoid: &Collider, world: &Parabola, limit: f32) -> f32 {
        let path = world.local(ellipsoid, self.grown_extent(ellipsoid).recip());
        let (side, closing) = (ellipsoid.side, path.position.dot(path.velocity));
        if side * (path.position.length_squared() - 1.0) <= 1e-6 && side * closing <= 0.0 {
            return 0.0;
        }
        let mut t = if side > 0.0 { -closing / path.velocity.length_squared().max(1e-20) } else { 0.0 };
        for _ in 0..3 {
            t = t.clamp(0.0, limit);
            let (q, v) = (path.position_at(t), path.velocity_at(t));
            t += time_of_zero(
                side * 0.5 * (q.dot(q) - 1.0),
                side * q.dot(v),
                side * (v.dot(v) + q.dot(path.acceleration)),
            );
        }
        if t >= 0.0 { t } else { NEVER }
    }

    fn sweep_box(&self, solid: &Collider, world: &Parabola, limit: f32) -> f32 {
        let (path, half_size) = (world.local(solid, Vec3::ONE), self.grown_extent(solid));
        let meets_face = |(axis, side): (usize, f32)| {
            let gap = side * path.position[axis] - half_size[axis];
            let (speed, acceleration) = (side * path.velocity[axis], side * path.acceleration[axis]);
            let t = if gap > -CONTACT_DISTANCE {
                time_to_plane(gap, speed, acceleration)
            } else {
                time_of_zero(gap, speed, acceleration)
            };
            let mut beyond = path.position_at(t.clamp(0.0, limit)).abs() - half_size;
            beyond[axis] = 0.0;
            if t >= 0.0 && beyond.max_element() <= CONTACT_DISTANCE { t } else { NEVER }
        };
        (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).map(meets_face).fold(NEVER, f32::min)
    }

    fn sweep_by_marching(&self, index: usize, path: &Parabola, limit: f32, resting: Vec3) -> f32 {
        let top_speed = path.velocity.length().max(path.velocity_at(limit).length()).max(1e-6);
        let cell = self.colliders.list[index].cell;
        let lowest_gap = (-DEEPEST_SINK * cell).min(self.distance_to(index, path.position).gap);
        let (mut t, mut before, mut gap_before) = (0.0, 0.0, 0.0);
        for _ in 0..MAX_MARCH_STEPS {
            let here = self.distance_to(index, path.position_at(t));
            if here.gap < lowest_gap {
                let gap_at_hit = if gap_before > CONTACT_DISTANCE { 0.0 } else { lowest_gap };
                return before + (t - before) * (gap_before - gap_at_hit) / (gap_before - here.gap);
            }
            let speed = path.velocity_at(t).dot(here.normal);
            if here.gap <= CONTACT_DISTANCE && speed < 0.0 && here.normal.dot(resting) < 0.7 {
                return (t - (here.gap / speed).max(0.0)).max(before);
            }
            if t >= limit {
                return NEVER;
            }
            (before, gap_before) = (t, here.gap);
            let stride = here.gap.clamp(0.5 * cell, 2.0 * cell).max(here.gap - cell);
            t = (t + stride / top_speed).min(limit);
        }
        before
    }

    pub fn sweep(&self, index: usize, path: &Parabola, limit: f32, resting: Vec3) -> f32 {
        match self.collider(index) {
            (Kind::Field, _) => self.sweep_by_marching(index, path, limit, resting),
            _ if resting != Vec3::ZERO => NEVER,
            (Kind::Plane, it) => self.sweep_plane(it, path),
            (Kind::Ellipsoid, it) => self.sweep_ellipsoid(it, path, limit),
            (Kind::Box, it) => self.sweep_box(it, path, limit),
        }
    }
}
