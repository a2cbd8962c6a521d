//! How far a point is from each kind of collider.

use glam::{UVec3, Vec3, Vec3Swizzles};

use super::{Kernel, forces::corners, particle::normalize_or};
use crate::layout::{Collider, SKIN};

pub struct Probe {
    pub gap: f32,
    pub normal: Vec3,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plane,
    Ellipsoid,
    Box,
    Field,
}

pub fn to_local(collider: &Collider, vector: Vec3) -> Vec3 {
    collider.rotation.transpose().transform_vector3(vector)
}

fn from_local(collider: &Collider, vector: Vec3) -> Vec3 {
    collider.rotation.transform_vector3(vector)
}

impl Kernel<'_> {
    pub(super) fn collider_count(&self) -> usize {
        self.traits.collider_ends[3] as usize
    }

    pub(super) fn collider(&self, index: usize) -> (Kind, &Collider) {
        let kind = self.traits.collider_ends.iter().filter(|&&end| end as usize <= index).count();
        ([Kind::Plane, Kind::Ellipsoid, Kind::Box, Kind::Field][kind], &self.colliders.list[index])
    }

    pub(super) fn grown_extent(&self, collider: &Collider) -> Vec3 {
        (collider.extent + collider.side * self.motion.radius).max(Vec3::splat(SKIN))
    }

    pub(super) fn probe_plane(&self, plane: &Collider, point: Vec3) -> Probe {
        Probe { gap: (point - plane.center).dot(plane.extent) - self.motion.radius, normal: plane.extent }
    }

    fn probe_ellipsoid(&self, ellipsoid: &Collider, point: Vec3) -> Probe {
        let radii = self.grown_extent(ellipsoid);
        let unit = to_local(ellipsoid, point - ellipsoid.center) / radii;
        let slope = normalize_or(unit, Vec3::Y) / radii;
        let scale = ellipsoid.side / slope.length();
        Probe { gap: (unit.length() - 1.0) * scale, normal: from_local(ellipsoid, slope * scale) }
    }

    fn probe_box(&self, solid: &Collider, point: Vec3) -> Probe {
        let local = to_local(solid, point - solid.center);
        let gaps = local.abs() - self.grown_extent(solid);
        let axis = Vec3::AXES[gaps.max_position()];
        Probe { gap: gaps.max_element(), normal: from_local(solid, if axis.dot(local) < 0.0 { -axis } else { axis }) }
    }

    fn probe_field(&self, field: &Collider, point: Vec3) -> Probe {
        let wanted = to_local(field, point - field.center) / field.cell;
        let at = wanted.clamp(Vec3::ZERO, (field.field_size - 1).as_vec3());
        let cell = at.as_uvec3().min(field.field_size - 2);
        let f = at - cell.as_vec3();

        let (mut value, mut slope) = (0.0, Vec3::ZERO);
        for corner in corners() {
            let p = cell + corner;
            let stored =
                self.fields[(field.field_start + (p.z * field.field_size.y + p.y) * field.field_size.x + p.x) as usize];
            let weight = Vec3::select(corner.cmpeq(UVec3::ONE), f, 1.0 - f);
            value += stored * weight.element_product();
            slope += stored * (corner.as_vec3() * 2.0 - 1.0) * weight.yzx() * weight.zxy();
        }
        let beyond = wanted.distance(at) * field.cell;
        let gap = if beyond > 0.0 { beyond.hypot(value * field.scale) } else { value * field.scale };
        Probe { gap: gap - self.motion.radius, normal: from_local(field, normalize_or(slope, Vec3::Y)) }
    }

    pub(super) fn probe(&self, index: usize, point: Vec3) -> Probe {
        match self.collider(index) {
            (Kind::Plane, it) => self.probe_plane(it, point),
            (Kind::Ellipsoid, it) => self.probe_ellipsoid(it, point),
            (Kind::Box, it) => self.probe_box(it, point),
            (Kind::Field, it) => self.probe_field(it, point),
        }
    }
}
