//! An emitter with the uniforms that a frame has uploaded for it, ready for a pass to bind.

use std::sync::Arc;

use super::{emitter::EmitterState, running_effect::RunningEffect};
use crate::{
    effect::Emitter,
    vulkan::{Bound, Buffer, Image},
};

#[derive(Clone)]
pub struct EmitterInputs<'a> {
    pub effect: &'a RunningEffect,
    /// Its index among the effect's emitters.
    pub index: usize,
    /// The `SceneUniforms`.
    pub scene: Bound,
    /// The `MotionUniforms`.
    pub motion: Bound,
    /// The depth image of the view, if it has one.
    pub depth: Option<Arc<Image>>,
}

/// Each method that returns an `Option` gives `None` unless the emitter's shaders use that resource.
impl<'a> EmitterInputs<'a> {
    pub fn state(&self) -> &'a EmitterState {
        &self.effect.emitters[self.index]
    }

    pub fn spec(&self) -> &'a Emitter {
        &self.effect.spec().emitters[self.index]
    }

    pub fn collider_fields(&self) -> Option<&'a Arc<Buffer>> {
        let fields = self.effect.distance_fields.as_ref().filter(|_| self.state().features.hits_fields());
        fields.map(|fields| &fields.buffer)
    }

    pub fn collider_depth(&self) -> Option<&Arc<Image>> {
        self.depth.as_ref().filter(|_| self.state().features.hits_depth())
    }

    /// The mesh that particles are born on.
    pub fn shape_triangles(&self) -> Option<&'a Arc<Buffer>> {
        self.state().triangles.as_ref().map(|triangles| &triangles.buffer)
    }

    /// The same, if an anchor puts particles back on it in every step.
    pub fn anchor_triangles(&self) -> Option<&'a Arc<Buffer>> {
        self.shape_triangles().filter(|_| self.state().features.is_anchored())
    }
}
