//! An emitter with the uniforms that a frame has uploaded for it, ready for a pass to bind.

use std::sync::Arc;

use super::{
    clock::Clock,
    emitter::{EmitterState, ScheduledEmitter},
    running_effect::RunningEffect,
};
use crate::{
    effect::Emitter,
    interface::{Binding, InstanceCounts},
    shaders::Shader,
    vulkan::{Bound, Buffer, BufferSlice, Call, FrameGraph, Image, Linker},
};

#[derive(Clone)]
pub struct EmitterInputs<'a> {
    pub effect: &'a RunningEffect,
    /// Its index among the effect's emitters.
    pub index: usize,
    pub clock: &'a Clock,
    /// The `SceneUniforms`.
    pub scene: Bound,
    /// The `MotionUniforms`.
    pub motion: Bound,
    /// The seconds of the step that those are for.
    pub dt: f32,
    /// These three are `None` without instances.
    placements: Option<Bound>,
    cohorts: Option<Bound>,
    fired_bursts: Option<Bound>,
    pub listed_instances: u32,
    /// The depth image of the view, if it has one.
    pub depth: Option<Arc<Image>>,
}

/// Each method that returns an `Option` gives `None` unless the emitter's shaders use that resource.
impl<'a> EmitterInputs<'a> {
    pub fn new(
        graph: &mut FrameGraph,
        (effect, index): (&'a RunningEffect, usize),
        clock: &'a Clock,
        scene: &Bound,
        ScheduledEmitter { motion, instances, .. }: &ScheduledEmitter,
        depth: Option<&Arc<Image>>,
    ) -> Self {
        let instances = instances.as_ref();
        Self {
            effect,
            index,
            clock,
            scene: scene.clone(),
            motion: graph.upload(motion),
            dt: motion.dt,
            placements: instances.map(|it| graph.upload_kept(&it.placements)),
            cohorts: instances.map(|it| graph.upload_rounded_up(&it.cohorts)),
            fired_bursts: instances.map(|it| graph.upload_rounded_up(&it.fired_bursts)),
            listed_instances: instances.map_or(0, |it| it.listed),
            depth: depth.cloned(),
        }
    }

    pub fn state(&self) -> &'a EmitterState {
        &self.effect.emitters[self.index]
    }

    pub fn spec(&self) -> &'a Emitter {
        &self.effect.spec().emitters[self.index]
    }

    /// Starts a call of a kernel that is specialized for the emitter, with the bindings of `instance.glsl`.
    pub fn kernel(&self, shader: Shader) -> Call {
        self.with_instances(Call::new([shader]).constants(&self.state().constants))
    }

    /// Adds the bindings of `instance.glsl`.
    pub fn with_instances(&self, call: Call) -> Call {
        call.reads(Binding::Motion, &self.motion)
            .reads(Binding::Placements, self.placements.as_ref())
            .reads(Binding::Cohorts, self.cohorts.as_ref())
    }

    /// The same for a kernel that includes `formulas.glsl`. The emitter's formulas are linked into it.
    pub fn kernel_with_formulas(&self, shader: Shader) -> Call {
        let linker = self.state().linker.clone().map(|linker| linker as Arc<dyn Linker>);
        self.kernel(shader).linked_by(linker)
    }

    /// The `InstanceCounts` of the listed instances.
    pub fn instance_counts(&self) -> Option<BufferSlice> {
        let instances = self.state().instances.as_ref()?;
        Some(BufferSlice::of::<InstanceCounts>(&instances.counts, 0, self.listed_instances))
    }

    /// The prefix sum of each instance's births.
    pub fn birth_scan(&self) -> Option<&'a Arc<Buffer>> {
        self.state().instances.as_ref()?.births.as_ref().map(|births| &births.output)
    }

    /// What its births start from: its parent's events, or the bursts that its instances have been fired with.
    pub fn birth_events(&self) -> Option<Bound> {
        self.state().link.as_ref().map(|link| Bound::from(&link.events)).or_else(|| self.fired_bursts.clone())
    }

    pub fn collider_fields(&self) -> Option<&'a Arc<Buffer>> {
        let fields = self.effect.distance_fields.as_ref().filter(|_| self.state().features.hits_fields());
        fields.map(|fields| &fields.buffer)
    }

    pub fn vector_fields(&self) -> Option<&'a Arc<Buffer>> {
        self.state().field_vectors.as_ref().map(|vectors| &vectors.buffer)
    }

    pub fn interactions(&self) -> Option<&'a Arc<Buffer>> {
        self.state().interactions.as_ref()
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
