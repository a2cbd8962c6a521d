//! Reduces an effect's colliders, and those that a world shares, to the five kinds that kernels know.

use std::sync::Arc;

use glam::{Mat4, Vec3};

use crate::{
    effect::{DistanceField, Effect, Geometry, rotation_quat},
    error::{Error, Result},
    interface::{Collider, Colliders},
};

/// In metres a second. A collider that seems faster has been put somewhere else.
const FASTEST_COLLIDER: f32 = 100.0;

/// The kinds that a world can share, in the order that kernels store them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColliderKind {
    Plane,
    Ellipsoid,
    Box,
}

pub struct ColliderSet {
    /// Sorted by kind.
    pub colliders: Box<Colliders>,
    /// Where the planes, ellipsoids, boxes, fields and depth buffers end.
    pub ends: [u32; 5],
    /// One bit for each that is the effect's own and has a place, which a depth collider has not.
    pub own: u32,
    /// In the order that [`field_values`] joins them.
    pub fields: Vec<Arc<DistanceField>>,
}

impl ColliderSet {
    pub fn new(effect: &Effect, shared: &[(ColliderKind, Collider)]) -> Result<Self> {
        let mut kinds: [Vec<Collider>; 5] = Default::default();
        let [planes, ellipsoids, boxes, meshes, depths] = &mut kinds;
        let mut fields = Vec::<Arc<DistanceField>>::new();
        for it in &effect.spec().colliders {
            let placed = |center, extent, degrees| Collider {
                rotation: Mat4::from_quat(rotation_quat(degrees)),
                center,
                extent,
                restitution: it.restitution,
                friction: it.friction,
                side: if it.inside { -1.0 } else { 1.0 },
                ..Collider::default()
            };
            let plane = |point, normal: Vec3| placed(point, normal.normalize_or(Vec3::Y), Vec3::ZERO);
            match it.geometry {
                Geometry::Plane { point, normal, .. } => planes.push(plane(point, normal)),
                Geometry::Sphere { center, radius } => ellipsoids.push(placed(center, Vec3::splat(radius), Vec3::ZERO)),
                Geometry::Ellipsoid { center, radii, rotation } => ellipsoids.push(placed(center, radii, rotation)),
                Geometry::Dome { center, radii } => {
                    planes.push(plane(center, Vec3::Y));
                    ellipsoids.push(Collider { side: -1.0, ..placed(center, radii, Vec3::ZERO) });
                }
                Geometry::Box { center, size, rotation } if it.inside => {
                    let walls = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
                    let turn = rotation_quat(rotation);
                    planes.extend(walls.map(|outward| plane(center + turn * (outward * size / 2.0), turn * -outward)));
                }
                Geometry::Box { center, size, rotation } => boxes.push(placed(center, size / 2.0, rotation)),
                Geometry::Mesh { ref file, center, rotation, scale, resolution } => {
                    let field = effect.field(file, resolution);
                    meshes.push(Collider {
                        field_size: field.size.into(),
                        field_start: fields.iter().map(|earlier| earlier.values.len() as u32).sum(),
                        cell: field.cell * scale,
                        scale,
                        ..placed(center + rotation_quat(rotation) * field.origin * scale, Vec3::ZERO, rotation)
                    });
                    fields.push(field.clone());
                }
                Geometry::Depth { thickness } => {
                    depths.push(Collider { cell: thickness, ..plane(Vec3::ZERO, Vec3::Y) })
                }
            }
        }

        let mut colliders = Box::<Colliders>::default();
        let (count, most) = (kinds.iter().map(Vec::len).sum::<usize>() + shared.len(), colliders.list.len());
        if count > most {
            let name = effect.name();
            return Err(Error::input(format!(
                "with the shared ones, `{name}` would have {count} colliders; an effect can have at most {most}"
            )));
        }
        let (mut ends, mut own, mut end) = ([0; 5], 0, 0);
        for (index, of_effect) in kinds.iter().enumerate() {
            let of_world = shared.iter().filter(|&&(kind, _)| kind as usize == index).map(|(_, collider)| collider);
            for (place, collider) in of_effect.iter().chain(of_world).enumerate() {
                own |= u32::from(place < of_effect.len() && index + 1 < kinds.len()) << end;
                colliders.list[end] = *collider;
                end += 1;
            }
            ends[index] = end as u32;
        }
        Ok(Self { colliders, ends, own, fields })
    }

    /// Gives each the velocity that has brought it from its place in `centers` in so many `seconds`, and updates those.
    pub fn measure_velocities(&mut self, centers: &mut Vec<Vec3>, seconds: f32) {
        let colliders = &mut self.colliders.list[..self.ends[4] as usize];
        let are_the_same = centers.len() == colliders.len();
        for (collider, center) in colliders.iter_mut().zip(centers.iter()).filter(|_| are_the_same) {
            let velocity = (collider.center - *center) / seconds;
            collider.velocity = if velocity.length() < FASTEST_COLLIDER { velocity } else { Vec3::ZERO };
        }
        *centers = colliders.iter().map(|collider| collider.center).collect();
    }
}

pub fn field_values(fields: &[Arc<DistanceField>]) -> Vec<f32> {
    fields.iter().flat_map(|field| &field.values).copied().collect()
}
