//! Finds an emitter's deaths, impacts or points along a path, for a sub-emitter to give birth at or for the program.
//!
//! `shaders/simulate/event_sources.glsl` explains the method.

use crate::{
    algorithms::{
        dispatch_in,
        scan::{Scan, ScanBuffers},
    },
    effect::Trigger,
    interface::{Binding, Constant, EmitterDispatch, EventPush, ParticleEvent, TriggerKind},
    shaders::Shader,
    vulkan::{Account, BufferSlice, Call, Command, FrameGraph},
    world::{EmitterInputs, EventKind, Listener},
};

/// One kind of event of one emitter, and the sub-emitter or program that consumes it.
pub struct EventStream<'a> {
    source: &'a EmitterInputs<'a>,
    trigger: TriggerKind,
    push: EventPush,
    counts: &'a ScanBuffers,
    consumer: Consumer<'a>,
}

enum Consumer<'a> {
    Child(&'a EmitterInputs<'a>),
    Program(&'a Listener),
}

impl<'a> EventStream<'a> {
    /// The events that a sub-emitter follows. `emitters` are those of its effect.
    pub fn by_child(emitters: &'a [EmitterInputs<'a>], index: usize) -> Option<Self> {
        let child = &emitters[index];
        let (link, spec) = child.state().link.as_ref().zip(child.spec().parent.as_ref())?;
        let trigger = match spec.on {
            Trigger::Death => TriggerKind::Death,
            Trigger::Impact => TriggerKind::Impact,
            Trigger::Path => TriggerKind::Path,
        };
        let push = EventPush { path_rate: spec.rate, births_per_event: spec.count, ..EventPush::default() };
        let (source, counts) = (&emitters[link.parent], &link.event_counts);
        Some(Self { source, trigger, push, counts, consumer: Consumer::Child(child) })
    }

    /// The events that the program listens for, after so many `earlier_steps` of the frame.
    pub fn by_program(source: &'a EmitterInputs<'a>, earlier_steps: u32) -> impl Iterator<Item = Self> {
        source.state().listeners.iter().map(move |listener| {
            let trigger = match listener.kind {
                EventKind::Hit => TriggerKind::Impact,
                EventKind::Died => TriggerKind::Death,
            };
            let (first_report, most_reports) = (listener.entries_after(earlier_steps).start, listener.most_per_step);
            let push = EventPush { first_report, most_reports, ..EventPush::default() };
            Self { source, trigger, push, counts: &listener.event_counts, consumer: Consumer::Program(listener) }
        })
    }

    /// Starts a call of a shader that repeats the source's step, with the bindings of `event_sources.glsl`.
    fn repeating_step(&self, shader: Shader) -> Call {
        let (inputs, source) = (self.source, self.source.state());
        let payer = if let Consumer::Child(child) = self.consumer { child.state() } else { source };
        (source.current().latest.loaded_by(inputs.kernel_with_formulas(shader)))
            .charged_to(Account(payer.name.clone()))
            .constant(Constant::Trigger, self.trigger)
            .reads(Binding::Scene, &inputs.scene)
            .reads(Binding::VectorFields, inputs.vector_fields())
            .reads(Binding::Interactions, inputs.interactions())
            .reads(Binding::Triangles, inputs.shape_triangles())
            .reads(Binding::DistanceFields, inputs.collider_fields())
            .reads(Binding::Depth, inputs.collider_depth())
            .reads(Binding::Counters, &source.counters)
            .reads(Binding::DeathScan, &source.buffers.deaths.output)
            .reads(Binding::StateOut, source.features.population.then_some(&source.buffers.next.state))
            .reads(Binding::EventsIn, inputs.birth_events())
            .reads(Binding::BirthScan, inputs.birth_scan())
            .reads(Binding::InstanceCounts, inputs.instance_counts().filter(|_| source.link.is_none()))
            .push_constants(self.push)
    }

    pub fn count(&self) -> Command {
        self.repeating_step(Shader::CountEventsComp)
            .writes(Binding::EventCounts, &self.counts.input)
            .dispatch_indirect(dispatch_in(&self.source.state().counters, EmitterDispatch::EventSources))
    }

    /// The prefix sum that gives each event its index.
    pub fn scan(&self) -> Scan<'a> {
        Scan::indirect(self.counts, &self.source.state().counters, EmitterDispatch::ScanEventSources)
    }

    /// Writes as many of the events as their consumer has room for.
    pub fn write(&self, graph: &mut FrameGraph) -> Command {
        let call = self.repeating_step(Shader::WriteEventsComp).reads(Binding::EventScan, &self.counts.output);
        match self.consumer {
            Consumer::Child(child) => call
                .reads(Binding::Appearance, graph.upload(&*self.source.state().appearance))
                .reads(Binding::ChildCounters, &child.state().counters)
                .writes(Binding::EventsOut, child.birth_events())
                .dispatch_indirect(dispatch_in(&child.state().counters, EmitterDispatch::Births)),
            Consumer::Program(listener) => {
                // The validation layer counts the whole bound range as written, so only what is read back is bound.
                let entries = self.push.first_report + 1 + self.push.most_reports;
                call.constant(Constant::Reports, true)
                    .writes(Binding::EventsOut, BufferSlice::of::<ParticleEvent>(&listener.reports, 0, entries))
                    .dispatch_items(listener.most_per_step)
            }
        }
    }
}
