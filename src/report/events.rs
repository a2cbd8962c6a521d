//! The events and the counts that a frame reads back for its world.

use crate::{
    interface::{InstanceCounts, ParticleEvent},
    vulkan::{BufferSlice, FrameGraph, FrameResults, Readback},
    world::{Arrival, EffectHandle, ReportedEvents, RunningEffect, ScheduledEffect},
};

#[derive(Default)]
pub struct PendingEvents {
    reported: Vec<ReportedEvents<Readback>>,
    instance_counts: Vec<PendingInstanceCounts>,
}

struct PendingInstanceCounts {
    effect: EffectHandle,
    step: u64,
    /// The `InstanceCounts` of each emitter.
    counts: Vec<Readback>,
}

impl PendingEvents {
    pub fn is_empty(&self) -> bool {
        self.reported.is_empty() && self.instance_counts.is_empty()
    }

    /// Asks for what each listener has written in a step.
    pub fn read_step(&mut self, graph: &mut FrameGraph, effects: &[RunningEffect], scheduled: &[ScheduledEffect]) {
        for &ScheduledEffect { effect, earlier_steps, end, .. } in scheduled {
            let effect = &effects[effect];
            let Some(table) = &effect.instances else { continue };
            for (emitter, spec) in effect.emitters.iter().zip(&effect.spec().emitters) {
                for listener in &emitter.listeners {
                    let range = listener.entries_after(earlier_steps);
                    let slice = BufferSlice::of::<ParticleEvent>(&listener.reports, range.start, range.len() as u32);
                    self.reported.push(ReportedEvents {
                        run: table.run,
                        emitter: spec.name.as_str().into(),
                        kind: listener.kind,
                        id_bits: emitter.id_bits(),
                        end,
                        entries: graph.read_back(slice),
                    });
                }
            }
        }
    }

    /// After the frame's last step, which has the number `step`, asks for the counts of the instances that may have
    /// finished.
    pub fn read_instance_counts(&mut self, graph: &mut FrameGraph, effects: &[RunningEffect], step: u64) {
        for effect in effects.iter().filter(|effect| effect.needs_instance_counts()) {
            let listed = effect.instances.as_ref().map_or(0, |table| table.listed().len() as u32);
            let buffers = effect.emitters.iter().flat_map(|emitter| &emitter.instances).map(|it| &it.counts);
            let counts = buffers.map(|buffer| graph.read_back(BufferSlice::of::<InstanceCounts>(buffer, 0, listed)));
            self.instance_counts.push(PendingInstanceCounts { effect: effect.handle, step, counts: counts.collect() });
        }
    }

    pub fn complete(self, results: &FrameResults) -> Vec<Arrival> {
        let mut arrivals = Vec::new();
        for ReportedEvents { run, emitter, kind, id_bits, end, entries } in self.reported {
            let entries = results.read(&entries);
            arrivals.push(Arrival::Events(ReportedEvents { run, emitter, kind, id_bits, end, entries }));
        }
        for PendingInstanceCounts { effect, step, counts } in self.instance_counts {
            let counts: Vec<Vec<InstanceCounts>> = counts.iter().map(|place| results.read(place)).collect();
            let is_empty = |index: usize| counts.iter().all(|of_emitter| of_emitter[index].alive == 0);
            let is_empty = (0..counts.first().map_or(0, Vec::len)).map(is_empty).collect();
            arrivals.push(Arrival::InstanceCounts { effect, step, is_empty });
        }
        arrivals
    }
}
