//! What a shader gets from its constants and bindings.

use glam::{UVec4, Vec3, Vec4};

use crate::{
    interface::{AppearanceUniforms, Colliders, MatterStep, MotionUniforms},
    params::EmitterFeatures,
};

/// The twins of the shaders' functions are methods of this type.
#[derive(Clone, Copy)]
pub struct KernelInputs<'a> {
    pub features: &'a EmitterFeatures,
    pub motion: &'a MotionUniforms,
    pub appearance: &'a AppearanceUniforms,
    pub colliders: &'a Colliders,
    pub distances: &'a [f32],
    pub triangles: &'a [UVec4],
    pub field_vectors: &'a [Vec4],
    /// For the particle that is being advanced.
    pub mutual_acceleration: Vec3,
    pub matter_step: Option<&'a MatterStep>,
}
