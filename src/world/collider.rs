//! The colliders that a program adds to a world.

use glam::{Mat4, Vec3};

use super::{
    handles::ColliderHandle,
    instance::{check_position, unit_quaternion},
};
use crate::{
    effect::{LARGEST, SMALLEST},
    error::{Error, Result},
    interface,
    params::ColliderKind,
};

/// A solid that the particles of every effect in a [`World`](crate::World) bounce off. It is not drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Collider {
    /// Before it is moved and turned.
    pub shape: ColliderShape,
    /// Of its centre. When it moves it pushes particles out of its way. Only liquid and sand take on its speed.
    pub position: [f32; 3],
    /// A quaternion, as x, y, z and w.
    pub rotation: [f32; 4],
    /// The share of its speed into the surface that a particle keeps, from 0 to 1.
    pub restitution: f32,
    /// Coulomb's coefficient.
    pub friction: f32,
}

/// The shape of a [`Collider`], in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ColliderShape {
    /// Everything below the XZ plane.
    Plane,
    /// Of this radius.
    Sphere(f32),
    /// Of these radii.
    Ellipsoid([f32; 3]),
    /// With sides of these lengths.
    Box([f32; 3]),
}

impl Collider {
    /// Not turned, with a restitution of one half and no friction.
    pub fn new(shape: ColliderShape, position: [f32; 3]) -> Self {
        Self { shape, position, rotation: [0.0, 0.0, 0.0, 1.0], restitution: 0.5, friction: 0.0 }
    }

    /// Checks every field.
    fn for_kernels(&self) -> Result<(ColliderKind, interface::Collider)> {
        let Self { shape, position, restitution, friction, .. } = *self;
        check_position("a collider", position)?;
        let rotation = unit_quaternion("a collider", self.rotation)?;
        let (kind, extent) = match shape {
            ColliderShape::Plane => (ColliderKind::Plane, rotation * Vec3::Y),
            ColliderShape::Sphere(radius) => (ColliderKind::Ellipsoid, Vec3::splat(radius)),
            ColliderShape::Ellipsoid(radii) => (ColliderKind::Ellipsoid, radii.into()),
            ColliderShape::Box(size) => (ColliderKind::Box, Vec3::from(size) / 2.0),
        };
        let is_length = |length: f32| (SMALLEST / 2.0..=LARGEST).contains(&length.into());
        let problem = if kind != ColliderKind::Plane && !extent.to_array().into_iter().all(is_length) {
            format!("the shape {shape:?}; give lengths from {SMALLEST} to {LARGEST}")
        } else if !(0.0..=1.0).contains(&restitution) {
            format!("a restitution of {restitution}; give from 0 to 1")
        } else if !(0.0..=LARGEST).contains(&friction.into()) {
            format!("a friction of {friction}; give from 0 to {LARGEST}")
        } else {
            let (rotation, center) = (Mat4::from_quat(rotation), position.into());
            let placed = interface::Collider { rotation, center, extent, restitution, friction, ..out_of_reach(kind) };
            return Ok((kind, placed));
        };
        Err(Error::input(format!("a collider cannot have {problem}")))
    }
}

/// It lies far below anywhere that an instance can be.
fn out_of_reach(kind: ColliderKind) -> interface::Collider {
    interface::Collider {
        rotation: Mat4::IDENTITY,
        center: Vec3::NEG_Y * 100.0 * LARGEST as f32,
        extent: if kind == ColliderKind::Plane { Vec3::Y } else { Vec3::ONE },
        side: 1.0,
        ..interface::Collider::default()
    }
}

/// Kernels are compiled for a number of each kind. So a collider that is removed keeps its place, out of reach, for the
/// next of its kind.
#[derive(Clone, Default)]
pub struct SharedColliders {
    pub places: Vec<(ColliderKind, interface::Collider)>,
    /// What is in each place.
    handles: Vec<Option<ColliderHandle>>,
}

impl SharedColliders {
    pub fn insert(&mut self, handle: ColliderHandle, collider: &Collider) -> Result<()> {
        let (kind, collider) = collider.for_kernels()?;
        let is_free = |&index: &usize| self.handles[index].is_none() && self.places[index].0 == kind;
        match (0..self.places.len()).find(is_free) {
            Some(index) => (self.places[index].1, self.handles[index]) = (collider, Some(handle)),
            None => {
                self.places.push((kind, collider));
                self.handles.push(Some(handle));
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, handle: ColliderHandle) -> Result<()> {
        let index = self.handles.iter().position(|&it| it == Some(handle)).ok_or_else(|| Error::stale("collider"))?;
        (self.places[index].1, self.handles[index]) = (out_of_reach(self.places[index].0), None);
        Ok(())
    }
}
