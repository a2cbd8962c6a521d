//! When a parabola first meets each kind of collider.

use glam::Vec3;

use super::{
    Kernel,
    surfaces::{Kind, to_local},
};
use crate::layout::{Collider, MAX_PROBES, SKIN};

const NEVER: f32 = 1e30;

#[derive(Clone, Copy)]
pub struct Arc {
    pub position: Vec3,
    pub velocity: Vec3,
    pub acceleration: Vec3,
}

impl Arc {
    pub fn position_at(&self, t: f32) -> Vec3 {
        self.position + (self.velocity + 0.5 * t * self.acceleration) * t
    }

    pub fn velocity_at(&self, t: f32) -> Vec3 {
        self.velocity + t * self.acceleration
    }

    fn local(&self, collider: &Collider, scale: Vec3) -> Self {
        let [position, velocity, acceleration] = [self.position - collider.center, self.velocity, self.acceleration]
            .map(|vector| to_local(collider, vector) * scale);
        Self { position, velocity, acceleration }
    }
}

fn falls_at(gap: f32, speed: f32, bend: f32) -> f32 {
    match speed * speed - 2.0 * gap * bend {
        squared if squared < 0.0 => NEVER,
        squared if speed < 0.0 => 2.0 * gap / (squared.sqrt() - speed),
        squared if bend != 0.0 => -(speed + squared.sqrt()) / bend,
        _ => NEVER,
    }
}

fn meets_plane(gap: f32, speed: f32, bend: f32) -> f32 {
    let t = falls_at(gap.max(0.0), speed, bend);
    if t >= 0.0 && speed.min(bend) < 0.0 { t } else { NEVER }
}

impl Kernel<'_> {
    fn sweep_plane(&self, plane: &Collider, arc: &Arc) -> f32 {
        let start = self.probe_plane(plane, arc.position);
        meets_plane(start.gap, arc.velocity.dot(start.normal), arc.acceleration.dot(start.normal))
    }

    fn sweep_ellipsoid(&self, ellipsoid: &Collider, world: &Arc, limit: f32) -> f32 {
        let arc = world.local(ellipsoid, self.grown_extent(ellipsoid).recip());
        let (side, closing) = (ellipsoid.side, arc.position.dot(arc.velocity));
        if side * (arc.position.length_squared() - 1.0) <= 1e-6 && side * closing <= 0.0 {
            return 0.0;
        }
        let mut t = if side > 0.0 { -closing / arc.velocity.length_squared().max(1e-20) } else { 0.0 };
        for _ in 0..3 {
            t = t.clamp(0.0, limit);
            let (q, v) = (arc.position_at(t), arc.velocity_at(t));
            t += falls_at(side * 0.5 * (q.dot(q) - 1.0), side * q.dot(v), side * (v.dot(v) + q.dot(arc.acceleration)));
        }
        if t >= 0.0 { t } else { NEVER }
    }

    fn sweep_box(&self, solid: &Collider, world: &Arc, limit: f32) -> f32 {
        let (arc, half_size) = (world.local(solid, Vec3::ONE), self.grown_extent(solid));
        let meets_face = |(axis, side): (usize, f32)| {
            let gap = side * arc.position[axis] - half_size[axis];
            let (speed, bend) = (side * arc.velocity[axis], side * arc.acceleration[axis]);
            let t = if gap > -SKIN { meets_plane(gap, speed, bend) } else { falls_at(gap, speed, bend) };
            let mut beyond = arc.position_at(t.clamp(0.0, limit)).abs() - half_size;
            beyond[axis] = 0.0;
            if t >= 0.0 && beyond.max_element() <= SKIN { t } else { NEVER }
        };
        (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).map(meets_face).fold(NEVER, f32::min)
    }

    fn sweep_by_probing(&self, index: usize, arc: &Arc, limit: f32, resting: Vec3) -> f32 {
        let top_speed = arc.velocity.length().max(arc.velocity_at(limit).length()).max(1e-6);
        let least_stride = 0.5 * self.colliders.list[index].cell;
        let (mut before, mut t) = (0.0, 0.0);
        for _ in 0..MAX_PROBES {
            let here = self.probe(index, arc.position_at(t));
            let speed = arc.velocity_at(t).dot(here.normal);
            if here.gap <= SKIN && speed < 0.0 && here.normal.dot(resting) < 0.7 {
                return (t - (here.gap / speed).max(0.0)).max(before);
            }
            if t >= limit {
                break;
            }
            (before, t) = (t, (t + here.gap.max(least_stride) / top_speed).min(limit));
        }
        NEVER
    }

    pub(super) fn sweep(&self, index: usize, arc: &Arc, limit: f32, resting: Vec3) -> f32 {
        match self.collider(index) {
            (Kind::Field, _) => self.sweep_by_probing(index, arc, limit, resting),
            _ if resting != Vec3::ZERO => NEVER,
            (Kind::Plane, it) => self.sweep_plane(it, arc),
            (Kind::Ellipsoid, it) => self.sweep_ellipsoid(it, arc, limit),
            (Kind::Box, it) => self.sweep_box(it, arc, limit),
        }
    }
}
