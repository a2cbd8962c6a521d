//! The signed distance from a point to each kind of collider.

use glam::{UVec3, Vec3, Vec3Swizzles};

use super::noise::corners;
use crate::cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or};
use crate::interface::{CONTACT_DISTANCE, Collider};

pub struct SurfaceDistance {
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

impl KernelInputs<'_> {
    pub fn collider_count(&self) -> usize {
        self.features.collider_ends[3] as usize
    }

    pub fn collider(&self, index: usize) -> (Kind, &Collider) {
        let kind = self.features.collider_ends.iter().filter(|&&end| end as usize <= index).count();
        ([Kind::Plane, Kind::Ellipsoid, Kind::Box, Kind::Field][kind], &self.colliders.list[index])
    }

    pub fn grown_extent(&self, collider: &Collider) -> Vec3 {
        (collider.extent + collider.side * self.motion.radius).max(Vec3::splat(CONTACT_DISTANCE))
    }

    pub fn distance_to_plane(&self, plane: &Collider, point: Vec3) -> SurfaceDistance {
        SurfaceDistance { gap: (point - plane.center).dot(plane.extent) - self.motion.radius, normal: plane.extent }
    }

    fn distance_to_ellipsoid(&self, ellipsoid: &Collider, point: Vec3) -> SurfaceDistance {
        let radii = self.grown_extent(ellipsoid);
        let unit = to_local(ellipsoid, point - ellipsoid.center) / radii;
        let slope = normalize_or(unit, Vec3::Y) / radii;
        let scale = ellipsoid.side / slope.length();
        SurfaceDistance { gap: (unit.length() - 1.0) * scale, normal: from_local(ellipsoid, slope * scale) }
    }

    fn distance_to_box(&self, solid: &Collider, point: Vec3) -> SurfaceDistance {
        let local = to_local(solid, point - solid.center);
        let gaps = local.abs() - self.grown_extent(solid);
        let axis = Vec3::AXES[gaps.max_position()];
        SurfaceDistance {
            gap: gaps.max_element(),
            normal: from_local(solid, if axis.dot(local) < 0.0 { -axis } else { axis }),
        }
    }

    fn distance_to_field(&self, field: &Collider, point: Vec3) -> SurfaceDistance {
        let wanted = to_local(field, point - field.center) / field.cell;
        let at = wanted.clamp(Vec3::ZERO, (field.field_size - 1).as_vec3());
        let cell = at.as_uvec3().min(field.field_size - 2);
        let f = at - cell.as_vec3();

        let (mut value, mut slope) = (0.0, Vec3::ZERO);
        for corner in corners() {
            let p = cell + corner;
            let stored = self.distances
                [(field.field_start + (p.z * field.field_size.y + p.y) * field.field_size.x + p.x) as usize];
            let weight = Vec3::select(corner.cmpeq(UVec3::ONE), f, 1.0 - f);
            value += stored * weight.element_product();
            slope += stored * (corner.as_vec3() * 2.0 - 1.0) * weight.yzx() * weight.zxy();
        }
        let beyond = wanted.distance(at) * field.cell;
        let gap = if beyond > 0.0 { beyond.hypot(value * field.scale) } else { value * field.scale };
        SurfaceDistance { gap: gap - self.motion.radius, normal: from_local(field, normalize_or(slope, Vec3::Y)) }
    }

    pub fn distance_to(&self, index: usize, point: Vec3) -> SurfaceDistance {
        match self.collider(index) {
            (Kind::Plane, it) => self.distance_to_plane(it, point),
            (Kind::Ellipsoid, it) => self.distance_to_ellipsoid(it, point),
            (Kind::Box, it) => self.distance_to_box(it, point),
            (Kind::Field, it) => self.distance_to_field(it, point),
        }
    }
}
