//! What a shader gets from its constants and bindings.

use crate::{
    interface::{AppearanceUniforms, Colliders, MotionUniforms, Triangle},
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
    pub triangles: &'a [Triangle],
}
