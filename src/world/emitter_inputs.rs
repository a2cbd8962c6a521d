//! An emitter with the uniforms that a frame has uploaded for it, ready for a pass to bind.

use std::sync::Arc;

use super::{
    clock::Clock,
    emitter::{EmitterState, ScheduledEmitter},
    running_effect::RunningEffect,
};
use crate::{
    effect::Emitter,
    interface::{Binding, InstanceCounts, ParticleEvent},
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
    /// An `InstanceStep` for each of the `listed_instances`.
    pub instances: Option<Bound>,
    pub listed_instances: u32,
    fired_bursts: Option<Bound>,
    /// The values of each instance's properties.
    properties: Option<Bound>,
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
        ScheduledEmitter { motion, instances, fired_bursts, properties }: &ScheduledEmitter,
        depth: Option<&Arc<Image>>,
    ) -> Self {
        // A descriptor cannot be empty.
        let fired_bursts = if fired_bursts.is_empty() { &[ParticleEvent::default()] } else { fired_bursts.as_slice() };
        let is_instanced = !instances.is_empty();
        Self {
            effect,
            index,
            clock,
            scene: scene.clone(),
            motion: graph.upload(motion),
            instances: is_instanced.then(|| graph.upload_slice(instances)),
            listed_instances: instances.len() as u32,
            fired_bursts: is_instanced.then(|| graph.upload_slice(fired_bursts)),
            properties: (!properties.is_empty()).then(|| graph.upload_slice(properties)),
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
        Call::new([shader])
            .constants(&self.state().constants)
            .reads(Binding::Motion, &self.motion)
            .reads(Binding::Instances, self.instances.as_ref())
    }

    /// The same for a kernel that includes `formulas.glsl`. The emitter's formulas are linked into it.
    pub fn kernel_with_formulas(&self, shader: Shader) -> Call {
        let linker = self.state().linker.clone().map(|linker| linker as Arc<dyn Linker>);
        self.kernel(shader).linked_by(linker).reads(Binding::Properties, self.properties.as_ref())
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

    /// What the neighbours pass has found for each slot.
    pub fn accelerations(&self) -> Option<&'a Arc<Buffer>> {
        self.state().neighbours.as_ref().map(|buffers| &buffers.accelerations)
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
