//! Finds the events that cause a sub-emitter's births: its parent's deaths, impacts or points along a path.
//!
//! `shaders/simulate/event_sources.glsl` explains the method.

use crate::{
    algorithms::{dispatch_in, scan::Scan},
    effect::{Parent, Trigger},
    interface::{Binding, Constant, EmitterDispatch, EventPush, TriggerKind},
    shaders::Shader,
    vulkan::{Call, Command, FrameGraph},
    world::{EmitterInputs, EmitterState, ParentLink},
};

/// A sub-emitter and its parent.
pub struct Child<'a> {
    state: &'a EmitterState,
    spec: &'a Parent,
    link: &'a ParentLink,
    parent: &'a EmitterInputs<'a>,
}

impl<'a> Child<'a> {
    pub fn new(emitters: &'a [EmitterInputs<'a>], index: usize) -> Self {
        let (state, spec) = (emitters[index].state(), emitters[index].spec());
        let (link, spec) = state.link.as_ref().zip(spec.parent.as_ref()).expect("a later generation has parents");
        Self { state, spec, link, parent: &emitters[link.parent] }
    }

    /// Starts a call of a shader that repeats the parent's step, with the bindings of `event_sources.glsl`.
    fn repeating_step(&self, shader: Shader) -> Call {
        let (inputs, parent) = (self.parent, self.parent.state());
        let trigger = match self.spec.on {
            Trigger::Death => TriggerKind::Death,
            Trigger::Impact => TriggerKind::Impact,
            Trigger::Path => TriggerKind::Path,
        };
        let push = EventPush { path_rate: self.spec.rate, births_per_event: self.spec.count, ..EventPush::default() };
        Call::new([shader])
            .constants(&parent.constants)
            .constant(Constant::Trigger, trigger)
            .reads(Binding::Scene, &inputs.scene)
            .reads(Binding::Motion, &inputs.motion)
            .reads(Binding::Triangles, inputs.shape_triangles())
            .reads(Binding::DistanceFields, inputs.collider_fields())
            .reads(Binding::Depth, inputs.collider_depth())
            .reads(Binding::Counters, &parent.counters)
            .reads(Binding::StateIn, &parent.current().latest.state)
            .reads(Binding::TagsIn, parent.current().latest.tags.as_ref())
            .reads(Binding::DeathScan, &parent.buffers.deaths.output)
            .reads(Binding::StateOut, parent.features.population.then_some(&parent.buffers.next.state))
            .reads(Binding::EventsIn, parent.link.as_ref().map(|link| &link.events))
            .push_constants(push)
    }
}

pub fn count_events(child: &Child) -> Command {
    child
        .repeating_step(Shader::CountEventsComp)
        .writes(Binding::EventCounts, &child.link.event_counts.input)
        .dispatch_indirect(dispatch_in(&child.parent.state().counters, EmitterDispatch::EventSources))
}

/// The prefix sum that gives each event its index.
pub fn scan<'a>(child: &Child<'a>) -> Scan<'a> {
    Scan::indirect(&child.link.event_counts, &child.parent.state().counters, EmitterDispatch::ScanEventSources)
}

/// Writes as many of the events as the child has room for.
pub fn write_events(graph: &mut FrameGraph, child: &Child) -> Command {
    child
        .repeating_step(Shader::WriteEventsComp)
        .reads(Binding::Appearance, graph.upload(&*child.parent.state().appearance))
        .reads(Binding::EventScan, &child.link.event_counts.output)
        .reads(Binding::ChildCounters, &child.state.counters)
        .writes(Binding::EventsOut, &child.link.events)
        .dispatch_indirect(dispatch_in(&child.state.counters, EmitterDispatch::Births))
}
